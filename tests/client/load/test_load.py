"""`bandway load` against the real daemon: what it sends, and what it reports."""

import re
import threading
import time
from collections import Counter

import pytest
from support.api import pb
from support.daemon import TIMEOUT, Daemon
from support.relay import Relay
from support.tool import Tool

SMALL_EUROPE = ("--network", "europe85", "--wavelengths", 8, "--band-size", 2)


@pytest.fixture(scope="module")
def shared_daemon(tmp_path_factory):
    daemon = Daemon(*SMALL_EUROPE, log=tmp_path_factory.mktemp("daemon") / "log")
    yield daemon
    assert daemon.stop() == 0


@pytest.fixture
def daemon(shared_daemon):
    """A daemon with nothing lit."""
    if ids := [lightpath.id for lightpath in shared_daemon.snapshot().lightpaths]:
        shared_daemon.release(*ids)
    return shared_daemon


@pytest.fixture
def load(daemon):
    return Tool("load", daemon.target)


def lit(daemon):
    """The route and the wavelengths of each lightpath, oldest first."""
    return [
        [(segment.wavelength, *segment.nodes) for segment in lightpath.segments]
        for lightpath in daemon.snapshot().lightpaths
    ]


def test_a_fill_reports_what_the_daemon_holds_and_counted(daemon, load):
    before = daemon.metrics()
    report = load.json("--traffic", "zipf", "--requests", 200, "--label", 'wéek "12"')
    rise = {series: value - before[series] for series, value in daemon.metrics().items()}
    snapshot = daemon.snapshot()

    assert (report["network"], report["requests"], report["errors"]) == ("europe85", 200, 0)
    assert report["placed"] == len(snapshot.lightpaths) > 0
    assert report["blocked"] == rise['bandway_requests_total{outcome="blocked"}'] > 0
    assert report["blocking"] == report["blocked"] / 200
    assert sum(report["blocked_by_reason"].values()) == report["blocked"]
    for reason, count in report["blocked_by_reason"].items():
        assert count == rise[f'bandway_blocked_total{{reason="{reason}"}}']
    for total in ("lightpaths", "waveband_paths", "oeo_ports", "ooo_ports"):
        assert report[total] == getattr(snapshot.totals, total)
    assert report["mean_hops"] == sum(it.hops for it in snapshot.lightpaths) / report["placed"]
    assert report["mean_conversions"] == snapshot.totals.conversions / report["placed"]
    assert {it.label for it in snapshot.lightpaths} == {'wéek "12"'}
    assert report["requests_per_second"] == pytest.approx(200 / report["seconds"])
    percentiles = [report["latency"][f"{name}_ms"] for name in ("p50", "p90", "p99", "p999", "max")]
    assert percentiles == sorted(percentiles) and percentiles[0] > 0
    assert (report["releases"], report["release_latency"]) == (0, None)


def test_the_readable_report_ends_with_a_lightpath_that_is_lit(daemon, load):
    text = load.run("--traffic", "uniform", "--requests", 100).stdout
    totals = daemon.status().totals
    assert re.search(rf"Blocking +{100 - totals.lightpaths}\.00%", text)
    assert f"{totals.oeo_ports} OEO, {totals.ooo_ports} optical" in text
    shown = re.search(r"One of the lightpaths, (\S+) from", text)[1]
    lightpath = daemon.call("GetLightpath", lightpath_id=shown).lightpath
    assert f"converted at {lightpath.segments[1].nodes[0]}\n" in text
    for segment in lightpath.segments:
        assert f"{' → '.join(segment.nodes)}\n    wavelength {segment.wavelength} (" in text


def test_the_seed_alone_chooses_the_traffic_and_zipf_has_a_favourite(daemon):
    def requests(*flags):
        with Relay(daemon) as relay:
            Tool("load", relay.target).run(*flags, "--requests", 200, "--batch", 200)
        (batch,) = relay.writes
        return [operation.compute for operation in batch.operations]

    def destinations(sent):
        return [request.destination for request in sent]

    first, again = requests("--traffic", "zipf"), requests("--traffic", "zipf", "--seed", 1)
    assert destinations(first) == destinations(again)
    assert len({request.request_id for request in first + again}) == 400
    assert destinations(first) != destinations(requests("--traffic", "zipf", "--seed", 2))
    # The favourite of 85 nodes draws a fifth of the requests.
    assert max(Counter(destinations(first)).values()) > 25
    assert max(Counter(destinations(requests("--traffic", "uniform"))).values()) < 12


