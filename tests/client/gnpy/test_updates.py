"""Updates for a running daemon, and fibres that age."""

import json

import pytest
from support.ctl import Ctl
from support.gnpy_files import chain
from support.gnpy_peer import OPENROADM, SWEDEN

NOISY = 'bandway_lightpath_violations{kind="noise"}'


def triangle(loss_db_per_km=0.2):
    """From A to C directly, or farther by way of B. Only the direct fibres age."""
    sketch = chain("AC", km=100)
    for element in sketch.elements.values():
        if element["type"] == "Fiber":
            element["params"]["loss_coef"] = loss_db_per_km
    detour = chain("B")
    sketch.elements |= detour.elements
    sketch.connections += detour.connections
    sketch.link("A", "B")
    sketch.link("B", "C")
    return sketch


def gsnrs(daemon):
    return {it.name: (it.gsnr_ab_db, it.gsnr_ba_db) for it in daemon.snapshot().network.links}


def test_a_daemon_without_signal_gets_it_and_then_its_fibres_age(convert, start_daemon, tmp_path):
    new, aged = triangle().write(tmp_path / "new.json"), triangle(0.38).write(tmp_path / "old.json")
    daemon = start_daemon("--network", new)
    ctl, update = Ctl(daemon.target), tmp_path / "update.json"
    lightpath = daemon.compute("A", "C").lightpaths[0].id

    def apply(network):
        done = convert(network, "--update", update, "--margin-db", 8)
        assert "as the default grid does;" in done.warnings
        answer = ctl.text("network", "apply", update)
        assert gsnrs(daemon) == {
            n: (it["gsnr_ab_db"], it["gsnr_ba_db"]) for n, it in done.links.items()
        }
        return answer

    assert "breach" not in apply(new)
    assert daemon.snapshot().lightpaths[0].mode == "vendorA_trx-type1 mode 1"
    assert daemon.metrics()[NOISY] == 0
    assert "1 circuit in breach" in apply(aged)
    assert daemon.snapshot().lightpaths[0].segments[0].margin_db < 0
    assert daemon.metrics()[NOISY] == 1
    ctl.text("reroute", lightpath)
    (mended,) = daemon.snapshot().lightpaths
    assert mended.segments[0].nodes == ["A", "B", "C"] and mended.segments[0].margin_db > 0
    assert not mended.violations and daemon.metrics()[NOISY] == 0


def test_a_snapshot_fits_the_update_to_the_daemons_grid(convert, start_daemon, tmp_path):
    path, update = triangle().write(tmp_path / "network.json"), tmp_path / "update.json"
    daemon = start_daemon("--network", path, "--wavelengths", 96)
    ctl = Ctl(daemon.target)
    ctl.text("network", "set-unavailable", "A-B", "5")
    ctl.text("snapshot", "--output", tmp_path / "snapshot.json")
    done = convert.run(path, "--update", update, "--snapshot", tmp_path / "snapshot.json")
    assert "96 wavelengths from 191,700 to 196,450 GHz" in done.summary
    ctl.text("network", "apply", update)
    closed = {it.name: it.unavailable_wavelengths for it in daemon.snapshot().network.links}
    beyond = list(range(89, 96))  # 196,100 GHz.
    assert closed == {"A-C": beyond, "A-B": [5, *beyond], "B-C": beyond}
    # More channels make more noise.
    assert gsnrs(daemon)["A-C"][0] < convert(path).links["A-C"]["gsnr_ab_db"]


def test_a_snapshot_keeps_the_daemons_symbol_rate(convert, start_daemon, tmp_path):
    path, update = triangle().write(tmp_path / "network.json"), tmp_path / "update.json"
    fast = convert(path, "--symbol-rate-gbaud", 66, "--update", update)
    assert "as the default grid does NOT" in fast.warnings
    expected = json.loads(update.read_text())
    ctl = Ctl(start_daemon("--network", convert.output).target)
    ctl.text("snapshot", "--output", tmp_path / "snapshot.json")
    done = convert.run(path, "--update", update, "--snapshot", tmp_path / "snapshot.json")
    assert json.loads(update.read_text()) == expected
    (warning,) = done.warnings.splitlines()
    assert "GNPy has chosen 12 amplifiers" in warning


def test_amplifiers_that_the_file_names_need_no_warning(convert, tmp_path):
    done = convert.run(SWEDEN, "--equipment", OPENROADM, "--update", tmp_path / "update.json")
    assert "has chosen" not in done.warnings


@pytest.mark.parametrize("text", ["{}", '{"network": 3}', '{"network": {"band_size": 4}}'])
def test_a_file_that_is_no_snapshot(text, convert, tmp_path):
    path = triangle().write(tmp_path / "network.json")
    (tmp_path / "snapshot.json").write_text(text)
    flags = ("--update", tmp_path / "update.json", "--snapshot", tmp_path / "snapshot.json")
    assert "no snapshot" in convert.fails(path, *flags)
