"""`bandway map --serve`: its server, and its page in Chromium while the network changes."""

import contextlib
import random
import signal
import socket
from collections import Counter

import pytest
from selenium.webdriver import Keys
from support.churn import MESH, Churn
from support.daemon import wait_until
from support.etcd import address, reserve_port
from support.live_map import LiveMap
from support.tool import Tool

# isort: split
# These import the stubs that support.api has generated.
from example_controller.controller import Controller
from example_controller.service import Service
from example_controller.switches import Switches

SQUARE = "A-B B-C C-D D-A"
MARKUP = "</script><img src=x onerror=window.broken=1>{{script}}"

# All that the page knows, with names in place of references.
MODEL = """((brief) => ({
    circuitCounts,
    items: [nodes, links, all(paths), all(lightpaths), all(circuits)].flat().map((item) =>
        JSON.parse(JSON.stringify(item, (key, value) => key === "" ? value : brief(key, value)))),
    arcs: arcs.map(({ paths, riders }) => [paths, riders].map((held) =>
        [...held].map(([number, { name }]) => `${number} ${name}`).sort())),
    labels: Object.fromEntries(all(labelGroups).map((group) =>
        [group.name, { ...group, circuits: all(group.circuits).map((it) => it.name).sort() }])),
}))((key, value) => {
    if (["age", "at", "shortName"].includes(key)) return undefined;
    if (value?.link) return arcs.indexOf(value);
    return value?.kind ? [value.name, value.gone] : value;
})"""


@pytest.fixture
def serve():
    with contextlib.ExitStack() as maps:
        yield lambda *arguments: maps.enter_context(LiveMap(*arguments))


@pytest.fixture
def kept_port():
    """A HOST:PORT that a server can leave and come back to."""
    with reserve_port() as holder:
        yield address(holder)


@pytest.fixture
def square(start_daemon, write_network):
    return start_daemon("--network", write_network(SQUARE, wavelengths=64, band_size=1))


def cut(daemon, link, **fields):
    daemon.call("SetLinkState", links=[link], state="LINK_STATE_DOWN", **fields)


def staleness(browser):
    return browser.texts("#staleness")[0]


def test_flags_that_do_not_go_with_it(closed_port, write_network, square):
    tool, network = Tool("map", closed_port), write_network()
    for flag in ("--output", "--snapshot", "--network"):
        assert flag in tool.fails("--serve", "127.0.0.1:0", flag, network, code=2)
    assert "HOST:PORT" in tool.fails("--serve", "8080", code=2)
    for everywhere in ("0.0.0.0:0", "[::]:0"):
        assert "not a loopback address" in tool.fails("--serve", everywhere)
    assert "already in use" in tool.fails("--serve", square.metrics_target)
    assert "connection refused" in tool.fails("--serve", "127.0.0.1:0")


def test_it_only_reads_and_only_for_this_machine(square, serve):
    site = serve(square.target)
    for path in ("/", "/news", "/map.js", "/map.css"):
        whole, head = site.ask(path), site.ask(path, "HEAD")
        assert (whole.status, head.status, head.text) == (200, 200, "")
        policy = whole.getheader("Content-Security-Policy")
        assert "default-src 'none'" in policy and "unsafe" not in policy
        assert site.ask(path, Host="example.com").status == 403
    for method, body in (("POST", "a=1"), ("PUT", None), ("DELETE", None), ("OPTIONS", None)):
        refusal = site.ask("/", method, body)
        assert (refusal.status, refusal.getheader("Allow")) == (405, "GET, HEAD")
    assert site.ask("/../etc/passwd").status == 404
    for host in ("localhost", "LocalHost:9", "127.0.0.2:80", "[::1]", "[::1]:9"):
        assert site.ask(Host=host).status == 200, host
    for host in ("", "127.0.0.1.example.com", "localhost.example.com:9", "127.x", "192.0.2.1"):
        assert site.ask(Host=host).status == 403, host
    with socket.create_connection(site.address.split(":")) as connection:
        connection.sendall(b"GET / HTTP/1.0\r\n\r\n")
        assert connection.recv(12) == b"HTTP/1.1 403"


