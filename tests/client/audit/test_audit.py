"""`bandway audit`, as its users run it."""

import csv
import io
import json
import random
import signal
from types import SimpleNamespace

import pytest
from google.protobuf.json_format import MessageToJson
from support.browser import Browser
from support.daemon import Daemon
from support.dry_runs import dry_run_of, outcome_of, outcomes_in
from support.tool import Tool, finish

HOSTILE = "=1+1</title><img src=x>\"'&amp;"
LABEL = f"{HOSTILE}\n\x1b[2J\u202e"
RING = [f"n{i}" for i in range(6)]


def mesh():
    """A ring with chords, two ducts, a spur, few converters, and signal data."""
    ends = [(RING[i - 1], RING[i]) for i in range(6)]
    ends += [("n0", "n3"), ("n1", "n4"), ("n2", "n5"), ("n2", HOSTILE)]
    ducts = {0: ["east"], 6: ["east"], 2: ["west"], 7: ["west"]}
    links = [
        {"name": f"{a}-{b}", "a": a, "b": b, "length_km": 100 + 70 * (i % 4)}
        | {"srlgs": ducts.get(i, []), "gsnr_ab_db": 22, "gsnr_ba_db": 23}
        for i, (a, b) in enumerate(ends)
    ]
    modes = [
        {"name": "100G", "rate_gbps": 100, "required_gsnr_db": 10},
        {"name": "400G", "rate_gbps": 400, "required_gsnr_db": 18.5},
    ]
    return {
        "name": HOSTILE,
        "wavelengths": 12,
        "band_size": 2,
        "nodes": [{"name": name, "converters": 2} for name in (*RING, HOSTILE)],
        "links": links,
        "signal": {"symbol_rate_gbaud": 32, "modes": modes},
    }


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    """A daemon under `balanced` after a bad night, its snapshot, and a whole audit of it."""
    folder = tmp_path_factory.mktemp("audit")
    (folder / "mesh.json").write_text(json.dumps(mesh()))
    daemon = Daemon("--network", folder / "mesh.json", "--policy", "balanced", log=folder / "log")
    daemon.compute("n0", HOSTILE, label=LABEL, priority=9)
    daemon.compute("n3", "n4", pinned=True)
    dice = random.Random(1)
    kinds = [{}, {"symmetric": True}, {"protection": "PROTECTION_LINK"}, {"mode": "400G"}, {}]
    for i in range(30):
        terms = kinds[i % 5] | {"priority": i % 3, "pinned": i % 7 == 0}
        daemon.compute(*dice.sample(RING, 2), **terms)
    daemon.call("SetLinkState", links=["n3-n4"], state="LINK_STATE_DOWN", restore=True)
    daemon.call("SetLinkState", links=["n2-n5"], maintenance=True)
    (folder / "backup.json").write_text(MessageToJson(daemon.snapshot()))
    tool = Tool("audit", daemon.target)
    files = ("--csv-dir", folder / "csv", "--report", folder / "audit.html")
    audit = tool.json("--pairs", "--threads", 3, *files)
    yield SimpleNamespace(daemon=daemon, tool=tool, folder=folder, audit=audit)
    assert daemon.stop() == 0


def dry_run(live, *cuts):
    return live.daemon.send("SetLinkState", dry_run_of(*cuts))


def test_every_cut_is_the_daemons_dry_run(live):
    outcomes = outcomes_in(live.audit)
    assert len(outcomes) == 10 + 2 + 7
    for cut in live.audit["cuts"]:
        reply = dry_run(live, (cut["kind"], cut["name"]))
        assert outcomes[cut["kind"], cut["name"]] == outcome_of(reply), cut
        assert cut["dark"] + cut["ends_there"] + cut["was_dark"] == reply.circuits_down
        assert cut["unprotected"] == reply.circuits_unprotected
    assert len({hit["fate"] for hit in live.audit["hits"]}) == 6
    assert len({hit["reason"] for hit in live.audit["hits"]}) > 4


def test_a_pair_is_the_daemons_dry_run(live):
    assert live.audit["pairs_tried"] == live.audit["pairs_possible"] > 100
    assert len(live.audit["pairs"]) > 10
    for pair in live.audit["pairs"][::5]:
        reply = dry_run(
            live, *((pair[f"{n}_kind"], pair[f"{n}_name"]) for n in ("first", "second"))
        )
        assert pair["dark"] + pair["ends_there"] + pair["was_dark"] == reply.circuits_down
        for hit in (it for it in live.audit["pair_hits"] if it["rank"] == pair["rank"]):
            assert outcome_of(reply)[hit["circuit"]] == ("down", hit["reason"], hit["message"])


def test_it_changes_nothing(live):
    assert MessageToJson(live.daemon.snapshot()) == (live.folder / "backup.json").read_text()


def test_a_snapshot_on_one_thread_gives_the_same(live):
    flags = ("--snapshot", live.folder / "backup.json", "--pairs", "--threads", 1)
    assert (live.audit["policy"], live.audit["policy_from"]) == ("balanced", "daemon")
    assert live.tool.json(*flags, "--policy", "balanced") == live.audit | {"policy_from": "flag"}


def test_the_policy_matters_and_is_told(live):
    flags = ("--only", "cuts", "--json")
    assumed = live.tool.json("--snapshot", live.folder / "backup.json", "--only", "cuts")
    assert (assumed["policy"], assumed["policy_from"]) == ("wrwa", "default")
    assert assumed["hits"] != live.audit["hits"]
    assert "detours" not in assumed
    done = live.tool.run(*flags, "--policy", "wrwa")
    assert "the daemon restores by the policy balanced" in done.stderr
    assert json.loads(done.stdout)["hits"] == assumed["hits"]


