"""Records the stores and backups of the present format, for later releases to open.

    PYTHONPATH=tests build/venv/bin/python tests/end_to_end/formats/record.py [FOLDER]

It uses the daemon in $BANDWAY_BIN_DIR or build/bin. In FOLDER, by default this one, it fills the
folder named after that daemon's format, and keeps what is there. Never delete or record again a
format that is released.
"""

import base64
import json
import shutil
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from google.protobuf.json_format import MessageToDict
from support.api import pb
from support.daemon import Daemon
from support.etcd import Cluster

NETWORK = {
    "name": "fixture",
    "wavelengths": 4,
    "band_size": 2,
    "reach_km": 2000,
    "grid": {"first_channel_ghz": 193100, "spacing_ghz": 100},
    "nodes": [
        {"name": "A", "latitude": 38.72, "longitude": -9.14},
        {"name": "B", "converters": 0},
        {"name": "C", "converters": 2},
        {"name": "D"},
        {"name": "Zürich"},
    ],
    "links": [
        {"name": "spare", "a": "A", "b": "D", "length_km": 3000},
        {"name": "AB", "a": "A", "b": "B", "length_km": 274.5, "srlgs": ["duct-7"]},
        {"name": "BC", "a": "B", "b": "C", "length_km": 100},
        {"name": "CD", "a": "C", "b": "D", "length_km": 100},
        {"name": "DZ", "a": "D", "b": "Zürich", "length_km": 50, "unavailable_wavelengths": [0]},
        {"name": "DZ 2", "a": "Zürich", "b": "D", "length_km": 60},
    ],
}


def write_every_kind_of_record(write):
    first = write("ComputeLightpath", source="A", destination="D")
    write("ComputeLightpath", source="B", destination="D", label='café "7"')
    write("ComputeLightpath", source="A", destination="C")
    assert write("ComputeLightpath", source="A", destination="D").lightpaths[0].conversions
    assert write("ComputeLightpath", source="A", destination="B").HasField("blocked")
    write("Release", lightpath_ids=[first.lightpaths[0].id])
    spur = {"source": "Zürich", "destination": "D"}
    pairs = write("ComputeLightpath", **spur, protection="PROTECTION_SRLG", bidirectional=True)
    apart = {"lightpath_id": pairs.lightpaths[0].id, "kind": "PROTECTION_LINK"}
    constraints = {"exclude_nodes": ["A"], "max_hops": 3, "diverse_from": [apart]}
    (diverse,) = write("ComputeLightpath", **spur, constraints=constraints).lightpaths
    write("Reroute", lightpath_id=diverse.id)
    link = {"name": "DZ 3", "a": "D", "b": "Zürich", "length_km": 70}
    write("UpdateNetwork", update={"remove_links": ["spare"], "add_links": [link]})
    adopted = {"source": "D", "segments": [{"links": ["DZ 3"], "wavelength": 3}]}
    write("AdoptLightpaths", lightpaths=[adopted])
    more = [link | {"name": f"CZ {number}", "a": "C"} for number in (1, 2)]
    write("UpdateNetwork", update={"add_links": more})
    terms = {"protection": "PROTECTION_NODE_AND_SRLG", "policy": "POLICY_SHORTEST"}
    circuit = write("ComputeLightpath", source="C", destination="Zürich", symmetric=True, **terms)
    assert [lightpath.symmetric for lightpath in circuit.lightpaths] == [True] * 4
    write("SetLinkState", links=["DZ 3"], state="LINK_STATE_DRAINING")
    write("SetLinkState", srlgs=["duct-7"], state="LINK_STATE_DOWN")


def as_json(message):
    return MessageToDict(message, preserving_proto_field_name=True)


def record_calls(daemon, folder):
    """Makes the calls, stops the daemon, and keeps its replies and a backup."""
    calls = []

    def write(method, **fields):
        request = getattr(pb, f"{method}Request")(request_id=f"call-{len(calls)}", **fields)
        reply = daemon.send(method, request)
        calls.append({"method": method, "request": as_json(request), "reply": as_json(reply)})
        return reply

    try:
        write_every_kind_of_record(write)
        backup = as_json(daemon.snapshot())
    finally:
        assert daemon.stop() == 0
    folder.mkdir()
    (folder / "backup.json").write_text(json.dumps(backup, ensure_ascii=False) + "\n")
    lines = (json.dumps(call, ensure_ascii=False) + "\n" for call in calls)
    (folder / "calls.jsonl").write_text("".join(lines))


def record_sqlite(scratch, folder):
    """Gives the format."""
    state = scratch / "state"
    flags = ("--network", scratch / "network.json", "--data-dir", state)
    record_calls(Daemon(*flags, log=scratch / "log"), folder)
    shutil.copytree(state, folder / "state")
    with closing(sqlite3.connect(state / "state.db")) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def record_etcd(scratch, folder):
    """Some calls end up in the checkpoint, and some in the log after it."""
    with Cluster(scratch, size=1) as etcd:
        flags = ("--network", scratch / "network.json", "--etcd", etcd.start().targets)
        flags += ("--etcd-prefix", "fixture", "--etcd-checkpoint-bytes", 2000)
        daemon = Daemon(*flags, log=scratch / "log")
        daemon.wait_for_event("leading")
        record_calls(daemon, folder)
        keys = {key: base64.b64encode(it).decode() for key, it in etcd.stored("fixture").items()}
    (folder / "keys.json").write_text(json.dumps(keys, indent=1) + "\n")


def record(scratch, formats):
    (scratch / "network.json").write_text(json.dumps(NETWORK))
    folder = formats / str(record_sqlite(scratch, scratch / "sqlite"))
    record_etcd(scratch, scratch / "etcd")
    for made, place in ((scratch / "sqlite", folder), (scratch / "etcd", folder / "etcd")):
        if not place.exists():
            shutil.copytree(made, place)
            print(f"Wrote {place}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record(Path(scratch), Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
