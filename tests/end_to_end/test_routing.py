"""Routes that an engineer would light: length, symmetry, and protection from nodes and risks."""

import json
import signal
from pathlib import Path

import pytest
from google.protobuf.json_format import MessageToJson
from support.api import pb
from support.daemon import TIMEOUT, fails, refusal

CASES = Path(__file__).parent / "routing"
BOTH = pb.PROTECTION_NODE_AND_SRLG


@pytest.fixture
def write_links(tmp_path):
    """Writes a network file from lines of "A B KM [RISK_GROUP]", and gives its path."""

    def write(*lines):
        rows = (",".join([*line.split(), "", ""][:4]) for line in lines)
        path = tmp_path / "links.csv"
        path.write_text("\n".join(["source,destination,length_km,srlgs", *rows]))
        return path

    return write


def nodes(lightpath):
    return "".join([lightpath.source, *(n for it in lightpath.segments for n in it.nodes[1:])])


def is_mirrored(forward, reverse):
    there = [(it.wavelength, list(it.links)) for it in forward.segments]
    return there == [(it.wavelength, it.links[::-1]) for it in reversed(reverse.segments)]


def assert_symmetric(lightpaths):
    assert lightpaths and all(lightpath.symmetric for lightpath in lightpaths)
    for forward, reverse in zip(lightpaths[::2], lightpaths[1::2], strict=True):
        assert (forward.direction, reverse.direction) == (
            pb.DIRECTION_FORWARD,
            pb.DIRECTION_REVERSE,
        )
        assert is_mirrored(forward, reverse)


def light(daemon, route, wavelength):
    segment = {"nodes": list(route), "wavelength": wavelength}
    return daemon.call("AdoptLightpaths", lightpaths=[{"segments": [segment]}]).lightpaths[0]


each_policy = pytest.mark.parametrize("policy", ["wrwa", "balanced", "shortest"])


@each_policy
def test_length_breaks_a_tie(start_daemon, policy):
    daemon = start_daemon("--network", CASES / "two-ways.csv", "--policy", policy)
    assert daemon.status().policy == pb.Policy.Value(f"POLICY_{policy.upper()}")
    assert daemon.compute("P", "R").lightpaths[0].length_km == 20


@each_policy
def test_the_working_leg_is_the_shorter(start_daemon, policy):
    daemon = start_daemon("--network", CASES / "long-and-short.csv", "--policy", policy)
    legs = daemon.compute("A", "B", protection=pb.PROTECTION_LINK).lightpaths
    assert [(it.role, it.length_km) for it in legs] == [
        (pb.ROLE_WORKING, 50),
        (pb.ROLE_BACKUP, 900),
    ]


def test_a_limit_names_the_least_that_would_do(start_daemon):
    daemon = start_daemon("--network", CASES / "best-has.csv")
    blocked = daemon.compute("A", "B", constraints={"max_length_km": 90}).blocked
    assert blocked.reason == pb.BLOCK_REASON_CONSTRAINTS
    assert "100" in blocked.message and "900" not in blocked.message
    assert daemon.compute("A", "B", constraints={"max_length_km": 100}).lightpaths


@pytest.mark.parametrize(
    ("default", "asked", "km"),
    [
        ("wrwa", None, 900),
        ("wrwa", "POLICY_SHORTEST", 100),
        ("shortest", None, 100),
        ("shortest", "POLICY_WRWA", 900),
    ],
)
def test_shortest_takes_more_hops_for_less_length(start_daemon, default, asked, km):
    daemon = start_daemon("--network", CASES / "best-has.csv", "--policy", default)
    assert daemon.compute("A", "B", policy=asked).lightpaths[0].length_km == km


