import math
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import tailbound
from tailbound import Chain, Network

CALLS = {
    "analyze {} --phasing flow --epsilon 1e-6 --reached --tails": lambda network: tailbound.analyze(
        network, phasing="flow", epsilon=[1e-6], reached=True, tails=True
    ),
    "analyze {} --method pc --flow attitude": lambda network: tailbound.analyze(network, method="pc", flows="attitude"),
    "compare {} --law poisson --law weibull:0.7 --of both": lambda network: tailbound.compare(
        network, laws=["poisson", "weibull:0.7"], of="both"
    ),
    "analyze {} --no-estimate": lambda network: tailbound.analyze(network, estimate=False),
    "analyze {} --method estimate": lambda network: tailbound.analyze(network, method="estimate"),
    "simulate {} --frames 1000 --law poisson": lambda network: tailbound.simulate(network, frames=1e3, law="poisson"),
    "simulate {} --frames 10000 --seed 3": lambda network: tailbound.simulate(network, frames=1e4, seed=3),
    "simulate {} --rare --flow attitude --phasing flow --epsilon 1e-4": lambda network: tailbound.simulate(
        network, rare=True, flows="attitude", phasing="flow", epsilon=1e-4
    ),
    "explain {} --flow air-data --to fcc": lambda network: tailbound.explain(network, "air-data", "fcc"),
    "explain {} --port S1 --to S2": lambda network: tailbound.explain_port(network, "S1", "S2"),
    "check {} --strict": lambda network: tailbound.check(network, strict=True),
    "tune {} --vary offsets,routes --budget 20": lambda network: tailbound.tune(network, "offsets,routes", budget=20),
    "certify {}": tailbound.certify,
    "size {} --epsilon 1e-3": lambda network: tailbound.size(network, epsilon=1e-3),
}


@pytest.mark.parametrize("line", CALLS)
def test_each_function_gives_its_commands_results(line, starter, command, command_json):
    result, line = CALLS[line](starter), line.format("networks/starter.toml")
    assert result.to_dict() == command_json(line)
    run = command(f"{line} --format csv")
    assert (result.to_csv(), result.passed) == (run.stdout, run.returncode == 0)
    tables = [getattr(result, name) for name in dir(result) if not name.startswith("_")]
    tables = [table for table in tables if isinstance(table, tailbound.Table)]
    assert tables
    assert all(table.to_pandas().shape == (len(table), len(table.columns)) for table in tables)


def test_messages_have_tables_parts_and_remedies(command_json):
    network = Network.read("networks/messages.toml")
    result = tailbound.analyze(network, method="worst-case", policing=True)
    assert result.to_dict() == command_json("analyze networks/messages.toml --method worst-case --policing")
    assert [row["jitter_us"] for row in result.policing] == [row["jitter_us"] for row in result.to_dict()["policing"]]
    [late] = [row for row in result.messages if row["verdict"] == "not-proven"]
    parts = tailbound.explain_message(network, late["name"]).parts
    assert (parts["fragments_us"], sum(parts.values())) == (4 * 16000, pytest.approx(late["worst_case_us"]))
    [failing] = [row for row in result.requirements if row["verdict"] != "met"]
    assert result.remedies(failing).changes[0]["to"] == "8 ms"
    assert tailbound.tune(network, "bag,lmax").passed


def test_the_certificate_is_the_commands(starter, command, tmp_path):
    command(f"certify networks/starter.toml --out {tmp_path}/command.cert")
    result = tailbound.certify(starter)
    result.save(tmp_path)
    assert result.certificate == (tmp_path / "command.cert").read_text() == (tmp_path / "network.cert").read_text()


def test_tails_are_arrays_and_tables_are_frames(lone):
    result = tailbound.analyze(Network.from_dict(lone), epsilon=np.array([1e-2, 1e-9]))
    x, p = result.delay_tail("v").T
    assert (x[0], x[-1], p[-1]) == (20, 40, 0)
    assert 0.001 <= p[0] < 0.002
    assert result.backlog_tail("a", "b")[-1].tolist() == [500, 0]
    frame = pd.DataFrame(result.paths)
    assert frame[["flow", "delay_us@1e-2", "delay_us@1e-9"]].values.tolist() == [["v", 20, 40]]


