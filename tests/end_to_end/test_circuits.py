"""The night of a fibre cut, by circuit: through the API, in Watch, and across restarts."""

import signal
from pathlib import Path

import pytest
from google.protobuf import json_format
from support.api import pb
from support.daemon import TIMEOUT, fails, refusal

ROUTING = Path(__file__).parent / "routing"
DOWN, DRAINING, UP = "LINK_STATE_DOWN", "LINK_STATE_DRAINING", "LINK_STATE_UP"
OUT, UNPROTECTED, FINE = pb.CIRCUIT_STATE_DOWN, pb.CIRCUIT_STATE_UNPROTECTED, pb.CIRCUIT_STATE_UP
PROTECTED = {"protection": "PROTECTION_LINK"}


@pytest.fixture
def ladder(start_daemon, state):
    """A - B - C and the longer A - D - C, with a rung from B to D."""
    grid = ("--wavelengths", 4, "--band-size", 1)
    daemon = start_daemon("--network", ROUTING / "double-cut.csv", *grid, "--data-dir", state)
    daemon.call("UpdateNetwork", update={"set_links": [{"link": "A-D", "length_km": 110}]})
    return daemon


@pytest.fixture
def restart(start_daemon, state):
    def kill_and_start(daemon):
        before = daemon.snapshot()
        daemon.stop(signal.SIGKILL)
        again = start_daemon("--data-dir", state)
        assert again.snapshot() == before
        return again

    return kill_and_start


def route(segments):
    return " ".join(f"{''.join(each.nodes)}@{each.wavelength}" for each in segments)


def report(daemon, links, state=None, **fields):
    return daemon.call("SetLinkState", links=links.split(), state=state, **fields)


def told(reply):
    return [(each.label, each.before, each.after) for each in reply.circuits]


def circuit(daemon, name):
    return daemon.call("GetCircuit", circuit_id=name)


def events_after(daemon, revision):
    last = daemon.status().revision
    stream = daemon.stub.Watch(pb.WatchRequest(after_revision=revision), TIMEOUT)
    events = [next(stream) for _ in range(last - revision)]
    stream.cancel()
    return events


def test_a_cut_is_told_by_circuit_with_the_worst_first(ladder):
    ladder.compute("A", "C", label="pair", **PROTECTED)
    ladder.compute("A", "B", label="old")
    ladder.compute("A", "B", label="gold", priority=5, symmetric=True)
    ladder.compute("D", "C", label="elsewhere")
    expected = [("gold", FINE, OUT), ("old", FINE, OUT), ("pair", FINE, UNPROTECTED)]
    assert told(report(ladder, "A-B", DOWN, validate_only=True)) == expected
    assert ladder.status().circuits_down == 0

    cut = report(ladder, "A-B", DOWN)
    assert told(cut) == told(events_after(ladder, cut.revision - 1)[0]) == expected
    assert (cut.circuits_down, cut.circuits_unprotected, cut.circuits_up) == (2, 1, 0)
    assert (ladder.status().circuits_down, ladder.status().circuits_unprotected) == (2, 1)
    dark = ladder.snapshot(parts=["SNAPSHOT_PART_CIRCUITS"], circuit_state=OUT)
    assert [(each.label, len(each.lightpath_ids)) for each in dark.circuits] == [
        ("old", 1),
        ("gold", 2),
    ]


def test_after_a_cut_of_each_leg_one_is_lit_and_lists_its_violation(ladder, restart):
    working, backup = ladder.compute("A", "C", label="x", **PROTECTED).lightpaths
    cut = report(ladder, "A-B D-C", DOWN, restore=True)
    assert told(cut) == [("x", FINE, UNPROTECTED)]
    assert [(each.lightpath_id, each.circuit_id) for each in cut.unrestored] == [
        (backup.id, backup.group_id)
    ]
    daemon = restart(ladder)
    lit = circuit(daemon, backup.id).lightpaths[0]
    assert (route(lit.segments), route(lit.home)) == ("ADBC@1", "ABC@0")
    assert [each.kind for each in lit.violations] == [pb.VIOLATION_KIND_NOT_DISJOINT]

    released = daemon.release(backup.id, request_id="r")
    assert [each.id for each in released.lightpaths] == [backup.id]
    assert [(each.after.id, len(each.after.violations)) for each in released.relisted] == [
        (working.id, 0)
    ]
    assert restart(daemon).release(backup.id, request_id="r") == released


