"""Constraints, groups, link states, moves and changes of the network."""

import json

import pytest
from support.ctl import Ctl, cells

# A ring, with a chord that shares a duct with A-B.
LINKS = [
    {"name": f"{a}-{b}", "a": a, "b": b, "length_km": 100, "srlgs": srlgs}
    for a, b, *srlgs in map(str.split, ["A B duct", "B C", "C D", "D E", "E A", "A C duct"])
]


@pytest.fixture
def daemon(start_daemon, write_network):
    path = write_network("A-B B-C C-D D-E")
    path.write_text(json.dumps(json.loads(path.read_text()) | {"links": LINKS}))
    return start_daemon("--network", path)


@pytest.fixture
def ring(daemon):
    return Ctl(daemon.target)


def place(daemon, source, destination, **fields):
    return daemon.compute(source, destination, **fields).lightpaths[0].id


def test_each_flag_reaches_the_search(ring, daemon):
    chord = place(daemon, "C", "A")
    long_way = place(daemon, "B", "D", constraints={"via_nodes": ["C"]})
    outcomes = {
        "A C": "A → C",
        "A C --policy balanced": "A → C",
        "A C --policy shortest": "A → C (100 km; wavelength 0)",
        "A C --exclude-link A-C": "A → B → C",
        "A C --exclude-link A-C --exclude-node B": "A → E → D → C",
        "A C --exclude-srlg duct": "A → E → D → C",
        "A C --via E --via D": "A → E → D → C",
        f"A C --link-diverse-from {chord}": "A → B → C",
        f"A C --srlg-diverse-from {chord}": "A → E → D → C",
        f"A C --node-and-srlg-diverse-from {chord}": "A → E → D → C",
        f"A E --node-diverse-from {long_way} --exclude-link E-A": "constraints: ",
        "B E --max-hops 1": "constraints: ",
        "B E --max-length-km 199.5": "constraints: ",
        "B E --max-conversions 0": "B → A → E",
        "A C --protection link --max-hops 1": "no disjoint path: ",
    }
    orders = "".join(f"compute {flags} --dry-run\n" for flags in outcomes)
    rows = cells(ring.text("batch", "-", input=orders, code=3))[1:-1]
    for (flags, expected), row in zip(outcomes.items(), rows, strict=True):
        assert row[2].startswith(expected), flags
    assert "A weaker --protection" in ring.text(
        "compute", "A", "C", "--protection", "link", "--max-hops", "1", code=3
    )


def test_balanced_grows_a_waveband_path(ring, daemon):
    place(daemon, "C", "D")
    assert cells(ring.text("compute", "B", "D", "--policy", "balanced"))[-1][::3] == [
        "grown",
        "B → C → D (was C → D)",
    ]


def test_a_group_shows_its_roles_and_constraints(ring, daemon):
    other = place(daemon, "B", "C")
    limits = ["--max-hops", "3", "--max-length-km", "1000.5", "--max-conversions", "0"]
    rest = ["--exclude-node", "B", "--link-diverse-from", other]
    reply = ring.json(
        "compute", "A", "C", "--protection", "srlg", "--bidirectional", *limits, *rest
    )
    last = reply["lightpaths"][3]
    assert ring.text("show", last["id"]).splitlines()[1:3] == [
        f"  Group: backup reverse in {last['group_id']}, with srlg protection",
        '  Constraints: not at "B"; at most 3 hops; at most 1,000.5 km; at most 0 conversions; '
        f"link-diverse from {other}",
    ]
    rows = cells(ring.text("list", "lightpaths", "--group", last["group_id"]))
    assert [row[2] for row in rows] == [
        *("ROLE", "working forward", "working reverse", "backup forward", "backup reverse")
    ]


@pytest.mark.parametrize("spelling", ["node-and-srlg", "node_and_srlg", "node+srlg"])
def test_protection_from_nodes_and_risks_has_three_spellings(ring, spelling):
    legs = ring.json("compute", "A", "C", "--protection", spelling)["lightpaths"]
    assert [leg["protection"] for leg in legs] == ["PROTECTION_NODE_AND_SRLG"] * 2


def test_a_symmetric_circuit_shows_what_it_takes_to_judge_it(start_daemon, write_network, tmp_path):
    network = ("--network", write_network("A-B B-C C-D D-A"), "--reach-km", 150)
    ctl = Ctl(start_daemon(*network).target)
    order = "compute A C --symmetric --protection node-and-srlg"
    rehearsal = ctl.run("batch", "-", input=f"{order} --dry-run").stdout
    assert "A → [B] → C (200 km; wavelengths 0,0; symmetric)" in rehearsal
    headline, group, sites, *_ = ctl.run(*order.split()).stdout.splitlines()
    assert headline.endswith("A → C, 2 hops, 1 conversion, 200.0 km")
    assert group.endswith(", symmetric, with node-and-srlg protection")
    assert sites in ("  Converted at: B", "  Converted at: D")
    rows = cells(ctl.text("list", "lightpaths"))
    assert [row[3] for row in rows] == ["SYMMETRIC", *["yes"] * 4]

    ctl.run("snapshot", "--output", tmp_path / "backup.json")
    other = Ctl(start_daemon(*network).target)
    adopted = other.json("adopt", tmp_path / "backup.json")["lightpaths"]
    assert [lightpath["symmetric"] for lightpath in adopted] == [True] * 4


