"""The stores and backups of every format still open. formats/record.py made them."""

import base64
import json
import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import uuid
from contextlib import closing
from pathlib import Path

import pytest
from google.protobuf.json_format import Parse, ParseDict
from support.api import ROOT, pb
from support.daemon import TIMEOUT, daemon_command, refusal
from support.etcd import Cluster

PRESENT = 2
FORMATS = Path(__file__).parent / "formats"
UPGRADED = "upgraded the store; earlier releases now refuse it"


@pytest.fixture(scope="module", params=range(1, PRESENT + 1))
def folder(request, tmp_path_factory):
    """The files of each format. Until the present one is released, they are recorded afresh."""
    formats, name = FORMATS, str(request.param)
    if request.param == PRESENT and not (formats / name).exists():
        formats = tmp_path_factory.mktemp("formats")
        environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
        command = [sys.executable, FORMATS / "record.py", formats]
        subprocess.run(command, env=environment, check=True, timeout=TIMEOUT)
    return formats / name


@pytest.fixture(scope="module")
def etcd(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("etcd"), size=1) as cluster:
        yield cluster.start()


class Prefix:
    """A new prefix in etcd that holds `keys`."""

    def __init__(self, etcd, keys):
        self.etcd, self.name = etcd, str(uuid.uuid4())
        self.flags = ("--etcd", etcd.targets, "--etcd-prefix", self.name)
        for key, value in keys.items():
            etcd.call("kv/put", key=f"{self.name}:{key}".encode(), value=value)

    def keys(self):
        return {key: it for key, it in self.etcd.stored(self.name).items() if key != "leader"}

    def format(self):
        tag, number = self.keys()["checkpoint"][:2]
        assert tag == 8  # Field 1 of a Pointer.
        return number

    def lead(self, start_daemon):
        daemon = start_daemon(*self.flags)
        daemon.wait_for_event("leading")
        return daemon


def keys_in(folder):
    keys = json.loads((folder / "etcd/keys.json").read_text())
    return {key: base64.b64decode(value) for key, value in keys.items()}


def backup_in(folder):
    """As this release shows that state."""
    backup = Parse((folder / "backup.json").read_text(), pb.SnapshotResponse())
    backup.format_version = PRESENT
    return backup


def format_of(state):
    with closing(sqlite3.connect(state / "state.db")) as database:
        return database.execute("PRAGMA user_version").fetchone()[0]


def assert_whole(daemon, folder):
    """It has the recorded state, and answers each recorded call as that was answered."""
    for call in map(json.loads, (folder / "calls.jsonl").read_text().splitlines()):
        request = ParseDict(call["request"], getattr(pb, f"{call['method']}Request")())
        reply = daemon.send(call["method"], request)
        assert reply == ParseDict(call["reply"], type(reply)())
    assert daemon.snapshot() == backup_in(folder)


def assert_opens_twice(start, folder, was_format):
    """The first start upgrades the store if it must, and the second finds that done."""
    first = start()
    upgrades = [event["from_format"] for event in first.events(UPGRADED)]
    assert upgrades == ([was_format] if was_format < PRESENT else [])
    assert_whole(first, folder)
    assert first.stop() == 0

    second, backup = start(), backup_in(folder)
    assert not second.events(UPGRADED)
    assert_whole(second, folder)
    assert second.release(*(it.id for it in backup.lightpaths)).revision == backup.revision + 1
    assert second.stop() == 0


def test_a_store_gives_its_state_and_its_first_replies(start_daemon, state, folder):
    shutil.copytree(folder / "state", state)
    assert_opens_twice(lambda: start_daemon("--data-dir", state), folder, int(folder.name))
    assert format_of(state) == PRESENT


def test_etcd_gives_its_state_and_its_first_replies(start_daemon, etcd, folder):
    prefix = Prefix(etcd, keys_in(folder))
    assert prefix.format() == int(folder.name)
    assert_opens_twice(lambda: prefix.lead(start_daemon), folder / "etcd", int(folder.name))
    assert prefix.format() == PRESENT


def test_a_backup_restores(start_daemon, state, folder):
    restored = start_daemon("--restore", folder / "backup.json", "--data-dir", state).snapshot()
    backup = backup_in(folder)
    backup.epoch = restored.epoch
    assert restored == backup


def test_an_upgrade_holds_without_a_write_or_a_clean_stop(start_daemon, state):
    shutil.copytree(FORMATS / "1/state", state)
    start_daemon("--data-dir", state).stop(signal.SIGKILL)
    assert format_of(state) == PRESENT


def test_a_lone_database_of_format_1_opens_with_a_warning(start_daemon, state):
    state.mkdir()
    shutil.copy(FORMATS / "1/state/state.db", state)
    daemon = start_daemon("--data-dir", state)
    assert daemon.events("state.db came without its log and mark, and may lack its latest commits")
    assert_whole(daemon, FORMATS / "1")


def test_a_refused_start_upgrades_nothing(state, etcd):
    shutil.copytree(FORMATS / "1/state", state)
    assert "differs" in refusal("--data-dir", state, "--reach-km", 1000)
    assert format_of(state) == 1

    prefix = Prefix(etcd, keys_in(FORMATS / "1"))
    command = daemon_command(*prefix.flags, "--reach-km", 1000)
    done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT)
    assert done.returncode == 1 and "reach_km differs" in done.stderr
    assert prefix.keys() == keys_in(FORMATS / "1")


def test_a_standby_upgrades_nothing_until_it_leads(start_daemon, etcd):
    keys = keys_in(FORMATS / "1")
    prefix = Prefix(etcd, keys | {"leader": b"127.0.0.1:1"})
    daemon = start_daemon(*prefix.flags)
    daemon.wait_for_event("standing by")
    assert prefix.keys() == keys
    etcd.call("kv/deleterange", key=f"{prefix.name}:leader".encode())
    daemon.wait_for_event("leading")
    assert prefix.format() == PRESENT


def test_an_upgrade_in_etcd_that_was_cut_short_is_made_again(start_daemon, etcd):
    old = keys_in(FORMATS / "1")
    prefix = Prefix(etcd, old)
    assert prefix.lead(start_daemon).stop() == 0
    # All that it wrote before its last transaction, which trims and moves the checkpoint.
    torn = Prefix(etcd, old | prefix.keys() | {"checkpoint": old["checkpoint"]})
    assert_opens_twice(lambda: torn.lead(start_daemon), FORMATS / "1/etcd", 1)


def test_an_upgrade_in_etcd_right_after_a_checkpoint_keeps_the_new_one(start_daemon, etcd):
    keys = keys_in(FORMATS / "1")
    (sequence,) = {int(key.split("/")[1]) for key in keys if key.startswith("part/")}
    keys = {key: it for key, it in keys.items() if not key.startswith("log/")}
    prefix = Prefix(etcd, keys | {"sequence": str(sequence).encode()})
    first = prefix.lead(start_daemon)
    before = first.snapshot()
    assert before.lightpaths and first.stop() == 0
    assert prefix.lead(start_daemon).snapshot() == before
