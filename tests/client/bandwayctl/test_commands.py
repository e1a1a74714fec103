"""Each command, through the real grpcurl, on a real daemon."""

import json
import re
import subprocess
import unicodedata

import pytest
from support.ctl import ROOT, Ctl, cells
from support.line import A, B, C, D, lines


def test_status(lit):
    status = lit.json("status")
    assert status["revision"] == 4 and isinstance(status["epoch"], int)
    assert status["network"]["band_size"] == 2 and "reach_km" not in status["network"]
    shown = lit.text("status")
    assert "4 lightpaths on 3 waveband paths, 1 conversion" in shown
    assert "2 OEO, 6 optical" in shown
    assert lit.text("--version") == f"bandwayctl {status['version']}\n"


def test_compute_shows_wavelength_zero_and_release_tears_down(ctl):
    placed = ctl.text("compute", A, C)
    lightpath, path = re.search(r"lp-[\w-]+", placed)[0], re.search(r"wp-[\w-]+", placed)[0]
    route = f"{A} → {B} → {C}"
    assert cells(placed) == [
        [f"Placed {lightpath}: {A} → {C}, 2 hops, 0 conversions, 1,100.5 km"],
        ["WAVELENGTH", "GHZ", "BAND", "WAVEBAND PATH", "SEGMENT"],
        ["0", "191700", "0", path, route],
        ["Waveband paths:"],
        ["CHANGE", "ID", "BAND", "ROUTE"],
        ["set up", path, "0", route],
    ]
    reply = ctl.json("compute", B, C, "--policy", "wrwa")
    assert "blocked" not in reply and reply["waveband_path_changes"] == []

    assert cells(ctl.text("release", lightpath))[-1] == [
        *("shrunk", path, "0"),
        f"{B} → {C} (was {route})",
    ]
    assert cells(ctl.text("release", reply["lightpaths"][0]["id"]))[-1][0] == "torn down"
    assert ctl.text("list", "lightpaths") == "No lightpaths.\n"


def test_dry_run_keeps_nothing(lit):
    shown = lit.text("compute", D, A, "--dry-run", "--count", "2")
    assert shown.count("Would place: ") == 2 and "nothing is reserved" in shown
    assert lit.text("release", lit.ids[0], "--dry-run").startswith(f"Would release {lit.ids[0]}: ")
    line = lines(["release", lit.ids[0], "--dry-run"])
    assert lit.text("batch", "-", input=line).endswith("1 would release\n")
    assert lit.json("status")["totals"]["lightpaths"] == 4


def test_blocked_says_why_and_exits_3(lit):
    shown = lit.text("compute", A, B, code=3)
    assert shown.startswith("Blocked (no waveband): ") and 'Links in the way: "first"' in shown
    assert "--count 4 would fit" in lit.text("compute", D, A, "--count", "5", code=3)
    blocked = lit.json("compute", "--", D, "-dash", code=3)["blocked"]
    assert (blocked["reason"], blocked["links"]) == ("BLOCK_REASON_NO_WAVELENGTH", ["dark"])


def test_a_request_id_makes_writes_repeatable(ctl):
    compute = ["compute", A, D, "--request-id", "one"]
    first = ctl.json(*compute)
    assert ctl.json(*compute) == first
    release = ["release", first["lightpaths"][0]["id"], "--request-id", "two"]
    assert ctl.json(*release) == ctl.json(*release)
    batch = {"input": lines(["compute", A, B], ["compute", A, B])}
    repeated = ctl.json("batch", "-", "--request-id", "three", **batch)
    assert ctl.json("batch", "-", "--request-id", "three", **batch) == repeated
    assert ctl.json("status")["totals"]["lightpaths"] == 2