def test_a_page_is_sent_only_what_it_lacks(square, serve):
    (old,) = square.compute("A", "B").lightpaths
    square.compute("B", "C")
    site = serve(square.target)
    first = site.news()
    assert len(first["lightpaths"]) == 2
    assert set(site.news(first)) == {"live", "revision"}
    (new,) = square.compute("C", "D").lightpaths
    square.release(old.id)
    wait_until(lambda: site.news(first)["revision"] == 4)
    news = site.news(first)
    assert "network" not in news
    assert [(it[0], len(it) > 1) for it in news["lightpaths"]] == [(old.id, False), (new.id, True)]
    run, snapshots, *_ = first["live"]["cursor"].split(".")
    for cursor in ("junk", "1.1.2.0", f"{run}.{snapshots}.99.0", f"{run}.{snapshots}.-1.1e99"):
        assert "network" in site.news({"live": {"cursor": cursor}})


def test_a_cut_appears_and_the_user_keeps_their_place(browser, square, serve):
    for number in range(40):
        square.compute("A", "B", label=f"shop {number:02}")
    square.compute("A", "B", label="bank", protection="PROTECTION_LINK")
    site = serve(square.target)
    browser.open(site.url, "#link=A-B")
    assert browser.driver.title == "test · Bandway map"
    browser.press("+")
    browser.all("#map")[0].send_keys(Keys.LEFT)
    browser.all("#panel .more")[0].click()
    browser.press("/", "shop 1", Keys.DOWN, Keys.DOWN)
    row = browser.all("#panel .row")[30]
    browser.evaluate("arguments[0].scrollIntoView()", row)

    def place():
        return browser.places(), browser.evaluate(
            """[location.hash, document.activeElement.id, search.value, search.selectionStart,
                matches.querySelector('[aria-selected=true]').href]"""
        )

    before, row_top = place(), row.rect["y"]
    cut(square, "A-B")
    browser.wait_for_revision(square)
    assert browser.texts("#panel .state") == ["It is down."]
    assert browser.texts("#alarm") == ["1 link down · 40 circuits out · 1 unprotected"]
    assert browser.driver.title.startswith("1 link down · 40 circuits out")
    assert browser.colour("use-5") in browser.colours_near(browser.middle("A", "B"))
    assert len(browser.sections()["Circuits on it"]) == 41
    assert place() == before
    assert row.rect["y"] == pytest.approx(row_top, abs=1)  # Though a line has come in above it.

    square.call("SetLinkState", links=["A-B"], state="LINK_STATE_UP")
    browser.wait_for_revision(square)
    assert browser.texts("#alarm") == [""]
    assert {url.split("?")[0] for url in browser.requests() if not url.startswith("data:")} == {
        site.url + name for name in ("", "map.css", "map.js", "news")
    }


def test_rows_do_not_slip_from_under_the_focus_or_the_pointer(browser, square, serve):
    def newest():
        return browser.sections()["Lightpaths, newest first"]

    (first,) = square.compute("A", "B").lightpaths
    browser.open(serve(square.target).url)
    row = browser.all(".row[href^='#lightpath']")[0]
    browser.evaluate("arguments[0].focus()", row)
    others = [it.id for it in square.compute("C", "D", count=10).lightpaths]
    browser.wait_for_revision(square)
    assert newest() == ["C → D0 conversions"] * 8 + ["A → B0 conversions"]
    assert browser.driver.switch_to.active_element == row

    browser.evaluate(
        """window.aiming = setInterval(() => arguments[0].dispatchEvent(
            new PointerEvent('pointermove', { bubbles: true, movementX: 1 })), 20)""",
        row,
    )
    browser.wait_for("heldList")
    square.release(first.id, *others)
    square.compute("B", "C")
    browser.wait_for_revision(square)
    assert len(browser.all(".row.gone")) == len(newest()) == 9
    browser.evaluate("clearInterval(aiming)")
    wait_until(lambda: newest() == ["B → C0 conversions"])
    assert browser.evaluate("document.activeElement.id") == "panel"


def test_what_is_chosen_is_followed_to_its_end(browser, square, serve):
    (lightpath,) = square.compute("A", "B", label="bank").lightpaths
    browser.open(serve(square.target).url, f"#circuit={lightpath.id}")
    circuit = square.call("UpdateCircuit", circuit_id=lightpath.id, protection="PROTECTION_LINK")
    browser.wait_for_revision(square)
    assert browser.texts("#panel h3") == ["Working leg", "Backup leg"]
    assert browser.driver.current_url.endswith(f"#circuit={circuit.circuit.id}")
    ribbon = browser.colour("path-0")
    assert ribbon in browser.colours_near(browser.middle("A", "B"))
    square.call("Release", circuit_ids=[circuit.circuit.id])
    browser.wait_for_revision(square)
    assert browser.texts(".missing") == ["It is no longer lit. This is how it last was."]
    assert browser.texts("h2") == ["bank"]
    assert ribbon not in browser.colours_near(browser.middle("A", "B"))


