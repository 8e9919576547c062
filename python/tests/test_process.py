"""Threads, signals and forks. No time is asserted: each run would last for hours if it were not stopped."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import tailbound

ENDLESS = 1e11
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and fork")


class Enough(Exception):
    pass


def test_other_threads_run_during_the_work_and_an_exception_stops_it(starter):
    started, ran, calls = threading.Event(), threading.Event(), []
    threading.Thread(target=lambda: started.wait() and ran.set(), daemon=True).start()

    def progress(done, total):
        calls.append(done)
        assert done <= total and len(calls) < 100
        if ran.is_set():
            raise Enough
        started.set()

    # With this interval the interpreter never switches threads of its own accord.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with pytest.raises(Enough):
            tailbound.simulate(starter, frames=ENDLESS, progress=progress)
    finally:
        sys.setswitchinterval(interval)


@posix
def test_ctrl_c_stops_the_work_and_the_interpreter_goes_on():
    script = f"""
import tailbound
network = tailbound.Network.read("networks/starter.toml")
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(1)
try:
    tailbound.simulate(network, frames={ENDLESS})
except KeyboardInterrupt:
    print(tailbound.analyze(network).passed)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=300).stdout == b"True\n"


@posix
def test_ctrl_c_stops_the_command(tmp_path):
    pipe = tmp_path / "frames.csv"
    os.mkfifo(pipe)
    program = Path(sys.executable).with_name("tailbound")
    heed = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    # Opening the pipe waits until the command reads it.
    with subprocess.Popen([program, "trace", pipe], preexec_fn=heed) as process, pipe.open("w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=300) == 130


def test_ctrl_c_keeps_the_best_tuning_so_far():
    def interrupt_once(done, total):
        if done > 0 and not calls:
            calls.append(total)
            raise KeyboardInterrupt

    calls = []
    tuning = tailbound.tune(tailbound.Network.generate(400), "offsets", budget=10**9, progress=interrupt_once)
    assert tuning.to_dict()["interrupted"]


def worst_case(network):
    return tailbound.analyze(network).paths[0]["worst_case_us"]


@posix
def test_a_forked_process_can_analyse(starter):
    expected = worst_case(starter)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(worst_case, [starter]).get(timeout=300) == expected
