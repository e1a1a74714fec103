"""Demands with terms of their own, through `plan`, `simulate` and `load`; and the plan's bill."""

import csv
import json
from collections import Counter

import pytest
from support import signal_line
from support.api import pb
from support.ctl import Ctl
from support.tool import Tool

RING = "A-B B-C C-D D-A D-=E"
DEMANDS = """source,destination,count,label,bidirectional,symmetric,protection,priority
A,C,1,"=gold, 1",,yes,node,5
B,D,2,silver,TRUE,,,
A,B,1,,no,no,link,-1
=E,A,1,stub,,yes,link,
"""
# The label, directions, protection and priority of each circuit that can be placed.
PLACED = [
    ("=gold, 1", True, True, pb.PROTECTION_NODE, 5),
    *2 * [("silver", True, False, pb.PROTECTION_UNSPECIFIED, 0)],
    ("", False, False, pb.PROTECTION_LINK, -1),
]


@pytest.fixture
def plan(closed_port):
    return Tool("plan", closed_port)


@pytest.fixture
def inputs(write_network, tmp_path):
    (tmp_path / "demands.csv").write_text(DEMANDS)
    network = write_network(RING, wavelengths=8)
    return "--network", network, "--demands", tmp_path / "demands.csv"


def terms_at(daemon):
    circuits = daemon.snapshot(parts=["SNAPSHOT_PART_CIRCUITS"]).circuits
    return [(c.label, c.bidirectional, c.symmetric, c.protection, c.priority) for c in circuits]


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_a_plan_is_adopted_as_the_circuits_that_were_asked(plan, inputs, start_daemon, tmp_path):
    result = plan.json(*inputs, "--moves", 200, "--output", tmp_path / "plan.json")
    assert (result["requests"], result["placed"], result["placed_lightpaths"]) == (5, 4, 10)
    assert result["cost"] == pytest.approx(result["port_cost"] + 4 * 8)
    (left,) = result["unplaced"]
    assert (left["label"], left["reason"]) == ("stub", "no_disjoint_path")
    daemon = start_daemon(*inputs[:2])
    Ctl(daemon.target).run("adopt", tmp_path / "plan.json")
    assert terms_at(daemon) == PLACED


def test_load_and_simulate_ask_for_the_same(inputs, start_daemon, tmp_path):
    daemon = start_daemon(*inputs[:2])
    loaded = Tool("load", daemon.target).json(*inputs[2:])
    assert terms_at(daemon) == PLACED
    simulated = Tool("simulate", "").json(*inputs, "--output", tmp_path / "state.json")
    for key in ("blocking", "mean_hops", "ooo_ports", "protection"):
        assert simulated[key] == pytest.approx(loaded[key])
    restored = start_daemon("--restore", tmp_path / "state.json")
    assert terms_at(restored) == PLACED


def test_the_bill_adds_up_and_names_stay_text(plan, inputs, tmp_path):
    sheets = {name: tmp_path / f"{name}.csv" for name in ("sites", "links", "routes", "unplaced")}
    flags = [word for name, path in sheets.items() for word in (f"--{name}-csv", path)]
    result = plan.json(*inputs, "--reach-km", 150, "--moves", 200, *flags)
    sites, links, routes, unplaced = map(rows, sheets.values())

    assert [site["node"] for site in sites] == ["A", "B", "C", "D", "'=E"]
    ports = [(int(site["add_ports"]), int(site["drop_ports"])) for site in sites]
    assert ports == [(4, 2), (2, 4), (2, 2), (2, 2), (0, 0)]
    regenerated = Counter(row["from"] for row in routes if row["segment"] != "1")
    assert all(int(site["conversions"]) == regenerated[site["node"]] for site in sites)
    assert 2 * regenerated.total() == result["oeo_ports"] == 20

    crossings = Counter(row["links"] for row in routes)
    for link in links:
        there, back = int(link["lit_ab"]), int(link["lit_ba"])
        assert there + back == crossings[link["link"]]
        assert float(link["fill"]) == max(there, back) / 8
    assert routes[0]["label"] == "'=gold, 1"

    assert [(it["source"], it["protection"]) for it in unplaced] == [("'=E", "link")]
    again = plan.json(*inputs[:2], "--demands", sheets["unplaced"], "--moves", 0)
    assert again["unplaced"] == result["unplaced"]


