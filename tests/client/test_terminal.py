"""No program lets other people's text act on a terminal, and JSON keeps its values."""

import json
import subprocess

import pytest
from support.ctl import Ctl
from support.daemon import BIN_DIR, TIMEOUT, refusal

REORDERING = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
UNSAFE = REORDERING + "\u2028\u2029\x1b\x7f\x80\x85\x9b\x9f"
NODE = f"a{REORDERING}z"  # A name may hold these, and a label any.


def assert_escaped(output):
    assert "\\u202e" in output and set(output).isdisjoint(UNSAFE), ascii(output)


def bandway(*words, code=0):
    command = [BIN_DIR / "bandway", *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT)
    assert done.returncode == code, done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def network(write_network):
    return write_network([(NODE, "B")], name=NODE)


def test_the_log_and_bandwayctl(start_daemon, network):
    daemon = start_daemon("--network", network)
    (lit,) = daemon.compute(NODE, "B", label=UNSAFE).lightpaths
    assert_escaped(daemon.log.read_text())
    assert daemon.events("placed")[0]["label"] == UNSAFE

    ctl = Ctl(daemon.target)
    for words in (["show", lit.id], ["list", "lightpaths"], ["snapshot", "--json"]):
        assert_escaped(ctl.text(*words))
    assert ctl.json("show", lit.id)["lightpath"]["label"] == UNSAFE
    assert_escaped(ctl.fails(4, "compute", UNSAFE, "B"))
    load = ("load", "--target", daemon.target, "--traffic", "uniform", "--requests", 2)
    assert_escaped(bandway(*load) + bandway(*load, "--json"))


@pytest.mark.parametrize("form", [(), ("--json",)], ids=["text", "json"])
def test_reports(network, form):
    traffic = ("--network", network, "--traffic", "uniform", "--requests", 20)
    assert_escaped(summary := bandway("inspect", network, *form))
    assert not form or json.loads(summary)["name"] == NODE
    assert_escaped(bandway("simulate", *traffic, *form) + bandway("plan", *traffic, *form))


def test_complaints(tmp_path):
    assert_escaped(bandway("inspect", tmp_path / UNSAFE, code=1))
    assert_escaped(bandway("inspect", "europe85", f"--{UNSAFE}", code=2))
    assert_escaped(refusal("--restore", tmp_path / UNSAFE))
