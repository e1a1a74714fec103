"""Running the network by circuit: cuts, maintenance, homes, terms and corrections."""

import pytest
from support.api import pb
from support.ctl import Ctl, cells

# A ring with a spur, which has no detour.
LINKS = "A-B B-C C-D D-A C-E"


@pytest.fixture
def daemon(start_daemon, write_network):
    return start_daemon("--network", write_network(LINKS, wavelengths=8))


@pytest.fixture
def ring(daemon):
    return Ctl(daemon.target)


def place(daemon, source, destination, **fields):
    """The circuit's id."""
    first = daemon.compute(source, destination, **fields).lightpaths[0]
    return first.group_id or first.id


def report(daemon, state, *links, **fields):
    daemon.call("SetLinkState", links=links, state=f"LINK_STATE_{state}", **fields)


def routes(daemon):
    return [
        [(" ".join(segment.nodes), segment.wavelength) for segment in lightpath.segments]
        for lightpath in daemon.snapshot().lightpaths
    ]


def test_a_cut_leads_with_the_circuits_that_it_costs(ring, daemon):
    orders = """compute A B --label moved
        compute A B --label bare --protection link --bidirectional
        compute A B --label bound --max-hops 1 --priority -1
        compute A B --label 'held\x1b[2J' --pinned --priority 7
        compute C E --label elsewhere"""
    assert "wavelength 3; priority 7; pinned)" in ring.text("batch", "-", input=orders)
    cut = ["link", "down", "A-B", "--restore"]
    rehearsal = ring.text(*cut, "--dry-run", "--brief", code=3)
    assert cells(rehearsal)[1] == ["2 circuits would be out and 1 would be without protection."]
    assert "Lightpaths:" not in rehearsal

    shown = ring.text(*cut, code=3)
    rows, held = cells(shown), "held\\u001b[2J"
    assert rows[1] == ["2 circuits are out and 1 has lost its protection."]
    assert [row[:4] + row[-1:] for row in rows[3:8]] == [
        ["NOW", "WAS", "PRIORITY", "LABEL", "NOTES"],
        ["down", "up", "7", held, "stays: pinned"],
        ["down", "up", "-1", "bound", "stays: constraints"],
        ["unprotected", "up", "0", "bare", "stays: constraints"],
        ["up", "up", "0", "moved", "moved"],
    ]
    assert "A pinned circuit is moved only by `bandwayctl reroute ID`." in shown
    assert "Circuits  2 down, 1 unprotected; see" in ring.text("status")

    def labels(*flags):
        return [row[3] for row in cells(ring.text("list", "circuits", *flags))[1:]]

    assert labels() == [held, "bound", "bare", "moved", "elsewhere"]
    assert labels("--state", "up", "--source", "A") == labels("--away") == ["moved"]
    assert labels("--pinned") == [held]
    moved = daemon.snapshot(label="moved").lightpaths[0].id
    assert "  Away from home: A → B (wavelength 0)\n" in ring.text("show", moved)


def test_a_node_fails_and_a_repair_retries_what_is_dark_elsewhere(ring, daemon):
    place(daemon, "A", "B")
    assert "\nNo circuit is concerned.\n" in ring.text("node", "down", "D")
    report(daemon, "DOWN", "A-B", restore=True)
    shown = ring.text("node", "up", "D", "--restore")
    assert "\nThe 1 circuit concerned is up.\n" in shown
    assert shown.endswith("0 lightpaths on these links, and 1 down elsewhere: 1 restored, 0 not.\n")

    rehearsal = ring.run("node", "drain", "A", "--dry-run", "--json")
    assert 'would mark as carrying light what is down: "A-B";' in rehearsal.stderr
    # The remedy that the warning names leaves the link down.
    ring.run(*ring.run("link", "drain", "A-B").stderr.split("`")[1].split()[1:])
    assert list(daemon.snapshot().link_states) == [
        pb.LinkStatus(link="A-B", state=pb.LINK_STATE_DOWN, maintenance=True)
    ]


def test_maintenance_outlasts_a_flap(ring, daemon):
    place(daemon, "A", "B", priority=1)
    stuck = place(daemon, "A", "B", pinned=True)
    begun = ring.text("link", "begin-maintenance", "A-B", "--restore", code=3)
    assert "\nAll 2 circuits concerned are up. 1 circuit is still on these links.\n" in begun
    assert stuck in cells(begun)[4]
    assert 'Link "A-B": up → draining, maintenance begins\n' in begun
    report(daemon, "DOWN", "A-B", "C-E")
    up = ring.run("node", "up", "B")
    assert 'Link "A-B": down → draining, in maintenance\n' in up.stdout
    assert "`bandwayctl link end-maintenance A-B` ends it" in up.stderr
    rows = cells(ring.text("list", "links", "--maintenance"))
    assert [row[-2:] for row in rows] == [["STATE", "MAINTENANCE"], *[["draining", "yes"]] * 2]
    assert "draining → up, maintenance ends" in ring.text("link", "end-maintenance", "A-B")


