"""The daemon's network file: its flags, and stores made when it was read in another way."""

import json
import shlex

import pytest
from google.protobuf.json_format import MessageToDict
from support.api import ROOT
from support.ctl import Ctl, install_grpcurl
from support.daemon import refusal
from support.etcd import Cluster

SPELLINGS = ROOT / "tests/client/inspect/spellings"
DIFFERS = "the network file now reads differently; serving the stored network"
LACKS = "the stored network lacks a correction"
REFUSED = "the network file is now refused; serving the stored network"


def link(name, length_km=None, *srlgs):
    a, b = name.split("-")
    return {"name": name, "a": a, "b": b, "length_km": length_km, "srlgs": srlgs}


def triangle(*facts):
    names = ("Ash-Birch", "Ash-Cedar", "Cedar-Birch")
    return [link(name, 10, *srlgs) for name, srlgs in zip(names, facts, strict=True)]


# The links that release 0.1.0 made of each file.
MISREAD = {
    "srlg-python-list.csv": triangle(["['duct-1'", "'duct-2']"], ["['duct-2']"], ["[]"]),
    "srlg-spaces.csv": triangle(["101 102"], ["102"], []),
    "srlg-long-name.csv": triangle([], [], []),
    "unit-column.csv": [link("Ash-Birch", 4200), link("Birch-Cedar", 12), link("Cedar-Ash", 10)],
    "header-as-link.csv": [link("Side A-Side Z"), link("Ash-Birch"), link("Birch-Cedar")],
    "one-reverse-missing.txt": [
        link(f"{a}-{b}", int(km))
        for a, b, km in map(
            str.split, (SPELLINGS / "one-reverse-missing.txt").read_text().splitlines()
        )
    ],
}


@pytest.fixture
def make_store(start_daemon, tmp_path):
    """Makes a store as the release did of `file`, and gives the flags for both."""

    def make(file, links=None, nodes=None, store=("--data-dir", tmp_path / "state")):
        links = MISREAD[file.name] if links is None else links
        nodes = nodes or sorted({one[end] for one in links for end in "ab"})
        network = {"name": file.stem, "nodes": [{"name": name} for name in nodes], "links": links}
        (tmp_path / "misread.json").write_text(json.dumps(network))
        daemon = start_daemon("--network", tmp_path / "misread.json", *store)
        daemon.wait_for_event("loaded")
        assert daemon.stop() == 0
        return ("--network", file, *store)

    return make


def network_of(daemon):
    return MessageToDict(daemon.snapshot().network)


@pytest.mark.parametrize("file", MISREAD)
def test_a_store_starts_and_its_log_has_the_commands_that_correct_it(
    file, make_store, start_daemon
):
    flags = make_store(SPELLINGS / file)
    daemon = start_daemon(*flags)
    right = network_of(start_daemon("--network", SPELLINGS / file))
    assert daemon.events(DIFFERS) and network_of(daemon) != right

    install_grpcurl()
    for event in daemon.events(LACKS):
        Ctl(daemon.target).run(*shlex.split(event["to_apply"])[1:])
    assert network_of(daemon) == right
    assert daemon.stop() == 0
    assert not start_daemon(*flags).events(DIFFERS)


def test_a_link_that_was_taken_for_a_header_can_be_added(make_store, start_daemon, tmp_path):
    file = tmp_path / "letters.txt"
    file.write_text("A B {'length': 5, 'srlgs': ['x y']}\nB C {'length': 7}\n")
    daemon = start_daemon(*make_store(file, [link("B-C")]))
    assert [event["to_apply"].split(" ", 2)[2] for event in daemon.events(LACKS)] == [
        "add-node A",
        "add-link A-B A B",
        "set-link A-B --srlg='x y'",
        "set-link A-B --length-km 5",
        "set-link B-C --length-km 7",
    ]


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("from to srlgs\nAsh Elm d1;d2\n", ["Ash Elm d1-d2"]),
        (",A,B,C\nA,0,10,20\nB,10,0,0\nC,20,0,0\n", ["0-10", "10-0", "20-0"]),
    ],
)
def test_a_store_of_rows_that_were_split_wrongly_starts(
    text, links, make_store, start_daemon, tmp_path
):
    file = tmp_path / "rows.txt"
    file.write_text(text)
    daemon = start_daemon(*make_store(file, [link(name) for name in links]))
    assert [event["to_apply"] for event in daemon.events(LACKS)] == [
        "only a new store can take this"
    ]


