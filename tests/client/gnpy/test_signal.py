"""The grid and the modes, and equipment on which one number for each arc could be too hopeful."""

import json
import re

import pytest
from support.gnpy_files import Sketch, chain, mode, transceiver, write_equipment
from support.gnpy_peer import EQUIPMENT, EXAMPLES, OPENROADM, SWEDEN, Peer


@pytest.fixture
def line(tmp_path):
    return chain().write(tmp_path / "line.json")


@pytest.fixture
def shortfalls(convert, start_daemon, tmp_path):
    """By how much the daemon's GSNR of each route is below GNPy's, and the run that gave it."""

    def measure(sketch, routes, equipment=EQUIPMENT, mode=None, simulation=None):
        path, flags = sketch.write(tmp_path / "sketch.json"), ["--equipment", equipment]
        if simulation:
            (tmp_path / "simulation.json").write_text(json.dumps(simulation))
            flags += ["--sim-params", tmp_path / "simulation.json"]
        done = convert(path, *flags, "--margin-db", 0)
        daemon = start_daemon("--network", convert.output)
        peer, mode = Peer(path, equipment, done.native, simulation), mode or done.modes[0]
        gaps = []
        for route in routes:
            reply = daemon.compute(route[0], route[-1], mode=mode, validate_only=True)
            (segment,) = reply.lightpaths[0].segments
            assert "".join(segment.nodes) == route
            gaps.append(peer.gsnr_db(route, mode) - segment.gsnr_db)
        assert min(gaps) > -0.002, "Bandway is too hopeful"
        return gaps, done

    return measure


def test_the_defaults_follow_the_equipment(convert, line):
    done = convert(line)
    assert done.warnings == ""
    assert (done.native["wavelengths"], done.native["band_size"]) == (76, 4)
    assert done.native["grid"] == {"first_channel_ghz": 191350, "spacing_ghz": 50}
    assert done.native["signal"] == {
        "symbol_rate_gbaud": 32,
        "ends_gsnr_db": 35.875,  # 40 dB of the transmitter, and 38 of adding and dropping.
        "margin_db": 2,
        "modes": [
            {"name": "vendorA_trx-type1 mode 1", "rate_gbps": 100, "required_gsnr_db": 11},
            {"name": "Voyager mode 1", "rate_gbps": 100, "required_gsnr_db": 12},
        ],
    }
    assert '"Voyager mode 3": it runs at 44 GBd, not 32; try --symbol-rate-gbaud 44' in done.summary
    assert not any("converters" in node for node in done.native["nodes"])


def test_a_faster_mode_sets_the_rate_and_the_spacing(convert, line):
    done = convert(line, "--default-mode", "Voyager mode 2", "--converters", 0, "--margin-db", 0)
    assert done.modes == ["Voyager mode 2", "vendorA_trx-type1 mode 2", "Voyager mode 4"]
    assert (done.native["grid"]["spacing_ghz"], done.native["wavelengths"]) == (75, 48)
    assert "the highest 3 of 51 channels" in done.warnings
    assert done.native["signal"]["margin_db"] == done.native["nodes"][0]["converters"] == 0
    done = convert(line, "--mode", "Voyager mode 4", "--spacing-ghz", 100, "--band-size", 2)
    assert done.modes == ["Voyager mode 4"] and done.native["wavelengths"] == 38


def test_modes_that_do_not_fit_are_left_out_with_the_reason(convert, line, tmp_path):
    usual = [mode("good", 12), mode("wide", 12, min_spacing=60e9), mode("greedy", 34)]
    equipment = write_equipment(
        tmp_path / "equipment.json",
        transceiver("T", *usual, mode("poor", 20, tx_osnr=21), mode("a b", 13)),
        transceiver("T a", mode("b", 14), thz=(191.45, 196.1)),
        transceiver("L", mode("band", 12), thz=(186, 190)),
    )
    done = convert(line, "--equipment", equipment)
    assert done.modes == ["T good", "T a b", "T a b_2"]
    assert done.native["grid"]["first_channel_ghz"] == 191450
    assert done.native["signal"]["ends_gsnr_db"] == 35.875
    for words in (
        '"T wide": it needs a spacing of 62.5 GHz',
        '"T greedy": it needs 34 dB and a margin of 2, but a segment\'s ends alone leave 35.8',
        '"T poor": it needs 20 dB',
        '"L band": it tunes to only 0 of',
    ):
        assert words in done.summary
    assert "does not fit" in convert.fails(line, "--equipment", equipment, "--mode", "T greedy")


