import pickle

import numpy as np
import pytest

import tailbound
from tailbound import Network


@pytest.mark.parametrize("file", ["networks/starter.toml", "tests/inputs/every-key.toml", "tests/inputs/timaeus.xml"])
def test_a_network_survives_every_form(file, tmp_path):
    network = Network.read(file)
    (tmp_path / "n.xlsx").write_bytes(network.to_workbook())
    copies = [
        Network.from_dict(network.to_dict()),
        Network.from_toml(network.to_toml()),
        Network.read(tmp_path / "n.xlsx"),
        pickle.loads(pickle.dumps(network)),
    ]
    assert [copy.to_dict() for copy in copies] == [network.to_dict()] * 4


def test_a_changed_dictionary_changes_the_figures(lone):
    spec = Network.from_dict(lone).to_dict()
    spec["flow"][0]["payload"] = {"values": np.array(["933 B"]), "probabilities": np.ones(1)}
    assert tailbound.analyze(Network.from_dict(spec)).paths[0]["worst_case_us"] == 80


def test_wrong_input_raises_the_commands_message(command, tmp_path):
    file = tmp_path / "n.toml"
    file.write_text("[[flow]]\nname = 'v'\nbags = '2 ms'\n")
    with pytest.raises(tailbound.Error) as raised:
        Network.read(file)
    run = command(f"analyze {file}")
    assert (run.returncode, run.stderr) == (2, f"error: {raised.value}\n")
    assert raised.value.place == (str(file), 3, 1)
    assert pickle.loads(pickle.dumps(raised.value)).place == raised.value.place
    with pytest.raises(tailbound.Error) as raised:
        Network.read(tmp_path / "missing.toml")
    assert raised.value.kind == "io"


@pytest.mark.parametrize("bag", ["2", float("nan"), {1}])
def test_a_wrong_value_in_a_dictionary_is_named(lone, bag):
    lone["flow"][0]["bag"] = bag
    with pytest.raises(tailbound.Error, match=r"flow\[0\].bag"):
        Network.from_dict(lone)


def test_what_was_not_understood_warns_and_proves_nothing_even_after_a_round_trip(tmp_path):
    (tmp_path / "flows.csv").write_text("VL,Source,Destinations,BAG (ms),Payload (B),Budget (ms)\nv,a,b,4,100,0.001\n")
    ends = "end_system = [{ name = 'a' }, { name = 'b' }]\nlink = [{ between = ['a', 'b'] }]\n"
    (tmp_path / "n.toml").write_text(ends + "[network]\nflow_table = 'flows.csv'\n")
    with pytest.warns(tailbound.TailboundWarning, match="Budget") as warned:
        network = Network.read(tmp_path / "n.toml")
    assert warned[0].filename == __file__
    assert not tailbound.analyze(Network.from_dict(network.to_dict())).passed
    assert tailbound.analyze(Network.read(tmp_path / "n.toml", ignore_columns="Budget (ms)")).passed


def test_a_generated_network_is_the_commands(command):
    expected = Network.from_toml(command("generate --flows 40 --seed 7 --offsets").stdout)
    assert Network.generate(40, seed=7, offsets=True).to_dict()["flow"] == expected.to_dict()["flow"]
