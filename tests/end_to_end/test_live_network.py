"""Constraints, protection, failures and change, through the API and across restarts."""

import signal

import pytest
from google.protobuf import json_format
from support.api import pb
from support.daemon import fails, refusal, wait_until

RING = "A-B B-C C-D D-E E-A"
DOWN, DRAINING, UP = "LINK_STATE_DOWN", "LINK_STATE_DRAINING", "LINK_STATE_UP"


@pytest.fixture
def ring(start_daemon, write_network, state):
    return start_daemon("--network", write_network(RING), "--data-dir", state)


@pytest.fixture
def restart(start_daemon, state):
    def kill_and_start(daemon):
        daemon.stop(signal.SIGKILL)
        return start_daemon("--data-dir", state)

    return kill_and_start


def route(lightpath):
    return " ".join("".join(segment.nodes) for segment in lightpath.segments)


def place(daemon, source, destination, **fields):
    return daemon.compute(source, destination, **fields).lightpaths[0]


def current(daemon, lightpath):
    return daemon.call("GetLightpath", lightpath_id=lightpath.id).lightpath


def update(daemon, request_id="", **changes):
    return daemon.call("UpdateNetwork", update=changes, request_id=request_id)


@pytest.mark.parametrize(
    ("constraints", "code", "phrase"),
    [
        ({"exclude_nodes": ["b"]}, "NOT_FOUND", 'exclude_nodes: no node is named "b"; did you'),
        ({"exclude_links": ["A-C"]}, "NOT_FOUND", "exclude_links"),
        ({"exclude_srlgs": ["duct"]}, "NOT_FOUND", "no risk group"),
        ({"exclude_nodes": ["C"]}, "INVALID_ARGUMENT", "the destination"),
        ({"exclude_links": ["A-B"] * 257}, "INVALID_ARGUMENT", "the limit is 256"),
        ({"via_nodes": ["A"]}, "INVALID_ARGUMENT", "the source"),
        ({"max_hops": 0}, "INVALID_ARGUMENT", "max_hops"),
        ({"max_conversions": -1}, "INVALID_ARGUMENT", "max_conversions"),
        ({"max_length_km": float("nan")}, "INVALID_ARGUMENT", "max_length_km"),
        ({"diverse_from": [{"lightpath_id": "x"}]}, "INVALID_ARGUMENT", "needs a kind"),
        ({"diverse_from": [{"lightpath_id": "x", "kind": 1}]}, "NOT_FOUND", "diverse_from"),
    ],
)
def test_a_constraint_that_cannot_be_enforced_is_refused(line, constraints, code, phrase):
    with fails(code, phrase):
        line.compute("A", "C", constraints=constraints)
    assert line.status().revision == 0


def test_a_constraint_of_a_later_release_is_refused(line):
    constraints = pb.Constraints.FromString(b"\xc0\x3e\x01")
    with fails("INVALID_ARGUMENT", "Constraints has field number 1000"):
        line.compute("A", "C", constraints=constraints)


def test_a_protected_duplex_group_survives_a_restart_and_a_restore(
    ring, restart, start_daemon, tmp_path
):
    terms = {"protection": "PROTECTION_NODE", "bidirectional": True, "constraints": {"max_hops": 3}}
    rehearsal = ring.compute("A", "C", validate_only=True, **terms).lightpaths
    assert {(lightpath.id, lightpath.group_id) for lightpath in rehearsal} == {("", "new-group-1")}
    group = ring.compute("A", "C", **terms).lightpaths
    assert [(route(each), each.role, each.direction) for each in group] == [
        ("ABC", pb.ROLE_WORKING, pb.DIRECTION_FORWARD),
        ("CBA", pb.ROLE_WORKING, pb.DIRECTION_REVERSE),
        ("AEDC", pb.ROLE_BACKUP, pb.DIRECTION_FORWARD),
        ("CDEA", pb.ROLE_BACKUP, pb.DIRECTION_REVERSE),
    ]
    ring.call("SetLinkState", links=["A-B"], state=DOWN)
    before = ring.snapshot()
    assert before.totals.lightpaths_down == 2
    assert len(ring.snapshot(group_id=group[0].group_id, state=DOWN).lightpaths) == 2
    assert restart(ring).snapshot() == before

    backup = tmp_path / "backup.json"
    backup.write_text(json_format.MessageToJson(before))
    restored = start_daemon("--restore", backup)
    assert restored.snapshot().lightpaths == before.lightpaths
    reply = restored.call("Reroute", lightpath_id=group[0].id)
    assert not reply.moved
    assert reply.blocked.reason == pb.BLOCK_REASON_CONSTRAINTS