def test_a_store_starts_though_its_file_is_now_refused(make_store, start_daemon, tmp_path):
    file = SPELLINGS / "gnpy-one-way.json"
    assert "no link is left" in refusal("--network", file, "--data-dir", tmp_path / "state")
    assert not (tmp_path / "state").exists()

    flags = make_store(file, [], "ABC")
    assert "no link is left" in refusal(*flags, "--wavelengths", 8)
    assert "no link is left" in refusal(*flags, "--converters", 8)
    daemon = start_daemon(*flags)
    assert "no link is left" in daemon.events(REFUSED)[0]["error"]
    assert daemon.status().network.nodes == 3


def test_a_store_starts_though_its_format_is_now_refused(make_store, start_daemon, tmp_path):
    file = tmp_path / "multiline.adjlist"
    file.write_text("Ash 2\nElm {'length': 5}\nOak {'length': 7}\nElm 0\nOak 0\n")
    rows = [row.replace(" ", "-", 1) for row in file.read_text().splitlines()]
    daemon = start_daemon(*make_store(file, [link(row) for row in rows]))
    assert "multiline adjacency list" in daemon.events(REFUSED)[0]["error"]


def test_a_store_in_etcd_starts_too(make_store, start_daemon, tmp_path):
    with Cluster(tmp_path, size=1) as cluster:
        store = ("--etcd", cluster.start().targets)
        daemon = start_daemon(*make_store(SPELLINGS / "srlg-spaces.csv", store=store))
        daemon.wait_for_event("leading")
        assert '"101", "102" instead of "101 102"' in daemon.events(LACKS)[0]["difference"]
        assert daemon.stop() == 0


def test_another_network_is_still_refused(make_store, tmp_path):
    file = tmp_path / "srlg-spaces.csv"
    flags = make_store(file)
    text = (SPELLINGS / file.name).read_text()
    for other in (
        text + "Birch,Elm,10,\n",
        text + "Ash,Birch,10,\n",
        text.replace("Cedar,Birch,10,\n", ""),
        text.replace("Cedar", "Elm"),
        text.replace("Birch,10,101", "Birch,11,101"),
        text.replace("Cedar,10,102", "Cedar,10,103"),
    ):
        file.write_text(other)
        assert "the network given differs" in refusal(*flags), other
    file.write_text("source,target\nElm,Elm\n")
    assert "no link is left" in refusal(*flags)

    file.write_text(text)
    assert "8 wavelengths instead of 64" in refusal(*flags, "--wavelengths", 8)
    assert "differs" in refusal(*flags, "--columns", "length=length_km")
    assert "differs" in refusal("--network", file.rename(tmp_path / "other.csv"), *flags[2:])

    native = tmp_path / "misread.json"
    native.write_text(native.read_text().replace('"101 102"', '"101", "102"'))
    assert "differs" in refusal("--network", native, *flags[2:])
    native.write_text(native.read_text().replace('"links"', '"lnks"'))
    assert "unknown key" in refusal("--network", native, *flags[2:])


def test_the_grid_flags_must_match_the_store(start_daemon, tmp_path):
    store = ("--data-dir", tmp_path / "state")
    flags = ("--network", "europe85", "--first-channel-ghz", 191_300, "--spacing-ghz", 75, *store)
    daemon = start_daemon(*flags)
    assert network_of(daemon)["grid"] == {"firstChannelGhz": 191_300, "spacingGhz": 75}
    assert daemon.stop() == 0
    assert "the grid differs" in refusal(*store, "--spacing-ghz", 50)
    assert "the grid differs" in refusal(*store, "--first-channel-ghz", 191_350)
    start_daemon(*flags)


def test_the_daemon_warns_of_lengths_and_of_the_grid(start_daemon):
    daemon = start_daemon("--network", SPELLINGS / "metres.gml", "--wavelengths", 96)
    lengths, grid = (event["warning"] for event in daemon.events("in the network file"))
    assert "metres" in lengths and "--first-channel-ghz 191300" in grid


@pytest.mark.parametrize(
    "value",
    [
        '"source=Origem,destination=Destino,length=Distância (km)"',
        '["source=Origem", "destination=Destino", "length=Distância (km)"]',
        "source=Origem,destination=Destino,length=Distância (km)",
    ],
)
def test_columns_may_be_in_the_file_of_settings(value, start_daemon, tmp_path):
    settings = tmp_path / "bandwayd.conf"
    settings.write_text(f"columns = {value}\n")
    assert "--network" in refusal("--config", settings, "--data-dir", tmp_path / "state")
    daemon = start_daemon("--config", settings, "--network", SPELLINGS / "portuguese-header.csv")
    assert [one["lengthKm"] for one in network_of(daemon)["links"]] == [100, 10]