def test_a_missing_bound_is_infinite_in_a_table_and_too_few_frames_are_not(lone):
    with pytest.warns(tailbound.TailboundWarning):
        overloaded = tailbound.analyze(Network.read("tests/cases/overload.toml"))
    assert overloaded.paths.to_pandas()["worst_case_us"].max() == math.inf
    assert not overloaded.passed
    simulation = tailbound.simulate(Network.from_dict(lone), frames=20_000, epsilon=[0.1, 1e-9])
    row = simulation.paths[0]
    assert (row["delay_us@1e-9"], row["delay_high_us@1e-9"]) == (None, None)
    assert row["delay_low_us@1e-1"] <= 20 <= row["delay_high_us@1e-1"] < 21
    assert 0.0003 < simulation.delay_tail("v")[0, 1] < 0.003


def test_two_networks_and_priorities_have_their_rows(lone):
    lone["network"] = {"redundant": True}
    lone["end_system"][0]["policy"] = "priority"
    lone["flow"].append(lone["flow"][0] | {"name": "w", "priority": 5, "networks": ["A"], "deadline": "100 us"})
    result = tailbound.analyze(Network.from_dict(lone))
    assert [result.backlog_tail("a", network=side)[-1, 0] for side in "AB"] == [1000, 500]
    assert [row["priority"] for row in result.priorities if row["network"] == "A"] == [5, 0]
    assert [(row["flow"], row["margin"]) for row in result.requirements] == [("w", 20)]
    with pytest.raises(tailbound.Error, match="`b` on A, `b` on B"):
        result.backlog_tail("a", "b")


def test_a_missed_deadline_has_a_remedy_and_is_tuned_away(lone):
    lone["flow"] = [lone["flow"][0] | {"deadline": "110 us"}, lone["flow"][0] | {"name": "w", "payload": "1183 B"}]
    network = Network.from_dict(lone)
    result = tailbound.analyze(network)
    assert [(row["bound"], row["verdict"]) for row in result.requirements] == [(140, "not-proven")]
    remedies = result.remedies(result.requirements.to_pandas().iloc[0])
    assert (remedies.flows[0]["name"], remedies.ports[0]["amount"]) == ("w", 140)
    assert max(row["bound"] for row in remedies.changes) <= 110

    tuning = tailbound.tune(network, ["offsets"])
    assert (tuning.passed, {row["key"] for row in tuning.changes}) == (True, {"offset"})
    for tuned in (tuning.network, Network.from_toml(tuning.to_toml())):
        assert tailbound.analyze(tuned).paths[1]["worst_case_us"] == 100


def test_plots_show_in_a_notebook_and_names_stay_text(lone, tmp_path):
    lone["flow"][0]["name"] = "<script>"
    result = tailbound.analyze(Network.from_dict(lone))
    saved = {path.name for path in result.save(tmp_path)}
    plots = [result.delay_plot("<script>"), result.backlog_plot("a", "b"), result.topology_plot()]
    assert set(result.plots()) == {name for name in saved if name.endswith(".svg")} >= {plot.name for plot in plots}
    for markup in [plot._repr_svg_() for plot in plots] + [result.paths._repr_html_()]:
        assert not [element for element in ElementTree.fromstring(markup).iter() if element.tag.endswith("script")]
    assert "<html" in result.report()
    assert result.to_workbook().startswith(b"PK")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda network: tailbound.analyze(network, method="best"), "bound, pc, worst-case"),
        (lambda network: tailbound.analyze(network, epsilon=2), "epsilon cannot be 2"),
        (lambda network: tailbound.analyze(network, flows=["atitude"]), "attitude"),
        (lambda network: tailbound.analyze(network).delay_tail("air-data"), "`fcc`, `display`"),
        (lambda network: tailbound.analyze(network, method="worst-case").component("S1", "S2"), "`pc`"),
        (lambda network: tailbound.simulate(network, frames=-1), "cannot be -1"),
        (lambda network: tailbound.simulate(network, frames=0), "frame"),
        (lambda network: tailbound.compare(network, laws="gauss"), "gauss"),
        (lambda network: tailbound.compare([]), "no network"),
        (lambda network: tailbound.markov(Chain([[1, 0]])), "not square"),
        (lambda network: tailbound.markov(Chain([])), "state"),
        (lambda network: tailbound.markov(Chain([[0, 1], [1, 0]]), delta=math.nan), "NaN"),
        (lambda network: tailbound.markov(Chain([[0, 1], [1, 0]]), shaped=True, tolerance=-1), "tolerance"),
    ],
)
def test_a_wrong_argument_is_an_error_that_names_it(starter, call, words):
    with pytest.raises(tailbound.Error, match=words):
        call(starter)