def test_a_cut_is_rehearsed_restored_counted_and_remembered(ring, restart):
    free = place(ring, "A", "C", label="free")
    bound = place(ring, "A", "B", constraints={"max_hops": 1})
    cut = {"links": ["A-B"], "state": DOWN, "restore": True}
    before = ring.snapshot()
    rehearsal = ring.call("SetLinkState", validate_only=True, **cut)
    assert ring.snapshot() == before
    assert rehearsal.lightpath_changes[0].after.segments[0].waveband_path_id == "new-1"

    reply = ring.call("SetLinkState", request_id="cut", **cut)
    assert reply.hit_lightpath_ids == rehearsal.hit_lightpath_ids == [free.id, bound.id]
    assert reply.restored_lightpath_ids == [free.id]
    assert [each.lightpath_id for each in reply.unrestored] == [bound.id]
    assert "max_hops 1" in reply.unrestored[0].blocked.message
    assert (route(current(ring, free)), current(ring, free).label) == ("AEDC", "free")
    assert current(ring, bound).state == pb.LINK_STATE_DOWN
    metrics = ring.metrics()
    assert metrics['bandway_link_state{link="A-B"}'] == 2
    assert metrics['bandway_moved_total{cause="restore"}'] == 1
    assert metrics["bandway_unrestored_total"] == metrics["bandway_lightpaths_down"] == 1
    assert ring.events("links set")[0]["links"] == ["A-B: down"]

    ring = restart(ring)
    assert ring.call("SetLinkState", request_id="cut", **cut) == reply
    assert route(place(ring, "B", "A")) == "BCDEA"
    ring.release(bound.id)
    ring.call("SetLinkState", links=["A-B"], state=UP)
    moved = ring.call("Reroute", lightpath_id=free.id)
    assert route(moved.lightpath_changes[0].after) == "ABC"
    again = ring.call("Reroute", lightpath_id=free.id)
    assert (again.moved, again.revision) == (False, moved.revision)
    assert "better" in again.message


def test_a_risk_group_stands_for_its_links(ring):
    duct = [{"name": f"A-{end}2", "a": "A", "b": end, "srlgs": ["duct"]} for end in "CD"]
    update(ring, add_links=duct)
    reply = ring.call("SetLinkState", srlgs=["duct"], state=DRAINING)
    assert [change.link for change in reply.link_changes] == ["A-C2", "A-D2"]
    assert route(place(ring, "A", "C")) == "ABC"
    with fails("FAILED_PRECONDITION", '"A-C2" has no length'):
        ring.compute("A", "C", constraints={"max_length_km": 500})
    with fails("INVALID_ARGUMENT", "state must be"):
        ring.call("SetLinkState", srlgs=["duct"])


def test_a_removed_link_leaks_nothing_and_old_replies_still_repeat(ring, restart, start_daemon):
    gone = ring.compute("A", "B", request_id="on the link")
    kept = ring.compute("C", "E", request_id="elsewhere")
    ring.call("SetLinkState", links=["B-C"], state=DOWN)
    with fails("FAILED_PRECONDITION", '"A-B" is in use', gone.lightpaths[0].id):
        update(ring, remove_links=["A-B"])
    released = ring.release(gone.lightpaths[0].id, request_id="release")
    with fails("FAILED_PRECONDITION", "still has link"):
        update(ring, remove_links=["A-B"], remove_nodes=["B"])
    changes = {"remove_links": ["A-B"], "add_nodes": [{"name": "F", "converters": 2}]}
    rehearsal = ring.call("UpdateNetwork", update=changes, validate_only=True)
    assert (rehearsal.network.links, ring.status().network.links) == (4, 5)
    reply = update(ring, "update", **changes)
    assert not any('link="A-B"' in series for series in ring.metrics())
    assert ring.metrics()['bandway_link_wavelengths_used{link="C-D",from="C",to="D"}'] == 1

    for _ in range(2):
        assert ring.compute("A", "B", request_id="on the link") == gone
        assert ring.compute("C", "E", request_id="elsewhere") == kept
        assert ring.release(gone.lightpaths[0].id, request_id="release") == released
        assert update(ring, "update", **changes) == reply
        assert list(ring.snapshot().lightpaths) == list(kept.lightpaths)
        assert [status.link for status in ring.snapshot().link_states] == ["B-C"]
        ring = restart(ring)
    assert ring.compute("A", "B").blocked.links == ["B-C"]
    ring.release(kept.lightpaths[0].id)
    assert ring.status().totals == pb.Totals()


