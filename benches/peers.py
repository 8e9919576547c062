"""The worst case of tailbound beside anafor and xTFA, on one network and in one run.

Usage: python3 benches/peers.py NETWORK.toml --anafor DIR --xtfa DIR [--tailbound BINARY]

The directories are checkouts of lias-laboratory/anafor and of adfeel220/Saihu-TSN-Analysis-Tool-Integration, and the
Python that runs this needs their dependencies. The network must be as `tailbound generate` writes it by default:
virtual links with explicit paths, and FIFO store-and-forward ports of one rate, without cycles. anafor takes every
frame at its largest, so all three are given each payload as a constant.
"""

import argparse
import importlib
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

# In microseconds, bits, and bits a microsecond.
UNITS = {"ns": 1e-3, "us": 1.0, "ms": 1e3, "B": 8.0, "Mbit/s": 1.0, "Gbit/s": 1e3}
DEFAULTS = {"link_rate": "100 Mbit/s", "switch_latency": "16 us", "frame_overhead": "67 B", "pad_payload_to": "17 B"}
RUNS = 11

# A worst case in microseconds for each (flow, destination).
Bounds = dict[tuple[str, str], float]


def quantity(text: str) -> float:
    """A number with its unit, such as `16 us`."""
    number, unit = text.split()
    return float(number) * UNITS[unit]


@dataclass
class Flow:
    """A virtual link. Each route starts at its source."""

    name: str
    bag: float
    size: float
    routes: list[list[str]]


@dataclass
class Network:
    """What the peers need of a network."""

    rate: float
    latency: float
    switches: set[str]
    flows: list[Flow]

    @staticmethod
    def read(text: str) -> "Network":
        """The network of a file whose payloads are constants."""
        file = tomllib.loads(text)
        stated = DEFAULTS | file.get("network", {})
        rate, latency, overhead, least = (quantity(stated[key]) for key in DEFAULTS)
        flows = [
            Flow(
                flow["name"],
                quantity(flow["bag"]),
                max(quantity(flow["payload"]), least) + overhead,
                [[flow["source"], *path] for path in flow["paths"]],
            )
            for flow in file["flow"]
        ]
        return Network(rate, latency, {switch["name"] for switch in file["switch"]}, flows)

    def ports(self) -> set[tuple[str, str]]:
        """Each link direction that carries a flow."""
        return {port for flow in self.flows for route in flow.routes for port in pairwise(route)}


def tailbound(binary: str, file: Path) -> tuple[Bounds, float]:
    """The bounds, and the median seconds of the whole process."""
    command = [binary, "analyze", str(file), "--method", "worst-case", "--format", "json"]
    times = []
    for _ in range(RUNS):
        with file.with_suffix(".json").open("w") as results:
            start = time.perf_counter()
            subprocess.run(command, stdout=results, stderr=subprocess.DEVNULL, check=False)
            times.append(time.perf_counter() - start)
    paths = json.loads(file.with_suffix(".json").read_text())["paths"]
    return {(path["flow"], path["destination"]): path["worst_case_us"] for path in paths}, statistics.median(times)


def anafor(directory: Path, network: Network) -> tuple[Bounds, float]:
    """The bounds of Forward Analysis, and the seconds of the analysis alone."""
    sys.path.insert(0, str(directory))
    model, tools = importlib.import_module("conf.base"), importlib.import_module("tools.fa")
    configuration = model.Configuration()
    ports = {port: model.Node(port, network.rate, [], network.latency) for port in network.ports()}
    configuration.nodes.update(ports)
    for flow in network.flows:
        link = configuration.flows[flow.name] = model.Flow(flow.name, flow.bag, flow.size, flow.size, 0)
        for route in flow.routes:
            for before, port in pairwise([None, *(ports[port] for port in pairwise(route))]):
                if port is not None and port not in link.sources:
                    link.add_path(before, port)
                    port.add_flow(before, link)
    start = time.perf_counter()
    analysis = tools.FA(configuration, serialization=True, prio=False)
    bounds = {
        (flow.name, route[-1]): analysis.flows[configuration.flows[flow.name]].R(
            analysis.nodes[ports[route[-2], route[-1]]]
        )[0]
        for flow in network.flows
        for route in flow.routes
    }
    return bounds, time.perf_counter() - start


