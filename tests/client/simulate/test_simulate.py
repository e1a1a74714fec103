"""`bandway simulate`, as a user runs it, and against the real daemon."""

import csv
import io
import json
import subprocess
from html.parser import HTMLParser

import pytest
from google.protobuf import json_format
from support.api import pb
from support.daemon import BIN_DIR

SMALL_EUROPE = "--network europe85 --wavelengths 8"
WORKED_EXAMPLE = [("A", "D"), ("B", "D"), ("A", "C"), ("A", "D")]
MARKUP = '=1+1,"<script>&'


def bandway(words, *more):
    command = [BIN_DIR / "bandway", *words.split(), *map(str, more)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600)


def simulate(words, *more):
    result = bandway(f"simulate {words}", *more)
    assert result.returncode == 0, result.stderr
    return result.stdout


def figures(words, *more):
    return json.loads(simulate(f"--json {words}", *more))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def write_demands(tmp_path):
    def write(pairs):
        with (tmp_path / "demands.csv").open("w", newline="") as file:
            csv.writer(file).writerows([("source", "destination"), *pairs])
        return file.name

    return write


def test_the_worked_example(write_network, write_demands):
    inputs = "--network", write_network(), "--demands", write_demands([*WORKED_EXAMPLE, ("A", "B")])
    result = figures("--block-reasons", *inputs)
    expected = {"blocking": 0.2, "mean_hops": 2.5, "oeo_ports": 2, "ooo_ports": 6}
    assert {key: result[key] for key in expected} == expected
    assert result["normalized_cost"] == pytest.approx((2 + 0.2 * 6) / 12)
    assert result["blocking_ci95"] is None
    assert result["blocked_by_reason"]["no_waveband"] == 1
    assert "wrwa 2 unlimited 0.200 2.50 2 6 0.267" in " ".join(simulate("", *inputs).split())

    assert figures("--mid-band-drop", *inputs)["blocking"] == 0
    assert figures("--converters 0", *inputs)["oeo_ports"] == 0
    assert figures("--port-cost-ratio 1", *inputs)["normalized_cost"] == pytest.approx(8 / 12)
    assert figures("--policy minhop", *inputs)["oeo_ports"] == 12


@pytest.mark.parametrize(
    ("flags", "asked", "lightpaths", "sentence"),
    [
        ("", [False, False, None], 1, "nothing is released. 1 run"),
        ("--bidirectional", [True, False, None], 2, "a two-way circuit of 2 lightpaths."),
        ("--protection link", [False, False, "link"], 2, "routes share no link."),
        ("--protection srlg", [False, False, "srlg"], 2, "routes share no link or risk group."),
        (
            "--symmetric --protection node",
            [True, True, "node"],
            4,
            "a symmetric two-way circuit of 4",
        ),
        (
            "--protection node-and-srlg",
            [False, False, "node-and-srlg"],
            2,
            "no link, node or risk group.",
        ),
    ],
)
def test_every_output_says_which_circuits_were_asked_for(
    write_network, write_demands, tmp_path, flags, asked, lightpaths, sentence
):
    ring = write_network("A-B B-C C-D D-A")
    inputs = "--network", ring, "--demands", write_demands([("A", "C")])
    keys = ["bidirectional", "symmetric", "protection"]
    result = figures(flags, *inputs, "--output", tmp_path / "state.json")
    assert [result[key] for key in keys] == asked
    assert (result["placed"], result["mean_hops"], result["minhop_mean_hops"]) == (1, 2, 2)
    assert result["ooo_ports"] == result["minhop_oeo_ports"] == 2 * lightpaths
    assert len(json.loads((tmp_path / "state.json").read_text())["lightpaths"]) == lightpaths

    (advice,) = figures(f"{flags} --advise", *inputs)["advice"]
    assert [advice[key] for key in keys] == asked
    for question in ("--block-reasons", "--advise"):
        row = rows_of(simulate(f"{flags} {question} --csv", *inputs))[0]
        assert list(row)[-3:] == keys
        assert [row[key] for key in keys] == [*map(json.dumps, asked[:2]), asked[2] or ""]
    text = simulate(flags, *inputs, "--report", tmp_path / "report.html")
    assert sentence in " ".join(text.split())
    assert sentence in Page(tmp_path / "report.html").text


