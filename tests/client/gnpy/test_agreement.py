"""GNPy itself propagates every segment that the daemon places."""

import json
import random
from collections import Counter

import pytest
from support.api import pb
from support.gnpy_peer import CONUS, EQUIPMENT, OPENROADM, SWEDEN, Peer, run_program

TOLERANCE_DB = 0.05
KINDS = [{}, {"symmetric": True}, {"bidirectional": True}, {"protection": "PROTECTION_LINK"}]


@pytest.mark.parametrize(
    ("topology", "equipment", "flags", "requests"),
    [
        (CONUS, EQUIPMENT, [], 12),
        (CONUS, EQUIPMENT, ["--symbol-rate-gbaud", "66", "--band-size", "3"], 12),
        (SWEDEN, OPENROADM, [], 24),
        (SWEDEN, OPENROADM, ["--symbol-rate-gbaud", "63.1", "--band-size", "5"], 12),
    ],
    ids=["CONUS at 32 GBd", "CONUS at 66 GBd", "Sweden at 31.57 GBd", "Sweden at 63.1 GBd"],
)
def test_each_segment_agrees_and_meets_its_need(
    topology, equipment, flags, requests, start_daemon, tmp_path
):
    run_program(topology, "--equipment", equipment, *flags, "--output", tmp_path / "native.json")
    native = json.loads((tmp_path / "native.json").read_text())
    daemon = start_daemon("--network", tmp_path / "native.json")
    modes = [mode["name"] for mode in native["signal"]["modes"]]
    nodes = [node["name"] for node in native["nodes"]]
    draw = random.Random(18)
    for number in range(requests):
        kind, mode = KINDS[number // len(modes) % len(KINDS)], modes[number % len(modes)]
        daemon.compute(*draw.sample(nodes, 2), mode=mode, **kind)
    placed = daemon.snapshot().lightpaths

    uses = Counter(link for it in placed for segment in it.segments for link in segment.links)
    busiest = max(sorted(uses), key=uses.get)
    cut = daemon.call("SetLinkState", links=[busiest], state=pb.LINK_STATE_DOWN, restore=True)
    assert any(circuit.moved for circuit in cut.circuits)

    lightpaths = [*placed, *daemon.snapshot().lightpaths]
    assert len({it.mode for it in lightpaths}) > 1 and any(it.conversions for it in lightpaths)
    assert any(it.symmetric for it in lightpaths) and any(it.protection for it in lightpaths)
    segments = {(tuple(each.nodes), it.mode): each for it in lightpaths for each in it.segments}
    peer = Peer(topology, equipment, native)
    for (route, mode), segment in segments.items():
        gsnr_db = peer.gsnr_db(route, mode)
        assert segment.gsnr_db == pytest.approx(gsnr_db, abs=TOLERANCE_DB), (route, mode)
        assert gsnr_db >= peer.need_db(mode), (route, mode)
        assert segment.margin_db == pytest.approx(gsnr_db - peer.need_db(mode), abs=TOLERANCE_DB)