def test_lacking_converters_are_counted(start_daemon, write_network):
    network = write_network("A-B B-C C-D", {"B": 0, "C": 1})
    ctl = Ctl(start_daemon("--network", network, "--reach-km", 150).target)
    shown = ctl.text("compute", "A", "D", "--symmetric", code=3)
    assert '  Converters lacking: 2 at "B", 1 at "C"\n' in shown


def test_a_cut_is_rehearsed_restored_and_repaired(ring, daemon):
    free = place(daemon, "A", "C")
    bound = place(daemon, "A", "B", constraints={"max_hops": 1})
    cut = ["link", "down", "--srlg", "duct", "--restore"]
    assert ring.text(*cut, "--dry-run", code=3).endswith("nothing has changed.\n")
    assert daemon.status().revision == 2

    rows = cells(ring.text(*cut, code=3))
    assert rows[:2] == [['Link "A-B": up → down'], ['Link "A-C": up → down']]
    moved = rows.index(["moved", free, "0", "A → E → D → C"])
    assert rows[moved + 1] == ["from", "0", "A → C"]
    assert ["now down", bound, "0", "A → B"] in rows
    assert rows[-2][:2] == [bound, "constraints"]
    assert rows[-1] == ["2 lightpaths on these links: 1 restored, 1 not."]

    assert "Down      1 lightpath; see" in ring.text("status")
    assert "  State: down\n" in ring.text("show", bound)
    assert [row[:2] for row in cells(ring.text("list", "lightpaths", "--state", "down"))] == [
        ["ID", "STATE"],
        [bound, "down"],
    ]
    down = cells(ring.text("list", "links", "--state", "down"))[1:]
    assert {(row[0], row[-1]) for row in down} == {("A-B", "down"), ("A-C", "down")}
    assert ring.text("reroute", bound, code=3).startswith("Blocked (constraints)")

    assert ["now up", bound, "0", "A → B"] in cells(ring.text("link", "up", "A-B", "A-C"))
    assert "nothing has changed" in ring.text("reroute", free, "--dry-run")
    assert ["moved", free, "0", "A → C"] in cells(ring.text("reroute", free))
    assert ring.text("reroute", free).startswith("Not moved: ")


def test_draining_marks_and_then_moves(ring, daemon):
    lightpath = place(daemon, "A", "C")
    assert ring.text("link", "drain", "A-C").endswith("1 lightpath on these links.\n")
    assert "Draining  1 lightpath" in ring.text("status")
    assert 'Link "A-C" is draining.' in ring.text("snapshot")
    assert ring.json("link", "drain", "A-C", "--restore")["restored_lightpath_ids"] == [lightpath]


def test_the_network_is_changed_and_changed_back(ring, daemon):
    before = daemon.snapshot().network
    node = ["F", "--converters", "0", "--latitude", "-1.5", "--longitude", "0"]
    assert "would have 6 nodes" in ring.text("network", "add-node", *node, "--dry-run")
    assert "has 6 nodes, 6 links at revision 1" in ring.text("network", "add-node", *node)
    link = ["new", "F", "A", "--length-km", "7.5", "--srlg", "x", "--unavailable", "0,2-3"]
    ring.run("network", "add-link", *link)
    ring.run("network", "set-converters", "A", "3")
    ring.run("network", "set-unavailable", "A-B", "1")
    network = ring.json("snapshot")["network"]
    assert network["nodes"][0] == {"name": "A", "converters": 3}
    assert network["nodes"][-1] == {"name": "F", "converters": 0, "latitude": -1.5, "longitude": 0}
    assert network["links"][0]["unavailable_wavelengths"] == [1]
    assert list(network["links"][-1].values()) == ["new", "F", "A", 7.5, [0, 2, 3], ["x"]]

    lightpath = place(daemon, "F", "A")
    assert lightpath in ring.fails(4, "network", "remove-link", "new")
    daemon.release(lightpath)
    ring.run("network", "remove-node", "F", "--link", "new")
    ring.run("network", "set-converters", "A", "unlimited")
    ring.run("network", "set-unavailable", "A-B", "none")
    assert daemon.snapshot().network == before


def test_a_file_of_changes_is_applied_whole_or_not_at_all(ring, daemon):
    apply = ["network", "apply", "-"]
    longer = {"remove_links": ["A-B"], "addLinks": [LINKS[0] | {"length_km": 120}]}
    assert "add_link" in ring.fails(1, *apply, input=json.dumps(longer | {"add_link": []}))
    assert "Z" in ring.fails(4, *apply, input=json.dumps(longer | {"remove_nodes": ["Z"]}))
    assert daemon.status().revision == 0
    ring.run(*apply, input=json.dumps(longer))
    assert daemon.snapshot().network.links[-1].length_km == 120


def test_every_write_can_expect_a_revision_and_be_repeated(ring, daemon):
    lightpath = place(daemon, "A", "B")
    plan = {"input": '{"lightpaths": [{"segments": [{"nodes": ["C", "D"]}]}]}'}
    writes = [
        ["compute", "A", "C"],
        ["link", "drain", "A-B"],
        ["reroute", lightpath],
        ["update", lightpath, "--pin"],
        ["network", "add-node", "F"],
        ["adopt", "-"],
        ["release", lightpath],
    ]
    assert "not the expected" in ring.fails(4, *writes[0], "--expected-epoch", "1")
    for revision, words in enumerate(writes, start=1):
        assert "not the expected" in ring.fails(4, *words, "--expected-revision", "0", **plan)
        words += ["--expected-revision", str(revision), "--request-id", words[0]]
        assert ring.json(*words, **plan) == ring.json(*words, **plan)
        assert daemon.status().revision == revision + 1
