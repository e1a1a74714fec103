"""The nodes and links are those of the daemon's own reader of GNPy's files."""

import itertools
import json

import openpyxl
import pytest
import xlrd
from bandway_gnpy import loading, topology
from bandwayctl.report import Report
from gnpy.tools.convert import xls_to_json_data
from gnpy.tools.convert_legacy_yang import legacy_to_yang
from support.gnpy_files import Sketch, chain
from support.gnpy_peer import EQUIPMENT, EXAMPLES
from support.tool import Tool

MESH = EXAMPLES / "meshTopologyExampleV2.xls"


@pytest.fixture
def inspect(tmp_path, closed_port):
    """A file's nodes and links as `bandway` reads them."""

    def read(path):
        Tool("inspect", closed_port).run(path, "--output", tmp_path / "inspected.json")
        return outline(json.loads((tmp_path / "inspected.json").read_text()))

    return read


def outline(native):
    return (
        [(it["name"], it.get("latitude"), it.get("longitude")) for it in native["nodes"]],
        [(it["name"], it["a"], it["b"], it["length_km"]) for it in native["links"]],
    )


@pytest.mark.parametrize(
    ("name", "equipment"),
    [
        ("CORONET_CONUS_Topology.json", EQUIPMENT),
        ("CORONET_Global_Topology.json", EQUIPMENT),
        ("CORONET_Global_Topology.xls", EQUIPMENT),
        ("Sweden_OpenROADMv4_example_network.json", EXAMPLES / "eqpt_config_openroadm_ver4.json"),
        ("Sweden_OpenROADMv5_example_network.json", EXAMPLES / "eqpt_config_openroadm_ver5.json"),
        ("juniperTopologyExampleV2J.xls", EQUIPMENT),
        ("meshTopologyExampleV2.json", EQUIPMENT),
        ("meshTopologyExampleV2.xls", EQUIPMENT),
        ("multiband_example_network.json", EXAMPLES / "eqpt_config_multiband.json"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_gnpys_examples(name, equipment, inspect, tmp_path):
    path = plain = EXAMPLES / name
    if name.endswith(".xls"):
        plain = tmp_path / "plain.json"
        plain.write_text(json.dumps(xls_to_json_data(path)))
    # Short of propagating, which takes far longer and names nothing.
    document = loading.topology(path)
    graph = loading.graph(path, document, loading.equipment(equipment, [], []))
    found = topology.find(document, graph, Report())
    assert inspect(plain) == (
        [(node.name, *(node.place or (None, None))) for node in found.nodes],
        [(it.name, it.ab.tail.name, it.ab.head.name, it.length_km) for it in found.links],
    )


def test_parallel_one_way_and_looping_fibres(convert, inspect, tmp_path):
    sketch = Sketch("ABCD")
    for a, b, km in [
        *(("B", "A", 400), ("B", "A", 60), ("B", "A", 70)),
        *(("A", "B", 60), ("A", "B", 90), ("A", "B", 400), ("A", "B", 30)),
        *(("C", "D", 50), ("C", "C", 50), ("C", "B", 10.1234567), ("B", "C", 10.1234567)),
    ]:
        sketch.arc(a, b, sketch.fibre(km))
    sketch.arc("A", "D")
    sketch.arc("D", "A")
    path = sketch.write(tmp_path / "odd.json")
    done = convert(path)
    assert outline(done.native) == inspect(path)
    assert list(done.links) == ["B-A", "B-A_2", "B-A_3", "C-B", "A-D"]
    # Each keeps its own noise, although GNPy splits the long ones and reorders them.
    long, short, uneven = (done.links[name] for name in ("B-A", "B-A_2", "B-A_3"))
    assert long["gsnr_ab_db"] == long["gsnr_ba_db"] < short["gsnr_ab_db"] - 3
    assert short["gsnr_ab_db"] == short["gsnr_ba_db"] > uneven["gsnr_ab_db"] > uneven["gsnr_ba_db"]
    for words in ('"A → B", "C → D"', 'itself: "roadm C"', 'the greater: "B-A_3"'):
        assert words in done.warnings


def test_odd_names(convert, inspect, tmp_path):
    uids = [
        *(
            "roadm York",
            "ROADM_York",
            "York_roadm York",
            "roadm",
            "roadm-",
            "roadmap",
            "roadm None",
        ),
        *("roadm ??", "12", "7.0", "roadm 7", " roadm  Malmo\u0308\u00a0C\t2 ", "roadm a-b", "c"),
        *("a", "roadm b-c", "roadm =1+1", 'roadm "東京"', "roadm " + "é" * 120, "é" * 121, "-"),
    ]
    sketch = Sketch()
    for uid in uids:
        sketch.add(uid, "Roadm")
    ends = [*itertools.pairwise(uids), ("é" * 121, "roadm " + "é" * 120)]
    for a, b in ends:
        sketch.connect(a, sketch.fibre(50), b, sketch.fibre(50), a)
    path = sketch.write(tmp_path / "names.json")
    done = convert(path, "--wavelengths", 4)
    assert outline(done.native) == inspect(path) == inspect(convert.output)
    assert {"a-b-c", "a-b-c_2"} <= done.links.keys()


@pytest.mark.parametrize(
    "places",
    [[(1, 2), (3, 4)], [(0.5, 0.5), (0.1, 1)], [(91.5, 2), (3, 4)], [(0, 0), (48.5, 2)]],
    ids=str,
)
def test_coordinates_that_are_no_places(places, convert, inspect, tmp_path):
    sketch = chain("AB")
    for site, (latitude, longitude) in zip("AB", places, strict=True):
        location = {"latitude": latitude, "longitude": longitude}
        sketch.elements[f"roadm {site}"]["metadata"] = {"location": location}
    path = sketch.write(tmp_path / "places.json")
    assert outline(convert(path).native) == inspect(path)


def test_every_form_of_one_network_gives_the_same(convert, tmp_path):
    plain = xls_to_json_data(MESH)
    (tmp_path / "plain.json").write_text(json.dumps(plain))
    (tmp_path / "yang.json").write_text(json.dumps(legacy_to_yang(plain)))
    book = openpyxl.Workbook()
    for sheet in xlrd.open_workbook(MESH):
        copy = book.create_sheet(sheet.name)
        for row in range(sheet.nrows):
            copy.append([None if cell == "" else cell for cell in sheet.row_values(row)])
    book.save(tmp_path / "book.xlsx")
    expected = convert(MESH).native
    for name in ("plain.json", "yang.json", "book.xlsx"):
        assert convert(tmp_path / name).native == expected | {"name": name.partition(".")[0]}