def test_a_narrower_grid_is_still_judged_under_the_whole_load(convert, line):
    whole = convert(line).links["A-B"]["gsnr_ab_db"]
    middle = convert(line, "--first-channel-ghz", 192500, "--wavelengths", 48)
    assert middle.links["A-B"]["gsnr_ab_db"] == pytest.approx(whole, abs=0.002)


def test_channels_that_a_link_does_not_pass_are_unavailable(convert, start_daemon, tmp_path):
    def amend(library):
        usual = next(it for it in library["Edfa"] if it["type_variety"] == "std_medium_gain")
        for variety, low, high in (("narrow", 191.45e12, 196e12), ("L", 186e12, 190e12)):
            band = {"f_min": low, "f_max": high, "allowed_for_design": False}
            library["Edfa"].append(usual | {"type_variety": variety, **band})

    sketch = Sketch("ABCD")
    sketch.link("A", "B")
    for a, b, variety in (("B", "C", "narrow"), ("C", "D", "L")):
        for ends in ((a, b), (b, a)):
            first, last = (sketch.part("Edfa", type_variety=variety) for _ in range(2))
            sketch.arc(*ends, first, sketch.fibre(80), last)
    path = sketch.write(tmp_path / "bands.json")
    flags = ("--equipment", write_equipment(tmp_path / "equipment.json", amend=amend))
    done = convert(path, *flags)
    closed = [link.get("unavailable_wavelengths") for link in done.links.values()]
    assert closed == [None, [0, 1, 2], list(range(76))]
    assert "3 of the 76" in done.warnings and "76 of the 76" in done.warnings
    daemon = start_daemon("--network", convert.output)
    assert daemon.compute("A", "C").lightpaths[0].segments[-1].wavelength > 2
    assert "--snapshot" in convert.fails(path, *flags, "--update", tmp_path / "update.json")


def test_a_network_of_several_bands_is_warned_of(convert):
    equipment = EXAMPLES / "eqpt_config_multiband.json"
    done = convert(EXAMPLES / "multiband_example_network.json", "--equipment", equipment)
    assert "several bands" in done.warnings and done.native["wavelengths"] == 76


def test_the_ends_are_those_of_the_worst_roadm_and_transmitter(shortfalls, tmp_path):
    sketch = chain()
    sketch.elements["roadm C"]["type_variety"] = "roadm_type_1"  # 35 dB in the place of 38.
    modes = mode("clean", 12), mode("dirty", 13, tx_osnr=30)
    equipment = write_equipment(tmp_path / "equipment.json", transceiver("T", *modes))
    (poor_end, good_ends), done = shortfalls(sketch, ["BC", "AB"], equipment, "T dirty")
    assert poor_end < good_ends and "all get the worst" in done.warnings
    assert done.native["signal"]["ends_gsnr_db"] == 28.806  # 30 dB and 35.


def test_powers_that_are_set_for_each_degree(shortfalls):
    sketch = Sketch("ABC")
    sketch.link("A", "B")
    booster = sketch.part("Edfa")
    sketch.arc("B", "C", booster, sketch.fibre(80))
    sketch.arc("C", "B", sketch.fibre(80))
    sketch.elements["roadm B"]["params"] = {"per_degree_pch_out_db": {booster: -26}}
    gaps, done = shortfalls(sketch, ["ABC", "CBA", "BC"])
    assert max(gaps) < 0.05
    assert done.links["B-C"]["gsnr_ab_db"] < done.links["B-C"]["gsnr_ba_db"] - 1