def test_show_traces_a_converted_lightpath(lit):
    rows = cells(lit.text("show", lit.ids[3]))
    assert rows[0] == [f"Lightpath {lit.ids[3]}: {A} → {D}, 3 hops, 1 conversion"]
    hops = rows.index(["FROM", "TO", "LINK", "WAVELENGTH"]) + 1
    assert rows[hops : hops + 3] == [
        [A, B, "first", "3"],
        [B, C, "second", "3"],
        [C, D, "third", "2"],
    ]
    assert len(lit.json("show", lit.ids[3])["waveband_paths"]) == 2


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--source", B], [1]),
        (["--destination", C], [2]),
        (["--node", D, "--label", "gold"], [0]),
        (["--link", "first", "--limit", "2"], [0, 2]),
    ],
)
def test_lightpath_filters(lit, flags, expected):
    assert lit.text("list", "lightpaths", "--ids", *flags).split() == [lit.ids[i] for i in expected]


def test_lightpath_table_marks_conversions(lit):
    path = lit.json("show", lit.ids[3])["waveband_paths"][1]["id"]
    assert cells(lit.text("list", "lightpaths", "--waveband-path", path))[1:] == [
        [lit.ids[3], "3", "-", "3,2", "-", f"{A} → {B} → [{C}] → {D}"]
    ]


def test_waveband_paths_come_fullest_first(ctl):
    ctl.run("batch", "-", input=lines(["compute", D, C], ["compute", A, C], ["compute", B, C]))
    assert [row[1:] for row in cells(ctl.text("list", "waveband-paths"))[1:]] == [
        ["0", "2/2", "100%", f"{A} → {B} → {C}"],
        ["0", "1/2", "50%", f"{D} → {C}"],
    ]
    # The lightpath that joins at B does not cross this link, and still counts.
    (path,) = ctl.json("list", "waveband-paths", "--link", "first")["waveband_paths"]
    assert path["fill"] == 1
    assert ctl.json("list", "waveband-paths", "--min-fill", "51")["waveband_paths"] == [path]


def test_waveband_path_filters(lit):
    paths = lit.json("list", "waveband-paths", "--node", D, "--band", "0")["waveband_paths"]
    assert [path["nodes"] for path in paths] == [[A, B, C, D]]
    assert "from 0 to 1" in lit.fails(4, "list", "waveband-paths", "--band", "2")


def test_links_come_fullest_first(lit):
    assert cells(lit.text("list", "links", "--limit", "4"))[1:] == [
        ["second", B, C, "4/4", "2/2", "100%"],
        ["dark", D, "-dash", "0/0", "0/2", "100%"],
        ["dark", "-dash", D, "0/0", "0/2", "100%"],
        ["first", A, B, "3/4", "2/2", "75%"],
        ["... and 4 more"],
    ]
    full = lit.json("list", "links", "--by", "bands", "--min-fill", "100", "--node", B)
    assert [arc["link"] for arc in full["links"]] == ["second", "first"]
    assert lit.json("list", "links", "--link", "third", "--limit", "1")["matching"] == 2


def test_nodes_tell_no_converters_from_unlimited(lit):
    shown = lit.text("list", "nodes", "--limit", "3")
    assert shown.splitlines()[:4] == [
        "NODE               CONVERSIONS  CONVERTERS  FILL  OEO PORTS  OPTICAL PORTS",
        "東京 $(touch x)!             1           2   50%          2              2",
        'St. Mary\'s "Quay"            0           0     -          0              4',
        "Zürich                       0   unlimited     -          0              0",
    ]
    assert lit.json("list", "nodes", "--min-fill", "50")["matching"] == 1
    decomposed = unicodedata.normalize("NFD", A)
    assert [n["node"] for n in lit.json("list", "nodes", "--node", decomposed)["nodes"]] == [A]


@pytest.mark.parametrize(
    "words",
    [
        ["compute", "Zurich", D],
        ["list", "lightpaths", "--node", "Zurich"],
        ["list", "waveband-paths", "--node", "Zurich"],
        ["list", "links", "--node", "zurich"],
        ["list", "nodes", "--node", "Zürch"],
    ],
)
def test_a_near_name_is_suggested_and_refused(lit, words):
    assert 'did you mean "Zürich"?' in lit.fails(4, *words)


