"""GNPy's service files as demand lists."""

import csv
import json

import pytest
from support.gnpy_files import chain
from support.gnpy_peer import EXAMPLES
from support.tool import Tool

MESH = EXAMPLES / "meshTopologyExampleV2"


def request(name, source="A", destination="C", gbps=100, bidirectional=False, **terms):
    ends = {"source": f"trx {source}", "destination": f"trx {destination}"}
    usual = {"technology": "flexi-grid", "trx_type": "Voyager", "trx_mode": "mode 1"}
    return {
        "request-id": name,
        **ends,
        "src-tp-id": ends["source"],
        "dst-tp-id": ends["destination"],
        "bidirectional": bidirectional,
        "path-constraints": {
            "te-bandwidth": {**usual, "spacing": 50e9, "path_bandwidth": gbps * 1e9, **terms}
        },
    }


def apart(*names, kind="node link"):
    vector = {"relaxable": False, "disjointness": kind, "request-id-number": names}
    return {"synchronization-id": "".join(names), "svec": vector}


@pytest.fixture
def words(tmp_path):
    """The command line that converts these requests, on a ring of `sites`."""

    def write(*requests, groups=(), sites="ABC"):
        ring = chain(sites)
        ring.link(sites[0], sites[-1])
        services = {"path-request": requests} | ({"synchronization": groups} if groups else {})
        (tmp_path / "services.json").write_text(json.dumps(services))
        flags = ("--services", tmp_path / "services.json", "--demands", tmp_path / "demands.csv")
        return ring.write(tmp_path / "ring.json"), *flags

    return write


def rows(folder):
    with (folder / "demands.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_workbook_and_its_json_give_one_list(convert, tmp_path):
    output = ("--demands", tmp_path / "demands.csv")
    done = convert.run(MESH.with_suffix(".xls"), *output)
    from_sheet = rows(tmp_path)
    assert [(it["label"], it["count"]) for it in from_sheet] == [
        *(("0", "1"), ("1", "2"), ("3", "1"), ("4", "2")),
        *(("5", "1"), ("6", "3"), ("7", "4"), ("7b", "4")),
    ]
    for words in (
        'the nodes to include of these requests: "1"',
        'disjoint: "1 + 3", "4 + 5"',
        'was left out get their bandwidth in "vendorA_trx-type1 mode 1": "5"',
        'no mode get their bandwidth in "Voyager mode 1": "0"',
        'the spacing of these requests: "4", "5", "7b"',
    ):
        assert words in done.warnings
    convert.run(MESH.with_suffix(".json"), "--services", f"{MESH}_services.json", *output)
    assert rows(tmp_path) == from_sheet
    convert.run(MESH.with_suffix(".json"), "--services", f"{MESH}.xls", *output, "--bidirectional")
    assert rows(tmp_path) == [
        it | {"bidirectional": "yes", "symmetric": "yes"} for it in from_sheet
    ]


def test_two_like_requests_that_are_disjoint_are_one_protected_demand(convert, words, tmp_path):
    requests = [request(name, gbps=150, bidirectional=name in "ab") for name in "abcdefg"]
    groups = [apart("a", "b"), apart("c", "d", kind="link"), apart("e", "f"), apart("f", "g")]
    done = convert(*words(*requests, groups=groups))
    assert [
        (it["label"], it["count"], it["symmetric"], it["protection"]) for it in rows(tmp_path)
    ] == [
        ("a + b", "2", "yes", "node"),
        ("c + d", "2", "no", "link"),
        *((name, "2", "no", "") for name in "efg"),
    ]
    assert done.warnings.endswith('disjoint: "e + f", "f + g"\n')


def test_names_stay_text_and_are_read_back(convert, words, tmp_path, closed_port):
    sites = ["=1+1", 'St. "Mary"; 2, #3', "# Zürich"]
    requests = request("@x", sites[0], sites[1], 200), request("-2", sites[2], sites[0], 100, True)
    convert(*words(*requests, sites=sites))
    assert [(it["source"], it["destination"], it["label"]) for it in rows(tmp_path)] == [
        ("'=1+1", sites[1], "'@x"),
        (sites[2], "'=1+1", "'-2"),
    ]
    demands = ("--demands", tmp_path / "demands.csv")
    plan = tmp_path / "plan.json"
    Tool("plan", closed_port).run("--network", convert.output, *demands, "--output", plan)
    lit = json.loads(plan.read_text())["lightpaths"]
    assert sorted((it["source"], it["destination"], it["label"], it["mode"]) for it in lit) == [
        (sites[2], sites[0], "-2", "Voyager mode 1"),
        (sites[0], sites[2], "-2", "Voyager mode 1"),
        *2 * [(sites[0], sites[1], "@x", "Voyager mode 1")],
    ]


@pytest.mark.parametrize(
    ("requests", "groups", "problem"),
    [
        ([request("1", source="Z")], [], 'no ROADM has the transceiver "trx Z"'),
        ([request("1", source="C")], [], "both its ends"),
        ([request("1", trx_mode="mode 9")], [], 'no "Voyager mode 9"'),
        ([request("1"), request("1")], [], "services.json"),
        ([request("1")], [apart("1", "2")], '"2", which is missing'),
        ([], [], "no path requests"),
    ],
)
def test_bad_services(requests, groups, problem, convert, words):
    assert problem in convert.fails(*words(*requests, groups=groups))