def test_the_daemon_serves_at_most_20000_nodes(ring, write_network):
    nodes = [{"name": str(number)} for number in range(20_001)]
    star = write_network(" ".join(f"0-{number}" for number in range(1, 20_001)))
    assert "limit is 20000" in refusal("--network", star)
    with fails("INVALID_ARGUMENT", "20001 nodes"):
        update(ring, add_nodes=nodes[5:])
    assert update(ring, add_nodes=nodes[6:]).network.nodes == 20_000


def test_settings_change_only_where_they_are_not_in_use(ring):
    lit = place(ring, "A", "B")
    withhold = {"link": "A-B", "unavailable_wavelengths": [0, 1]}
    with fails("FAILED_PRECONDITION", "wavelength 0 is lit", lit.id):
        update(ring, set_unavailable_wavelengths=[withhold])
    ring.release(lit.id)
    first = update(ring, set_unavailable_wavelengths=[withhold], set_converters=[{"node": "B"}])
    assert update(ring, set_unavailable_wavelengths=[withhold]).revision == first.revision
    assert place(ring, "A", "B").segments[0].wavelength == 2


def test_adoption_needs_only_routes_and_wavelengths(ring, restart):
    lit = place(ring, "B", "C")
    found = [
        {"segments": [{"nodes": ["A", "B", "C"], "wavelength": 1}], "label": "old"},
        {"source": "E", "segments": [{"links": ["D-E"], "wavelength": 3}, {"links": ["C-D"]}]},
        lit,
    ]
    reply = ring.call("AdoptLightpaths", lightpaths=found)
    assert reply.lightpath_ids == [reply.lightpaths[0].id, reply.lightpaths[1].id, lit.id]
    assert [route(each) for each in reply.lightpaths] == ["ABC", "ED DC"]
    assert reply.waveband_path_changes[0].kind == pb.WAVEBAND_PATH_CHANGE_KIND_GROWN
    before = ring.snapshot()
    assert restart(ring).snapshot() == before


def test_an_adopted_snapshot_keeps_its_diversities(ring, start_daemon, write_network):
    gone, kept = place(ring, "C", "D"), place(ring, "A", "B")
    apart = [{"lightpath_id": each.id, "kind": "PROTECTION_LINK"} for each in (gone, kept)]
    place(ring, "A", "E", constraints={"diverse_from": apart})
    ring.release(gone.id)
    other = start_daemon("--network", write_network(RING))
    first, second = other.call("AdoptLightpaths", lightpaths=ring.snapshot().lightpaths).lightpaths
    assert [each.lightpath_id for each in second.constraints.diverse_from] == [first.id]


@pytest.mark.parametrize(
    ("segment", "code", "phrase"),
    [
        ({"nodes": ["B", "C"]}, "FAILED_PRECONDITION", "lightpaths[1]: wavelength 0 on link"),
        ({"nodes": ["A", "B"], "wavelength": 1}, "FAILED_PRECONDITION", "(rule 3)"),
        ({"nodes": ["A", "C"]}, "INVALID_ARGUMENT", 'no link joins "A" to "C"'),
        ({"nodes": ["B", "A"], "wavelength": 4}, "INVALID_ARGUMENT", "no wavelength 4"),
        ({"nodes": ["B", "A"], "band": 1}, "INVALID_ARGUMENT", "band does not match"),
        ({"links": ["A-B"]}, "INVALID_ARGUMENT", "needs a source"),
        ({}, "INVALID_ARGUMENT", "no route"),
    ],
)
def test_an_illegal_adoption_takes_in_nothing(line, segment, code, phrase):
    line.compute("A", "C")
    legal = {"segments": [{"nodes": ["D", "C"]}]}
    with fails(code, phrase):
        line.call("AdoptLightpaths", lightpaths=[legal, {"segments": [segment]}])
    assert line.status().totals.lightpaths == 1


def test_every_write_can_expect_a_revision(ring):
    lit = place(ring, "A", "B")
    writes = {
        "ComputeLightpath": {"source": "A", "destination": "C"},
        "SetLinkState": {"links": ["A-B"], "state": DRAINING},
        "Reroute": {"lightpath_id": lit.id},
        "UpdateNetwork": {"update": {"add_nodes": [{"name": "F"}]}},
        "AdoptLightpaths": {"lightpaths": [{"segments": [{"nodes": ["C", "D"]}]}]},
        "Release": {"lightpath_ids": [lit.id]},
    }
    for revision, (method, fields) in enumerate(writes.items(), start=1):
        for wrong in ({"expected_revision": revision - 1}, {"expected_epoch": 5}):
            with fails("ABORTED", f"at revision {revision}"):
                ring.call(method, **fields, **wrong)
        fields = fields | {"expected_revision": revision, "request_id": method}
        reply = ring.call(method, **fields)
        assert reply.revision == revision + 1
        assert ring.call(method, **fields) == reply


