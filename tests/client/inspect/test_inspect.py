"""`bandway inspect`, on the samples and on the public corpus."""

import csv
import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
BANDWAY = Path(os.environ.get("BANDWAY_BIN_DIR", ROOT / "build/bin")) / "bandway"
SAMPLES = ROOT / "tests/core/readers/samples"
CORPUS = Path(os.environ.get("BANDWAY_CORPUS", ""))
needs_corpus = pytest.mark.skipif(Path() == CORPUS, reason="BANDWAY_CORPUS is not set")


def inspect(*arguments, exit_code=0, stdin=None):
    command = [BANDWAY, "inspect", *map(str, arguments)]
    result = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120)
    assert result.returncode == exit_code, result.stderr
    return result


def summary(*arguments):
    return json.loads(inspect(*arguments, "--json").stdout)


def refusal(*arguments, exit_code=1):
    result = inspect(*arguments, exit_code=exit_code)
    assert result.stdout == ""
    assert result.stderr.count("\n") == 1
    return result.stderr


@pytest.fixture
def odd_network(tmp_path):
    path = tmp_path / "odd.csv"
    path.write_text("from,to,km,srlg\nA,B,1200,duct\nB,A,2.5,duct\nB,B,1,\nB,C,,\nD,E,40,\n")
    return path


def test_summary_says_what_was_read_and_assumed(odd_network):
    result = inspect(odd_network, "--wavelengths", 8, "--converters", 2)
    assert result.stdout == (
        "odd (csv)\n\n"
        "  Nodes          5, none with coordinates\n"
        "  Links          4, 1 parallel to an earlier one\n"
        "  Components     2\n"
        "  Degree         1 to 3, 1.60 on average\n"
        "  Lengths        2.5 to 1,200 km, 1,243 km in all; unknown for 1 link\n"
        "  Spectrum       8 wavelengths in bands of 4, 191.7 to 192.05 THz\n"
        "  Converters     2 at each node\n"
        "  Risk groups    1\n\n"
        "Assumed:\n"
        "  - the defaults hold: bands of 4\n"
    )
    assert f'warning: {odd_network}:4: dropped a self-loop at "B"\n' in result.stderr


def test_reach_is_the_files_unless_a_flag_is_given(write_network, odd_network):
    path = write_network(reach_km=500)
    assert summary(path)["reach_km"] == 500
    assert summary(path, "--reach-km", 2000.5)["reach_km"] == 2000.5
    for wrong in ("0", "-1", "nan", "1e7", "far"):
        assert "--reach-km" in refusal(path, "--reach-km", wrong, exit_code=2)
    assert '"B-C" has no length' in refusal(odd_network, "--reach-km", 2000)


def test_mid_band_drop_is_the_files_unless_a_flag_is_given(write_network):
    path = write_network(mid_band_drop=True)
    assert summary(path)["mid_band_drop"]
    assert not summary(path, "--no-mid-band-drop")["mid_band_drop"]


def test_json_has_every_figure(odd_network):
    figures = summary(odd_network, "--mid-band-drop")
    assert len(figures.pop("warnings")) == 3
    assert figures == {
        "name": "odd",
        "format": "csv",
        "nodes": 5,
        "links": 4,
        "components": 2,
        "parallel_links": 1,
        "min_degree": 1,
        "max_degree": 3,
        "nodes_with_coordinates": 0,
        "nodes_with_limited_converters": 0,
        "links_with_length": 3,
        "links_with_unavailable_wavelengths": 0,
        "min_length_km": 2.5,
        "max_length_km": 1200,
        "total_length_km": 1242.5,
        "srlgs": 1,
        "wavelengths": 64,
        "band_size": 4,
        "mid_band_drop": True,
        "reach_km": None,
        "demands": 0,
        "demands_format": None,
        "demanded_circuits": None,
        "demanded_lightpaths": None,
        "modes": [],
        "assumptions": ["the defaults hold: 64 wavelengths, bands of 4, unlimited converters"],
    }


def test_output_is_native_json_with_the_overrides(tmp_path):
    output = tmp_path / "network.json"
    inspect(SAMPLES / "coast.gml", "--band-size", 8, "--output", output)
    written = json.loads(output.read_text())
    assert written == written | json.loads((SAMPLES / "coast.json").read_text()) | {"band_size": 8}
    assert inspect("/dev/stdin", "-o", "-", stdin=output.read_text()).stdout == output.read_text()