def test_shortest_is_refused_where_a_length_is_unknown(start_daemon, write_links, state):
    network = write_links("A B 10", "B C")
    assert '"B-C" has no length' in refusal(
        "--network", network, "--data-dir", state, "--policy", "shortest"
    )
    assert not state.exists()

    daemon = start_daemon("--network", network, "--data-dir", state)
    with fails("FAILED_PRECONDITION", "shortest", '"B-C" has no length'):
        daemon.compute("A", "B", policy=pb.POLICY_SHORTEST)
    assert daemon.stop() == 0
    before = {path: path.stat().st_mtime_ns for path in state.iterdir()}
    assert "--policy" in refusal("--data-dir", state, "--policy", "shortest")
    assert {path: path.stat().st_mtime_ns for path in state.iterdir()} == before


def test_a_daemon_under_shortest_takes_no_link_without_a_length(start_daemon):
    daemon = start_daemon("--network", CASES / "best-has.csv", "--policy", "shortest")
    link = {"name": "new", "a": "A", "b": "B"}
    for dry_run in (True, False):
        with fails("FAILED_PRECONDITION", "--policy", '"new" has no length'):
            daemon.call("UpdateNetwork", update={"add_links": [link]}, validate_only=dry_run)
    reply = daemon.call("UpdateNetwork", update={"add_links": [link | {"length_km": 5}]})
    assert reply.revision == 1


def test_node_and_srlg_keeps_apart_from_both(start_daemon, write_links):
    # Beside A-M-Z, the way by P shares its duct, and that by Q and R its node.
    network = write_links(
        *("A M 1 duct", "M Z 1", "A P 5 duct", "P Z 5", "A Q 1", "Q M 1", "M R 1", "R Z 1"),
        *("A V 9", "V W 9", "W X 9", "X Y 9", "Y Z 9"),
    )
    daemon = start_daemon("--network", network)
    (first,) = daemon.compute("A", "Z", constraints={"via_nodes": ["M"]}).lightpaths
    assert nodes(first) == "AMZ"
    for kind, route in [
        (pb.PROTECTION_NODE, "APZ"),
        (pb.PROTECTION_SRLG, "AQMRZ"),
        (BOTH, "AVWXYZ"),
    ]:
        apart = {"diverse_from": [{"lightpath_id": first.id, "kind": kind}]}
        (other,) = daemon.compute("A", "Z", constraints=apart, validate_only=True).lightpaths
        assert (nodes(other), other.constraints.diverse_from[0].kind) == (route, kind)
    legs = daemon.compute("A", "Z", protection=BOTH).lightpaths
    assert [(nodes(it), it.protection) for it in legs] == [("AMZ", BOTH), ("AVWXYZ", BOTH)]


def test_symmetric_is_a_term_and_not_an_accident(start_daemon, write_network):
    daemon = start_daemon("--network", write_network("A-B", wavelengths=2, band_size=1))
    plain = daemon.compute("A", "B", bidirectional=True, validate_only=True).lightpaths
    assert is_mirrored(*plain) and not any(it.symmetric for it in plain)
    light(daemon, "AB", 0)
    light(daemon, "BA", 1)
    assert daemon.compute("A", "B", symmetric=True).HasField("blocked")
    assert not is_mirrored(*daemon.compute("A", "B", bidirectional=True).lightpaths)


def test_a_symmetric_site_can_lack_two_converters(start_daemon, write_network):
    daemon = start_daemon("--network", write_network("A-B B-C", {"B": 0}), "--reach-km", 150)
    blocked = daemon.compute("A", "C", symmetric=True).blocked
    assert (blocked.reason, blocked.nodes) == (pb.BLOCK_REASON_NO_CONVERTER, ["B", "B"])
    daemon.call("UpdateNetwork", update={"set_converters": [{"node": "B", "converters": 2}]})
    assert_symmetric(daemon.compute("A", "C", symmetric=True).lightpaths)