def test_watch_gives_each_revision_once_and_resumes(ring):
    watch = ring.call("Watch")
    start = next(watch)
    assert (start.revision, start.cause) == (0, pb.CAUSE_UNSPECIFIED)
    lit = ring.compute("A", "C", request_id="mine")
    ring.compute("A", "C", validate_only=True)
    ring.compute("A", "C", request_id="mine")
    first = next(watch)
    assert (first.revision, first.request_id, first.caller) == (1, "mine", "anonymous")
    assert first.lightpath_changes[0].after == lit.lightpaths[0]
    assert first.waveband_path_changes == lit.waveband_path_changes
    assert ring.metrics()["bandway_watchers"] == 1
    watch.cancel()
    wait_until(lambda: ring.metrics()["bandway_watchers"] == 0)

    cut = ring.call("SetLinkState", links=["A-B"], state=DOWN, restore=True)
    update(ring, remove_links=["A-B"])
    ring.release(lit.lightpaths[0].id)
    watch = ring.call("Watch", epoch=first.epoch, after_revision=first.revision)
    events = [next(watch) for _ in range(3)]
    assert [event.revision for event in events] == [2, 3, 4]
    assert events[0].link_changes == cut.link_changes
    assert events[0].lightpath_changes == cut.lightpath_changes
    assert events[1].network_update.remove_links == ["A-B"]
    assert not events[1].lightpath_changes
    assert events[1].homeless_lightpath_ids == [events[0].lightpath_changes[0].after.id]
    assert events[2].cause == pb.CAUSE_RELEASE
    ring.process.terminate()
    with fails("UNAVAILABLE", "shutting down"):
        next(watch)


def test_watch_says_when_a_snapshot_is_needed(ring, restart):
    ring.compute("A", "B")
    ring = restart(ring)
    for request in ({"after_revision": 0}, {"after_revision": 2}, {"epoch": 5}):
        with fails("OUT_OF_RANGE", "take a new snapshot"):
            next(ring.call("Watch", **request))
    watch = ring.call("Watch", after_revision=1)
    ring.compute("A", "B")
    assert next(watch).revision == 2


def test_a_large_revision_comes_in_parts_and_a_slow_watcher_is_dropped(start_daemon, write_network):
    long = ["x" * 120 + str(number) for number in range(4)]
    links = " ".join(f"{long[i]}-{long[i + 1]}" for i in range(3))
    network = write_network(links, wavelengths=1000)
    daemon = start_daemon("--network", network, "--watch-history", 10, "--watch-limit", 1)
    watch = daemon.call("Watch")
    next(watch)
    with fails("RESOURCE_EXHAUSTED", "watches are open"):
        next(daemon.call("Watch"))
    daemon.compute(long[0], long[3], count=1000)
    parts = [next(watch)]
    while parts[-1].more:
        parts.append(next(watch))
    assert len(parts) > 1
    assert {part.revision for part in parts} == {1}
    assert sum(len(part.lightpath_changes) for part in parts) == 1000

    # Each of these is some MiB, more than the connection holds for a client that does not read.
    for number in range(24):
        daemon.call("SetLinkState", links=links.split()[:1], state=[DOWN, UP][number % 2])
    revisions = []
    with fails("OUT_OF_RANGE", "no longer kept"):
        for event in watch:
            revisions += [] if event.more else [event.revision]
    assert revisions == list(range(2, 2 + len(revisions)))


def test_a_cut_is_never_refused_for_the_size_of_its_reply(start_daemon, write_network):
    ends = "a" * 120, "b" * 120
    daemon = start_daemon("--network", write_network("-".join(ends), wavelengths=1000))
    wordy = {"label": "l" * 256, "count": 1000}
    daemon.compute(*ends, **wordy)
    daemon.compute(*reversed(ends), **wordy)
    reply = daemon.call("SetLinkState", links=["-".join(ends)], state=DOWN)
    assert reply.abridged
    assert len(reply.hit_lightpath_ids) == daemon.status().totals.lightpaths_down == 2000