def wopanet(network: Network) -> ElementTree.Element:
    """The network as xTFA reads it, with a token bucket for each virtual link, line shaping and the packetizer."""
    root, rate = ElementTree.Element("elements"), f"{network.rate}Mbps"
    ElementTree.SubElement(root, "network", name="peers", technology="FIFO+IS+PK")
    for node in sorted({node for port in network.ports() for node in port}):
        kind, latency = ("switch", network.latency) if node in network.switches else ("station", 0.0)
        service = {"service-rate": rate, "service-latency": f"{latency}us"}
        ElementTree.SubElement(root, kind, service, name=node)
    for one, other in sorted({(min(port), max(port)) for port in network.ports()}):
        ends = {"from": one, "to": other, "fromPort": other, "toPort": one, "transmission-capacity": rate}
        ElementTree.SubElement(root, "link", ends, name=f"{one}-{other}")
    for flow in network.flows:
        size = f"{flow.size:.0f}b"
        bucket = {"arrival-curve": "leaky-bucket", "lb-burst": size, "lb-rate": f"{flow.size / flow.bag:.9f}Mbps"}
        sizes = {"maximum-packet-size": size, "minimum-packet-size": size}
        element = ElementTree.SubElement(root, "flow", bucket | sizes, name=flow.name, source=flow.routes[0][0])
        for route in flow.routes:
            target = ElementTree.SubElement(element, "target")
            for node in route[1:]:
                ElementTree.SubElement(target, "path", node=node)
    return root


def xtfa(directory: Path, network: Network, file: Path) -> tuple[Bounds, float]:
    """The bounds of total flow analysis, and the seconds from importing xTFA to having them."""
    ElementTree.ElementTree(wopanet(network)).write(file)
    start = time.perf_counter()
    sys.path.insert(0, str(directory / "src" / "saihu"))
    networks = importlib.import_module("xtfa.networks")
    solver = networks.FeedForwardNetwork()
    networks.WopanetReader().configure_network_from_xml(solver, str(file))
    solver.auto_install_pipelines()
    solver.compute()
    graphs = {flow.name: flow.graph for flow in solver.flows}
    states = {
        (flow.name, route[-1]): graphs[flow.name].nodes[f"{route[-2]}-{route[-1]}"]["flow_states"][0]
        for flow in network.flows
        for route in flow.routes
    }
    return {path: state.maxDelayFrom["source"] * 1e6 for path, state in states.items()}, time.perf_counter() - start


def main() -> None:
    """Prints each tool's time and mean bound, and how tailbound's bounds lie against it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path)
    parser.add_argument("--anafor", type=Path, required=True)
    parser.add_argument("--xtfa", type=Path, required=True)
    parser.add_argument("--tailbound", default="tailbound")
    options = parser.parse_args()
    text = re.sub(r'payload = \{.*max = ("[^"]*").*\}', r"payload = \1", options.network.read_text())
    network = Network.read(text)
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch) / "network.toml"
        file.write_text(text)
        ours, seconds = tailbound(options.tailbound, file)
        print(f"tailbound, whole process: {seconds:.3f} s, mean bound {statistics.mean(ours.values()):.1f} us")
        peers = {
            "anafor, analysis alone": anafor(options.anafor, network),
            "xTFA, whole process": xtfa(options.xtfa, network, file.with_suffix(".xml")),
        }
    for name, (bounds, seconds) in peers.items():
        # The peers compute in floats, so a nanosecond either way counts as equal.
        below = sum(ours[path] < bound - 1e-3 for path, bound in bounds.items())
        above = sum(ours[path] > bound + 1e-3 for path, bound in bounds.items())
        mean = statistics.mean(bounds.values())
        print(f"{name}: {seconds:.3f} s, mean bound {mean:.1f} us; ours is lower on {below} paths, higher on {above}")


if __name__ == "__main__":
    main()
