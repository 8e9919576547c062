"""Holds `tailbound certify`, the checker and the simulator against each other.

Usage: certificates.py CHECKER RUNS. CHECKER is this folder's parent after `make all`, and RUNS has the seeded
networks and runs that src/simulation/tests/certified.rs writes. `tailbound` is on the PATH.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).parent
CHECKER, RUNS = map(Path, sys.argv[1:3])
STORED = (HERE / "format-1.cert").read_text()
Done = subprocess.CompletedProcess[str]


def run(*command: str | Path, text: str = "") -> Done:
    return subprocess.run(command, input=text, capture_output=True, text=True, timeout=100, check=False)


def check(text: str, *flags: str) -> Done:
    return run(CHECKER / "tailbound-check", *flags, "/dev/stdin", text=text)


def certify(network: Path) -> tuple[Done, str]:
    """The command's JSON, and the certificate if there is one."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "network.cert"
        done = run("tailbound", "certify", network, "--out", file, "--format", "json")
        return done, file.read_text() if file.exists() else ""


def each_changed(text: str, pattern: str, change: int) -> Iterator[tuple[re.Match[str], str]]:
    """The text with one match changed, for each match. The pattern's last group is a number."""
    for match in re.finditer(pattern, text, re.MULTILINE):
        start, end = match.span(len(match.groups()))
        yield match, f"{text[:start]}{int(text[start:end]) + change}{text[end:]}"


def stated(lines: list[str]) -> str:
    return "\n".join(["tailbound certificate 1", *lines, f"end {len(lines)}\n"])


