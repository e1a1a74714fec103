"""The daemon serves what `bandway inspect` reads."""

import os
import unicodedata
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[2] / "core/readers/samples"


def test_accents_may_be_decomposed_in_the_file_or_the_request(start_daemon, tmp_path):
    file = tmp_path / "coast.gml"
    file.write_text(unicodedata.normalize("NFD", (SAMPLES / "coast.gml").read_text()), "utf-16")
    daemon = start_daemon("--network", file)
    for form in ["NFC", "NFD"]:
        reply = daemon.compute(*unicodedata.normalize(form, "Évora Setúbal").split())
        assert reply.lightpaths[0].segments[0].nodes == ["Évora", "Setúbal"]


@pytest.mark.skipif(not os.environ.get("BANDWAY_CORPUS"), reason="BANDWAY_CORPUS is not set")
def test_a_real_carriers_network(start_daemon):
    daemon = start_daemon("--network", Path(os.environ["BANDWAY_CORPUS"]) / "zoo/TataNld.gml")
    network = daemon.snapshot().network
    assert (len(network.nodes), len(network.links)) == (145, 194)
    assert daemon.compute("Delhi", "Chennai").lightpaths[0].hops > 1
