"""The metrics and the log, held to the state that they describe."""

import json
import math
import re
import subprocess
from datetime import datetime

from support.api import pb
from support.daemon import Client, daemon_command, wait_until
from support.ledger import Ledger, assert_nothing_double_booked

AWKWARD = 'a "b" \\n {c} ü %s'


def gauges_of(daemon):
    """The series that a snapshot implies, counted here from its records."""
    snapshot = daemon.snapshot()
    lightpaths, paths = snapshot.lightpaths, snapshot.waveband_paths
    segments = [segment for lightpath in lightpaths for segment in lightpath.segments]
    converted_at = [segment.nodes[0] for it in lightpaths for segment in it.segments[1:]]
    passed = [node for path in paths for node in path.nodes[1:-1]]
    lit = [arc for it in segments for arc in zip(it.links, it.nodes, strict=False)]
    banded = [arc for it in paths for arc in zip(it.links, it.nodes, strict=False)]
    gauges = {
        "bandway_revision": snapshot.revision,
        "bandway_lightpaths": len(lightpaths),
        "bandway_lightpath_hops": len(lit),
        "bandway_waveband_paths": len(paths),
        "bandway_oeo_ports": 2 * len(converted_at),
        "bandway_ooo_ports": 2 * len(passed),
    }
    for node in snapshot.network.nodes:
        labels, conversions = f'{{node="{node.name}"}}', converted_at.count(node.name)
        converters = node.converters if node.HasField("converters") else math.inf
        gauges[f"bandway_node_oeo_ports{labels}"] = 2 * conversions
        gauges[f"bandway_node_ooo_ports{labels}"] = 2 * passed.count(node.name)
        gauges[f"bandway_node_free_converters{labels}"] = converters - conversions
    for link in snapshot.network.links:
        for tail, head in ((link.a, link.b), (link.b, link.a)):
            labels = f'{{link="{link.name}",from="{tail}",to="{head}"}}'
            gauges[f"bandway_link_wavelengths_used{labels}"] = lit.count((link.name, tail))
            gauges[f"bandway_link_bands_used{labels}"] = banded.count((link.name, tail))
    return gauges


def test_concurrent_clients_book_nothing_twice_and_the_metrics_agree(start_daemon, state):
    scarce = ("--network", "europe85", "--wavelengths", 8, "--band-size", 2, "--converters", 2)
    daemon = start_daemon(*scarce, "--data-dir", state)
    ledger = Ledger(daemon, lit=120)
    with ledger.traffic(daemon, threads=4), ledger.traffic(Client(daemon.target), threads=4):
        while ledger.answered < 800 and ledger.is_writing:
            assert_nothing_double_booked(daemon.snapshot())
    ledger.audit(daemon)

    metrics, gauges = daemon.metrics(), gauges_of(daemon)
    assert gauges["bandway_oeo_ports"] > 0
    assert {series: metrics[series] for series in gauges} == gauges
    by_reason = [count for name, count in metrics.items() if name.startswith("bandway_blocked_")]
    assert metrics['bandway_requests_total{outcome="blocked"}'] == sum(by_reason) == ledger.blocked
    assert ledger.blocked > 0 == ledger.doubted == metrics["bandway_queue_depth"]
    placed, released = daemon.events("placed"), daemon.events("released")
    assert metrics['bandway_requests_total{outcome="placed"}'] == len(placed)
    assert metrics["bandway_released_total"] == sum(len(it["lightpaths"]) for it in released)
    assert len(placed) + len(released) + ledger.blocked == ledger.answered

    usage = daemon.snapshot(parts=[pb.SNAPSHOT_PART_USAGE])
    for it in usage.link_usage:
        labels = f'{{link="{it.link}",from="{it.from_node}",to="{it.to_node}"}}'
        assert it.wavelengths_used == gauges[f"bandway_link_wavelengths_used{labels}"]
        assert it.bands_used == gauges[f"bandway_link_bands_used{labels}"]
    assert sum(it.oeo_ports for it in usage.node_usage) == gauges["bandway_oeo_ports"]

    assert daemon.stop() == 0
    metrics = start_daemon("--data-dir", state).metrics()
    assert {series: metrics[series] for series in gauges} == gauges


def test_metrics_start_at_zero_gain_no_series_and_pass_promtool(start_daemon, write_network):
    daemon = start_daemon("--network", write_network([(AWKWARD, "B")]))
    first = daemon.metrics()
    counted = [name for name in first if re.match(r"bandway_\w+_(total|count|ports|used)\b", name)]
    assert 'bandway_blocked_total{reason="no_converter"}' in counted
    assert not any(first[name] for name in counted)

    daemon.compute(AWKWARD, "B", label="chosen", request_id="chosen", count=4)
    daemon.compute(AWKWARD, "B")
    assert daemon.metrics().keys() == first.keys()
    for histogram in ("solve_duration_seconds_count", "commit_duration_seconds_count"):
        assert daemon.metrics()[f"bandway_{histogram}"] > 0
    assert daemon.metrics()['bandway_rpcs_total{code="OK",method="ComputeLightpath"}'] == 2
    check = ["promtool", "check", "metrics"]
    done = subprocess.run(check, input=daemon.metrics_text(), capture_output=True, text=True)
    assert (done.returncode, done.stdout + done.stderr) == (0, "")


def test_each_line_of_the_json_log_is_an_event(start_daemon, write_network):
    daemon = start_daemon("--network", write_network([(AWKWARD, "B")]), "--log-level", "debug")
    label = '"}\n{"message":"forged"}\x1b[2J'
    (lightpath,) = daemon.compute(AWKWARD, "B", label=label, request_id=label).lightpaths
    daemon.compute(AWKWARD, "B", label=label, request_id=label)
    daemon.compute(AWKWARD, "B", count=4)
    daemon.release(lightpath.id)
    assert daemon.stop() == 0

    events = [json.loads(line) for line in daemon.log.read_text().splitlines()]
    assert all(datetime.fromisoformat(event.pop("time")).tzinfo for event in events)
    events = [event for event in events if event["message"] != "from gRPC"]
    expected = ["loaded", "serving", "placed", "blocked", "released", "draining", "stopped"]
    assert [event["message"] for event in events] == expected
    placed = {
        "level": "info",
        "message": "placed",
        "revision": 1,
        "caller": "anonymous",
        "request_id": label,
        "lightpaths": [lightpath.id],
        "source": AWKWARD,
        "destination": "B",
        "label": label,
    }
    assert {key: events[2][key] for key in placed} == placed


def test_a_label_cannot_forge_a_line_of_the_text_log(write_network, tmp_path):
    log = tmp_path / "log"
    with log.open("w") as stderr:
        process = subprocess.Popen(daemon_command("--network", write_network()), stderr=stderr)
    try:
        wait_until(lambda: "serving" in log.read_text())
        client = Client(re.search(r"address=(\S+)", log.read_text())[1])
        client.compute("A", "B", label="x\nforged \x1b[2J\x9b\u202e\x7fé")
        client.channel.close()
    finally:
        process.terminate()
    assert process.wait() == 0
    placed = log.read_text().splitlines()[2]
    assert re.match(r"\S+Z info +placed revision=1 caller=anonymous ", placed)
    assert r' label="x\nforged \u001b[2J\u009b\u202e\u007fé"' in placed