def test_the_last_route_goes_to_the_dark_circuit(start_daemon):
    grid = ("--wavelengths", 2, "--band-size", 1)
    daemon = start_daemon("--network", ROUTING / "restore-order.csv", *grid)
    daemon.compute("A", "B", label="pair", **PROTECTED)
    daemon.compute("A", "B", label="single")
    cut = report(daemon, "A-B", DOWN, restore=True)
    assert told(cut) == [("pair", FINE, UNPROTECTED), ("single", FINE, FINE)]


def test_a_node_goes_down_and_any_repair_retries_all_but_the_pinned(ladder):
    (free,) = ladder.compute("A", "C", label="free").lightpaths
    (pinned,) = ladder.compute("A", "C", label="pinned", pinned=True).lightpaths
    report(ladder, "A-D", DOWN)
    cut = ladder.call("SetLinkState", nodes=["B"], state=DOWN, restore=True)
    assert [each.link for each in cut.link_changes] == ["A-B", "B-C", "B-D"]
    assert [each.pinned for each in cut.unrestored] == [False, True]

    repair = report(ladder, "A-D", UP, restore=True)
    assert told(repair) == [("pinned", OUT, OUT), ("free", OUT, FINE)]
    assert (list(repair.hit_lightpath_ids), list(repair.restored_lightpath_ids)) == ([], [free.id])
    with fails("FAILED_PRECONDITION", "is pinned"):
        ladder.call("Reroute", lightpath_id=pinned.id, unless_pinned=True)
    assert ladder.call("Reroute", circuit_id=pinned.id).moved


def test_maintenance_outlasts_a_flap_a_restart_an_update_and_a_backup(
    ladder, restart, start_daemon, tmp_path
):
    (begun,) = report(ladder, "D-C", maintenance=True).link_changes
    assert (begun.after, begun.maintenance_after) == (pb.LINK_STATE_DRAINING, True)
    report(ladder, "D-C", DOWN)
    ladder.call("UpdateNetwork", update={"remove_links": ["A-B"]})
    backup = tmp_path / "backup.json"
    backup.write_text(json_format.MessageToJson(restart(ladder).snapshot()))
    daemon = start_daemon("--restore", backup, "--data-dir", tmp_path / "restored")

    assert report(daemon, "D-C", UP).link_changes[0].after == pb.LINK_STATE_DRAINING
    assert route(daemon.compute("D", "C").lightpaths[0].segments) == "DBC@0"
    assert report(daemon, "D-C", maintenance=False).link_changes[0].after == pb.LINK_STATE_UP


def test_a_step_aside_is_a_revision_of_its_own_and_the_call_is_one_write(ladder, restart):
    (placed,) = ladder.compute("A", "C").lightpaths
    report(ladder, "B-C A-D", DOWN, restore=True)
    going = {"lightpath_id": placed.id, "home": True}
    assert 'link "B-C" is down' in ladder.call("Reroute", **going).blocked.message
    before = report(ladder, "B-C", UP).revision

    dry = ladder.call("Reroute", **going, validate_only=True)
    assert (dry.moved, dry.revision, ladder.status().revision) == (True, before, before)
    aside = dry.earlier_steps[0].lightpath_changes[0].after
    assert aside.segments == dry.lightpath_changes[0].before.segments
    assert aside.segments[0].waveband_path_id == "new-1"

    reply = ladder.call("Reroute", **going, request_id="home")
    steps = [*reply.earlier_steps, reply]
    assert [(each.revision, route(each.lightpath_changes[0].after.segments)) for each in steps] == [
        (before + 1, "ABC@1"),
        (before + 2, "ABC@0"),
    ]
    watched = events_after(ladder, before)
    assert [each.lightpath_changes for each in watched] == [e.lightpath_changes for e in steps]
    daemon = restart(ladder)
    assert daemon.call("Reroute", **going, request_id="home") == reply
    assert daemon.call("Reroute", **going).message == "it is at home"


