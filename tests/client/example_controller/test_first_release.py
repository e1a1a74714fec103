"""A client of the first release follows Watch, and still programs its switches correctly."""

import random
from collections import Counter

from google.protobuf import descriptor_pb2, message_factory
from support.api import ROOT, pb
from support.churn import MESH, Churn
from support.film import links_of

_FILES = descriptor_pb2.FileDescriptorSet.FromString(
    (ROOT / "tests/released_protos.binpb").read_bytes()
)
RELEASED = message_factory.GetMessages(_FILES.file)


def as_released(message):
    """Without the fields that came later."""
    old = RELEASED[message.DESCRIPTOR.full_name].FromString(message.SerializeToString())
    old.DiscardUnknownFields()
    return old


def arcs(stretch):
    """Of a segment or a waveband path."""
    return list(zip(stretch.nodes, stretch.links, strict=False))


class StrictClient:
    """Knows one rule, and has switches that forgive nothing:

    "A lightpath that was down when it moved may leave its wavelengths and bands to the new routes,
    so take down the old first. One that was up or draining never does, so light the new first."
    """

    def __init__(self):
        self.revision = 0
        self.lightpaths, self.paths = {}, {}
        self.wavelengths = set()  # Each is an arc and a number.
        self.bands = {}  # For each arc and band: the riders, counted by their waveband path.

    def follow(self, event):
        assert event.revision == self.revision + 1
        self.revision = event.revision
        moves = [it for it in event.lightpath_changes if it.before.segments != it.after.segments]
        cut = {it.link for it in event.link_changes if it.after == pb.LINK_STATE_DOWN}

        def was_down(lightpath):
            return lightpath.state == pb.LINK_STATE_DOWN or bool(cut & links_of(lightpath))

        for change in moves:
            if was_down(change.before):
                self.take_down(change.before)
        for change in moves:
            self.light(change.after)
        for change in moves:
            if not was_down(change.before):
                self.take_down(change.before)

        self.record(self.lightpaths, event.lightpath_changes)
        self.record(self.paths, event.waveband_path_changes)
        ridden = {(arc, band, path) for (arc, band), on in self.bands.items() for path in +on}
        assert ridden == {(arc, it.band, it.id) for it in self.paths.values() for arc in arcs(it)}

    def light(self, lightpath):
        for segment in lightpath.segments:
            for arc in arcs(segment):
                assert (arc, segment.wavelength) not in self.wavelengths, self.revision
                self.wavelengths.add((arc, segment.wavelength))
                riders = self.bands.setdefault((arc, segment.band), Counter())
                riders[segment.waveband_path_id] += 1
                assert len(+riders) == 1, f"two waveband paths on one band at {self.revision}"

    def take_down(self, lightpath):
        for segment in lightpath.segments:
            for arc in arcs(segment):
                self.wavelengths.remove((arc, segment.wavelength))
                self.bands[arc, segment.band][segment.waveband_path_id] -= 1

    def record(self, records, changes):
        """Each change must start from what the last one left."""
        for change in changes:
            if change.HasField("before"):
                assert records.pop(change.before.id) == change.before, self.revision
            if change.HasField("after"):
                assert records.setdefault(change.after.id, change.after) is change.after


def events(daemon, last_revision):
    stream, event = daemon.call("Watch", after_revision=0), pb.WatchResponse()
    for part in stream:
        event.MergeFrom(part)
        if not part.more:
            yield event
            if event.revision == last_revision:
                stream.cancel()
                return
            event = pb.WatchResponse()


def tally(event, seen):
    seen["maintenance"] += any(change.maintenance_after for change in event.link_changes)
    for change in event.lightpath_changes:
        before, after = change.before, change.after
        if event.cause == pb.CAUSE_UPDATE_CIRCUIT:
            seen["altered" if before.id and after.id else "protected" if after.id else "bared"] += 1
        elif event.cause == pb.CAUSE_UPDATE_NETWORK:
            seen["corrected"] += 1
        elif before.id and after.id and before.segments != after.segments:
            seen["restored"] += event.cause == pb.CAUSE_SET_LINK_STATE
            seen["went home"] += bool(before.home and not after.home)


def test_it_follows_all_that_later_releases_do(start_daemon, write_network, connect):
    network = write_network(MESH, wavelengths=12, band_size=3)
    daemon = start_daemon("--network", network, "--converters", 3)
    controller, _ = connect(daemon)
    (lightpath,) = controller.provision("B", "D")
    controller.cut("C-D", "D-E", "B-G")
    assert controller.repair("D-E").restored_lightpath_ids  # It keeps its wavelength on B-C.
    controller.repair("C-D", "B-G")
    assert controller.revert(lightpath.id).earlier_steps
    for protection in (pb.PROTECTION_LINK, pb.PROTECTION_UNSPECIFIED):
        controller.update(lightpath.id, protection=protection)

    seen = Counter()
    churn = Churn(random.Random(4), controller, daemon, seen)
    for _ in range(300):
        churn.step(daemon.snapshot())

    client, state = StrictClient(), as_released(daemon.snapshot())
    for event in events(daemon, state.revision):
        client.follow(as_released(event))
        tally(event, seen)
    assert client.lightpaths == {each.id: each for each in state.lightpaths}
    assert client.paths == {each.id: each for each in state.waveband_paths}
    assert set(+seen) >= {
        *("restored", "went home", "given a route", "tidied"),
        *("altered", "protected", "bared", "maintenance", "corrected"),
    }