@pytest.fixture
def triangle(write_network):
    """A network on which A reaches C by one long link, or through B."""

    def write(**through_b):
        path = write_network("A-C A-B B-C")
        network = json.loads(path.read_text())
        network["links"][0]["length_km"] = 900
        network["links"][1].update(through_b)
        path.write_text(json.dumps(network))
        return path

    return write


def test_shortest_takes_the_least_length(triangle, write_demands):
    inputs = "--network", triangle(), "--demands", write_demands([("A", "C")])
    results = figures("--policy shortest,wrwa", *inputs)["results"]
    assert [(r["policy"], r["mean_hops"]) for r in results] == [("wrwa", 1), ("shortest", 2)]


def test_shortest_is_refused_where_a_length_is_unknown(triangle):
    words = "simulate --traffic zipf --requests 5 --policy wrwa,shortest --network"
    result = bandway(words, triangle(length_km=None))
    assert (result.returncode, result.stdout) == (1, "")
    assert "shortest" in result.stderr
    assert '"A-B"' in result.stderr


@pytest.mark.parametrize("flag", ["--bidirectional", "--symmetric", "--protection link"])
def test_paper_tables_refuse_other_circuits(flag):
    result = bandway(f"simulate --paper-tables {flag}")
    assert (result.returncode, result.stdout) == (2, "")
    assert f"leave out {flag.split()[0]}" in result.stderr


def test_a_sweep_is_the_same_in_csv_alone_and_on_any_threads():
    common = f"{SMALL_EUROPE} --traffic zipf --runs 3"
    sweep = f"{common} --requests 40,120 --band-size 2,4 --converters 1,unlimited"
    results = figures(f"{sweep} --threads 1")["results"]
    assert len({(r["requests"], r["band_size"], r["converters"]) for r in results}) == 8
    assert results == figures(f"{sweep} --threads 5")["results"]
    assert results != figures(f"{sweep} --seed 2")["results"]
    assert results[-1:] == figures(f"{common} --requests 120 --band-size 4")["results"]
    for row, result in zip(rows_of(simulate(f"{sweep} --csv")), results, strict=True):
        assert row == {
            key: value if isinstance(value, str) else "" if value is None else json.dumps(value)
            for key, value in result.items()
        }


def test_the_advised_network_blocks_as_advised(tmp_path):
    traffic = "--traffic uniform --requests 80 --runs 3"
    network = tmp_path / "advised.json"
    answer = figures(f"{SMALL_EUROPE} {traffic} --advise --advised-network", network)
    (advice,) = answer["advice"]
    assert [result["band_size"] for result in answer["results"]] == [1, 2, 4, 8]
    assert advice["blocking"] <= advice["blocking_target"]
    assert advice["total_converters"] == sum(node["converters"] for node in advice["nodes"]) > 0

    again = figures(f"{traffic} --network", network)
    for key in ("blocking", "band_size", "total_converters", "oeo_ports"):
        assert again[key] == advice[key]


def test_the_report_stands_alone_and_has_charts(tmp_path):
    sweep = "--traffic uniform --requests 300 --erlangs 10,30 --band-size 2,4 --converters 0,4"
    simulate(f"{SMALL_EUROPE} {sweep} --runs 2 --report", tmp_path / "report.html")
    page = Page(tmp_path / "report.html")
    assert page.tags.count("svg") >= 5
    assert not {"src", "href"} & page.attributes
    assert "nan" not in page.text.split()
    for heading in ("Which band size", "How many converters", "Against load", "Against converters"):
        assert heading in page.text


