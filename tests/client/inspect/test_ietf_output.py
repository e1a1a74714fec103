"""`bandway inspect --format`, which writes the IETF's topologies."""

import json

import pytest
from support.tool import Tool

INSPECT = Tool("inspect", "unused:1")


@pytest.fixture
def links(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("from,to,km,srlg\nA,B,10,7\nA,B,12,\nB,New York,20,7\n")
    return path


@pytest.mark.parametrize(("name", "groups"), [("rfc8345", 0), ("rfc8795", 1)])
def test_what_is_written_reads_back_and_what_is_lost_is_named(links, tmp_path, name, groups):
    output = tmp_path / "topology.json"
    warnings = INSPECT.run(links, "--output", output, "--format", name).stderr
    assert "cannot hold the network's lengths" in warnings
    assert ("will look diverse" in warnings) == (groups == 0)
    (network,) = json.loads(output.read_text())["ietf-network:networks"]["network"]
    assert [node["node-id"] for node in network["node"]] == ["A", "B", "New%20York"]
    assert len(network["ietf-network-topology:link"]) == 6
    again = INSPECT.json(output)
    assert [again[key] for key in ("format", "nodes", "links", "srlgs")] == [
        "rfc8345",
        3,
        3,
        groups,
    ]


def test_a_format_needs_an_output_and_a_known_name(links):
    assert "--output" in INSPECT.fails(links, "--format", "rfc8345", code=2)
    assert "rfc8795" in INSPECT.fails(links, "--output", "-", "--format", "gml", code=2)
