"""The example controller, judged by where the light in its switches ends up."""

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
from support.api import ROOT, pb
from support.churn import MESH, Churn
from support.daemon import TIMEOUT, fails
from support.film import check_light, links_of

RING = "A-B B-C C-D D-E E-A"


def tally(before, after, seen):
    old = {each.id: each for each in before.lightpaths}
    ends = {path.id: path.nodes[-1] for path in after.waveband_paths}
    for each in after.lightpaths:
        seen["converted"] += each.conversions
        seen["dropped in mid-band"] += ends[each.segments[-1].waveband_path_id] != each.destination
        seen["protected"] += each.role == pb.ROLE_BACKUP
        seen["duplex"] += each.direction == pb.DIRECTION_REVERSE
        if each.id in old and old[each.id].segments != each.segments:
            links = links_of(old[each.id])
            states = {status.state for status in after.link_states if status.link in links}
            seen["restored"] += pb.LINK_STATE_DOWN in states
            seen["drained"] += states == {pb.LINK_STATE_DRAINING}
            seen["went home"] += bool(old[each.id].home and not each.home)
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
    seen, has_missed = Counter(), False
    churn = Churn(random.Random(seed), controller, daemon, seen)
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
        churn.daemon = daemon
        churn.step(state)
        before, state = state, check_light(controller, daemon)
        tally(before, state, seen)

    assert front.calls["Snapshot"] == 2
    assert bool(seen.pop("dropped in mid-band")) == state.network.mid_band_drop
    assert set(+seen) == {
        *("blocked", "converted", "protected", "duplex", "grown", "shrunk"),
        *("rerouted", "restored", "unrestored", "drained"),
        *("went home", "given a route", "tidied"),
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
    assert not controller.cut("A-B").unrestored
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


def test_a_retry_and_the_way_home_with_a_step_aside(start_daemon, write_network, connect):
    daemon = start_daemon("--network", write_network("A-B B-C B-D D-C"))
    controller, front = connect(daemon)
    placed = controller.provision("A", "C", symmetric=True)
    assert controller.cut("B-C", nodes=["D"]).circuits_down == 1
    check_light(controller, daemon)
    assert controller.repair(nodes=["D"]).restored_lightpath_ids  # With its wavelength on A-B.
    controller.repair("B-C")
    check_light(controller, daemon)
    front.refuse_watches()  # So that both steps must come from the reply.
    assert controller.revert(placed[0].group_id).earlier_steps
    home = check_light(controller, daemon).lightpaths
    assert [(links_of(each), each.segments[0].wavelength) for each in home] == [
        ({"A-B", "B-C"}, 0)
    ] * 2


@pytest.mark.parametrize("flags", [[], ["--mid-band-drop"]], ids=["plain", "mid-band drop"])
def test_tidying_interrupts_no_light_while_others_come_and_go(
    flags, start_daemon, write_network, connect
):
    daemon = start_daemon("--network", write_network(MESH, wavelengths=24, band_size=4), *flags)
    controller, front = connect(daemon)
    rng, moved, made = random.Random(3), [], 0
    churn = Churn(rng, controller, daemon, Counter())

    def come_and_go(name="Reroute"):
        if name == "Reroute":
            state = daemon.snapshot()
            crowded = len(state.lightpaths) > 70
            (churn.release_unseen if crowded else churn.provision_unseen)(state)

    for _ in range(3):
        for _ in range(120):
            come_and_go()
        old = {each.id: each for each in check_light(controller, daemon).lightpaths}
        front.before_write = come_and_go
        made += controller.tidy(max_moves=20)
        new = check_light(controller, daemon).lightpaths
        moved += [each for each in new if each.segments != old.get(each.id, each).segments]

    assert 0 < made < front.calls["Reroute"], "some moves should no longer have fitted"
    assert any(each.symmetric for each in moved) and any(each.protection for each in moved)


def test_it_runs_as_the_manual_says(ring, tmp_path):
    env = os.environ | {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PYTHONPATH": f"client:{tmp_path}",
    }
    options = {"cwd": ROOT, "env": env, "timeout": TIMEOUT, "text": True, "capture_output": True}
    subprocess.run(["client/example_controller/generate-stubs.sh", tmp_path], check=True, **options)
    orders = """provision A C 5
        cut A-B
        show B
        show E
        cut node D
        repair node D
        repair A-B
        begin-maintenance A-B
        revert
        end-maintenance A-B
        length A-B 90
        risks A-B duct
        revert
        show B
        tidy
        provision A Z"""
    program = [sys.executable, "-m", "example_controller", ring.target]
    done = subprocess.run(program, input=orders, **options)
    (lit,) = ring.snapshot().lightpaths
    assert lit.priority == 5
    assert [line.partition(":")[0] for line in done.stdout.splitlines()] == [
        lit.id,
        "Band(link='E-A', number=0) → Band(link='D-E', number=0)",
        f"{lit.id} is down",
        f"{lit.id} stays",
        f"{lit.id} stays away",
        "Band(link='A-B', number=0) → Band(link='B-C', number=0)",
        "moves made",
    ]
    assert done.returncode == 1 and 'no node is named "Z"' in done.stderr
