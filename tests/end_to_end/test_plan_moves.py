"""PlanMoves, with its moves sent back as a controller would."""

import itertools
import math
import random

import pytest
from support.api import pb
from support.daemon import TIMEOUT, fails, wait_until
from support.ledger import assert_nothing_double_booked
from support.threads import has_thread


def churn(daemon, lit):
    """Leaves about `lit` lightpaths in half-empty bands."""
    rng = random.Random(1)
    names = [node.name for node in daemon.snapshot().network.nodes]
    pairs = (rng.sample(names, 2) for _ in range(2 * lit))
    daemon.call(
        "Batch", operations=[{"compute": {"source": a, "destination": b}} for a, b in pairs]
    )
    daemon.release(*(lightpath.id for lightpath in daemon.snapshot().lightpaths[::2]))
    return daemon


def cut_and_repair(daemon, link):
    daemon.call("SetLinkState", links=[link], state="LINK_STATE_DOWN", restore=True)
    daemon.call("SetLinkState", links=[link], state="LINK_STATE_UP")


def carry_out(daemon, plan):
    assert plan.before == daemon.status().totals
    assert all(daemon.send("Reroute", move).moved for move in plan.moves)
    assert plan.after == daemon.status().totals
    for totals, cost in ((plan.before, plan.cost_before), (plan.after, plan.cost_after)):
        assert cost == pytest.approx(totals.oeo_ports + 0.2 * totals.ooo_ports)


def away(daemon):
    return [lightpath.id for lightpath in daemon.snapshot().lightpaths if lightpath.home]


@pytest.fixture
def untidy(start_daemon, state):
    return churn(start_daemon("--network", "europe85", "--data-dir", state), 60)


def test_a_plan_changes_nothing_repeats_and_gains_what_it_says(untidy, start_daemon, state):
    before = untidy.snapshot()
    plan = untidy.call("PlanMoves", max_moves=12)
    assert (plan.epoch, plan.revision) == (before.epoch, before.revision)
    assert 0 < len(plan.moves) <= 12 and plan.cost_after < plan.cost_before
    assert untidy.snapshot() == before
    assert untidy.metrics()['bandway_rpcs_total{code="OK",method="PlanMoves"}'] == 1

    assert untidy.stop() == 0
    restarted = start_daemon("--data-dir", state)
    assert restarted.call("PlanMoves", max_moves=12) == plan
    carry_out(restarted, plan)
    assert_nothing_double_booked(restarted.snapshot())


def test_no_route_grows_past_the_stretch(untidy):
    lengths = {it.id: it.length_km for it in untidy.snapshot().lightpaths}
    plan = untidy.call("PlanMoves", max_moves=12, max_stretch=0)
    assert plan.moves != untidy.call("PlanMoves", max_moves=12, max_stretch=1e300).moves
    carry_out(untidy, plan)
    assert all(it.length_km <= lengths[it.id] + 1e-6 for it in untidy.snapshot().lightpaths)


def test_a_stale_move_is_refused_and_harms_nothing(untidy):
    def assert_refused(code):
        before = untidy.snapshot()
        with fails(code):
            untidy.send("Reroute", move)
        assert untidy.snapshot() == before

    move = untidy.call("PlanMoves", max_moves=4).moves[0]
    untidy.call("UpdateCircuit", circuit_id=move.lightpath_id, pinned=True)
    assert_refused("FAILED_PRECONDITION")
    untidy.call("UpdateCircuit", circuit_id=move.lightpath_id, pinned=False)
    link = move.routes[0].segments[0].links[0]
    untidy.call("SetLinkState", links=[link], state="LINK_STATE_DOWN")
    assert_refused("FAILED_PRECONDITION")
    untidy.call("SetLinkState", links=[link], state="LINK_STATE_UP")
    assert untidy.send("Reroute", move).moved
    assert_refused("FAILED_PRECONDITION")
    untidy.release(move.lightpath_id)
    assert_refused("NOT_FOUND")