def test_tidying_is_in_every_output(tmp_path):
    words = (
        f"{SMALL_EUROPE} --band-size 2 --traffic uniform --requests 100 --erlangs 40 --warm-up 70"
    )
    [plain] = rows_of(simulate(f"--csv {words}"))
    none, some = rows_of(simulate(f"--csv {words} --tidy-moves 0,0.3"))
    assert list(none.items())[: len(plain)] == list(plain.items())
    assert list(none)[len(plain) :] == ["tidy_moves", "moves_per_request", "moves_per_request_ci95"]
    assert float(some["cost_per_lightpath"]) < float(none["cost_per_lightpath"])

    result = figures(f"{words} --tidy-moves 0.3")
    assert result["tidy_moves"] == 0.3
    assert 0 < result["moves_per_request"] == float(some["moves_per_request"]) <= 0.3

    text = simulate(f"{words} --tidy-moves 0.3 --report", tmp_path / "report.html")
    assert f"wrwa 2 unlimited 0.3 {result['moves_per_request']:.2f}" in " ".join(text.split())
    page = Page(tmp_path / "report.html")
    assert "svg" in page.tags
    assert "OEO ports saved by each further move" in page.text


def test_names_stay_text(write_network, write_demands, tmp_path):
    network = write_network(f"A-B B-{MARKUP} {MARKUP}-D", name=MARKUP)
    demands = write_demands([[MARKUP if n == "C" else n for n in pair] for pair in WORKED_EXAMPLE])
    inputs = "--network", network, "--demands", demands, "--report", tmp_path / "report.html"
    rows = rows_of(simulate("--advise --band-size 2 --csv", *inputs))
    assert [row["node"] for row in rows if row["converters"] == "1"] == [f"'{MARKUP}"]
    page = Page(tmp_path / "report.html")
    assert "script" not in page.tags
    assert f"at {MARKUP}." in page.text


def test_paper_tables_show_the_published_values_beside_ours(tmp_path):
    answer = figures("--paper-tables --runs 1 --report", tmp_path / "paper.html")
    rows = [
        row
        for row in answer["results"]
        if (row["table"], row["requests"], row["band_size"]) == (4, 1536, 8)
    ]
    assert [row["mid_band_drop"] for row in rows] == [True, False]
    assert {(row["network"], row["traffic"], row["published_oeo_ports"]) for row in rows} == {
        ("america139", "zipf", 2202)
    }
    assert rows[0]["blocking"] < rows[1]["blocking"]
    strict = answer["deviation"]["without_mid_band_drop"]
    assert strict["signed_blocking"] == pytest.approx(0.09, abs=0.04)
    assert "the links are synthetic" in Page(tmp_path / "paper.html").text


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--requests 5", "give --traffic"),
        ("--traffic zipf", "needs --requests"),
        ("--traffic pareto --requests 5", "not one of zipf, uniform"),
        ("--traffic zipf --requests 1,000", "write 1000"),
        ("--traffic zipf --requests 5 --erlangs nan", "--erlangs"),
        ("--traffic zipf --requests 5 --runs 0", "--runs"),
        ("--traffic zipf --requests 5 --band-size 2,5", "--band-size 5"),
        ("--traffic zipf --requests 5 --policy fastest", "no policy is named"),
        ("--traffic zipf --requests 5 --protection duct", "node-and-srlg"),
        ("--traffic zipf --requests 5 --warm-up 2", "needs --erlangs"),
        ("--traffic zipf --requests 5 --erlangs 1 --warm-up 5", "nothing to count"),
        ("--traffic zipf --requests 5,6 --output /dev/null", "one state"),
        ("--traffic zipf --requests 5 --policy minhop --output /dev/null", "not minhop"),
        ("--traffic zipf --requests 5 --report no/such/folder.html", "cannot write"),
        ("--paper-tables", "leave out --network"),
        ("--traffic zipf --requests 5 --tidy-moves -1", "--tidy-moves"),
        ("--traffic zipf --requests 5 --tidy-moves 1 --policy minhop", "nothing to tidy"),
        ("--traffic zipf --requests 5 --tidy-moves 1 --advise", "no advice"),
        ("--traffic zipf --requests 5 --tidy-moves 1 --blocking-margin 0.1", "no advice"),
        ("--traffic zipf --requests 5 --tidy-moves 0,1 --output /dev/null", "one state"),
    ],
)
def test_bad_flags_are_refused(words, message):
    result = bandway(f"simulate --network europe85 {words}")
    assert result.returncode in (1, 2)
    assert result.stdout == ""
    assert message in result.stderr