def test_light_that_passes_through_weaker_than_it_is_added(shortfalls):
    """With no amplifier before B, that ROADM cannot reach its target, and nor can the next."""
    sketch = Sketch("ABCD")
    for a, b in ("AB", "BC"):
        sketch.arc(a, b, sketch.part("Fused"), sketch.fibre(5), sketch.part("Fused"))
        sketch.arc(b, a, sketch.fibre(5))
    sketch.link("C", "D")
    for element in sketch.elements.values():
        if element["type"] == "Fused":
            element["params"] = {"loss": 0}
    (through, added), done = shortfalls(sketch, ["ABCD", "CD"])
    assert through < 0.1 and added > 0.8
    assert re.search('where the light comes from: .*"C-D"', done.warnings)


def test_noise_of_passing_through_a_roadm(shortfalls, tmp_path):
    def amend(library):
        library["Roadm"][2]["roadm-path-impairments"][0]["roadm-express-path"][0]["roadm-osnr"] = 30

    sketch = chain()
    sketch.elements["roadm B"]["type_variety"] = "detailed_impairments"
    equipment = write_equipment(tmp_path / "equipment.json", amend=amend)
    (through, added), done = shortfalls(sketch, ["ABC", "BC"], equipment)
    assert through < 0.05 and added > 1 and "where the light comes from" in done.warnings


def test_a_mode_with_its_own_power(shortfalls, tmp_path):
    modes = mode("usual", 12), mode("soft", 13, equalization_offset_db=-4)
    equipment = write_equipment(tmp_path / "equipment.json", transceiver("T", *modes))
    (gap,), done = shortfalls(chain(), ["ABC"], equipment, "T soft")
    assert gap < 0.05 and "the mode's power" in done.warnings


def test_raman_fibres_need_their_settings(shortfalls, convert, tmp_path):
    pump = {"power": 0.2, "frequency": 205e12, "propagation_direction": "counterprop"}
    sketch = Sketch("AB")
    fibre = sketch.fibre(80, "RamanFiber", operational={"temperature": 283, "raman_pumps": [pump]})
    booster = sketch.part("Edfa", type_variety="std_medium_gain", operational={"delta_p": 0})
    sketch.arc("A", "B", booster, fibre)
    sketch.arc("B", "A", sketch.fibre(80))
    assert "--sim-params" in convert.fails(sketch.write(tmp_path / "raman.json"))
    steps = {"result_spatial_resolution": 10e3, "solver_spatial_resolution": 2e3}
    gaps, done = shortfalls(
        sketch, ["AB", "BA"], simulation={"raman_params": {"flag": True, **steps}}
    )
    assert max(gaps) < 0.05
    assert done.links["A-B"]["gsnr_ab_db"] != done.links["A-B"]["gsnr_ba_db"]


def test_the_margin_that_the_warning_of_penalties_names_satisfies_gnpy(convert, start_daemon):
    fast = "OpenROADM MSA ver. 5.0 200 Gbit/s, 31.57 Gbaud, DP-16QAM"

    def refusals(*flags):
        done = convert(SWEDEN, "--equipment", OPENROADM, "--mode", fast, *flags)
        daemon, peer = (
            start_daemon("--network", convert.output),
            Peer(SWEDEN, OPENROADM, done.native),
        )
        replies = [
            daemon.compute("Linköping", node["name"], constraints={"max_conversions": 0})
            for node in done.native["nodes"]
            if node["name"] != "Linköping"
        ]
        routes = [it.segments[0].nodes for reply in replies for it in reply.lightpaths]
        assert routes
        return sum(peer.receiver(it, fast).remaining_margin.min() < 0 for it in routes), done

    count, done = refusals()
    assert count > 0
    margin = re.search(r"GNPy refuses \d+ of \d+; --margin-db ([\d.]+)", done.warnings)[1]
    count, done = refusals("--margin-db", margin)
    assert count == 0 and "GNPy accepts all" in done.warnings