@pytest.mark.parametrize(
    ("flags", "members", "terms"),
    [
        ("--bidirectional", 2, (True, False, None)),
        ("--protection link --batch 8", 2, (False, False, "link")),
        (
            "--symmetric --protection node-and-srlg --concurrency 4",
            4,
            (True, True, "node-and-srlg"),
        ),
    ],
)
def test_circuits_come_and_go_whole(daemon, load, flags, members, terms):
    churn = ("--traffic", "zipf", "--requests", 60, "--erlangs", 8, *flags.split())
    report = load.json(*churn)
    held = daemon.snapshot().lightpaths
    assert (report["bidirectional"], report["symmetric"], report["protection"]) == terms
    assert report["placed_lightpaths"] == members * report["placed"]
    assert report["releases"] > 10
    groups = Counter(lightpath.group_id for lightpath in held)
    assert list(groups.values()) == [members] * (report["placed"] - report["releases"])
    kind = (terms[2] or "unspecified").upper().replace("-", "_")
    assert {(bool(it.direction), it.symmetric, it.protection) for it in held} == {
        (*terms[:2], pb.Protection.Value(f"PROTECTION_{kind}"))
    }
    load.run(*churn, "--release-at-end")
    assert daemon.snapshot().lightpaths == held


def test_means_are_of_lightpaths(daemon, load):
    fill = ("--traffic", "uniform", "--requests", 10, "--symmetric", "--protection", "link")
    text = load.run(*fill, "--release-at-end").stdout
    report = load.json(*fill)
    totals = daemon.status().totals
    assert report["mean_hops"] == totals.hops / totals.lightpaths
    assert report["mean_conversions"] == totals.conversions / totals.lightpaths
    assert re.search("Circuits +symmetric, with link protection\n", text)
    assert f"{report['placed']}, as {totals.lightpaths} lightpaths, with" in text


def test_shortest_is_sent_if_every_link_has_a_length(start_daemon, write_network):
    daemon = start_daemon("--network", write_network())
    flags = ("--traffic", "zipf", "--requests", 1, "--policy", "shortest")
    with Relay(daemon) as relay:
        Tool("load", relay.target).run(*flags)
    assert [request.policy for request in relay.writes] == [pb.POLICY_SHORTEST]
    daemon.call("UpdateNetwork", update={"add_links": [{"name": "new", "a": "A", "b": "D"}]})
    assert '"new" has no length' in Tool("load", daemon.target).fails(*flags)


def test_a_ping_is_no_circuit(load):
    for flag in (["--bidirectional"], ["--symmetric"], ["--protection", "link"]):
        assert "does not go with --ping" in load.fails("--ping", *flag, code=2)


def test_churn_leaves_the_same_state_in_batches_as_in_single_calls(daemon, load):
    churn = ("--traffic", "zipf", "--requests", 200, "--erlangs", 40)
    single = load.json(*churn)
    state = lit(daemon)
    assert single["releases"] > 80
    assert single["placed"] - single["releases"] == len(state) > 10
    daemon.release(*(lightpath.id for lightpath in daemon.snapshot().lightpaths))

    with Relay(daemon) as relay:
        batched = Tool("load", relay.target).json(*churn, "--batch", 8)
    assert max(len(batch.operations) for batch in relay.writes) == 8
    assert lit(daemon) == state
    for figure in ("placed", "blocked_by_reason", "releases", "oeo_ports", "ooo_ports"):
        assert batched[figure] == single[figure]


def test_one_call_in_flight_replays_the_simulators_first_run(daemon, load):
    traffic = ("--traffic", "zipf", "--requests", 150, "--seed", 7)
    simulated = Tool("simulate", daemon.target).json(*SMALL_EUROPE, *traffic, "--runs", 1)
    report = load.json(*traffic, "--batch", 16)
    for figure in ("blocking", "mean_hops", "oeo_ports", "ooo_ports"):
        assert report[figure] == pytest.approx(simulated[figure])


def test_concurrent_churn_releases_its_own_lightpaths_and_no_others(daemon, load):
    (other,) = daemon.compute("Lisbon", "Porto").lightpaths
    churn = ("--traffic", "uniform", "--requests", 400, "--erlangs", 30, "--release-at-end")
    report = load.json(*churn, "--concurrency", 16, "--batch", 4)
    assert report["placed"] == report["releases"] + report["released_at_end"]
    assert report["lightpaths"] == report["released_at_end"] + 1 > 1
    assert [lightpath.id for lightpath in daemon.snapshot().lightpaths] == [other.id]


