"""Judges the example controller by the light in its switches, after every edit of any of them."""

from example_controller.switches import Switch, Switches
from support.api import pb
from support.light import Optics


class FilmedSwitches(Switches):
    """`frames` has all the rows after each edit since `checked`, a snapshot."""

    def __init__(self):
        super().__init__()
        self.frames, self.checked = [], pb.SnapshotResponse()
        switches = self

        class FilmedSwitch(Switch):
            def edit(self, remove, add):
                super().edit(remove, add)
                switches.frames.append(switches.connections())

        self.default_factory = FilmedSwitch


def links_of(lightpath):
    return {link for segment in lightpath.segments for link in segment.links}


def check_light(controller, daemon):
    """Each lightpath's light is at its destination, or is stopped by a cut. There is no other.

    And none that was whole at the last check has been interrupted since, except by a cut or a
    release. So check after each cut.
    """
    state = daemon.snapshot()
    controller.mirror.wait_for(state.epoch, state.revision)
    dark = {each.link for each in state.link_states if each.state == pb.LINK_STATE_DOWN}
    with controller.mirror.lock:
        switches = controller.mirror.switches
        optics = Optics(switches.connections(), state.network, dark)
        frames, before = switches.frames, switches.checked
        switches.frames, switches.checked = [], state
    assert optics.arrivals() == {
        each.id: (
            each.source,
            None if each.state == pb.LINK_STATE_DOWN else (each.destination, each.id),
        )
        for each in state.lightpaths
    }
    band_rows = sum(len(path.links) for path in state.waveband_paths)
    assert len(optics.fed) == band_rows + sum(len(each.segments) for each in state.lightpaths)

    spared = {each.id for each in state.lightpaths} & {
        each.id
        for each in before.lightpaths
        if each.state != pb.LINK_STATE_DOWN and dark.isdisjoint(links_of(each))
    }
    for rows in frames:
        interrupted = spared - Optics(rows, state.network, dark).shining()
        assert not interrupted, (
            f"{interrupted} between revisions {before.revision} and {state.revision}"
        )
    return state
