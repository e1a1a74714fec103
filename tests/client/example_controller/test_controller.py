"""The example controller, judged by where the light in its switches ends up."""

import contextlib
import os
import random
import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
import pytest
from support.api import ROOT, SERVICE, pb
from support.daemon import TIMEOUT, fails, wait_until

# isort: split
# These import the stubs that support.api has generated.
from example_controller.controller import Blocked, Controller
from example_controller.service import Service
from example_controller.switches import Switch, Switches
from example_controller.wiring import wiring
from support.light import Optics

RING = "A-B B-C C-D D-E E-A"
MESH = "A-B B-A B-C C-D D-E E-F F-G G-H H-A B-G C-F"  # A and B have two links.


class Front(grpc.GenericRpcHandler):
    """An address for `daemon` that outlives its restarts, and that can fail."""

    def __init__(self, daemon):
        self.daemon = daemon
        self.calls = Counter()
        self.refused = set()  # Methods that are UNAVAILABLE.
        self.faults = []  # For the next writes: a code, and whether the daemon gets them first.
        self.watch = None
        self.break_within_a_revision = False
        self.server = grpc.server(ThreadPoolExecutor(8), [self])
        self.target = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"
        self.server.start()

    def service(self, details):
        name = details.method.rpartition("/")[2]
        if SERVICE.methods_by_name[name].server_streaming:
            return grpc.unary_stream_rpc_method_handler(lambda *call: self.stream(name, *call))
        return grpc.unary_unary_rpc_method_handler(lambda *call: self.write(name, *call))

    def forward(self, name, data, context):
        self.calls[name] += 1
        if name in self.refused:
            context.abort(grpc.StatusCode.UNAVAILABLE, "refused")
        try:
            call = self.daemon.channel.unary_stream(f"/{SERVICE.full_name}/{name}")(data)
            context.add_callback(call.cancel)
            if name == "Watch":
                self.watch = call
            yield from call
        except grpc.RpcError as error:
            context.abort(error.code(), error.details())
        except ValueError:
            context.abort(grpc.StatusCode.UNAVAILABLE, "the daemon is stopped")

    def stream(self, name, data, context):
        for part in self.forward(name, data, context):
            yield part
            if self.break_within_a_revision and pb.WatchResponse.FromString(part).more:
                self.break_within_a_revision = False
                context.abort(grpc.StatusCode.UNAVAILABLE, "broken")

    def write(self, name, data, context):
        code, applied = self.faults.pop() if self.faults else (None, True)
        replies = list(self.forward(name, data, context)) if applied else []
        return context.abort(code, "a fault") if code else replies[0]

    def stop(self):
        self.server.stop(None).wait()
        self.watch = None  # It would keep its connection, for which the daemon waits.

    def refuse_watches(self):
        """Waits for a watch, ends it, and returns when the controller has noticed."""
        wait_until(lambda: self.watch and self.watch.is_active())
        self.refused.add("Watch")
        watches = self.calls["Watch"]
        self.watch.cancel()
        wait_until(lambda: self.calls["Watch"] > watches)


@pytest.fixture
def connect(start_daemon):
    """Gives a controller and its Front, which comes after any other targets."""
    with contextlib.ExitStack() as stack:

        def start(daemon, *other_targets):
            front = Front(daemon)
            stack.callback(front.stop)
            service = Service([*other_targets, front.target])
            stack.callback(service.close)
            return Controller(service, Switches()), front

        yield start


def check_light(controller, daemon):
    """Each lightpath's light is at its destination, or is stopped by a cut. There is no other."""
    state = daemon.snapshot()
    controller.mirror.wait_for(state.epoch, state.revision)
    dark = {each.link for each in state.link_states if each.state == pb.LINK_STATE_DOWN}
    with controller.mirror.lock:
        optics = Optics(controller.mirror.switches, state.network, dark)
    assert optics.arrivals() == {
        each.id: (
            each.source,
            None if each.state == pb.LINK_STATE_DOWN else (each.destination, each.id),
        )
        for each in state.lightpaths
    }
    band_rows = sum(len(path.links) for path in state.waveband_paths)
    assert len(optics.fed) == band_rows + sum(len(each.segments) + 1 for each in state.lightpaths)
    return state