def test_concurrency_is_the_number_of_calls_in_flight(daemon):
    four_at_once, room = threading.Barrier(4, timeout=TIMEOUT), threading.Semaphore(4)

    def gather(request, forward, context):
        assert room.acquire(blocking=False)
        four_at_once.wait()
        reply = forward()
        room.release()
        return reply

    with Relay(daemon, gather) as relay:
        flags = ("--traffic", "uniform", "--requests", 12, "--concurrency", 4)
        assert Tool("load", relay.target).json(*flags)["placed"] == 12


def test_a_stall_counts_against_every_paced_request_that_it_delayed(daemon):
    def stall_the_first(request, forward, context):
        if len(relay.writes) == 1:
            time.sleep(0.6)
        return forward()

    # All are due within 0.2 s, so each waits 0.4 s at least, though only one is sent in that time.
    with Relay(daemon, stall_the_first) as relay:
        report = Tool("load", relay.target).json("--traffic=zipf", "--requests=20", "--rate=100")
    assert report["latency"]["p50_ms"] >= 400


def test_rate_spaces_the_requests_and_seconds_ends_the_run(load):
    assert load.json("--ping", "--requests", 11, "--rate", 25)["seconds"] >= 0.4
    report = load.json("--traffic", "zipf", "--erlangs", 2, "--rate", 100, "--seconds", 0.5)
    assert report["seconds"] >= 0.5 and not report["interrupted"]
    assert 0 < report["requests"] <= 200 * report["seconds"]


def test_demands_are_sent_once_in_order_or_drawn_from(daemon, load, tmp_path):
    demands = tmp_path / "demands.csv"
    demands.write_text("source,destination,count\nMálaga,Oslo,2\nPorto,Lisbon,1\n")
    assert load.json("--demands", demands)["requests"] == 3
    pairs = [(it.source, it.destination) for it in daemon.snapshot().lightpaths]
    assert pairs == [("Málaga", "Oslo"), ("Málaga", "Oslo"), ("Porto", "Lisbon")]

    with Relay(daemon) as relay:
        Tool("load", relay.target).run("--demands", demands, "--erlangs", 2, "--requests", 30)
    computes = [it for it in relay.writes if isinstance(it, pb.ComputeLightpathRequest)]
    assert len(computes) == 30
    assert {(it.source, it.destination) for it in computes} == set(pairs)


def test_a_bad_demands_file_sends_nothing(daemon, load, tmp_path):
    demands = tmp_path / "demands.csv"
    assert "demands.csv" in load.fails("--demands", demands)
    demands.write_text("source,destination\nPorto,Lisbon\nMalaga,Oslo\n")
    assert re.search(r"demands\.csv\D+3\b.*Malaga.*Málaga", load.fails("--demands", demands))
    assert lit(daemon) == []


def test_pings_change_nothing(daemon, load):
    revision = daemon.status().revision
    report = load.json("--ping", "--requests", 50, "--concurrency", 4)
    assert (report["traffic"], report["requests"], report["errors"]) == ("ping", 50, 0)
    assert report["latency"]["p50_ms"] > 0
    assert report["blocking"] is report["oeo_ports"] is None
    assert daemon.status().revision == revision


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("", "say what to send"),
        ("--traffic pareto", "--traffic"),
        ("--traffic zipf --demands d.csv", "--demands"),
        ("--traffic zipf --requests 0", '--requests: "0" is not a whole number from 1'),
        ("--traffic zipf --requests 5 --forever", "--forever"),
        ("--traffic zipf --rate nan", '--rate: "nan" is not a number'),
        ("--traffic zipf --seed -1", "--seed"),
        ("--traffic zipf --batch 1025", "from 1 to 1024"),
        ("--ping --erlangs 5", "--erlangs does not go with --ping"),
        ("--ping --batch 2", "--batch does not go with --ping"),
        ("--demands d.csv --requests 5", "--requests needs --erlangs"),
    ],
)
def test_a_bad_command_line_is_refused(closed_port, flags, complaint):
    assert complaint in Tool("load", closed_port).fails(*flags.split(), code=2)


def test_a_label_that_the_daemon_would_refuse_is_refused_once(load):
    assert "--label" in load.fails("--traffic", "zipf", "--label", "x" * 257)
