"""The quick start, in a tree where the programs are built already."""

import contextlib
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from support.api import ROOT
from support.daemon import BIN_DIR, TIMEOUT, wait_until
from support.live_map import Site


@pytest.fixture
def scratch(tmp_path):
    (tmp_path / "scratch").mkdir()
    return tmp_path / "scratch"


@pytest.fixture
def start(tmp_path, scratch):
    """Runs the script as a terminal would, in a process group of its own."""
    for folder in ("deploy", "build", "tools"):
        (tmp_path / folder).mkdir()
    script = shutil.copy(ROOT / "deploy/quickstart.sh", tmp_path / "deploy")
    (tmp_path / "build/bin").symlink_to(BIN_DIR)
    for done_already in ("deploy/install-dependencies.sh", "tools/cmake"):
        (tmp_path / done_already).write_text("#!/bin/sh\n")
        (tmp_path / done_already).chmod(0o755)
    variables = {"PATH": f"{tmp_path}/tools:{os.environ['PATH']}", "TMPDIR": scratch}
    started = []

    def run(*arguments):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        # Tests that run in the background inherit an ignored SIGINT, which no shell can trap.
        command = ["env", "--default-signal=INT", script, *arguments]
        started.append(subprocess.Popen(command, env=variables, start_new_session=True, **pipes))
        return started[-1]

    yield run
    for process in started:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def programs_of(script):
    """The process ids of the daemon, the map and the load, by their first argument."""
    children = Path(f"/proc/{script.pid}/task/{script.pid}/children").read_text().split()
    found = {}
    for child in children:
        with contextlib.suppress(OSError, ValueError):  # Its `sleep` comes and goes.
            program, first, *_ = Path(f"/proc/{child}/cmdline").read_text().split("\0")
            if "bandway" in program:
                found[first] = int(child)
    return found


ENDINGS = {
    "Ctrl-C": lambda script: os.killpg(script.pid, signal.SIGINT),
    "kill": lambda script: script.terminate(),
    "the map dies": lambda script: os.kill(programs_of(script)["map"], signal.SIGTERM),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_file_becomes_a_live_picture_that_leaves_nothing(start, scratch, tmp_path, ending):
    network = tmp_path / "my links.txt"
    network.write_text("Oslo Bergen\nBergen Tromsø\n")
    script = start("--live", network)
    told = ""
    while "Ctrl-C" not in told:
        line = script.stdout.readline()
        assert line, script.stderr.read()
        told += line
    site = Site(re.search("http://(.*)/", told)[1])
    wait_until(lambda: site.news()["lightpaths"])
    assert len(site.news()["network"]["nodes"]) == 3
    programs = programs_of(script)
    assert len(programs) == 3

    ENDINGS[ending](script)
    _, errors = script.communicate(timeout=TIMEOUT)
    failed = ending == "the map dies"
    assert (script.returncode, "the map has stopped" in errors) == (failed, failed), errors
    assert "Killed" not in errors
    assert not any(Path(f"/proc/{pid}").exists() for pid in programs.values())
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "code", "phrase"),
    [(["--life"], 2, "usage"), (["a", "b"], 2, "usage"), (["--live", "nowhere"], 1, "nowhere")],
)
def test_bad_arguments(start, scratch, arguments, code, phrase):
    script = start(*arguments)
    assert phrase in script.communicate(timeout=TIMEOUT)[1]
    assert (script.returncode, list(scratch.iterdir())) == (code, [])
