"""What each RPC answers, to good requests and to bad ones."""

import json
import subprocess

from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)
from support.api import SERVICE, pb
from support.ctl import install_grpcurl
from support.daemon import BIN_DIR, TIMEOUT, fails


def changes(reply):
    """Such as ["SHRUNK ABCD BCD"]: the kind, and the nodes before and after."""
    return [
        " ".join(
            [pb.WavebandPathChangeKind.Name(it.kind).removeprefix("WAVEBAND_PATH_CHANGE_KIND_")]
            + ["".join(path.nodes) for path in (it.before, it.after) if path.nodes]
        )
        for it in reply.waveband_path_changes
    ]


def route(lightpath):
    return " ".join(f"{''.join(it.nodes)}@{it.wavelength}" for it in lightpath.segments)


def light_four(daemon):
    """Steps 1 to 4 of the worked example."""
    return [daemon.compute(*ends, label=ends) for ends in ("AD", "BD", "AC", "AD")]


def test_the_worked_example(line):
    steps = light_four(line)
    assert [(route(step.lightpaths[0]), changes(step), step.revision) for step in steps] == [
        ("ABCD@0", ["SET_UP ABCD"], 1),
        ("BCD@1", [], 2),
        ("ABC@2", ["SET_UP ABC"], 3),
        ("ABC@3 CD@2", ["SET_UP CD"], 4),
    ]
    (converted,) = steps[3].lightpaths
    assert (converted.conversions, converted.hops, converted.length_km) == (1, 3, 300)
    assert [it.frequency_ghz for it in converted.segments] == [191_850, 191_800]
    shown = line.call("GetLightpath", lightpath_id=converted.id)
    assert shown.lightpath == converted
    assert ["".join(path.nodes) for path in shown.waveband_paths] == ["ABC", "CD"]
    totals = line.status().totals
    assert (totals.oeo_ports, totals.ooo_ports) == (2, 6)

    fifth = line.compute("A", "B")
    assert (fifth.blocked.reason, fifth.blocked.links) == (pb.BLOCK_REASON_NO_WAVEBAND, ["A-B"])
    assert (fifth.revision, len(fifth.lightpaths)) == (4, 0)
    assert changes(line.release(steps[0].lightpaths[0].id)) == ["SHRUNK ABCD BCD"]
    assert changes(line.compute("A", "B")) == ["SET_UP AB"]

    everything = line.release(*(lightpath.id for lightpath in line.snapshot().lightpaths))
    assert sorted(changes(everything)) == [f"TORN_DOWN {it}" for it in ("AB", "ABC", "BCD", "CD")]
    assert line.status().totals == pb.Totals()


def test_a_blocked_reply_names_what_is_in_the_way(start_daemon, write_network):
    daemon = start_daemon("--network", write_network("A-B B-C C-D X-Y", converters={"C": 0}))
    assert daemon.compute("A", "X").blocked.reason == pb.BLOCK_REASON_NO_ROUTE
    blocked = light_four(daemon)[3].blocked
    assert (blocked.reason, blocked.nodes) == (pb.BLOCK_REASON_NO_CONVERTER, ["C"])
    daemon.compute("Y", "X", count=4)
    blocked = daemon.compute("Y", "X").blocked
    assert (blocked.reason, blocked.links) == (pb.BLOCK_REASON_NO_WAVELENGTH, ["X-Y"])


def test_a_count_is_all_or_none(line):
    empty = line.snapshot()
    assert line.compute("A", "D", count=5).blocked.placeable == 4
    assert line.snapshot() == empty
    reply = line.compute("A", "D", count=4)
    assert (len(reply.lightpaths), reply.revision) == (4, 1)