def test_an_id_means_a_leg_or_a_whole_circuit(ring, daemon):
    def four():
        return daemon.compute("A", "C", protection=pb.PROTECTION_LINK, symmetric=True).lightpaths

    first, second, third = four(), four(), four()
    shown = ring.text("show", first[0].group_id)
    assert shown.startswith(f"Circuit {first[0].group_id}: A → C, up, symmetric, link protection")
    assert shown.count("\nLightpath ") == 4
    ring.run("release", first[0].group_id, second[3].id)
    ring.run("batch", "-", input=f"release {third[1].id} --circuit")
    assert [each.id for each in daemon.snapshot().lightpaths] == [each.id for each in second[:3]]


def test_a_route_is_given_by_nodes_or_by_links(ring, daemon):
    move = ["reroute", place(daemon, "A", "B", symmetric=True)]
    ring.run(
        *move,
        *["--nodes", "A", "D", "--wavelength", "5", "--nodes", "D", "C", "B", "--wavelength", "2"],
    )
    assert routes(daemon) == [[("A D", 5), ("D C B", 2)], [("B C D", 2), ("D A", 5)]]
    ring.run(*move, "--links", "A-B", "--wavelength", "0")
    assert routes(daemon) == [[("A B", 0)], [("B A", 0)]]
    ring.fails(4, *move, "--nodes", "A", "D", "--wavelength", "0")


def test_circuits_go_home_or_say_why_not(ring, daemon):
    aside, plain = place(daemon, "E", "B", bidirectional=True), place(daemon, "B", "C")
    pinned, stuck = place(daemon, "B", "C", label="held"), place(daemon, "A", "B", label="stuck")
    homes = routes(daemon)
    report(daemon, "DOWN", "A-B", restore=True)
    report(daemon, "UP", "A-B")
    squatter = place(daemon, "A", "B", constraints={"max_hops": 1})
    report(daemon, "DOWN", "B-C", restore=True)
    report(daemon, "UP", "B-C")
    daemon.call("UpdateCircuit", circuit_id=pinned, pinned=True)
    in_its_own_way = [{"nodes": ["E", "C"], "wavelength": 0}, {"nodes": [*"CDAB"], "wavelength": 7}]
    daemon.call("Reroute", circuit_id=aside, routes=[{"segments": in_its_own_way}])

    revision = daemon.status().revision
    assert "Step 2 of 2:" in ring.text("reroute", aside, "--home", "--dry-run")
    assert "2 circuits would stay away" in ring.text("revert", "--all", "--dry-run", code=3)
    ring.fails(4, "revert", plain, "lp-1-1")
    assert daemon.status().revision == revision

    rows = cells(ring.text("revert", "--all", code=3))
    assert [row[:2] for row in rows[2:4]] == [[pinned, "held"], [stuck, "stuck"]]
    rows = cells(ring.text("revert", pinned, plain, stuck, code=3))
    assert [row[2].partition(":")[0] for row in rows[1:]] == [
        *("went home", "at home already", "stays away")
    ]
    assert squatter in ring.text("reroute", stuck, "--home", code=3)
    daemon.release(squatter)
    assert ring.json("revert", stuck)["results"][0]["at_home"]
    assert routes(daemon) == homes


def test_terms_are_changed_and_broken_by_a_correction(ring, daemon):
    lone = place(daemon, "A", "C", label="old")
    terms = ["--label", "new", "--priority", "3", "--pin", "--protection", "srlg"]
    assert "the network has no risk groups" in ring.run("update", lone, *terms).stderr
    circuit = daemon.call("GetCircuit", circuit_id=lone).circuit
    assert (circuit.label, circuit.priority, circuit.pinned) == ("new", 3, True)

    shown = ring.text("network", "set-link", "A-B", "D-A", "--srlg", "duct", "--length-km", "120")
    assert shown.startswith("This leaves 1 circuit in breach of a term")
    assert cells(shown)[3][:5] == ["unprotected", "up", "3", "new", circuit.id]
    assert cells(ring.text("list", "circuits", "--violations"))[1][-1] == "pinned, not disjoint"
    assert "  Breaks a term: " in ring.text("show", lone)
    ring.text("compute", "B", "C", "--protection", "srlg", "--dry-run")  # No warning.
    assert "hold again" in ring.text("network", "set-link", "A-B", "--no-srlgs")

    ring.run("update", circuit.id, "--no-label", "--unpin", "--protection", "none")
    (left,) = daemon.snapshot().lightpaths
    assert (left.id, left.label, left.priority, left.pinned) == (lone, "", 3, False)

    watched = ring.text("watch", "--after-revision", "1", "--limit", "4")
    assert "moved" not in watched and ["altered", lone] in [row[:2] for row in cells(watched)]
    for phrase in (
        "Revision 2: update circuit by",
        'label "old" → "new"; priority 0 → 3; pinned; protection srlg',
        f"{lone}: now 220 km; breaks a term: ",
        "unprotected  up ",
        'Link "D-A": length 120 km',
        'Link "A-B": risk groups none',
    ):
        assert phrase in watched


def test_protection_from_risks_warns_of_a_network_without_any(ring):
    order = "compute A C --protection node+srlg"
    for done in (ring.run(*order.split()), ring.run("batch", "-", input=f"{order}\n{order}")):
        assert done.stderr.count("warning: the network has no risk groups") == 1