def test_a_given_route_takes_the_other_direction_along_and_is_refused_once_stale(ladder):
    forward, _ = ladder.compute("A", "C", symmetric=True).lightpaths
    segments = [{"nodes": ["A", "D"], "wavelength": 2}, {"links": ["D-C"], "wavelength": 3}]
    move = {
        "circuit_id": forward.group_id,
        "routes": [{"segments": segments, "expected_segments": forward.segments}],
    }
    changes = ladder.call("Reroute", **move).lightpath_changes
    assert [route(each.after.segments) for each in changes] == ["AD@2 DC@3", "CD@3 DA@2"]
    with fails("FAILED_PRECONDITION", "it has moved since"):
        ladder.call("Reroute", **move)


VIA_D = {"nodes": ["A", "D", "C"]}


@pytest.mark.parametrize(
    ("fields", "code", "phrase"),
    [
        ({"routes": [{"segments": [VIA_D]}], "home": True}, "INVALID_ARGUMENT", "not both"),
        ({"circuit_id": "x"}, "INVALID_ARGUMENT", "not both"),
        ({"routes": [{}]}, "INVALID_ARGUMENT", "routes[0]: it has no segments"),
        ({"routes": [{"segments": [VIA_D]}] * 2}, "INVALID_ARGUMENT", "two routes"),
        ({"routes": [{"segments": [{"nodes": ["A", "C"]}]}]}, "INVALID_ARGUMENT", "no link joins"),
        ({"routes": [{"segments": [VIA_D | {"wavelength": 4}]}]}, "INVALID_ARGUMENT", "0 to 3"),
        ({"routes": [{"segments": [VIA_D | {"band": 3}]}]}, "INVALID_ARGUMENT", "band"),
        ({"routes": [{"lightpath_id": "x"}]}, "FAILED_PRECONDITION", "not one of the leg"),
        ({"routes": [{"segments": [VIA_D]}]}, "FAILED_PRECONDITION", 'excluded node "D"'),
    ],
)
def test_a_bad_route_is_refused_and_changes_nothing(ladder, fields, code, phrase):
    (placed,) = ladder.compute("A", "C", constraints={"exclude_nodes": ["D"]}).lightpaths
    with fails(code, phrase):
        ladder.call("Reroute", lightpath_id=placed.id, **fields)
    assert ladder.call("GetLightpath", lightpath_id=placed.id).lightpath == placed


def test_a_correction_names_and_marks_the_circuits_that_it_breaks(
    ladder, restart, start_daemon, tmp_path
):
    asked = {"label": "pair", "protection": "PROTECTION_SRLG", "request_id": "first"}
    first = ladder.compute("A", "C", **asked)
    ladder.compute("B", "D", label="short", constraints={"max_length_km": 150})
    duct = {"names": ["duct"]}
    corrections = [
        {"link": "A-B", "srlgs": duct, "length_km": 120},
        {"link": "A-D", "srlgs": duct},
        {"link": "B-D", "length_km": 151},
    ]
    reply = ladder.call("UpdateNetwork", update={"set_links": corrections})
    assert told(reply) == [("pair", FINE, UNPROTECTED), ("short", FINE, FINE)]
    (event,) = events_after(ladder, reply.revision - 1)
    assert event.lightpath_changes[0].before == first.lightpaths[0]
    assert [each.after for each in event.lightpath_changes] == list(ladder.snapshot().lightpaths)
    daemon = restart(ladder)
    assert daemon.compute("A", "C", **asked) == first

    snapshot = daemon.snapshot()
    backup = tmp_path / "backup.json"
    backup.write_text(json_format.MessageToJson(snapshot))
    restored = start_daemon("--restore", backup, "--data-dir", tmp_path / "restored")
    restored.call("Release", circuit_ids=[each.id for each in snapshot.lightpaths])
    adopted = restored.call("AdoptLightpaths", lightpaths=snapshot.lightpaths).lightpaths
    assert [each.violations for each in adopted] == [e.violations for e in snapshot.lightpaths]
    del snapshot.lightpaths[2].violations[:]
    backup.write_text(json_format.MessageToJson(snapshot))
    assert "max_length_km" in refusal("--restore", backup, "--data-dir", tmp_path / "other")

    mended = daemon.call("UpdateNetwork", update={"set_links": [{"link": "A-D", "srlgs": {}}]})
    assert told(mended) == [("pair", UNPROTECTED, FINE)]