def test_a_dry_run_answers_as_the_real_call_and_keeps_nothing(line):
    line.compute("A", "D")
    before = line.snapshot()
    request = {"source": "A", "destination": "D", "count": 2, "request_id": "once"}
    dry = line.compute(**request, validate_only=True)
    assert line.compute("A", "D", count=9, validate_only=True).blocked.placeable == 3
    assert line.snapshot() == before
    metrics = line.metrics()
    assert metrics['bandway_requests_total{outcome="placed"}'] == len(line.events("placed")) == 1
    assert metrics['bandway_requests_total{outcome="blocked"}'] == 0
    assert [it.id for it in dry.lightpaths] == ["", ""]
    ridden = [it.segments[0].waveband_path_id for it in dry.lightpaths]
    assert ridden == [before.waveband_paths[0].id, "new-1"]

    real = line.compute(**request)
    assert list(map(route, real.lightpaths)) == list(map(route, dry.lightpaths))
    assert (changes(real), real.revision) == (changes(dry), dry.revision + 1)


def test_a_dry_run_of_a_release_answers_as_the_real_call_and_frees_nothing(line):
    ids = [it.id for it in line.compute("A", "D", count=3).lightpaths]
    before = line.snapshot()
    dry = line.release(*ids[1:], request_id="once", validate_only=True)
    assert line.snapshot() == before
    assert line.metrics()["bandway_released_total"] == 0
    assert [it.id for it in dry.lightpaths] == ids[1:]

    real = line.release(*ids[1:], request_id="once")
    dry.revision += 1
    assert real == dry and len(real.waveband_path_changes) == 1


def test_each_operation_of_a_batch_stands_alone(line):
    (first,) = line.compute("A", "B", count=1).lightpaths
    a_to_b = {"source": "A", "destination": "B"}
    operations = [
        {"compute": a_to_b | {"count": 4}},
        {"release": {"lightpath_ids": [first.id]}},
        {"release": {"lightpath_ids": [first.id]}},
        {},
        {"compute": a_to_b | {"count": 4}},
    ]
    blocked, released, again, empty, placed = line.call("Batch", operations=operations).results
    assert blocked.compute.blocked.placeable == 3
    assert (released.release.lightpaths, released.release.revision) == ([first], 2)
    assert (again.error.code, empty.error.code) == (5, 3)  # NOT_FOUND, INVALID_ARGUMENT
    assert (len(placed.compute.lightpaths), placed.compute.revision) == (4, 3)


def test_snapshot_filters(line):
    ids = [step.lightpaths[0].id for step in light_four(line)]
    last_path = line.snapshot().waveband_paths[2].id
    for filters, steps, paths in [
        ({"source": "B"}, [2], ["ABCD"]),
        ({"destination": "D", "source": "A"}, [1, 4], ["ABCD", "ABC", "CD"]),
        ({"label": "AC"}, [3], ["ABC"]),
        ({"node": "A"}, [1, 3, 4], ["ABCD", "ABC"]),
        ({"link": "C-D"}, [1, 2, 4], ["ABCD", "CD"]),
        ({"waveband_path_id": last_path}, [4], ["CD"]),
        ({"parts": [pb.SNAPSHOT_PART_NETWORK]}, [], []),
    ]:
        snapshot = line.snapshot(**filters)
        assert [ids.index(it.id) + 1 for it in snapshot.lightpaths] == steps, filters
        assert ["".join(it.nodes) for it in snapshot.waveband_paths] == paths, filters
        assert snapshot.partial and snapshot.totals.lightpaths == 4


