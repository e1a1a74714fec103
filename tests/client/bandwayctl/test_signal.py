"""Modes, GSNRs and margins."""

import json

import pytest
from support.ctl import Ctl, cells, serving
from support.signal_line import FAST, NETWORK, SLOW


@pytest.fixture(scope="module")
def network_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("signal") / "network.json"
    path.write_text(json.dumps(NETWORK))
    return path


@pytest.fixture(scope="module")
def dark(network_file):
    """For a daemon on which tests must light nothing."""
    with serving("--network", network_file) as target:
        yield Ctl(target)


@pytest.fixture
def daemon(start_daemon, network_file):
    return start_daemon("--network", network_file)


def test_a_lightpath_shows_its_mode_and_each_segments_signal(daemon):
    ctl = Ctl(daemon.target)
    placed = ctl.text("compute", "A", "C", "--mode", FAST)
    assert f"mode {json.dumps(FAST)}" in placed
    heading, first, second = cells(placed)[2:5]
    assert heading[3:5] == ["GSNR DB", "MARGIN DB"]
    assert (first[3:5], second[3:5]) == (["20.00", "1.00"], ["21.00", "2.00"])
    assert f'mode "{SLOW}"; margin 5.41 dB' in ctl.text("batch", "-", input="compute A C")
    assert "1 placed" in ctl.text("batch", "-", input=f"compute B C --mode '{FAST}'")
    heading, *rows = cells(ctl.text("list", "lightpaths"))
    column = heading.index("MODE")
    assert [row[column : column + 2] for row in rows] == [
        [FAST, "1.00"],
        [SLOW, "5.41"],
        [FAST, "2.00"],
    ]
    assert [row[-1] for row in cells(ctl.text("list", "circuits"))] == ["MODE", FAST, SLOW, FAST]


def test_a_block_by_noise_names_the_way_out(dark):
    answer = dark.text("compute", "A", "D", "--mode", FAST, code=3)
    assert answer.startswith("Blocked (noise)")
    assert f'  Best GSNR: 15.00 dB\n  Fastest mode that would fit: "{SLOW}"\n' in answer


def test_modes_compares_their_costs(dark):
    assert cells(dark.text("modes", "A", "C"))[:3] == [
        ["MODE", "GBIT/S", "NEEDS DB", "REGENERATORS", "MARGIN DB", "ROUTE, [CONVERTED AT]"],
        [FAST, "400", "17", "1", "1.00", "A → [B] → C"],
        [SLOW, "100", "10", "0", "5.41", "A → B → C"],
    ]
    fast, _ = dark.json("modes", "A", "C", "--symmetric")["modes"]
    assert (fast["regenerators"], fast["margin_db"]) == (2, 0.5)
    fast, slow = cells(dark.text("modes", "A", "C", "--max-conversions", "0"))[1:3]
    assert fast[-1].startswith("blocked (") and slow[3] == "0"
    assert cells(dark.text("modes", "A", "D"))[1][-1] == "blocked (noise): 15.00 dB at best"
    dark.run("modes", "A", "C", "--protection", "link", code=3)
    assert '"Z"' in dark.fails(4, "modes", "A", "Z")
    assert dark.json("status")["totals"]["lightpaths"] == 0


def test_status_links_and_completion_show_the_signal(dark):
    status = dark.text("status")
    assert "Signal    32 GBd, margin 2 dB, 2 modes\n" in status
    assert f'Mode      "{SLOW}": 100 Gbit/s, needs 10 dB (the default)\n' in status
    rows = cells(dark.text("list", "links", "--link", "A-B"))
    assert [(row[1], row[-1]) for row in rows] == [
        ("FROM", "GSNR DB"),
        ("A", "20.00"),
        ("B", "19.50"),
    ]
    assert dark.text("__complete", "bandwayctl compute --mode s", "s") == f"{SLOW}\n"


def test_a_network_without_signal_has_no_modes(lit):
    assert "no signal data" in lit.fails(4, "modes", "--", "-dash", "Zürich")
    assert "no signal data" in lit.fails(4, "network", "set-signal", "--margin-db", "1")
    assert "signal" in lit.fails(4, "compute", "--mode", SLOW, "--", "-dash", "Zürich")
    assert lit.text("__complete", "bandwayctl compute --mode ", "") == ""