def churn(rng, controller, other, state, seen):
    """One random change: by the controller, or by `other` behind its back."""
    nodes = rng.sample([node.name for node in state.network.nodes], 2)
    link = rng.choice(state.network.links).name
    lit = [lightpath.id for lightpath in state.lightpaths]
    terms = {
        "protection": rng.choice([0, 0, 0, pb.PROTECTION_LINK, pb.PROTECTION_NODE]),
        "bidirectional": rng.random() < 0.25,
        "symmetric": rng.random() < 0.15,
        "policy": rng.choice([pb.POLICY_WRWA, pb.POLICY_BALANCED, pb.POLICY_SHORTEST]),
    }
    roll = rng.random()
    if roll < 0.35 or not lit:
        try:
            controller.provision(*nodes, **terms)
        except Blocked:
            seen["blocked"] += 1
    elif roll < 0.45:
        other.compute(*nodes, **terms)
    elif roll < 0.6:
        controller.release(*rng.sample(lit, min(len(lit), rng.randint(1, 4))))
    elif roll < 0.65:
        other.release(rng.choice(lit))
    elif roll < 0.8:
        seen["rerouted"] += other.call("Reroute", lightpath_id=rng.choice(lit)).moved
    elif len(state.link_states) > rng.randint(0, 2):
        controller.repair(rng.choice(state.link_states).link)
    elif roll < 0.88:
        seen["unrestored"] += len(controller.cut(link))
    elif roll < 0.95:
        controller.drain(link)
    else:
        other.call("SetLinkState", links=[link], state=pb.LINK_STATE_DOWN, restore=True)


def tally(before, after, seen):
    old = {each.id: each for each in before.lightpaths}
    ends = {path.id: path.nodes[-1] for path in after.waveband_paths}
    for each in after.lightpaths:
        seen["converted"] += each.conversions
        seen["dropped in mid-band"] += ends[each.segments[-1].waveband_path_id] != each.destination
        seen["protected"] += each.role == pb.ROLE_BACKUP
        seen["duplex"] += each.direction == pb.DIRECTION_REVERSE
        if each.id in old and old[each.id].segments != each.segments:
            links = {link for segment in old[each.id].segments for link in segment.links}
            states = {status.state for status in after.link_states if status.link in links}
            seen["restored"] += pb.LINK_STATE_DOWN in states
            seen["drained"] += states == {pb.LINK_STATE_DRAINING}
    lengths = {path.id: len(path.links) for path in before.waveband_paths}
    for path in after.waveband_paths:
        seen["grown"] += len(path.links) > lengths.get(path.id, 99)
        seen["shrunk"] += len(path.links) < lengths.get(path.id, 0)


@pytest.mark.parametrize(
    ("seed", "flags"),
    [(1, ["--policy", "wrwa"]), (2, ["--policy", "balanced", "--mid-band-drop"])],
)
def test_the_light_arrives_under_churn(
    seed, flags, start_daemon, write_network, connect, closed_port, tmp_path
):
    network = write_network(MESH, wavelengths=12, band_size=3)
    flags = [*flags, "--network", network, "--converters", 3, "--data-dir", tmp_path / "state"]
    daemon = start_daemon(*flags)
    daemon.compute("A", "E", count=2)  # Lit before the controller starts.
    controller, front = connect(daemon, closed_port)
    rng, seen, has_missed = random.Random(seed), Counter(), False
    state = check_light(controller, daemon)
    for step in range(300):
        if step % 20 == 10:
            front.faults = [(grpc.StatusCode.UNAVAILABLE, True)]
        if step % 50 == 25:
            front.watch.cancel()
        if step == 100:  # The watch can resume after this restart.
            daemon.stop(signal.SIGKILL)
            front.daemon = daemon = start_daemon(*flags)
        # And after this one it cannot, for it has missed a release.
        if step >= 200 and state.lightpaths and not has_missed:
            has_missed = True
            assert front.calls["Snapshot"] == 1
            front.refuse_watches()
            daemon.release(*(each.id for each in state.lightpaths[::2]))
            daemon.stop(signal.SIGKILL)
            front.daemon = daemon = start_daemon(*flags)
            front.refused.clear()
            state = check_light(controller, daemon)
        churn(rng, controller, daemon, state, seen)
        before, state = state, check_light(controller, daemon)
        tally(before, state, seen)

    assert front.calls["Snapshot"] == 2
    assert bool(seen.pop("dropped in mid-band")) == state.network.mid_band_drop
    assert set(+seen) == {
        *("blocked", "converted", "protected", "duplex", "grown", "shrunk"),
        *("rerouted", "restored", "unrestored", "drained"),
    }
    controller.release(*(each.id for each in state.lightpaths))
    assert not controller.mirror.switches.connections()


