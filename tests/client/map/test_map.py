"""`bandway map`, and its page in Chromium."""

import itertools
import json
import math
import os
import pty
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from google.protobuf.json_format import MessageToJson
from selenium.webdriver import Keys
from support import signal_line
from support.daemon import Daemon
from support.tool import Tool

HOSTILE_NAMES = [
    "</script><script>window.broken=1</script>",
    "<img src=x onerror=window.broken=1>",
    "<!--<script>",
    "{{script}}{{data}}",
    "\"'&amp; #a=b+c%20\\",
    "__proto__",
    "ירושלים 🌍",
]


@pytest.fixture
def tool(closed_port):
    return Tool("map", closed_port)


@pytest.fixture
def show(browser, tool, tmp_path):
    """Draws a map with the given flags, and opens it."""

    def draw_and_open(*flags):
        tool.run(*flags, "--output", tmp_path / "map.html")
        browser.open(tmp_path / "map.html")

    return draw_and_open


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The map and the snapshot of a daemon that has made steps 1 to 4 of the worked example."""
    folder = tmp_path_factory.mktemp("example")
    places = {"A": (50, 0), "B": (50, 4), "C": (50, 8), "D": (53, 11), "Zürich": (47, 8)}
    network = {
        "name": "example",
        "wavelengths": 4,
        "band_size": 2,
        "nodes": [{"name": n, "latitude": y, "longitude": x} for n, (y, x) in places.items()],
        "links": [{"name": a + b, "a": a, "b": b} for a, b in ("AB", "BC", "CD")]
        + [{"name": "spur", "a": "C", "b": "Zürich", "unavailable_wavelengths": [3]}],
    }
    (folder / "network.json").write_text(json.dumps(network))
    daemon = Daemon("--network", folder / "network.json", log=folder / "log")
    try:
        for step, pair in enumerate(("AD", "BD", "AC", "AD"), 1):
            daemon.compute(*pair, label=f"step{step}")
        Tool("map", daemon.target).run("--output", folder / "map.html")
        return SimpleNamespace(page=folder / "map.html", snapshot=daemon.snapshot())
    finally:
        daemon.stop()


def band_grids(browser):
    """The state of each wavelength, band by band, in each direction of the chosen link."""
    return browser.evaluate("""[...document.querySelectorAll('.direction')].map((direction) =>
        [...direction.querySelectorAll('.band')].map((band) =>
            [...band.querySelectorAll('.cell')].map((cell) => cell.classList[1]).join(' ')))""")


def assert_names_are_readable(browser, at_least):
    labels = browser.evaluate("painter.labels.map((it) => [it.x, it.y, it.width, it.height])")
    assert len(labels) >= at_least
    for (x, y, width, height), (x2, y2, width2, height2) in itertools.combinations(labels, 2):
        assert x + width <= x2 or x2 + width2 <= x or y + height <= y2 or y2 + height2 <= y


def test_the_overview_has_the_daemons_totals_and_north_is_up(browser, example):
    browser.open(example.page)
    assert browser.texts(".tiles b") == ["4", "3", "2", "6"]
    assert "revision 4" in browser.texts("#subtitle")[0]
    places = browser.places()
    assert places["A"][0] < places["B"][0] and places["D"][1] < places["C"][1] < places["Zürich"][1]
    assert_names_are_readable(browser, 5)


def test_links_are_coloured_by_use_in_wavelengths_or_bands(browser, example):
    def levels(*ends):
        colours = browser.colours_near(browser.middle(*ends))
        return [level for level in range(6) if browser.colour(f"use-{level}") in colours]

    browser.open(example.page)
    assert (levels("A", "B"), levels("B", "C"), levels("C", "Zürich")) == ([0, 3], [0, 5], [0])
    browser.all("#measures label")[1].click()
    assert levels("A", "B") == [0, 5]


def test_clicking_a_link_shows_its_bands(browser, example):
    browser.open(example.page)
    browser.click("A", "B")
    assert browser.texts("h4") == ["A → B", "B → A"]
    assert band_grids(browser) == [["lit spare", "lit lit"], ["free free", "free free"]]
    browser.click("C", "Zürich")
    assert band_grids(browser) == [["free free", "free unavailable"]] * 2
    browser.driver.back()
    assert browser.texts("h2") == ["AB"]


def test_a_lit_wavelength_leads_to_the_trace_of_its_lightpath(browser, example):
    def diamonds():
        colour = browser.colour("conversion")
        return [name for name in "ABCD" if colour in browser.colours_near(browser.middle(name))]

    converted = example.snapshot.lightpaths[3]
    browser.open(example.page, "#link=AB")
    assert diamonds() == []
    browser.all("a.cell")[-1].click()
    assert browser.texts(".segment > p:first-child") == ["A → B → C", "C → D"]
    assert browser.texts("#panel .conversion") == ["Converted at C"]
    assert browser.driver.current_url.endswith(f"#lightpath={converted.id}")
    assert diamonds() == ["C"]
    for segment, text in zip(converted.segments, browser.texts(".segment"), strict=True):
        assert f"Wavelength {segment.wavelength}, {segment.frequency_ghz / 1000:g} THz" in text
        assert f"Band {segment.band} of {segment.waveband_path_id}" in text

    browser.all(".segment a[href^='#waveband-path']")[0].click()
    assert "Band 1: wavelengths 2 to 3" in browser.texts(".segment")[0]
    assert len(browser.all(".row[href^='#lightpath']")) == 2


def test_what_is_down_is_marked_and_listed(browser, show, start_daemon, write_network):
    daemon = start_daemon("--network", write_network())
    (cut,) = daemon.compute("A", "C").lightpaths
    daemon.compute("C", "D")
    daemon.call("SetLinkState", links=["A-B"], state="LINK_STATE_DOWN")
    daemon.call("SetLinkState", links=["C-D"], state="LINK_STATE_DRAINING")
    show("--target", daemon.target)
    red = browser.colour("use-5")
    marked = [
        ends for ends in ("AB", "BC", "CD") if red in browser.colours_near(browser.middle(*ends))
    ]
    assert marked == ["AB"]
    assert browser.texts(".banner") == ["1 circuit is out."]
    assert browser.texts("#panel .row")[:3] == ["A-Bdown", "C-Ddraining", "A → Cpriority 0"]
    browser.all("#panel .row")[2].click()
    browser.all("#panel .row")[0].click()
    assert browser.driver.current_url.endswith(f"#lightpath={cut.id}")
    assert browser.texts(".state") == ["It is down."]


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    """The map of a square A B C D after a cut of A-B, with a spur to E that is in maintenance."""
    folder = tmp_path_factory.mktemp("night")
    places = {"A": (52, 0), "B": (52, 6), "C": (48, 6), "D": (48, 0), "E": (48, 11)}
    network = {
        "wavelengths": 16,
        "band_size": 1,
        "nodes": [{"name": n, "latitude": y, "longitude": x} for n, (y, x) in places.items()],
        "links": [
            {"name": a + b, "a": a, "b": b, "length_km": 100}
            for a, b in ("AB", "BC", "CD", "DA", "CE")
        ],
    }
    (folder / "network.json").write_text(json.dumps(network))
    daemon = Daemon("--network", folder / "network.json", log=folder / "log")
    try:
        daemon.compute("A", "B", label="lab", pinned=True)
        daemon.compute("A", "B", label=HOSTILE_NAMES[1], pinned=True, priority=9)
        daemon.compute("A", "B", label="bank", protection="PROTECTION_LINK", bidirectional=True)
        daemon.compute("A", "B", label="shop")
        daemon.compute("C", "E", label="far", constraints={"max_length_km": 150})
        daemon.call("UpdateNetwork", update={"set_links": [{"link": "CE", "length_km": 200}]})
        daemon.call("SetLinkState", links=["CE"], maintenance=True)
        daemon.call("SetLinkState", links=["AB"], state="LINK_STATE_DOWN", restore=True)
        Tool("map", daemon.target).run("--output", folder / "map.html")
        return folder / "map.html"
    finally:
        daemon.stop()


def choose_row(browser, start):
    next(row for row in browser.all("#panel .row") if row.text.startswith(start)).click()


def test_the_overview_tells_of_circuits_worst_first(browser, night):
    browser.open(night)
    assert browser.texts(".banner") == ["2 circuits are out and 1 has lost its protection."]
    out = [f"{HOSTILE_NAMES[1]} A → Bpinned · priority 9", "lab A → Bpinned · priority 0"]
    assert list(browser.sections().items())[:5] == [
        ("Links that are not up", ["ABdown", "CEdraining, in maintenance"]),
        ("Circuits that are out", out),
        ("Circuits that have lost their protection", ["bank A → Bpriority 0"]),
        ("Circuits that break a term", ["far C → Epriority 0"]),
        ("Circuits away from home", ["shop A → Bpriority 0"]),
    ]
    assert browser.sections()["Pinned circuits"] == out
    amber = browser.colour("conversion")
    ringed = [it for it in ("AB", "CE") if amber in browser.colours_near(browser.middle(*it), 11)]
    assert ringed == ["CE"]
    browser.click("A", "B")
    assert browser.sections()["Circuits on it"] == [*out, "bank A → Bpriority 0"]
    choose_row(browser, "<img")
    assert browser.evaluate("[window.broken, document.images.length]") == [None, 0]


def test_a_circuit_shows_its_legs(browser, night):
    def ribbons(*ends):
        colours = browser.colours_near(browser.middle(*ends), 14)
        return [leg for leg in (0, 1) if browser.colour(f"path-{leg}") in colours]

    browser.open(night)
    choose_row(browser, "bank")
    assert browser.texts("#panel h3") == ["Working leg", "Backup leg"]
    assert browser.texts(".segment > p:first-child") == ["A → B", "A → D → C → B"]
    assert browser.texts(".state") == ["It has lost its protection.", "It is down."]
    assert (ribbons("A", "B"), ribbons("D", "C"), ribbons("C", "E")) == ([0], [1], [])
    address = browser.driver.current_url
    browser.all("#panel .row")[3].click()
    assert browser.texts("h2") == ["B → A"]
    browser.all("#panel a[href^='#circuit']")[0].click()
    assert browser.driver.current_url == address
    browser.press(Keys.ESCAPE, "/", "bank", Keys.ENTER)
    assert browser.driver.current_url == address


def test_a_circuit_shows_its_home_and_what_it_breaks(browser, night):
    def is_dashed():
        x, y = browser.middle("A", "B")
        return browser.colour("text") in browser.colours_near((x - 60, y), 8)

    browser.open(night)
    assert not is_dashed()
    choose_row(browser, "shop")
    assert browser.texts(".home p") == [
        "Away from its home: A → B",
        "Wavelength 3 · its home is down",
    ]
    assert is_dashed()
    browser.press(Keys.ESCAPE)
    choose_row(browser, "far")
    assert "200" in browser.texts(".violation")[0]


def test_search_ignores_accents_and_finds_labels(browser, example):
    browser.open(example.page)
    browser.press("/", "zurich", Keys.ENTER)
    assert browser.texts("h2") == ["Zürich"]
    browser.press("/", "step2", Keys.ENTER)
    assert browser.texts("h2") == ["B → D"]
    assert "Joins a band that starts at A" in browser.texts(".segment")[0]
    browser.press(Keys.ESCAPE)
    assert len(browser.all(".tiles b")) == 4


def test_an_address_that_names_nothing_says_so(browser, example):
    browser.open(example.page, "#lightpath=lp-gone-7")
    assert browser.texts(".missing") == ["This map has no lightpath lp-gone-7."]


def test_zoom_and_pan(browser, example):
    browser.open(example.page)
    whole = browser.places()
    browser.press("+")
    closer = browser.places()
    assert math.dist(closer["A"], closer["D"]) > 1.5 * math.dist(whole["A"], whole["D"])
    browser.all("#map")[0].send_keys(Keys.LEFT)
    assert browser.places()["A"][0] > closer["A"][0]
    browser.press("0")
    assert browser.places() == whole


def test_the_page_asks_for_nothing_but_itself(browser, example):
    browser.open(example.page)
    browser.click("A", "B")
    browser.all("a.cell")[0].click()
    asked = [url for url in browser.requests() if not url.startswith("data:")]
    assert asked == [example.page.as_uri()]


@pytest.mark.parametrize("snake_case", [True, False])
def test_a_saved_snapshot_gives_the_same_page(tool, example, tmp_path, snake_case):
    saved = tmp_path / "snapshot.json"
    saved.write_text(MessageToJson(example.snapshot, preserving_proto_field_name=snake_case))
    assert tool.run("--snapshot", saved).stdout == example.page.read_text()


def test_a_damaged_snapshot_is_refused_and_the_old_map_is_kept(tool, example, tmp_path):
    saved, page = tmp_path / "snapshot.json", tmp_path / "map.html"
    page.write_text("old")
    whole = MessageToJson(example.snapshot)
    for damaged in ("", whole[:-200], whole.replace('"wavelength": 3', '"wavelength": 2')):
        saved.write_text(damaged)
        assert "snapshot.json" in tool.fails("--snapshot", saved, "--output", page)
    assert page.read_text() == "old"


def test_bad_flags_and_outputs(tool, write_network, tmp_path, closed_port):
    network = write_network()
    assert "--snapshot" in tool.fails("--network", network, "--snapshot", network, code=2)
    assert "--target" in tool.fails("--network", network, "--target", closed_port, code=2)
    assert "--network" in tool.fails("--wavelengths", 8, code=2)
    assert "already an input" in tool.fails("--network", network, "--output", network)
    assert "nowhere" in tool.fails("--network", network, "--output", tmp_path / "nowhere/map.html")
    screen, terminal = pty.openpty()
    assert "--output map.html" in tool.fails("--network", network, stdout=terminal)
    os.close(screen)
    os.close(terminal)


def test_hostile_names_stay_text(browser, show, start_daemon, write_network):
    names, markup = HOSTILE_NAMES, HOSTILE_NAMES[1]
    links = [{"name": a, "a": a, "b": b, "srlgs": [markup]} for a, b in itertools.pairwise(names)]
    network = write_network(name=markup, nodes=[{"name": name} for name in names])
    network.write_text(json.dumps(json.loads(network.read_text()) | {"links": links}))
    daemon = start_daemon("--network", network)
    daemon.compute(names[0], names[-1], label=markup)
    show("--target", daemon.target)

    def assert_harmless():
        assert browser.evaluate("[window.broken, document.images.length]") == [None, 0]

    assert browser.driver.title == f"{markup} · Bandway map"
    for name in names:
        browser.click(name)
        browser.driver.refresh()  # The name comes back by way of the address.
        assert browser.texts("h2") == [name]
        assert_harmless()
    browser.point_at(browser.middle(*names[1:3]))
    assert browser.texts("#tip b") == [markup]
    browser.click(*names[1:3])
    assert f"Shared risks: {markup}" in browser.texts("#panel p")
    assert_harmless()
    browser.all("a.cell")[0].click()
    assert browser.texts(".segment > p:first-child") == [" → ".join(names)]
    browser.press("/", "<img")
    assert f"{markup}Node" in browser.texts("#matches .row")
    assert_harmless()


def test_a_network_without_coordinates_is_laid_out(browser, show, write_network):
    ring = " ".join(f"n{i}-n{(i + 1) % 12}" for i in range(12))
    show("--network", write_network(f"{ring} x-y"))
    places = browser.places()
    width, height = browser.evaluate("[canvas.clientWidth, canvas.clientHeight]")
    assert all(0 < x < width and 0 < y < height for x, y in places.values())
    assert min(itertools.starmap(math.dist, itertools.combinations(places.values(), 2))) > 40
    assert math.dist(places["n0"], places["n6"]) > 3 * math.dist(places["n0"], places["n1"])
    assert_names_are_readable(browser, 14)
    browser.click("n3", "n4")
    assert browser.texts("h2") == ["n3-n4"]


def test_750_nodes_stay_readable(browser, show):
    if not os.environ.get("BANDWAY_CORPUS"):
        pytest.skip("BANDWAY_CORPUS is not set")
    show("--network", Path(os.environ["BANDWAY_CORPUS"]) / "zoo/Kdl.gml")
    assert len(browser.places()) == 754
    assert_names_are_readable(browser, 40)
    browser.press("/", "Indianapolis", Keys.ENTER)
    assert "Indianapolis" in browser.evaluate("painter.labels.map((label) => label.text)")
    assert_names_are_readable(browser, 30)


def test_modes_gsnrs_and_margins(browser, show, start_daemon, tmp_path, example):
    (tmp_path / "network.json").write_text(json.dumps(signal_line.NETWORK))
    daemon = start_daemon("--network", tmp_path / "network.json")
    daemon.compute("A", "B", label="calm")
    fast = daemon.compute("A", "C", mode=signal_line.FAST, label="tight").lightpaths[0]
    daemon.call("UpdateNetwork", update={"set_links": [{"link": "B-C", "gsnr_ab_db": 18.999}]})
    show("--target", daemon.target)
    rows = browser.texts("#panel .row")
    assert rows.index("tight−0.01 dB") + 1 == rows.index("calm8.00 dB")

    browser.point_at(browser.middle("A", "B"))
    assert [text.split(", ")[-1] for text in browser.texts("#tip .muted")] == [
        "GSNR 20.00 dB",
        "GSNR 19.50 dB",
    ]
    browser.click("A", "B")
    assert browser.texts(".direction p")[1].endswith("GSNR 19.50 dB")

    mode = f"Mode {signal_line.FAST} · 400 Gbit/s · needs 17 dB, and 2 in hand"
    browser.open(tmp_path / "map.html", f"#lightpath={fast.id}")
    shown = browser.texts("#panel p")
    assert {mode, "GSNR 20.00 dB · margin 1.00 dB", "GSNR 18.99 dB · margin −0.01 dB"} <= set(shown)
    assert browser.texts(".segment .state") == ["margin −0.01 dB"]
    browser.open(tmp_path / "map.html", f"#circuit={fast.id}")
    assert mode in browser.texts("#panel p")
    assert browser.texts(".segment .state") == ["least margin −0.01 dB"]

    for address in ("", "#link=AB", f"#lightpath={example.snapshot.lightpaths[0].id}"):
        browser.open(example.page, address)
        assert not re.search("dB|Mode|undefined", browser.texts("#panel")[0])