def test_labels_and_spent_sites(browser, start_daemon, write_network, serve):
    def marked():
        colour = browser.colour("spent")
        return [it for it in "ABCD" if colour in browser.colours_near(browser.middle(it), 9)]

    daemon = start_daemon("--network", write_network(converters={"B": 0, "C": 1, "D": 1}))
    browser.open(serve(daemon.target).url)
    for pair in ("AD", "BD", "AC"):
        daemon.compute(*pair, label=MARKUP)
    (converted,) = daemon.compute("A", "D", label="lab").lightpaths
    cut(daemon, "C-D")
    browser.wait_for_revision(daemon)
    assert browser.sections()["Circuits by label"] == [f"{MARKUP}2 out · 1 up", "lab1 out"]
    assert (browser.sections()["Sites out of converters"], marked()) == (["C1/1"], ["C"])
    browser.all(".row[href^='#label']")[0].click()
    browser.driver.refresh()  # The label now comes within the page.
    assert browser.texts("h2") == [MARKUP]
    assert browser.sections() == {
        "Circuits that are out": ["A → Dpriority 0", "B → Dpriority 0"],
        "Circuits that are up": ["A → Cpriority 0"],
    }
    assert browser.evaluate("[window.broken, document.images.length]") == [None, 0]
    daemon.release(converted.id)
    browser.wait_for_revision(daemon)
    assert marked() == []


def test_the_charts_show_blocking_and_ports(browser, start_daemon, write_network, serve):
    daemon = start_daemon("--network", write_network())
    daemon.compute("D", "C", count=5)  # Blocked before the map starts.
    site = serve(daemon.target)
    browser.open(site.url)
    wait_until(lambda: site.news()["live"]["samples"])
    for pair in ("AD", "BD", "AC", "AD", "AB"):  # The last is blocked.
        daemon.compute(*pair)
    wait_until(lambda: sum(it[2] + it[3] for it in site.news()["live"]["samples"]) == 5)
    shown = ["Blocked20%", "OEO ports2", "Optical ports6"]
    wait_until(lambda: browser.texts("figcaption")[1:] == shown)
    heights = "[...document.querySelectorAll('.area')].map((it) => it.getBBox().height > 0.5)"
    assert browser.evaluate(heights) == [True] * 4


def test_after_all_kinds_of_change_it_is_as_a_new_map(
    browser, start_daemon, write_network, serve, tmp_path
):
    network = write_network(MESH, wavelengths=12, band_size=3)
    daemon = start_daemon("--network", network, "--converters", 3)
    browser.open(serve(daemon.target).url)
    with contextlib.closing(Service([daemon.target])) as service:
        churn = Churn(random.Random(4), Controller(service, Switches()), daemon, Counter())
        churn.correct_link = churn.update  # A new snapshot would cover any mistake before it.
        for _ in range(6):
            for _ in range(25):
                churn.step(daemon.snapshot())
            browser.wait_for_revision(daemon)
    followed = browser.evaluate(MODEL), browser.texts("#panel > *")
    totals = daemon.status().totals
    counts = (totals.lightpaths, totals.waveband_paths, totals.oeo_ports, totals.ooo_ports)
    assert browser.texts(".tiles b") == list(map(str, counts))
    assert all(counts)
    Tool("map", daemon.target).run("--output", tmp_path / "map.html")
    browser.open(tmp_path / "map.html")
    assert followed == (browser.evaluate(MODEL), browser.texts("#panel > *"))