def test_who_could_go_home_is_as_the_daemon_plans(live):
    plan = live.daemon.call("PlanMoves", home=True)
    staying = [leg for leg in live.audit["away"] if not leg["can_go_home"]]
    assert len(staying) == len(plan.stays_away) > 0


def test_the_flags_of_each_part_take_effect(live):
    cuts = ("--kinds", "srlg,link", "--pairs", "--max-pairs", 7)
    growth = ("--growth", 300, "--runs", 2, "--upgrades", 1)
    audit = live.tool.json(*cuts, "--detour", 1000, "--spare-db", 0, *growth)
    assert {cut["kind"] for cut in audit["cuts"]} == {"link", "srlg"}
    assert audit["pairs_tried"] == 7
    assert live.audit["detours"] and not audit["detours"]
    assert live.audit["weak_signals"] and not audit["weak_signals"]
    assert audit["growth"]["requests"] == 3 * (audit["circuits"] - len(audit["left_out"]))
    assert len(audit["growth"]["blocked_by_run"]) == 2
    assert sorted(it["kind"] for it in audit["upgrades"]) == ["converters", "link"]
    reseeded = live.tool.json("--only", "growth", *growth, "--seed", 2)
    assert reseeded["blocking"] != audit["blocking"]


def test_each_table_is_a_csv_file_in_which_names_stay_text(live):
    tables = {name: rows for name, rows in live.audit.items() if isinstance(rows, list)}
    assert {path.stem for path in (live.folder / "csv").iterdir()} == set(tables)
    for name, rows in tables.items():
        with (live.folder / f"csv/{name}.csv").open(newline="") as file:
            assert [list(row) for row in csv.DictReader(file)] == [list(row) for row in rows]
    printed = live.tool.run("--csv", "exposed").stdout
    assert printed == (live.folder / "csv/exposed.csv").read_text()
    first = next(csv.DictReader(io.StringIO(printed)))
    assert (first["label"], first["destination"]) == (f"'{LABEL}", f"'{HOSTILE}")


def test_the_tables(live):
    text = live.tool.run("--top", 2, "--pairs", "--max-pairs", 5).stdout
    links = text.split("The worst cuts of a link\n")[1].split("\n\n")[0].splitlines()
    assert links[1].split()[1:4] == [*f"n2-{HOSTILE}".split(), "1"]
    assert links[3].endswith("more: --csv cuts has them all.")
    for phrase in (
        "balanced, as the daemon does",
        "dark already",
        "the likeliest 5",
        "Short of GSNR",
    ):
        assert phrase in " ".join(text.split())
    assert "\\u001b[2J\\u202e" in text and set(text).isdisjoint("\x1b\u202e")


def test_the_page(live):
    browser = Browser()
    try:
        browser.open(live.folder / "audit.html")
        assert browser.texts("h1") == [f"Audit of {HOSTILE}"]
        assert browser.texts("h2") == ["Single cuts", "Pairs of cuts", "Circuits", "Growth"]
        assert HOSTILE in browser.texts(".names text")
        assert not browser.all("img, script, details[open]")
        browser.all("a[href='#cut-1'] text")[0].click()
        (summary,) = browser.texts("details[open] summary")
        assert live.audit["cuts"][0]["name"] in summary
        assert set(browser.requests()) == {(live.folder / "audit.html").as_uri()}
        assert browser.complaints() == []
    finally:
        browser.driver.quit()


def test_a_network_with_nothing_lit(start_daemon, write_network, tmp_path):
    tool = Tool("audit", start_daemon("--network", write_network()).target)
    text = tool.run("--pairs", "--report", tmp_path / "page.html").stdout
    assert "0 of 3 links, 0 of 4 nodes" in text and "no traffic to grow" in text
    assert "nan" not in (tmp_path / "page.html").read_text()
    assert "no signal data" in tool.fails("--spare-db", 2)


def test_ctrl_c_keeps_the_finished_parts_and_writes_no_file(live, tmp_path):
    endless = ("--growth", 10_000, "--runs", 1000, "--threads", 1)
    process = live.tool.start(*endless, "--json", "--report", tmp_path / "page.html")
    assert any(line.startswith("Growing") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    done = finish(process, code=1)
    audit = json.loads(done.stdout)
    assert audit["interrupted"] and audit["cuts"] == live.audit["cuts"] and "growth" not in audit
    assert "interrupted" in done.stderr and not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        ("--only cut", 2, '"cut"'),
        ("--only cuts --growth 50", 2, "--growth is for the part growth, which --only leaves out"),
        ("--csv cuts --detour 2", 2, "which --csv cuts leaves out"),
        ("--csv pairs", 2, "needs --pairs"),
        ("--csv cuts --pairs", 2, "leave out --pairs"),
        ("--csv away --only cuts", 2, "needs circuits in --only"),
        ("--max-pairs 5", 2, "--pairs"),
        ("--json --top 3", 2, "JSON and CSV have every row"),
        ("--snapshot broken.json --timeout 1", 2, "--timeout"),
        ("--snapshot broken.json", 1, "broken.json: not a whole snapshot"),
        ("--snapshot broken.json --report broken.json", 1, "already an input"),
        ("--csv-dir broken.json", 1, "cannot make the folder"),
    ],
)
def test_refusals(closed_port, tmp_path, flags, code, message):
    (tmp_path / "broken.json").write_text("{")
    assert message in Tool("audit", closed_port).fails(*flags.split(), code=code, cwd=tmp_path)
