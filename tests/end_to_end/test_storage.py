"""The data directory: what survives, what is refused, and backups."""

import json
import re
import resource
import shutil
import signal
import sqlite3
import subprocess
from contextlib import closing

import grpc
import pytest
from google.protobuf.json_format import MessageToJson
from support.api import ROOT, SERVICE
from support.daemon import Daemon, fails, refusal

NETWORK = ("--network", "europe85", "--wavelengths", 8)


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    """The same 12 lightpaths in `killed`, which has a write-ahead log, and in `stopped`.

    The restart folds the first four. The next four are only in receipts, and the last in changes.
    """
    folder = tmp_path_factory.mktemp("stores")
    for numbers in (range(4), range(4, 12)):
        daemon = Daemon(*NETWORK, "--data-dir", folder / "stopped", log=folder / "log")
        try:
            for number in numbers:
                request_id = f"request-{number}" if 2 <= number < 8 else ""
                daemon.compute("Lisbon", "Oslo", label=f"find-{number:02}", request_id=request_id)
            shutil.copytree(folder / "stopped", folder / "killed", dirs_exist_ok=True)
            (folder / "backup.json").write_text(MessageToJson(daemon.snapshot()))
        finally:
            assert daemon.stop() == 0
    return folder


def files(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


def refusal_that_touches_nothing(state, *flags):
    before = files(state)
    complaint = refusal("--data-dir", state, *flags)
    assert files(state) == before
    return complaint


def edit(name, change):
    return lambda state: (state / name).write_bytes(change((state / name).read_bytes()))


def alter(label):
    return edit("state.db", lambda data: data.replace(label, label.upper()))


def sql(statement):
    def run(state):
        with closing(sqlite3.connect(state / "state.db", isolation_level=None)) as database:
            database.execute(statement)

    return run


def remove(*names):
    return lambda state: [(state / name).unlink() for name in names]


def flip_the_middle(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


DAMAGE = {
    "emptied": ("killed", edit("state.db", lambda data: b"")),
    "cut short": ("stopped", edit("state.db", lambda data: data[:-4096])),
    "overwritten": ("stopped", edit("state.db", lambda data: b"x" * len(data))),
    "record altered": ("stopped", alter(b"find-00")),
    "receipt altered": ("stopped", alter(b"find-05")),
    "change altered": ("stopped", alter(b"find-09")),
    "database gone": ("killed", remove("state.db")),
    "log gone": ("killed", remove("state.db-wal")),
    "log and mark gone": ("killed", remove("state.db-wal", "high-water-mark")),
    "log emptied": ("killed", edit("state.db-wal", lambda data: b"")),
    "log altered": ("killed", edit("state.db-wal", flip_the_middle)),
    "mark altered": ("stopped", edit("high-water-mark", lambda data: b"nonsense")),
    "row gone": ("stopped", sql("DELETE FROM lightpaths WHERE serial = 3")),
    "first receipt gone": ("stopped", sql("DELETE FROM receipts WHERE next_receipt = 1")),
    "receipt gone": ("stopped", sql("DELETE FROM receipts WHERE next_receipt = 4")),
    "last receipt gone": ("stopped", sql("DELETE FROM receipts WHERE next_receipt = 6")),
    "change gone": ("stopped", sql("DELETE FROM changes WHERE revision = 10")),
    "last change gone": ("stopped", sql("DELETE FROM changes WHERE revision = 12")),
    "table gone": ("stopped", sql("DROP TABLE waveband_paths")),
    "another program's": ("stopped", sql("PRAGMA application_id = 7")),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_store_is_refused(stores, state, damage):
    original, spoil = DAMAGE[damage]
    shutil.copytree(stores / original, state)
    spoil(state)
    complaint = refusal_that_touches_nothing(state, *NETWORK)
    assert f"{state} is damaged" in complaint and "--restore" in complaint


def test_a_database_alone_opens_only_if_it_was_stopped(stores, state, start_daemon, tmp_path):
    state.mkdir()
    shutil.copy(stores / "stopped/state.db", state)
    daemon = start_daemon("--data-dir", state)
    assert MessageToJson(daemon.snapshot()) == (stores / "backup.json").read_text()

    daemon.compute("Porto", "Rome")
    (copy := tmp_path / "copy").mkdir()
    shutil.copy(state / "state.db", copy)
    assert "copy the whole directory" in refusal_that_touches_nothing(copy)
    (copy / "state.db-wal").touch()  # The manual's way to see what it does hold.
    assert len(start_daemon("--data-dir", copy).snapshot().lightpaths) == 12


def replace(state, other):
    shutil.rmtree(state)
    shutil.copytree(other, state)


MISHAPS = {
    "deleted": lambda state, other: shutil.rmtree(state),
    "moved": lambda state, other: state.rename(state.with_name("elsewhere")),
    "replaced": replace,
    "overwritten": lambda state, other: shutil.copytree(other, state, dirs_exist_ok=True),
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_nothing_is_acknowledged_once_the_directory_is_gone(stores, state, start_daemon, mishap):
    daemon = start_daemon(*NETWORK, "--data-dir", state)
    daemon.compute("Lisbon", "Oslo")
    MISHAPS[mishap](state, stores / "killed")
    before = state.exists() and files(state)
    with fails("UNAVAILABLE", str(state), mishap, "under the running daemon", "--restore"):
        daemon.compute("Porto", "Rome")
    assert daemon.health() == "NOT_SERVING"
    assert daemon.stop() == 1
    assert (state.exists() and files(state)) == before


@pytest.mark.parametrize("name", ["state.db", "state.db-wal", "high-water-mark"])
def test_a_deleted_file_is_noticed_by_a_read_and_can_be_rescued(
    state, start_daemon, tmp_path, name
):
    daemon = start_daemon(*NETWORK, "--data-dir", state)
    lit = daemon.compute("Lisbon", "Oslo").lightpaths
    (state / name).unlink()
    held = f"/proc/{daemon.process.pid}/fd"
    with fails("UNAVAILABLE", f"{name} was deleted", held):
        daemon.status()

    script = re.search(r"mkdir rescued.*?\ndone", (ROOT / "docs/operating.md").read_text(), re.S)[0]
    subprocess.run(["sh", "-c", script.replace("/proc/PID/fd", held)], cwd=tmp_path, check=True)
    assert daemon.stop() == 1
    assert start_daemon("--data-dir", tmp_path / "rescued").snapshot().lightpaths == lit


def test_a_newer_format_is_refused(stores, state):
    shutil.copytree(stores / "stopped", state)
    sql("PRAGMA user_version = 99")(state)
    assert "format is 99" in refusal_that_touches_nothing(state)


@pytest.mark.parametrize("original", ["stopped", "killed"])
def test_another_network_is_refused_and_none_is_needed(stores, state, start_daemon, original):
    shutil.copytree(stores / original, state)
    for flags, phrase in [
        (("--network", "europe85"), "64 wavelengths instead of 8"),
        (("--network", "america139", "--wavelengths", 8), "139 nodes instead of 85"),
        (("--converters", 3), "differs"),
        (("--restore", stores / "backup.json"), "needs an empty store"),
    ]:
        assert phrase in refusal_that_touches_nothing(state, *flags)
    snapshot = start_daemon("--data-dir", state).snapshot()
    assert MessageToJson(snapshot) == (stores / "backup.json").read_text()


def test_a_held_directory_is_refused(start_daemon, tmp_path):
    state = tmp_path / "odd ?name=%41#"
    daemon = start_daemon(*NETWORK, "--data-dir", state)
    assert f"another bandwayd is using {state}" in refusal_that_touches_nothing(state, *NETWORK)
    assert daemon.compute("Lisbon", "Oslo").lightpaths
    assert daemon.status().storage == "sqlite"


def test_a_file_is_no_data_directory(state):
    state.write_text("mine")
    assert str(state) in refusal(*NETWORK, "--data-dir", state)
    assert state.read_text() == "mine"


def test_a_failed_commit_stops_all_calls_until_a_restart(start_daemon, state):
    daemon = start_daemon(*NETWORK, "--data-dir", state)
    kept = daemon.compute("Lisbon", "Oslo").lightpaths
    unlimited, full = resource.RLIM_INFINITY, (state / "state.db-wal").stat().st_size + 100
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (full, unlimited))
    with fails("UNAVAILABLE", str(state), "same request_id"):
        daemon.compute("Porto", "Oslo", request_id="unlucky")
    assert daemon.health() == daemon.health(SERVICE.full_name) == "NOT_SERVING"
    metrics = daemon.metrics()
    assert (metrics["bandway_serving"], metrics["bandway_lightpaths"]) == (0, 1)

    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (unlimited, unlimited))
    for call in (lambda: daemon.release(kept[0].id), daemon.snapshot, daemon.status):
        with fails("UNAVAILABLE", "stopped serving"):
            call()
    assert len(daemon.events("a commit failed; refusing all calls until restarted")) == 1
    assert daemon.stop() == 1

    daemon = start_daemon("--data-dir", state)
    retried = daemon.compute("Porto", "Oslo", request_id="unlucky").lightpaths
    assert daemon.snapshot().lightpaths == [*kept, *retried]


def test_a_commit_that_fails_while_draining_shows_in_the_exit_code(start_busy_daemon, state):
    daemon, _ = start_busy_daemon("--queue-limit", 1_000_000)
    full = (state / "state.db-wal").stat().st_size
    resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (full, full))
    write = daemon.enqueue(source="A", destination="B")
    daemon.process.send_signal(signal.SIGTERM)
    assert write.code() == grpc.StatusCode.UNAVAILABLE
    assert daemon.stop() == 1


def test_a_restore_begins_a_new_epoch(start_daemon, state, tmp_path):
    first = start_daemon(*NETWORK, "--data-dir", tmp_path / "lost")
    (old,) = first.compute("Lisbon", "Oslo", request_id="before").lightpaths
    backup = first.snapshot()
    (tmp_path / "backup.json").write_text(MessageToJson(backup))
    (forgotten,) = first.compute("Porto", "Rome").lightpaths

    restored = start_daemon("--restore", tmp_path / "backup.json", "--data-dir", state)
    snapshot = restored.snapshot()
    assert snapshot.epoch > backup.epoch
    backup.epoch = snapshot.epoch
    assert snapshot == backup
    (new,) = restored.compute("Porto", "Rome").lightpaths
    assert new.id not in (old.id, forgotten.id)
    assert new.segments[0].waveband_path_id != forgotten.segments[0].waveband_path_id
    with fails("NOT_FOUND", "before a restore"):
        restored.release(forgotten.id)
    restored.release(old.id)

    restored.stop(signal.SIGKILL)
    again = start_daemon(*NETWORK, "--data-dir", state).snapshot()
    assert (again.epoch, again.lightpaths) == (snapshot.epoch, [new])


def test_a_backup_from_the_future_gets_another_later_epoch_each_time(
    stores, start_daemon, tmp_path
):
    backup = json.loads((stores / "backup.json").read_text()) | {"epoch": "9000000000000"}
    (tmp_path / "backup.json").write_text(json.dumps(backup))
    first, second = (
        start_daemon("--restore", tmp_path / "backup.json").compute("Porto", "Rome") for _ in "12"
    )
    assert min(first.epoch, second.epoch) > 9_000_000_000_000
    assert first.lightpaths[0].id != second.lightpaths[0].id


def test_a_bad_backup_makes_no_store(stores, state, tmp_path):
    whole = (stores / "backup.json").read_text()
    backup = json.loads(whole)
    twin = backup["lightpaths"][0] | {"id": backup["lightpaths"][-1]["id"]}
    for text, phrase in [
        (whole[: len(whole) // 2], "not a whole snapshot"),
        (json.dumps(backup | {"partial": True}), "partial"),
        (json.dumps(backup | {"formatVersion": 99, "novelty": 1}), "format 99"),
        (json.dumps(backup | {"lightpaths": backup["lightpaths"][1:]}), "missing or altered"),
        (json.dumps(backup | {"lightpaths": [*backup["lightpaths"][:-1], twin]}), "bad.json"),
        (json.dumps(backup | {"epoch": str(2**64 - 1)}), "epoch"),
    ]:
        (tmp_path / "bad.json").write_text(text)
        assert phrase in refusal("--restore", tmp_path / "bad.json", "--data-dir", state)
    flags = ("--restore", stores / "backup.json", "--network", "america139", "--data-dir", state)
    assert "differs from the one in the backup" in refusal(*flags)
    assert not state.exists()