def test_the_way_home_is_cut_between_its_parts(start_daemon, write_network):
    daemon = start_daemon("--network", write_network("A-B B-C B-D D-C", wavelengths=8, band_size=1))
    daemon.compute("A", "C", count=3, label="bank")
    homes = daemon.snapshot().lightpaths
    cut_and_repair(daemon, "B-C")  # Each detour has its home's wavelength from A to B.
    daemon.call("UpdateCircuit", circuit_id=homes[1].id, pinned=True)

    whole = daemon.call("PlanMoves", home=True)
    assert [move.lightpath_id for move in whole.moves] == [homes[0].id] * 2 + [homes[2].id] * 2
    (pinned,) = whole.stays_away
    assert (pinned.circuit_id, pinned.label, whole.abridged) == (homes[1].id, "bank", False)
    assert "pinned" in pinned.message
    assert daemon.call("PlanMoves", home=True, max_moves=4) == whole
    too_short = daemon.call("PlanMoves", home=True, max_moves=1)
    assert too_short.abridged and too_short.moves == whole.moves[:1]

    part = daemon.call("PlanMoves", home=True, max_moves=3)
    assert part.abridged and part.moves == whole.moves[:2]
    carry_out(daemon, part)
    assert [it.lightpath_id for it in part.stays_away] == away(daemon) == [homes[1].id, homes[2].id]
    carry_out(daemon, daemon.call("PlanMoves", home=True))
    assert away(daemon) == [homes[1].id]


def test_a_leg_whose_home_is_down_says_why(start_daemon, write_network):
    daemon = start_daemon("--network", write_network("A-B B-C C-A"))
    forward, _ = daemon.compute("A", "B", bidirectional=True).lightpaths
    daemon.call("SetLinkState", links=["A-B"], state="LINK_STATE_DOWN", restore=True)
    plan = daemon.call("PlanMoves", home=True)
    (leg,) = plan.stays_away
    assert (leg.lightpath_id, leg.circuit_id, plan.moves) == (forward.id, forward.group_id, [])
    assert "A-B" in leg.message


def test_a_plan_fits_in_a_reply(start_daemon, write_network):
    names = [f"{i:0120}" for i in range(100)]
    ring = [(names[0], names[-1]), *itertools.pairwise(names)]
    daemon = start_daemon("--network", write_network(ring, wavelengths=128, band_size=1))
    daemon.compute(names[0], names[-1], count=128)
    cut_and_repair(daemon, f"{names[0]}-{names[-1]}")
    plan = daemon.call("PlanMoves", home=True)
    assert plan.abridged and 4_000_000 < plan.ByteSize() <= 4 << 20
    assert plan.after.hops == plan.before.hops - 98 * len(plan.moves)


def test_bad_fields_are_refused(line):
    for field, values in (("max_moves", (-1, 10_001)), ("max_stretch", (-0.1, math.nan, math.inf))):
        for value in values:
            with fails("INVALID_ARGUMENT", field):
                line.call("PlanMoves", **{field: value})
    with fails("INVALID_ARGUMENT", "max_stretch", "home"):
        line.call("PlanMoves", home=True, max_stretch=0)
    assert not line.call("PlanMoves", max_moves=10_000).moves


def test_a_long_plan_holds_up_neither_a_cut_nor_the_end(start_daemon):
    def begin_plan():
        plan = daemon.stub.PlanMoves.future(pb.PlanMovesRequest(max_moves=10_000), TIMEOUT)
        wait_until(lambda: has_thread(daemon, "background"))
        return plan

    daemon = churn(start_daemon("--network", "europe85", "--plan-limit", 1), 500)
    plan = begin_plan()
    assert daemon.call("SetLinkState", links=["Lisbon-Porto"], state="LINK_STATE_DOWN").link_changes
    with fails("RESOURCE_EXHAUSTED", "plans are being made"):
        daemon.call("PlanMoves")
    assert plan.cancel()
    wait_until(lambda: daemon.metrics()['bandway_rpcs_total{code="CANCELLED",method="PlanMoves"}'])

    plan = begin_plan()
    daemon.process.terminate()
    with fails("UNAVAILABLE", "shutting down"):
        plan.result()
    assert daemon.stop() == 0