def test_a_chain_of_two_states_has_its_closed_form(command_json):
    chain = Chain(np.array([[0.9, 0.1], [0.3, 0.7]]), states=["up", "down"])
    solution = tailbound.markov(chain, at=[1, 5], start="down")
    assert solution.states == ["up", "down"]
    np.testing.assert_allclose(solution.stationary, [0.75, 0.25])
    np.testing.assert_allclose(solution.transient[:, 0], 0.75 * (1 - 0.6 ** np.array([1, 5])))
    queue = tailbound.markov(Chain.read("chains/buffer.toml"), at="5 ms", delta=0.01, shaped=True, tolerance=0.1)
    assert queue.to_dict() == command_json("markov chains/buffer.toml --at 5ms --delta 0.01 --shaped --tolerance 0.1")


def test_a_simulated_trace_gives_back_its_laws(lone, tmp_path):
    network = Network.from_dict(lone)
    tailbound.simulate(network, frames=5000).save_trace(tmp_path / "frames.csv")
    trace = tailbound.trace(tmp_path / "frames.csv", network=network)
    assert [(row["name"], row["bag_us"], row["payload_min_bytes"]) for row in trace.flows] == [("v", 4000, 183)]
    assert 'bag = "4 ms"' in trace.laws
    assert trace.network.to_dict()["flow"][0]["payload"]["values"] == ["183 B", "433 B"]
    assert tailbound.trace(tmp_path / "frames.csv", against=network).passed
    lone["flow"][0]["bag"] = "8 ms"
    verdict = tailbound.trace(tmp_path / "frames.csv", against=Network.from_dict(lone), at=lone["flow"][0]["source"])
    assert [(row["kind"], row["count"]) for row in verdict.violations] == [("bag", 2500)]
    assert tailbound.trace("chains/workload-2.txt", stations=4, start=2).to_dict()["exits"] == [3, 6, 12, 24]


def test_the_estimate_of_a_lone_flow_has_the_law_of_its_payload() -> None:
    flow = {"name": "v", "source": "a", "destinations": ["b"], "bag": "4 ms"}
    payload = {"values": ["100 B", "1400 B"], "probabilities": [0.9, 0.1]}
    topology = {"end_system": [{"name": "a"}, {"name": "b"}], "link": [{"between": ["a", "b"]}]}
    network = Network.from_dict({**topology, "flow": [{**flow, "payload": payload}]})
    result = tailbound.analyze(network, epsilon=0.3)
    assert result.paths[0]["estimate_us@3e-1"] == pytest.approx(0.08 * 167, rel=0.03)
    for tail, between in [
        (result.estimate_tail("v"), 60),
        (result.port_estimate_tail("a"), 60),
        (result.backlog_estimate_tail("a"), 800),
    ]:
        assert tail is not None
        assert tail[tail[:, 0] < between][-1, 1] == pytest.approx(0.1, rel=0.03)
    assert tailbound.analyze(network, estimate=False).estimate_tail("v") is None
