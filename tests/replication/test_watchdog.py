"""A leader that makes no progress gives way, though its process lives and reaches etcd."""

import pytest
from support.api import pb
from support.daemon import TIMEOUT
from support.replicas import leader_of
from support.threads import stuck


@pytest.mark.parametrize("thread", ["solver", "commit"])
def test_a_stuck_leader_gives_up_its_lease_and_later_stands_by(start_replica, thread):
    leader = start_replica("--stall-timeout", 2, role="leading")
    standby = start_replica(role="standing by")
    lit = leader.compute("Oslo", "Rome").lightpaths
    request = pb.ComputeLightpathRequest(source="Rome", destination="Oslo")
    with stuck(leader, thread):
        doomed = leader.stub.ComputeLightpath.future(request, TIMEOUT)
        standby.wait_for_event("leading")
        assert leader_of(leader, standby) is standby
    assert doomed.code().name == "UNAVAILABLE"
    assert standby.snapshot().lightpaths == lit

    assert standby.stop() == 0
    assert leader_of(leader).snapshot().lightpaths == lit