def test_output_never_replaces_an_input(odd_network):
    before = odd_network.read_text()
    assert "already an input" in inspect(odd_network, "-o", odd_network, exit_code=1).stderr
    assert odd_network.read_text() == before


def test_demands_are_counted():
    file = SAMPLES / "coast.sndlib.xml"
    figures = summary(file, "--demands", file, "--wavelength-capacity", 10)
    assert (figures["demands"], figures["demanded_lightpaths"]) == (3, 16)
    assert "--wavelength-capacity" in refusal(file, "--demands", file)


def test_bad_input_gets_one_message(tmp_path):
    huge = tmp_path / "huge.gml"
    with huge.open("wb") as file:
        file.truncate(64 * 2**20 + 1)
    assert "64 MiB" in refusal(huge)
    assert "directory" in refusal(tmp_path)
    assert "europe85" in refusal(tmp_path / "missing.gml")
    assert "cannot write" in refusal("europe85", "--output", tmp_path / "missing/network.json")
    assert "standard output" in refusal("europe85", "--json", "--output", "-", exit_code=2)
    assert "--demands" in refusal("europe85", "--total-lightpaths", 5, exit_code=2)


def test_xml_opens_and_expands_nothing(tmp_path):
    trap = tmp_path / "trap"
    os.mkfifo(trap)  # It has no writer, so opening it would never return.
    file = tmp_path / "network.graphml"
    graph = "<graphml><graph><node id='&e;'/>{}</graph></graphml>"

    file.write_text(f"<!DOCTYPE graphml SYSTEM '{trap.as_uri()}'>" + graph.format(""))
    assert json.loads(inspect(file, "-o", "-").stdout)["nodes"] == [{"name": "&e;"}]
    for entity in [f"SYSTEM '{trap.as_uri()}'", "'text'"]:
        file.write_text(f"<!DOCTYPE graphml [<!ENTITY e {entity}>]>" + graph.format(""))
        assert "never expanded" in refusal(file)
    file.write_text(graph.format(f"<xi:include href='{trap.as_uri()}'/>"))
    assert '"include" is not GraphML' in refusal(file)


def test_endless_input_stops_at_the_limit():
    assert "64 MiB" in refusal("/dev/zero")


def expected_rows():
    if Path() == CORPUS:
        return [{"file": "corpus"}]
    return list(csv.DictReader((CORPUS / "expected.tsv").read_text().splitlines(), delimiter="\t"))


@needs_corpus
@pytest.mark.parametrize("row", expected_rows(), ids=lambda row: row["file"])
def test_corpus_has_the_expected_counts(row):
    file = CORPUS / row["file"]
    demands = ["--demands", file, "--total-lightpaths", 10_000] if int(row["demands"]) else []
    figures = summary(file, *demands)
    assert row == {key: row[key] if key == "file" else str(figures[key]) for key in row}


@needs_corpus
@pytest.mark.parametrize(
    "files",
    [
        ("zoo/Interoute.gml", "zoo/Interoute.graphml"),
        ("sndlib/germany50.txt", "sndlib/germany50.xml"),
    ],
)
def test_corpus_gives_one_network_in_two_formats(files):
    def facts(file):
        network = json.loads(inspect(CORPUS / file, "--output", "-").stdout)
        links = [
            (*sorted([link["a"], link["b"]]), link.get("length_km")) for link in network["links"]
        ]
        return sorted(network["nodes"], key=lambda node: node["name"]), sorted(links)

    assert facts(files[0]) == facts(files[1])


@needs_corpus
def test_corpus_span_is_no_network():
    assert "a single one-way span" in refusal(CORPUS / "gnpy/edfa_example_network.json")


@needs_corpus
def test_corpus_matrix_without_a_header():
    matrix = CORPUS / "edge-list/deeprmsa_nsfnet_traffic_matrix.csv"
    cells = [int(cell) for row in csv.reader(matrix.read_text().splitlines()) for cell in row]
    figures = summary(CORPUS / "edge-list/nsfnet_chen.txt", "--demands", matrix)
    assert figures["demands"] == len(cells) - cells.count(0)
    assert figures["demanded_lightpaths"] == sum(cells)