class Certificates(unittest.TestCase):
    seeded: dict[Path, tuple[Done, str]]

    @classmethod
    def setUpClass(cls) -> None:
        cls.seeded = {network: certify(network) for network in sorted(RUNS.glob("*.toml"))}
        assert len(cls.seeded) >= 40

    def assert_refused(self, text: str, reason: str, *flags: str) -> None:
        done = check(text, *flags)
        self.assertEqual((done.returncode, done.stdout), (1, ""), reason)
        self.assertRegex(done.stderr, f"^refused: {reason}")

    def assert_agree(self, ours: Done, certificate: str) -> None:
        theirs, results = check(certificate, "--all-met"), json.loads(ours.stdout)
        self.assertEqual((theirs.stderr, theirs.returncode), ("", ours.returncode))
        figures = dict(re.findall(r"^(.*) <= ([\d.]+)", theirs.stdout, re.MULTILINE))
        for path in results["paths"]:
            self.assertEqual(float(figures[f"delay {path['flow']} {path['destination']}"]), path["certified_us"])
        for port in results["ports"]:
            place = f"{port['network'] or '-'} {port['node']} {port['to']}"
            self.assertEqual(int(figures[f"backlog {place}"]), port["certified_backlog_bytes"])
            self.assertEqual(int(figures[f"frames {place}"]), port["certified_backlog_frames"])
        met = sum(requirement["verdict"] == "met" for requirement in results["requirements"])
        self.assertIn(f"Requirements: {met} met,", theirs.stdout)

    def test_the_checker_reports_what_certify_does(self) -> None:
        with_queues = {"gateway", "runway", "tandem"}
        shipped = {file: certify(file) for file in (HERE / "../../networks").glob("*.toml")}
        for network, (ours, certificate) in (shipped | self.seeded).items():
            with self.subTest(network):
                if network.stem in with_queues:
                    self.assertEqual((ours.returncode, certificate), (2, ""))
                else:
                    self.assert_agree(ours, certificate)

    def test_a_certificate_of_format_1_is_still_accepted(self) -> None:
        done = check(STORED)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        # 80 + 40 us at the source, 16 + 12 + 4 at S1, 0.4 in the cable, 16 + 120 + 40 at S2, and 7.5 to receive.
        self.assertIn("delay command actuator <= 335.900000us limit 500.000000us met\n", done.stdout)
        self.assertIn("7 met, 1 not proven, 2 not covered", done.stdout)
        self.assertEqual(check(STORED, "--all-met").returncode, 1)
        self.assertEqual(check(STORED.replace("\n", "\r\n") + "\n").stdout, done.stdout)

    def test_any_sojourn_lowered_by_a_picosecond_is_refused(self) -> None:
        for network, (_, certificate) in self.seeded.items():
            with self.subTest(network):
                for match, lowered in each_changed(certificate, r"^sojourn (.*) class (\d) (\d+)$", -1):
                    self.assert_refused(lowered, re.escape(f"port {match[1]}, class {match[2]}"))

    def test_a_frame_raised_past_its_sojourns_is_refused(self) -> None:
        for network, (_, certificate) in self.seeded.items():
            # Without offsets, each flow is in its source's fullest window, so one byte is too much.
            more = 10**6 if re.search(r"offset \d", certificate) else 1
            with self.subTest(network):
                for _, raised in each_changed(certificate, r"^flow .* wire \d+B (\d+)B", more):
                    self.assert_refused(raised, "port")

    def test_a_cut_or_damaged_certificate_is_refused(self) -> None:
        for length in range(0, len(STORED) - 1, 7):
            self.assert_refused(STORED[:length], r"line \d+")
        self.assert_refused(STORED + STORED, "line .*after `end`")
        lines = STORED.splitlines(keepends=True)
        for index in (index for index, line in enumerate(lines) if not line.startswith("#")):
            self.assert_refused("".join(lines[:index] + lines[index + 1 :]), r"line \d+")
            self.assert_refused("".join(lines[: index + 1] + lines[index:]), r"line \d+")
        for old, new, reason in [
            ("certificate 1", "certificate 2", "line 1:"),
            ("bag 2000us", "bag -2000us", "line .*not a whole number"),
            ("bag 2000us", "bag 0x7D0us", "line .*not a whole number"),
            ("bag 2000us", f"bag {'9' * 10**6}us", "line .*24 digits"),
            ("bag 2000us", "bag 2ms", "line .*lacks the unit"),
            ("bag 2000us", "bag 0us", "port .* flow command"),
            ("flow command", "flow \x1b[2Kcommand", "line .*printable"),
            ("node S2", "node S%32", "line .*one spelling"),
            ("%C3%A9", "%c3%a9", "line .*one spelling"),
            ("node S2", "node ", "line .*is empty"),
            ("flow command", "flow ", "line .*is empty"),
            ("port B computer", "port - computer", "line .*one network"),
            ("route A computer S1", "route A S1", "line .*does not begin"),
            ("S2 actuator\n", "S2\n", "line .*does not end"),
            ("latency 8us 16us", "latency 17us 16us", "port .*range is empty"),
            ("rate 100Mbit/s 100Mbit/s", "rate 0Mbit/s 0Mbit/s", "port .*zero"),
            ("rate 100Mbit/s 100Mbit/s", "rate 101Mbit/s 100Mbit/s", "port .*range is empty"),
            ("clock_drift 100ppm", "clock_drift 1000000ppm", "port"),
            ("sojourn A S2 actuator class 1", "sojourn A S2 actuator class 7", "port A S2 actuator, class 1: no"),
        ]:
            self.assertIn(old, STORED)
            self.assert_refused(STORED.replace(old, new, 1), reason)

    def test_mutations_end_in_a_verdict(self) -> None:
        chance = random.Random(664)
        for _ in range(300):
            words = re.split("([ \n])", STORED)
            words[2 * chance.randrange(len(words) // 2)] = chance.choice([*words[::2], "0", "9" * 24, "9" * 18 + "us"])
            done = check("".join(words))
            self.assertRegex(done.stderr, "^refused: (line|port) " if done.returncode else "^$")
            self.assertIn(done.returncode, (0, 1))

    def test_work_without_end_is_given_up_at_its_port(self) -> None:
        """Many ports at almost 100%, each with a long timetable: a hundred times the work that is allowed."""
        node = "node {} fifo latency 0us 0us receive 0us buffer none frames none"
        lines = ["clock_drift 0ppm", node.format("a")]
        for end in range(200):
            lines += [node.format(f"b{end}"), f"port - a b{end} rate 8Mbit/s 8Mbit/s cable 0us"]
            lines += [f"sojourn - a b{end} class 0 {10**15}"]
        for flow in range(120):
            bag = "128000us" if flow == 0 else "2000us"
            size = 6143 if flow == 0 else 16
            lines += [f"flow v{flow} id none source a bag {bag} offset {flow}us jitter 9us wire 1B {size}B priority 0"]
            for end in range(200):
                lines += [f"path b{end} deadline none delay_jitter none skew none", f"route - a b{end}"]
        self.assert_refused(stated(lines), r"port - a b\d+: still at work after 1 s", "--seconds", "1")

    def legal(self, certificate: str, visits: str) -> Done:
        with tempfile.NamedTemporaryFile("w") as file:
            file.write(certificate)
            file.flush()
            return run(CHECKER / "build/legal", file.name, "/dev/stdin", text=visits)

    def test_the_simulators_runs_are_legal(self) -> None:
        for network, (_, certificate) in self.seeded.items():
            done = self.legal(certificate, network.with_suffix(".run").read_text())
            self.assertRegex(done.stdout + done.stderr, r"^legal: \d{3,} visits", network)

    def test_each_rule_of_the_model_rules_out_a_run(self) -> None:
        """`command` is released at 0, and takes 40 us at each port; `status` has a slot 1 ms later."""
        us = 10**6

        def visit(flow: str, number: int, due: int, times: tuple[int, int], route: str = "computer S1") -> str:
            join, start = (due + time * us for time in times)
            return f"{flow} {number} {due} {due} 500 {join} {start} {start + 40 * us} A {route}\n"

        first = visit("command", 0, 0, (50, 50))
        self.assertEqual(self.legal(STORED, first).returncode, 0)
        for rule, visits in {
            "routed": visit("command", 0, 0, (0, 0), "sensor S1"),
            "forwarded": visit("command", 0, 0, (16, 16), "computer S1 S2"),
            "sized": first.replace(" 500 ", " 501 "),
            "spaced": first + visit("command", 1, 1999 * us, (50, 50)),
            "on_schedule": first + visit("status", 0, 999 * us, (50, 50)),
            "released_in_time": first.replace("0 0 0 500", "0 1 0 500"),
            "delayed_by_node": visit("command", 0, 0, (49, 49)),
            "causal": visit("command", 0, 0, (51, 50)),
            "sent_at_rate": first.replace(f" {90 * us} ", f" {90 * us + 1} "),
            "one_at_a_time": first + visit("status", 0, 0, (50, 89)),
            "never_idle": visit("command", 0, 0, (50, 51)),
            "served_in_order": visit("command", 0, 0, (50, 91)) + visit("status", 0, 0, (51, 51)),
        }.items():
            self.assertIn(f"{rule}: ", self.legal(STORED, visits).stdout)


if __name__ == "__main__":
    unittest.main(argv=[sys.argv[0], *sys.argv[3:]])