@pytest.fixture
def ring(start_daemon, write_network):
    return start_daemon("--network", write_network(RING))


def test_replies_alone_are_enough_for_a_lone_client(ring, connect):
    controller, front = connect(ring)
    front.refuse_watches()
    first, _ = controller.provision("A", "C", bidirectional=True)
    assert not controller.cut("A-B")
    controller.release(first.id)
    assert len(check_light(controller, ring).lightpaths) == 1


def test_a_reply_that_changed_nothing_hides_no_change(ring, connect):
    controller, front = connect(ring)
    front.refuse_watches()
    ring.compute("A", "C")
    with ThreadPoolExecutor(1) as pool:
        repair = pool.submit(controller.repair, "A-B")  # Its reply names the revision above.
        with pytest.raises(TimeoutError):
            repair.result(0.3)
        front.refused.clear()
    check_light(controller, ring)


def test_a_write_is_applied_once_and_a_refusal_is_not_repeated(ring, connect):
    controller, front = connect(ring)
    codes = grpc.StatusCode
    front.faults = [
        (codes.UNAVAILABLE, True),
        (codes.DEADLINE_EXCEEDED, True),
        (codes.RESOURCE_EXHAUSTED, False),
    ]
    assert list(controller.provision("A", "C")) == list(check_light(controller, ring).lightpaths)
    with fails("NOT_FOUND"):
        controller.release("lp-1-1")
    assert front.calls["Release"] == 1


def test_a_revision_that_is_cut_short_is_programmed_whole(start_daemon, write_network, connect):
    ends = "a" * 120, "b" * 120
    daemon = start_daemon("--network", write_network([ends], wavelengths=400))
    controller, front = connect(daemon)
    front.break_within_a_revision = True
    daemon.compute(*ends, count=400)
    check_light(controller, daemon)
    assert (front.calls["Watch"], front.calls["Snapshot"]) == (2, 1)


def test_a_new_epoch_replaces_all_that_was_programmed(ring, start_daemon, write_network, connect):
    controller, front = connect(ring)
    controller.provision("A", "C")
    front.daemon = start_daemon("--network", write_network(RING))
    front.daemon.compute("A", "B")
    ring.stop()
    controller.provision("B", "D")
    check_light(controller, front.daemon)


def test_a_drain_makes_before_it_breaks(ring, connect, monkeypatch):
    controller, _ = connect(ring)
    controller.provision("A", "C")
    ready, disconnect = [], Switch.disconnect

    def note_and_disconnect(switch, row):
        ready.append(controller.mirror.switches.connections())
        disconnect(switch, row)

    monkeypatch.setattr(Switch, "disconnect", note_and_disconnect)
    controller.drain("A-B")
    state = check_light(controller, ring)
    missing = wiring(state.waveband_paths, state.lightpaths) - ready[0]
    assert sorted(row.node for row in missing) == ["A", "C"]  # Its two ports are switched over.


def test_it_runs_as_the_manual_says(ring, tmp_path):
    env = os.environ | {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONPATH": f"client:{tmp_path}",
    }
    options = {"cwd": ROOT, "env": env, "timeout": TIMEOUT, "text": True, "capture_output": True}
    subprocess.run(["client/example_controller/generate-stubs.sh", tmp_path], check=True, **options)
    orders = "provision A C\ncut A-B\nshow B\nshow E\nprovision A Z\n"
    program = [sys.executable, "-m", "example_controller", ring.target]
    done = subprocess.run(program, input=orders, **options)
    assert done.stdout.splitlines() == [
        ring.snapshot().lightpaths[0].id,
        "Band(link='E-A', number=0) → Band(link='D-E', number=0)",
    ]
    assert done.returncode == 1 and 'no node is named "Z"' in done.stderr