def test_higher_priorities_are_left_out_last(plan, write_network, tmp_path):
    demands = tmp_path / "demands.csv"
    demands.write_text("source,destination,count,priority\nA,B,4,\nB,C,4,\nC,D,4,\nA,D,3,1\n")
    result = plan.json("--network", write_network(), "--demands", demands, "--moves", 300)
    assert {demand["priority"] for demand in result["unplaced"]} == {0}


def test_protection_by_risk_groups_warns_where_there_are_none(plan, inputs):
    assert "no risk groups" in plan.run(*inputs, "--protection", "srlg", "--moves", 0).stderr


def test_small_demands_are_pooled_on_request(plan, write_network, tmp_path):
    demands = tmp_path / "demands.csv"
    demands.write_text("source,destination,rate\nA,B,10G\nA,B,10G\n")
    flags = "--network", write_network(), "--demands", demands, "--wavelength-capacity", 400
    assert plan.json(*flags, "--moves", 0)["requests"] == 2
    assert plan.json(*flags, "--moves", 0, "--pool")["requests"] == 1


def test_both_baselines_are_shown_with_the_limits_assumed(plan, write_network, tmp_path):
    demands = tmp_path / "demands.csv"
    demands.write_text("source,destination,count\nA,D,4\n")
    flags = "--network", write_network(), "--demands", demands
    result = plan.json(*flags, "--moves", 50)
    assert (result["cost_against_roadm"], result["normalized_cost"]) == pytest.approx((0.5, 0.1))
    simulate = Tool("simulate", "")
    advice = ("--advise", "--band-size", 2)
    assert simulate.json(*flags, *advice)["advice"][0]["cost_against_roadm"] == pytest.approx(0.5)
    simulate.run(*flags, *advice, "--report", tmp_path / "report.html")
    for text in (plan.run(*flags, "--moves", 50).stdout, (tmp_path / "report.html").read_text()):
        words = " ".join(text.split())
        assert "50% of those of an ordinary ROADM network" in words
        assert "10% of those of a network that regenerates at every node" in words
        assert "No reach and no signal limit are assumed" in words
    assert "The reach is 250 km" in plan.run(*flags, "--moves", 0, "--reach-km", 250).stdout


def test_a_mode_holds_in_every_tool(plan, start_daemon, write_network, tmp_path):
    network, demands = tmp_path / "line.json", tmp_path / "demands.csv"
    network.write_text(json.dumps(signal_line.NETWORK))
    demands.write_text("source,destination,mode\nA,C,\nA,C,slow\nA,D,\n")
    flags = "--demands", demands, "--mode", signal_line.FAST
    planned = plan.json("--network", network, *flags, "--moves", 50)
    assert planned["unplaced"][0]["reason"] == "noise"
    simulated = Tool("simulate", "").json("--network", network, *flags)
    loaded = Tool("load", start_daemon("--network", network).target).json(*flags)
    for result in (planned, simulated, loaded):
        assert (result["placed"], result["oeo_ports"]) == (2, 2)
    assert "no signal data" in plan.fails("--network", write_network(), *flags)


def test_a_list_too_long_for_the_time_is_cut_short(plan):
    network = "--network", "america139", "--wavelengths", 1024, "--band-size", 1
    traffic = "--traffic", "uniform", "--requests", 30_000, "--symmetric", "--protection", "node"
    result = plan.json(*network, *traffic, "--reach-km", 3000, "--seconds", 0)
    assert not result["complete"]
    assert result["placed"] > 0
    assert result["unplaced"][-1]["reason"] == "out_of_time"


def test_a_simulation_starts_from_a_snapshot(plan, inputs, tmp_path):
    now, demands = tmp_path / "now.json", tmp_path / "more.csv"
    before = plan.json(*inputs, "--reach-km", 150, "--moves", 0, "--output", now)
    demands.write_text("source,destination,count\nD,=E,9\n")
    simulate = Tool("simulate", "")
    flags = "--snapshot", now, "--demands", demands
    result = simulate.json(*flags, "--runs", 2, "--output", tmp_path / "then.json")
    assert (result["placed"], result["oeo_ports"]) == (8, before["oeo_ports"])
    lit = json.loads(now.read_text())["lightpaths"]
    assert json.loads((tmp_path / "then.json").read_text())["lightpaths"][: len(lit)] == lit
    assert (
        "snapshot's 10 lightpaths" in simulate.run(*flags, "--report", tmp_path / "r.html").stdout
    )
    assert "--band-size" in simulate.fails(*flags, "--advise", code=2)
    assert "--converters" in simulate.fails(*flags, "--converters", "0,9")