def test_a_fibre_ages_and_a_slower_mode_mends_the_circuit(daemon):
    ctl = Ctl(daemon.target)
    circuit = daemon.compute("A", "B", mode=FAST).lightpaths[0].id
    assert "1 circuit in breach" in ctl.text("network", "set-link", "A-B", "--gsnr-ab-db", "18.999")
    (row,) = cells(ctl.text("list", "lightpaths"))[1:]
    assert "too noisy" in row and "-0.01" in row
    seen = ctl.text("watch", "--after-revision", "1", "--limit", "1")
    assert "altered" in seen and "moved" not in seen and "margin now -0.01 dB" in seen
    assert 'Link "A-B": GSNR 18.999 dB from a to b' in seen
    mended = ctl.text("update", circuit, "--mode", SLOW)
    assert f'→ "{SLOW}"; margin now 6.99 dB; its terms hold again' in mended
    ctl.fails(4, "update", circuit, "--mode", FAST)


def test_links_and_the_signal_are_set_by_flags(daemon):
    ctl = Ctl(daemon.target)
    ctl.text("network", "add-link", "new", "A", "D", "--gsnr-ab-db", "25", "--gsnr-ba-db", "0")
    flags = ("--margin-db", "0", "--ends-gsnr-db", "30", "--default-mode", FAST)
    ctl.text("network", "set-signal", *flags)
    network = daemon.snapshot().network
    assert (network.links[-1].gsnr_ab_db, network.links[-1].gsnr_ba_db) == (25, 0)
    assert (network.signal.margin_db, network.signal.ends_gsnr_db) == (0, 30)
    assert [mode.name for mode in network.signal.modes] == [FAST, SLOW]
    assert "Signal: 32 GBd, ends 30.00 dB" in ctl.text(
        "watch", "--after-revision", "1", "--limit", "1"
    )
    assert f'did you mean "{SLOW}"' in ctl.fails(
        4, "network", "set-signal", "--default-mode", "slo"
    )
    ctl.fails(2, "network", "set-signal")


def test_the_signal_is_taken_from_a_whole_network(start_daemon, write_network, network_file):
    grid = {"first_channel_ghz": 191800, "spacing_ghz": 50}
    links = [{"name": "A-B", "a": "B", "b": "A"}, {"name": "B-C", "a": "B", "b": "C"}]
    path = write_network("A-B B-C", grid=grid)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"links": links}))
    daemon = start_daemon("--network", path)
    ctl = Ctl(daemon.target)

    def changed(**fields):
        return {"input": json.dumps(NETWORK | fields)}

    command = ("network", "set-signal", "-")
    assert "the GSNRs hold for 4 wavelengths" in ctl.fails(1, *command, **changed(wavelengths=4))
    assert '"B-C" would have no GSNRs' in ctl.fails(
        1, *command, **changed(links=NETWORK["links"][:1])
    )
    crossed = [NETWORK["links"][0] | {"b": "C"}]
    assert "joins other nodes" in ctl.fails(1, *command, **changed(links=crossed))
    assert "no native network" in ctl.fails(1, *command, **changed(signal=None))
    assert "set-signal" in ctl.fails(1, "network", "apply", network_file)

    closed = [it | {"unavailable_wavelengths": [0, 3, 7]} for it in NETWORK["links"]]
    assert 'does not have: "C-D"' in ctl.run(*command, **changed(links=closed)).stderr
    first = daemon.snapshot().network.links[0]
    assert (first.gsnr_ab_db, first.gsnr_ba_db, first.length_km) == (19.5, 20, 500)
    assert first.unavailable_wavelengths == [1]
    again = ctl.run(
        "network", "set-signal", network_file, "--margin-db", "1", "--default-mode", FAST
    )
    assert "margin changes from 2 to 1" in again.stderr and "default mode" in again.stderr


def test_adoption_and_moves_keep_the_mode(daemon, start_daemon, network_file, tmp_path):
    daemon.compute("A", "C", mode=FAST)
    Ctl(daemon.target).text("snapshot", "--output", tmp_path / "plan.json")
    other = start_daemon("--network", network_file)
    ctl = Ctl(other.target)
    (adopted,) = ctl.json("adopt", tmp_path / "plan.json")["lightpath_ids"]
    assert other.snapshot().lightpaths[0].mode == FAST
    direct = ("reroute", adopted, "--nodes", "A", "B", "C", "--wavelength", "7")
    assert "dB" in ctl.fails(4, *direct)
    halves = ("--nodes", "A", "B", "--wavelength", "7", "--nodes", "B", "C", "--wavelength", "7")
    assert "moved" in ctl.text("reroute", adopted, *halves)
    assert other.snapshot().lightpaths[0].mode == FAST
