"""The simulator's model in SimPy, timed beside `tailbound simulate` on the same network.

Usage: python3 benches/simulation.py NETWORK.toml [--tailbound BINARY]

The model covers what `tailbound generate` writes: periodic flows with their own phases, constant or uniform
payloads, explicit multicast paths, and FIFO store-and-forward ports of one rate. Both programs measure the mean
delay, and the script fails if they disagree.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import time
import tomllib
from collections.abc import Generator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import simpy

Process = Generator[simpy.Event, Any, None]

# In microseconds, bytes, and bytes a microsecond.
UNITS = {"ns": 1e-3, "us": 1.0, "µs": 1.0, "ms": 1e3, "s": 1e6, "B": 1.0, "Mbit/s": 0.125, "Gbit/s": 125.0}
DEFAULTS = {"link_rate": "100 Mbit/s", "switch_latency": "16 us", "frame_overhead": "67 B", "pad_payload_to": "17 B"}
# How far the two mean delays may differ. SimPy's runs are few, so its mean is uncertain by about 1%.
TOLERANCE = 0.05


def quantity(text: str) -> float:
    """A number with its unit, such as `16 us`."""
    number, unit = text.split()
    return float(number) * UNITS[unit]


@dataclass
class Hop:
    """One port in the multicast tree of a flow."""

    port: tuple[str, str]
    children: dict[str, "Hop"] = field(default_factory=dict)


@dataclass
class Flow:
    """A periodic flow."""

    bag: float
    payloads: range
    first_hops: dict[str, Hop]

    @staticmethod
    def read(table: dict[str, Any]) -> "Flow":
        """The flow of a `[[flow]]` table."""
        law = table["payload"]
        low, high = (law["min"], law["max"]) if isinstance(law, dict) else (law, law)
        flow = Flow(quantity(table["bag"]), range(int(quantity(low)), int(quantity(high)) + 1), {})
        for path in table["paths"]:
            hops = flow.first_hops
            for node, to in zip([table["source"], *path], path, strict=False):
                hops = hops.setdefault(to, Hop((node, to))).children
        return flow


class Model:
    """A process for each flow and for each frame at a port, and a resource for each port."""

    def __init__(self, document: dict[str, Any]) -> None:
        settings = DEFAULTS | document.get("network", {})
        self.rate = quantity(settings["link_rate"])
        self.latency = quantity(settings["switch_latency"])
        self.overhead = quantity(settings["frame_overhead"])
        self.padding = quantity(settings["pad_payload_to"])
        self.flows = [Flow.read(table) for table in document["flow"]]
        self.random = random.Random(1)
        self.env = simpy.Environment()
        self.ports: dict[tuple[str, str], simpy.Resource] = {}
        self.warm_up = 0.0
        self.frame_hops = 0
        self.delivered = 0
        self.total_delay = 0.0

    def run(self, warm_up: float, measured: float) -> None:
        """One run from an empty network, with fresh phases."""
        self.env, self.ports, self.warm_up = simpy.Environment(), {}, warm_up
        for flow in self.flows:
            self.env.process(self.source(flow, warm_up + measured))
        self.env.run()

    def source(self, flow: Flow, until: float) -> Process:
        """Releases the frames of one flow."""
        yield self.env.timeout(self.random.random() * flow.bag)
        while self.env.now < until:
            wire = (max(self.random.choice(flow.payloads), self.padding) + self.overhead) / self.rate
            for hop in flow.first_hops.values():
                self.env.process(self.cross(hop, wire, self.env.now))
            yield self.env.timeout(flow.bag)

    def cross(self, hop: Hop, wire: float, released: float) -> Process:
        """Takes one frame through one port, and hands it to the next ones."""
        if hop.port not in self.ports:
            self.ports[hop.port] = simpy.Resource(self.env)
        with self.ports[hop.port].request() as turn:
            yield turn
            yield self.env.timeout(wire)
        self.frame_hops += 1
        if hop.children:
            yield self.env.timeout(self.latency)
            for child in hop.children.values():
                self.env.process(self.cross(child, wire, released))
        elif released >= self.warm_up:
            self.delivered += 1
            self.total_delay += self.env.now - released


@dataclass
class Timing:
    """One run of `tailbound simulate`."""

    result: dict[str, Any]
    seconds: float
    cpu_seconds: float


def time_tailbound(binary: str, network: Path, frames: int, threads: int) -> Timing:
    """Times the whole process, JSON included."""
    command = [binary, "simulate", str(network), "--phasing", "flow", "--frames", str(frames), "--format", "json"]
    environment = os.environ | {"RAYON_NUM_THREADS": str(threads)}
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=False)
    seconds, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
    # Status 1 only reports a missed deadline.
    if done.returncode not in (0, 1):
        sys.exit(f"{binary} failed with status {done.returncode}")
    cpu_seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Timing(json.loads(done.stdout), seconds, cpu_seconds)


def main() -> None:
    """Times both simulators, and compares their answers."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("network", type=Path)
    parser.add_argument("--tailbound", default="tailbound", metavar="BINARY")
    parser.add_argument("--frames", type=int, default=20_000_000, help="for tailbound")
    parser.add_argument("--simpy-hops", type=int, default=1_000_000, help="the frame-hops that SimPy plays")
    options = parser.parse_args()

    one, two = (time_tailbound(options.tailbound, options.network, options.frames, threads) for threads in (1, 2))
    model = Model(tomllib.loads(options.network.read_text(encoding="utf-8")))
    start = time.process_time()
    while model.frame_hops < options.simpy_hops:
        model.run(one.result["warm_up_us"], one.result["measured_us"])
    simpy_speed = model.frame_hops / (time.process_time() - start)

    speed = one.result["frame_hops"] / one.cpu_seconds
    paths = [path for path in one.result["paths"] if path["frames"]]
    mean = sum(path["mean_us"] * path["frames"] for path in paths) / sum(path["frames"] for path in paths)
    simpy_mean = model.total_delay / model.delivered
    print(f"SimPy {simpy.__version__}: {simpy_speed:,.0f} frame-hops a CPU second, mean delay {simpy_mean:.2f} us")
    print(f"tailbound: {speed:,.0f} frame-hops a CPU second on one thread, mean delay {mean:.2f} us")
    print(
        f"tailbound is {speed / simpy_speed:.0f} times as fast, and {one.seconds / two.seconds:.2f} times that on two"
    )
    if one.result != two.result:
        sys.exit("the results depend on the number of threads")
    if abs(simpy_mean / mean - 1) > TOLERANCE:
        sys.exit("the two simulators disagree")


if __name__ == "__main__":
    main()