def test_a_changed_network_leaves_the_nodes_in_their_places(browser, square, serve):
    (lightpath,) = square.compute("C", "D").lightpaths
    browser.open(serve(square.target).url, f"#lightpath={lightpath.id}")
    browser.press("-")
    before = browser.places()
    links = [{"name": "A-E", "a": "A", "b": "E"}, {"name": "B-D", "a": "B", "b": "D"}]
    update = {"remove_links": ["A-B"], "add_nodes": [{"name": "E"}], "add_links": links}
    square.call("UpdateNetwork", update=update)
    square.compute("E", "B")
    browser.wait_for_revision(square)
    after = browser.places()
    assert after.pop("E") and after == before
    assert browser.texts(".segment > p:first-child") == ["C → D"]
    assert "5 nodes · 5 links" in browser.texts("#subtitle")[0]


def test_it_says_when_the_daemon_is_gone_and_goes_on_when_one_is_back(
    browser, start_daemon, write_network, serve, kept_port, tmp_path
):
    def restart(*flags):
        daemon.stop(signal.SIGKILL)
        wait_until(lambda: f"reach a daemon at {kept_port}" in staleness(browser))
        assert browser.texts("#pulse") == ["Stale"] and browser.driver.title.startswith("Stale")
        restarted = start_daemon("--listen", kept_port, *flags)
        wait_until(lambda: staleness(browser) == "")
        assert browser.texts("#pulse") == ["Live"]
        return restarted

    stored = ("--network", write_network(SQUARE), "--data-dir", tmp_path / "state")
    daemon = start_daemon("--listen", kept_port, *stored)
    (lightpath,) = daemon.compute("A", "B").lightpaths
    site = serve(kept_port)
    browser.open(site.url, f"#lightpath={lightpath.id}")
    first = site.news()
    daemon = restart(*stored)
    cut(daemon, "A-B")
    browser.wait_for_revision(daemon)
    assert browser.texts("#panel .state") == ["It is down."]
    assert "network" not in site.news(first)  # It has resumed.

    daemon = restart("--network", write_network("X-Y Y-Z"))
    assert list(browser.places()) == ["X", "Y", "Z"]
    assert browser.texts(".missing") == [f"This map has no lightpath {lightpath.id}."]
    done = site.stop()
    assert (done.stderr.count("the map is stale"), done.stderr.count("live again")) == (2, 2)


def test_changes_that_the_daemon_has_forgotten_take_a_snapshot(
    start_daemon, write_network, serve, kept_port, tmp_path
):
    stored = ("--network", write_network(), "--data-dir", tmp_path / "state")
    daemon = start_daemon("--listen", kept_port, *stored)
    site = serve(kept_port)
    daemon.stop(signal.SIGKILL)
    elsewhere = start_daemon(*stored)
    (unseen,) = elsewhere.compute("A", "B").lightpaths
    elsewhere.stop()
    start_daemon("--listen", kept_port, *stored)
    wait_until(lambda: [it[0] for it in site.news()["lightpaths"]] == [unseen.id])
    site.stop()


def test_a_revision_in_several_messages_is_taken_whole(start_daemon, write_network, serve):
    daemon = start_daemon("--network", write_network(wavelengths=1024))
    site = serve(daemon.target)
    first = site.news()
    daemon.compute("A", "D", count=1000, label="x" * 256)
    wait_until(lambda: site.news(first)["revision"] == 1)
    news = site.news(first)
    assert (len(news["lightpaths"]), "network" in news) == (1000, False)


def test_a_daemon_that_answers_but_refuses_the_watch(start_daemon, write_network, serve):
    daemon = start_daemon("--network", write_network(), "--watch-limit", 1)
    next(other := daemon.call("Watch"))
    site = serve(daemon.target)
    wait_until(lambda: "the limit" in str(site.news()["live"]["stale"]))
    other.cancel()
    wait_until(lambda: not site.news()["live"]["stale"])


def test_a_frozen_daemon_is_noticed(square, serve):
    site = serve(square.target)
    with square.frozen():
        wait_until(lambda: "silent" in str(site.news()["live"]["stale"]))
    wait_until(lambda: not site.news()["live"]["stale"])


def test_it_says_when_its_server_is_gone_and_goes_on_with_the_next(
    browser, square, serve, kept_port
):
    first = serve(square.target, kept_port)
    browser.open(first.url, "#link=B-C")
    browser.press("+")
    before = browser.places()
    first.stop()
    wait_until(lambda: "The map's server does not answer" in staleness(browser))
    cut(square, "B-C")
    serve(square.target, kept_port)
    browser.wait_for_revision(square)
    assert (staleness(browser), browser.texts("#panel .state")) == ("", ["It is down."])
    assert browser.places() == before