@pytest.mark.parametrize(
    ("correction", "code", "phrase"),
    [
        ({"link": "A-B"}, "INVALID_ARGUMENT", "neither length_km, srlgs nor a GSNR"),
        ({"link": "A-C", "length_km": 1}, "NOT_FOUND", "set_links"),
        ({"link": "A-B", "length_km": float("nan")}, "INVALID_ARGUMENT", "length_km"),
        ({"link": "A-B", "srlgs": {"names": [""]}}, "INVALID_ARGUMENT", "srlgs"),
    ],
)
def test_a_bad_correction_is_refused(ladder, correction, code, phrase):
    with fails(code, phrase):
        ladder.call("UpdateNetwork", update={"set_links": [correction]})


def test_protection_is_added_and_dropped_under_a_working_leg_that_stays(ladder, restart):
    (working,) = ladder.compute("A", "C").lightpaths
    ladder.compute("B", "D", count=4)
    terms = {"circuit_id": working.id, "label": "gold", "priority": -3, "pinned": True, **PROTECTED}
    dry = ladder.call("UpdateCircuit", **terms, validate_only=True)
    assert list(dry.circuit.lightpath_ids) == [working.id, ""]
    assert not dry.lightpath_changes[1].after.id

    added = ladder.call("UpdateCircuit", **terms, request_id="u")
    (event,) = events_after(ladder, added.revision - 1)
    assert (event.cause, event.lightpath_changes) == (
        pb.CAUSE_UPDATE_CIRCUIT,
        added.lightpath_changes,
    )
    daemon = restart(ladder)
    assert daemon.call("UpdateCircuit", **terms, request_id="u") == added
    shown = circuit(daemon, added.circuit.id)
    assert shown.circuit == added.circuit
    assert [(route(e.segments), e.label, e.priority, e.pinned) for e in shown.lightpaths] == [
        ("ABC@0", "gold", -3, True),
        ("ADC@0", "gold", -3, True),
    ]

    dropped = daemon.call("UpdateCircuit", circuit_id=added.circuit.id, protection=0)
    assert dropped.circuit.id == working.id
    with fails("NOT_FOUND", f'did you mean "{working.id}"'):
        circuit(daemon, added.circuit.id)
    report(daemon, "D-C", DOWN)
    refused = daemon.call("UpdateCircuit", circuit_id=working.id, label="lost", **PROTECTED)
    assert (refused.HasField("blocked"), refused.circuit.label) == (True, "gold")
    with fails("INVALID_ARGUMENT", "give a label"):
        daemon.call("UpdateCircuit", circuit_id=working.id)


def test_a_circuit_is_released_whole_by_any_of_its_ids(ladder):
    members = ladder.compute("A", "C", symmetric=True, **PROTECTED).lightpaths
    with fails("NOT_FOUND", "that is the id of a circuit"):
        ladder.release(members[0].group_id)
    with fails("NOT_FOUND", 'there is no circuit "x"'):
        ladder.call("Release", circuit_ids=[members[0].group_id, "x"])
    assert ladder.call("Release", circuit_ids=[members[3].id]).lightpaths == members


def test_a_dry_adoption_shows_no_id_that_it_drew(ladder):
    diverse = {"diverse_from": [{"lightpath_id": "lp-0-1", "kind": "PROTECTION_LINK"}]}
    overlapping = [
        {"id": "lp-0-1", "segments": [{"nodes": ["A", "B"]}]},
        {
            "segments": [{"nodes": ["A", "B"], "wavelength": 1}],
            "constraints": diverse,
            "violations": [{"kind": "VIOLATION_KIND_NOT_DIVERSE"}],
        },
    ]
    reply = ladder.call("AdoptLightpaths", lightpaths=overlapping, validate_only=True)
    assert "lp-" not in str(reply)
    assert reply.lightpaths[1].violations[0].message.endswith("lightpath new-lightpath-1")
