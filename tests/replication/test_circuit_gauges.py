"""The gauges of circuits go to the daemon that takes over."""

from support.circuit_gauges import circuit_gauges, expected_circuit_gauges
from support.replicas import leader_of


def test_the_new_leader_knows_who_is_out(start_pair):
    leader, standby = start_pair()
    leader.compute("Oslo", "Rome", label="lab")
    terms = {"label": "bank", "priority": 7, "protection": "PROTECTION_LINK"}
    working, _ = leader.compute("Paris", "Berlin", **terms).lightpaths
    cut = {"nodes": ["Oslo"], "links": working.segments[0].links[:1], "maintenance": True}
    leader.call("SetLinkState", **cut, state="LINK_STATE_DOWN")
    gauges = circuit_gauges(leader)
    assert gauges == expected_circuit_gauges(leader) and len(gauges) == 5
    assert circuit_gauges(standby) == {}
    assert leader.stop() == 0
    assert circuit_gauges(leader_of(standby)) == gauges