def test_bad_requests_say_why_and_change_nothing(start_daemon, write_network):
    daemon = start_daemon("--network", write_network("A-B B-Zürich"))
    lit, gone = (it.id for it in daemon.compute("A", "B", count=2).lightpaths)
    daemon.release(gone)
    before = daemon.snapshot()
    ends = {"source": "A", "destination": "B"}
    invalid, missing, compute = "INVALID_ARGUMENT", "NOT_FOUND", "ComputeLightpath"
    for method, fields, code, phrase in [
        (compute, ends | {"source": "Zurich"}, missing, 'did you mean "Zürich"'),
        (compute, ends | {"destination": "\0" * 256}, missing, "destination: no node"),
        (compute, ends | {"destination": ""}, invalid, "destination is missing"),
        (compute, ends | {"destination": "A"}, invalid, 'both "A"'),
        (compute, {"source": "Zürich", "destination": "Zu\u0308rich"}, invalid, "both"),
        (compute, ends | {"count": 2**31 - 1}, invalid, "count is 2147483647"),
        (compute, ends | {"count": -1}, invalid, "count is -1"),
        (compute, ends | {"policy": 99}, invalid, "policy 99"),
        ("Release", {}, invalid, "lightpath_ids"),
        ("Release", {"lightpath_ids": [lit, lit]}, invalid, "twice"),
        ("Release", {"lightpath_ids": [lit, gone]}, missing, "it has been released"),
        ("Release", {"lightpath_ids": [lit, lit + "0"]}, missing, "never issued"),
        ("Release", {"lightpath_ids": [lit, "7"]}, missing, "ids look like"),
        ("Batch", {}, invalid, "operations"),
        ("GetLightpath", {"lightpath_id": gone}, missing, "it has been released"),
        ("GetLightpath", {}, invalid, "lightpath_id is missing"),
    ]:
        with fails(code, phrase):
            daemon.call(method, **fields)
    for filters, code, phrase in [
        ({"node": "Zurich"}, missing, "Zürich"),
        ({"link": "B-A"}, missing, "B-A"),
        ({"waveband_path_id": lit}, missing, "no waveband path"),
        ({"parts": [0]}, invalid, "parts"),
        ({"parts": [pb.SNAPSHOT_PART_USAGE], "node": "A"}, invalid, "parts has neither"),
    ]:
        with fails(code, phrase):
            daemon.snapshot(**filters)
    assert daemon.snapshot() == before


def test_every_rpc_refuses_a_field_from_a_later_release(line):
    field_1000 = b"\xc0\x3e\x01"
    for method in SERVICE.methods:
        with fails("INVALID_ARGUMENT", "field number 1000"):
            line.send_bytes(f"/{SERVICE.full_name}/{method.name}", field_1000)


def test_bytes_that_are_no_request_are_refused(line):
    for method in SERVICE.methods:
        with fails("INVALID_ARGUMENT", f"is not a {method.input_type.full_name}"):
            line.send_bytes(f"/{SERVICE.full_name}/{method.name}", b"\xff" * 20)
    label_not_in_utf8 = b"\x0a\x01A\x12\x01B\x32\x01\xff"
    with fails("INVALID_ARGUMENT", "not UTF-8"):
        line.send_bytes(f"/{SERVICE.full_name}/ComputeLightpath", label_not_in_utf8)
    assert line.status().revision == 0


def test_reflection_and_health(line):
    database = ProtoReflectionDescriptorDatabase(line.channel)
    assert {SERVICE.full_name, "grpc.health.v1.Health"} <= set(database.get_services())
    (service,) = database.FindFileContainingSymbol(SERVICE.full_name).service
    assert [method.name for method in service.method] == [it.name for it in SERVICE.methods]
    assert line.health() == line.health(SERVICE.full_name) == "SERVING"
    with fails("NOT_FOUND"):
        line.health("another.Service")


def test_grpcurl_can_ask_for_health(line):
    install_grpcurl()
    command = [BIN_DIR / "grpcurl", "-plaintext", line.target, "grpc.health.v1.Health/Check"]
    assert json.loads(subprocess.check_output(command, timeout=TIMEOUT)) == {"status": "SERVING"}


def test_the_status_counts_requests_as_they_are_answered(line):
    line.compute("A", "D", count=3, request_id="once")
    line.compute("A", "D", count=3, request_id="once")
    line.compute("A", "D", count=3, validate_only=True)
    line.call(
        "Batch", operations=[{"compute": {"source": "A", "destination": end}} for end in "DDD?"]
    )
    assert line.status().requests == pb.RequestCounts(placed=2, blocked=2)
