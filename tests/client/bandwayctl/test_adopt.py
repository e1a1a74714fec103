"""`bandwayctl adopt` takes in what `bandwayctl snapshot` wrote."""

import json

import pytest
from google.protobuf import json_format
from support.ctl import Ctl
from support.line import A, B

LIMIT = 4 << 20


def lit_routes(daemon):
    return [
        (each.label, each.role, [(list(part.links), part.wavelength) for part in each.segments])
        for each in daemon.snapshot().lightpaths
    ]


def test_a_snapshot_is_adopted_in_one_revision(lit, ctl, tmp_path):
    plan = tmp_path / "plan.json"
    lit.run("snapshot", "--output", plan)
    assert "The 4 lightpaths would fit." in ctl.text("adopt", plan, "--dry-run")
    assert ctl.text("adopt", plan) == "Adopted 4 lightpaths at revision 1.\n"
    assert ctl.json("status")["totals"] == lit.json("status")["totals"]
    assert "lightpaths[0]" in ctl.fails(4, "adopt", plan)
    assert "0 lightpaths at revision 4, besides 4 that the daemon had" in lit.text("adopt", plan)


def test_a_filtered_snapshot_is_adopted_without_what_it_left_out(lit, ctl):
    joiner = lit.json("show", lit.ids[1])["lightpath"]["source"]
    part = lit.text("snapshot", "--json", "--source", joiner)
    (change,) = ctl.json("adopt", "-", input=part)["waveband_path_changes"]
    assert A not in change["after"]["nodes"]


def test_a_record_is_adopted_though_what_it_avoids_is_gone(start_daemon, write_network):
    path = write_network("A-B A-C B-C")
    network = json.loads(path.read_text())
    network["links"][1]["srlgs"] = ["duct"]
    path.write_text(json.dumps(network))
    daemon = start_daemon("--network", path)
    (other,) = daemon.compute("A", "C").lightpaths
    kept = {"exclude_links": ["B-C"], "exclude_nodes": ["C"], "exclude_srlgs": ["duct"]}
    kept["max_length_km"] = 500
    diverse = {"diverse_from": [{"lightpath_id": other.id, "kind": "PROTECTION_LINK"}]}
    (lit,) = daemon.compute("A", "B", constraints=kept | diverse).lightpaths
    daemon.release(other.id)
    update = {"remove_links": ["A-C", "B-C"], "remove_nodes": ["C"]}
    daemon.call(
        "UpdateNetwork", update=update | {"add_links": [{"name": "new", "a": "A", "b": "B"}]}
    )
    ctl = Ctl(daemon.target)
    snapshot = ctl.text("snapshot", "--json")
    daemon.release(lit.id)

    # In what is written by hand, an unknown name is a mistake.
    assert "exclude_nodes" in ctl.fails(4, "adopt", "-", input=snapshot.replace(lit.id, "mine"))
    on_its_route = snapshot.replace('"B-C"', '"A-B"')
    assert "the excluded link" in ctl.fails(4, "adopt", "-", input=on_its_route)
    (adopted,) = ctl.json("adopt", "-", input=snapshot)["lightpaths"]
    assert {name: it for name, it in adopted["constraints"].items() if it} == kept


def test_a_wavelength_is_a_whole_number_however_it_is_written(ctl):
    def on(wavelength):
        segment = {"nodes": [A, B], "wavelength": wavelength}
        return json.dumps({"lightpaths": [{"segments": [segment]}]})

    assert '"2.5" is not a whole number' in ctl.fails(1, "adopt", "-", input=on(2.5))
    assert '"n/a" is not a whole number' in ctl.fails(1, "adopt", "-", input=on("n/a"))
    (adopted,) = ctl.json("adopt", "-", input=on(3.0))["lightpaths"]
    assert adopted["segments"][0]["wavelength"] == 3


@pytest.mark.parametrize("mid_band_drop", [False, True])
def test_a_large_plan_is_sent_in_compact_form(start_daemon, write_network, mid_band_drop):
    a, b, c, d = (letter * 250 for letter in "abcd")
    path = write_network([(a, b), (b, c), (c, d)], wavelengths=1024, band_size=64)
    network = json.loads(path.read_text()) | {"mid_band_drop": mid_band_drop}
    for number, link in enumerate(network["links"]):
        link["name"] = str(number)
    path.write_text(json.dumps(network))
    planner, daemon = (start_daemon("--network", path) for _ in range(2))
    for source, destination in ((a, b), (b, c), (c, d), (d, c)):
        planner.compute(source, destination, count=1000, label="kept")
    plan = planner.snapshot()
    assert sum(each.ByteSize() for each in plan.lightpaths) > LIMIT

    Ctl(daemon.target).run("adopt", "-", input=json_format.MessageToJson(plan, indent=None))
    assert daemon.status().revision == 1
    assert lit_routes(daemon) == lit_routes(planner)


def test_a_plan_too_large_for_one_call_is_not_split(closed_port):
    lightpath = {"source": "A", "label": "x" * 256, "segments": [{"links": ["A-B"]}]}
    plan = json.dumps({"lightpaths": [lightpath] * (LIMIT // 256)})
    assert "one call holds 4" in Ctl(closed_port).fails(1, "adopt", "-", input=plan)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{\n"lightpaths": [', "-:2: this is not JSON"),
        ("[]", "one JSON object"),
        ('{"nodes": []}', 'has no field "nodes"'),
        ('{"lightpaths": []}', "no lightpaths"),
        ('{"lightpaths": [1]}', "a list of objects"),
        ('{"format_version": 3}', "format_version"),
        ('{"formatVersion": 1, "format_version": 1}', "given twice"),
        ('{"epoch": 1e999}', "not a finite number"),
        ('{"epoch": "\\ud800"}', "half a character"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_file_is_not_sent(closed_port, text, cause):
    assert cause in Ctl(closed_port).fails(1, "adopt", "-", input=text)
