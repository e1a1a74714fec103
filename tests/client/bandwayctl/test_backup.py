"""`bandwayctl snapshot` writes what `bandwayd --restore` reads."""

import json
import os
import resource
import stat

from support.ctl import Ctl
from support.line import A, B, C, D


def without_moment(snapshot):
    return {key: value for key, value in snapshot.items() if key not in ("epoch", "revision")}


def test_a_backup_restores_the_same_state(lit, start_daemon, tmp_path):
    backup = tmp_path / "backup.json"
    assert "with 4 lightpaths on 3 waveband paths" in lit.text("snapshot", "--output", backup)
    assert backup.read_text() == lit.text("snapshot", "--json")
    snapshot = json.loads(backup.read_text())
    assert snapshot["network"]["nodes"][:4] == [
        {"name": A, "latitude": 0, "longitude": 0},
        {"name": B, "converters": 0},
        {"name": C, "converters": 2},
        {"name": D},
    ]
    restored = Ctl(start_daemon("--restore", backup).target).json("snapshot")
    assert without_moment(restored) == without_moment(snapshot)


def test_chunks_are_merged(start_daemon, tmp_path):
    names = [f"{number:0>250}" for number in range(2000)]
    network = {
        "name": "large",
        "mid_band_drop": True,
        "nodes": [{"name": name} for name in names],
        "links": [{"name": b, "a": names[0], "b": b} for b in names[1:]],
    }
    (tmp_path / "large.json").write_text(json.dumps(network))
    snapshot = Ctl(start_daemon("--network", tmp_path / "large.json").target).json("snapshot")
    assert snapshot["format_version"] == 2
    merged = snapshot["network"]
    assert (merged["name"], merged["mid_band_drop"], merged["wavelengths"]) == ("large", True, 64)
    assert merged["nodes"] == network["nodes"]
    assert [link["name"] for link in merged["links"]] == names[1:]


def test_a_failure_leaves_the_last_backup(lit, closed_port, tmp_path):
    backup = tmp_path / "backup.json"
    backup.write_text("earlier")

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    Ctl(closed_port).fails(5, "snapshot", "-o", backup)
    assert "is no backup" in lit.fails(2, "snapshot", "-o", backup, "--node", A)
    assert "cannot write" in lit.fails(1, "snapshot", "-o", backup, preexec_fn=fill_the_disk)
    assert backup.read_text() == "earlier" and list(tmp_path.iterdir()) == [backup]


def test_a_link_a_mode_and_a_pipe_survive(lit, tmp_path):
    backup, link, pipe = tmp_path / "backup.json", tmp_path / "latest", tmp_path / "pipe"
    backup.touch(0o600)
    link.symlink_to(backup)
    assert lit.json("snapshot", "-o", link)["totals"]["lightpaths"] == 4
    assert link.is_symlink() and stat.S_IMODE(backup.stat().st_mode) == 0o600

    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        lit.run("snapshot", "-o", pipe)
        assert reader.read() == backup.read_bytes()


def test_a_filtered_snapshot_says_so(lit):
    snapshot = lit.json("snapshot", "--source", B)
    assert snapshot["partial"] and [path["id"] for path in snapshot["lightpaths"]] == [lit.ids[1]]