def test_an_input_is_never_overwritten(write_network):
    network = write_network()
    before = network.read_text()
    result = bandway("simulate --traffic zipf --requests 5 --network", network, "--output", network)
    assert result.returncode == 1
    assert network.read_text() == before


def without_ids(snapshot):
    """The state, with each record named by its position, since a daemon's ids are its own."""
    positions = {path.id: str(i) for i, path in enumerate(snapshot.waveband_paths)}
    groups = {}
    for record in (*snapshot.waveband_paths, *snapshot.lightpaths):
        record.ClearField("id")
    for lightpath in snapshot.lightpaths:
        if lightpath.group_id:
            lightpath.group_id = groups.setdefault(lightpath.group_id, str(len(groups)))
        for segment in lightpath.segments:
            segment.waveband_path_id = positions[segment.waveband_path_id]
    snapshot.epoch = snapshot.revision = 0
    return snapshot


@pytest.mark.parametrize(
    ("network", "traffic"),
    [
        ("--band-size 4", "--traffic uniform --requests 300"),
        ("--band-size 2 --converters 2", "--traffic zipf --requests 600 --erlangs 120 --seed 9"),
        ("--band-size 8 --mid-band-drop", "--traffic uniform --requests 600 --erlangs 150"),
        ("--converters 3", "--traffic zipf --requests 600 --erlangs 150 --policy balanced"),
        ("--band-size 2", "--traffic zipf --requests 300 --erlangs 120 --policy shortest"),
        ("--band-size 2", "--traffic zipf --requests 200 --erlangs 80 --bidirectional"),
        (
            "--band-size 2",
            "--traffic uniform --requests 100 --erlangs 30 --symmetric --protection node",
        ),
    ],
)
def test_the_daemon_ends_in_the_same_state(start_daemon, tmp_path, network, traffic):
    network = f"--network europe85 --wavelengths 16 {network}"
    count_all = "--warm-up 0" if "--erlangs" in traffic else ""
    simulated = figures(f"{network} {traffic} {count_all} --output", tmp_path / "state.json")
    state = json_format.Parse((tmp_path / "state.json").read_text(), pb.SnapshotResponse())

    daemon = start_daemon(*network.split())
    load = bandway(f"load --target {daemon.target} {traffic} --concurrency 1 --json")
    assert load.returncode == 0, load.stderr
    assert json.loads(load.stdout)["blocked"] == simulated["blocked"] > 0
    assert state.totals.conversions > 0
    assert without_ids(daemon.snapshot()) == without_ids(state)


def test_a_daemon_whose_policy_is_balanced_grows_paths(start_daemon, write_network):
    network = write_network(converters=dict.fromkeys("ABCD", 0), wavelengths=2)
    daemon = start_daemon("--network", network, "--policy", "balanced")
    daemon.compute("C", "D")
    assert daemon.compute("A", "D", policy="POLICY_WRWA").HasField("blocked")
    (change,) = daemon.compute("A", "D").waveband_path_changes
    assert change.kind == pb.WAVEBAND_PATH_CHANGE_KIND_GROWN
    assert [path.nodes for path in daemon.snapshot().waveband_paths] == [list("ABCD")]
