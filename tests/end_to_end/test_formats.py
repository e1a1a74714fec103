"""The stores and backups of every format still open. formats/record.py made them."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from google.protobuf.json_format import Parse, ParseDict
from support.api import pb

FORMATS = sorted((Path(__file__).parent / "formats").glob("[0-9]*"))
each_format = pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)


def backup_in(folder):
    return Parse((folder / "backup.json").read_text(), pb.SnapshotResponse())


@each_format
def test_a_store_gives_its_state_and_its_first_replies(start_daemon, state, folder):
    shutil.copytree(folder / "state", state)
    daemon, backup = start_daemon("--data-dir", state), backup_in(folder)
    for call in map(json.loads, (folder / "calls.jsonl").read_text().splitlines()):
        request = ParseDict(call["request"], getattr(pb, f"{call['method']}Request")())
        reply = daemon.send(call["method"], request)
        assert reply == ParseDict(call["reply"], type(reply)())
    assert daemon.snapshot() == backup
    assert daemon.release(*(it.id for it in backup.lightpaths)).revision == backup.revision + 1


@each_format
def test_a_backup_restores(start_daemon, state, folder):
    restored = start_daemon("--restore", folder / "backup.json", "--data-dir", state).snapshot()
    backup = backup_in(folder)
    backup.epoch = restored.epoch
    assert restored == backup


def test_the_present_format_is_recorded(start_daemon, state):
    assert start_daemon("--network", "europe85", "--data-dir", state).stop() == 0
    with closing(sqlite3.connect(state / "state.db")) as database:
        (version,) = database.execute("PRAGMA user_version").fetchone()
    assert str(version) in [folder.name for folder in FORMATS]