def test_a_label_cannot_steer_the_terminal(ctl):
    label = "a\x1b[2J\nb\u202e"
    placed = ctl.text("compute", A, B, "--label", label)
    for shown in (placed, ctl.text("list", "lightpaths"), ctl.text("snapshot")):
        assert "\\u001b[2J" in shown and "\\u202e" in shown and "\x1b" not in shown
    assert ctl.json("list", "lightpaths")["lightpaths"][0]["label"] == label


def test_batch_reports_each_line(ctl, tmp_path):
    orders = "# From Windows\n\n" + lines(
        ["compute", A, B, "--count", "4"],
        ["compute", A, B],
        ["release", "lp-1-1"],
        ["compute", B, A, "--dry-run"],
    )
    (tmp_path / "orders.txt").write_text(orders, "utf-16", newline="\r\n")
    rows = cells(ctl.text("batch", tmp_path / "orders.txt", code=4))
    outcomes = [["3", "placed"]] * 4 + [["4", "blocked"], ["5", "refused"], ["6", "would fit"]]
    assert [row[:2] for row in rows[1:-1]] == outcomes
    assert rows[-1] == ["1 placed, 1 blocked, 1 refused, 1 would fit"]
    again = lines(["compute", A, B], ["release", rows[1][2]])
    assert ctl.text("batch", "-", input=again, code=3).endswith("1 blocked, 1 released\n")


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (b"compute A", ":2: the following arguments are required: DESTINATION"),
        (b"compute L'Aquila B", ":2: a quote or backslash is left open"),
        (b"compute Z\xfcrich B", ":2: this is not UTF-8"),
    ],
)
def test_a_malformed_batch_is_not_sent(lit, tmp_path, bad, cause):
    (tmp_path / "orders").write_bytes(f"release {lit.ids[0]}\n".encode() + bad)
    assert cause in lit.fails(1, "batch", tmp_path / "orders")
    assert lit.json("status")["revision"] == 4


def test_the_printed_command_does_the_same_in_a_shell(ctl, tmp_path):
    command = ctl.text("compute", B, C, "--label", "`id`\n'", "--print-command")
    assert ctl.json("status")["revision"] == 0
    reply = json.loads(subprocess.check_output(["sh", "-c", command], cwd=tmp_path))
    (lightpath,) = reply["lightpaths"]
    assert [lightpath[key] for key in ("source", "destination", "label")] == [B, C, "`id`\n'"]
    assert not (tmp_path / "x").exists()


def test_every_rpc_has_a_command_and_every_64_bit_field_is_a_number():
    protos = "".join(path.read_text() for path in ROOT.glob("proto/bandway/v1/*.proto"))
    code = "".join(path.read_text() for path in ROOT.glob("client/bandwayctl/**/*.py"))
    rpcs = set(re.findall(r"^\s*rpc (\w+)", protos, re.M))
    assert rpcs == set(re.findall(r'\.(?:call|write|stream)\(\s*"(\w+)"', code))
    policies = set(re.findall(r"^\s*POLICY_(\w+) =", protos, re.M)) - {"UNSPECIFIED"}
    offered = re.findall(r"\w+", re.search(r"^POLICIES = (.*)", code, re.M)[1])
    assert {policy.lower() for policy in policies} == set(offered)
    # What messages.py takes for granted.
    wide = re.findall(
        r"(?:int|fixed)64 (\w+) =", re.sub(r"message RequestCounts [^}]*", "", protos)
    )
    assert wide and all(name.endswith(("epoch", "revision")) for name in wide)
    assert "map<" not in protos


def test_the_counts_of_requests_are_numbers(start_daemon):
    daemon = start_daemon("--network", "europe85")
    daemon.compute("Lisbon", "Porto")
    status = json.loads(Ctl(daemon.target).text("--json", "status"))
    assert status["requests"] == {"placed": 1, "blocked": 0}