def test_a_symmetric_circuit_stays_so_through_restarts_and_a_cut(
    start_daemon, write_links, state, tmp_path
):
    # Three ways, each beyond the reach.
    network = write_links("A B 100", "B Z 100", "A C 110", "C Z 110", "A D 120", "D Z 120")
    flags = ("--wavelengths", 4, "--band-size", 1, "--reach-km", 150)
    daemon = start_daemon("--network", network, *flags, "--data-dir", state)
    changes = daemon.stub.Watch(pb.WatchRequest(after_revision=0), timeout=TIMEOUT)
    order = {"symmetric": True, "protection": BOTH, "request_id": "order"}
    placed = daemon.compute("A", "Z", **order)
    circuit = list(placed.lightpaths)
    assert_symmetric(circuit)
    assert [nodes(it) for it in circuit] == ["ABZ", "ZBA", "ACZ", "ZCA"]
    assert [change.after for change in next(changes).lightpath_changes] == circuit
    assert daemon.events("placed")[0]["terms"] == "symmetric PROTECTION_NODE_AND_SRLG"

    daemon.stop(signal.SIGKILL)
    daemon = start_daemon("--data-dir", state)
    assert daemon.compute("A", "Z", **order) == placed
    assert daemon.snapshot().lightpaths == circuit

    (tmp_path / "backup.json").write_text(MessageToJson(daemon.snapshot()))
    daemon = start_daemon("--restore", tmp_path / "backup.json")
    assert daemon.snapshot().lightpaths == circuit

    # On the third way, the lowest free wavelength differs between the directions.
    for route, wavelength in [("AD", 0), ("DA", 1), ("ZD", 0)]:
        light(daemon, route, wavelength)
    cut = daemon.call("SetLinkState", links=["A-B"], state=pb.LINK_STATE_DOWN, restore=True)
    assert cut.restored_lightpath_ids == [it.id for it in circuit[:2]]
    moved = daemon.snapshot(group_id=circuit[0].group_id).lightpaths
    assert [nodes(it) for it in moved] == ["ADZ", "ZDA", "ACZ", "ZCA"]
    assert_symmetric(moved)


def test_reroute_takes_a_shorter_route_of_as_many_hops(start_daemon):
    daemon = start_daemon("--network", CASES / "two-ways.csv")
    long_way = light(daemon, "PQR", 0)
    (change,) = daemon.call("Reroute", lightpath_id=long_way.id).lightpath_changes
    assert (change.before.length_km, change.after.length_km) == (1000, 20)


def duplex(there, back, **fields):
    """Two lightpaths to adopt, each from its segments as pairs of nodes and a wavelength."""
    return [
        {
            "group_id": "pair",
            "direction": direction,
            "symmetric": True,
            "segments": [{"nodes": list(it), "wavelength": number} for it, number in segments],
        }
        | fields
        for direction, segments in [(pb.DIRECTION_FORWARD, there), (pb.DIRECTION_REVERSE, back)]
    ]


def test_adoption_checks_symmetry(line):
    there = [("ABC", 0)]
    for back in ([("CBA", 1)], [("CB", 0), ("BA", 0)]):
        with fails("FAILED_PRECONDITION", "symmetric", "wavelengths or conversion sites"):
            line.call("AdoptLightpaths", lightpaths=duplex(there, back))
    forward, reverse = duplex(there, [("CBA", 0)])
    with fails("FAILED_PRECONDITION", "lightpaths["):
        line.call("AdoptLightpaths", lightpaths=[forward, reverse | {"symmetric": False}])
    with fails("INVALID_ARGUMENT", "lightpaths[0]", "symmetric, but one-way"):
        one_way = {"segments": forward["segments"], "symmetric": True}
        line.call("AdoptLightpaths", lightpaths=[one_way])
    assert line.status().revision == 0
    assert_symmetric(line.call("AdoptLightpaths", lightpaths=[forward, reverse]).lightpaths)


def test_a_backup_that_claims_symmetry_falsely_is_refused(line, tmp_path):
    line.call("AdoptLightpaths", lightpaths=duplex([("AB", 0)], [("BA", 1)], symmetric=False))
    backup = json.loads(MessageToJson(line.snapshot()))
    for lightpath in backup["lightpaths"]:
        lightpath["symmetric"] = True
    (tmp_path / "backup.json").write_text(json.dumps(backup))
    assert "it is symmetric, but" in refusal("--restore", tmp_path / "backup.json")
