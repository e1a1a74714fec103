"""`bandway plan`, as a user runs it, against an exact solver and into the real daemon."""

import json
import random
import signal
from collections import Counter

import pytest
from support.ctl import Ctl
from support.exact_plan import optimum
from support.tool import Tool, finish

SMALL_EUROPE = ["--network", "europe85", "--wavelengths", 8]
TRAFFIC = ["--traffic", "uniform", "--requests", 120]


@pytest.fixture
def plan(closed_port):
    return Tool("plan", closed_port)


@pytest.fixture
def write_demands(tmp_path):
    def write(pairs):
        rows = [("source", "destination"), *pairs]
        (tmp_path / "demands.csv").write_text("".join(f"{a},{b}\n" for a, b in rows))
        return tmp_path / "demands.csv"

    return write


@pytest.mark.parametrize(
    ("links", "bands", "band_size", "converters", "demands"),
    [
        ("A-B B-C C-D D-E E-F", 2, 2, None, 10),
        ("A-B B-C C-D D-E E-F F-A", 1, 4, None, 12),
        ("A-B B-C C-D D-E E-F F-A", 2, 2, 0, 16),
        ("A-B B-C C-D D-E E-A B-F F-G", 2, 3, None, 16),
        ("A-B B-C C-D D-E E-F F-A B-E", 1, 3, 1, 14),
        ("A-B B-C B-D D-E D-F F-G", 3, 2, None, 14),
    ],
)
def test_small_plans_are_optimal(
    plan, write_network, write_demands, tmp_path, links, bands, band_size, converters, demands
):
    ends = [tuple(link.split("-")) for link in links.split()]
    nodes = sorted({node for link in ends for node in link})
    dice = random.Random(links)
    pairs = [tuple(dice.sample(nodes, 2)) for _ in range(demands)]
    best = optimum(tmp_path, ends, pairs, bands=bands, band_size=band_size, converters=converters)

    limits = None if converters is None else dict.fromkeys(nodes, converters)
    network = write_network(links, limits, wavelengths=bands * band_size, band_size=band_size)
    result = plan.json("--network", network, "--demands", write_demands(pairs), "--moves", 3000)
    assert result["cost"] == pytest.approx(best)
    assert 0 < result["lower_bound"] <= best


def test_the_report_agrees_with_the_plan(plan, tmp_path):
    flags = *SMALL_EUROPE, *TRAFFIC, "--moves", 300, "--unplaced-price", 6, "--port-cost-ratio", 0.3
    result = plan.json(*flags, "--output", tmp_path / "plan.json")
    written = json.loads((tmp_path / "plan.json").read_text())
    assert len(written["lightpaths"]) == result["placed"] == 120 - result["blocked"]
    assert sum(demand["count"] for demand in result["unplaced"]) == result["blocked"] > 0
    assert result["cost"] == pytest.approx(
        result["oeo_ports"] + 0.3 * result["ooo_ports"] + 6 * result["blocked"]
    )
    assert result["lower_bound"] < result["cost"] < result["first_cost"]
    passes = Counter(node for path in written["waveband_paths"] for node in path["nodes"][1:-1])
    for node in result["nodes"]:
        assert node["ooo_ports"] == 2 * passes[node["node"]]
    assert sum(node["oeo_ports"] for node in result["nodes"]) == result["oeo_ports"]

    text = plan.run(*flags, "--threads", 3, "--output", tmp_path / "again.json").stdout
    assert (tmp_path / "again.json").read_text() == (tmp_path / "plan.json").read_text()
    assert f"Cost {result['cost']:.1f} OEO ports" in text
    assert f"Lower bound {result['lower_bound']:.1f}" in text
    assert result["unplaced"][0]["source"] in text.split("Left out")[1]

    page = Tool("map", "").run("--snapshot", tmp_path / "plan.json").stdout
    assert "<canvas" in page


def test_ctrl_c_keeps_the_best_so_far(plan, tmp_path):
    output = tmp_path / "plan.json"
    process = plan.start(*SMALL_EUROPE, *TRAFFIC, "--seconds", 600, "--json", "--output", output)
    assert "Planning" in process.stderr.readline()
    process.send_signal(signal.SIGINT)
    result = json.loads(finish(process).stdout)
    assert result["ending"] == "interrupted"
    assert len(json.loads(output.read_text())["lightpaths"]) == result["placed"] > 0


def test_it_stops_when_the_time_is_up(plan):
    assert plan.json(*SMALL_EUROPE, *TRAFFIC, "--seconds", 0.2)["ending"] == "seconds"


@pytest.mark.parametrize("rules", [["--converters", 2], ["--mid-band-drop"]])
def test_a_plan_on_a_live_snapshot_goes_into_the_daemon(plan, start_daemon, tmp_path, rules):
    daemon = start_daemon(*SMALL_EUROPE, *rules)
    Tool("load", daemon.target).run("--traffic", "zipf", "--requests", 30, "--seed", 5)
    before = daemon.snapshot()
    ctl = Ctl(daemon.target)
    now, output = tmp_path / "now.json", tmp_path / "plan.json"
    now.write_text(ctl.text("--json", "snapshot"))

    result = plan.json("--snapshot", now, *TRAFFIC, "--moves", 300, "--output", output)
    assert result["already_lit"] == len(before.lightpaths) > 0
    ctl.run("adopt", output)
    after = daemon.snapshot()
    assert after.revision == before.revision + 1
    assert after.lightpaths[: len(before.lightpaths)] == before.lightpaths[:]
    assert after.totals.lightpaths == result["already_lit"] + result["placed"]
    assert after.totals.oeo_ports == result["oeo_ports"]
    assert after.totals.ooo_ports == result["ooo_ports"]
    for demand in result["unplaced"]:
        reply = daemon.compute(demand["source"], demand["destination"], policy="POLICY_BALANCED")
        assert reply.HasField("blocked")

    assert "another network" in plan.fails("--snapshot", now, "--network", "europe85", *TRAFFIC)
    assert "already an input" in plan.fails("--snapshot", now, *TRAFFIC, "--output", now)


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        (TRAFFIC, 2, "name a --network"),
        (SMALL_EUROPE, 2, "give --demands"),
        ([*SMALL_EUROPE, "--traffic", "zipf"], 2, "--requests"),
        ([*SMALL_EUROPE, *TRAFFIC, "--seconds", "nan"], 2, "--seconds"),
        ([*SMALL_EUROPE, *TRAFFIC, "--unplaced-price=-1"], 2, "--unplaced-price"),
        (["--snapshot", "now.json", "--band-size", 2, *TRAFFIC], 2, "--network"),
        ([*SMALL_EUROPE, *TRAFFIC, "--output", "no/such/folder.json"], 1, "cannot write"),
        ([*SMALL_EUROPE, "--demands", "no-such.csv"], 1, "no-such.csv"),
    ],
)
def test_bad_flags_are_refused(plan, flags, code, message):
    assert message in plan.fails(*flags, code=code)
