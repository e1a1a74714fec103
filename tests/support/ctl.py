"""Runs the built bandwayctl, with the real grpcurl."""

import contextlib
import functools
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from support.api import ROOT
from support.daemon import BIN_DIR, Daemon

PROGRAM = BIN_DIR / "bandwayctl"


@functools.cache
def install_grpcurl():
    """Beside bandwayctl, which looks there first."""
    subprocess.run([ROOT / "deploy/install-grpcurl.sh", BIN_DIR], check=True)


@contextlib.contextmanager
def serving(*flags):
    """The target of a daemon with these flags, for fixtures that outlive one test."""
    with tempfile.NamedTemporaryFile() as log:
        daemon = Daemon(*flags, log=log.name)
        try:
            yield daemon.target
        finally:
            assert daemon.stop() == 0, daemon.log.read_text()[-3000:]


def environment(**variables):
    """This process's, without its own settings for Bandway."""
    install_grpcurl()
    kept = {name: value for name, value in os.environ.items() if not name.startswith("BANDWAY_")}
    # This Python comes first: a version manager's shim would double the time of each call.
    path = f"{Path(sys.executable).parent}:{kept['PATH']}"
    return kept | {"LC_ALL": "C.UTF-8", "PATH": path} | variables


def cells(text):
    """The lines of an output, each split into its columns."""
    return [re.split(r"\s{2,}", line.strip()) for line in text.splitlines()]


class Ctl:
    """bandwayctl, aimed at one target through the environment."""

    def __init__(self, target, **variables):
        self.target = target
        self.env = environment(BANDWAY_TARGET=target, **variables)

    def run(self, *words, code=0, **options):
        done = subprocess.run(
            [PROGRAM, *words], env=self.env, capture_output=True, text=True, timeout=60, **options
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done

    def text(self, *words, **options):
        done = self.run(*words, **options)
        assert done.stderr == ""
        return done.stdout

    def json(self, *words, **options):
        return json.loads(self.text("--json", *words, **options))

    def fails(self, code, *words, **options):
        """The one line with which it fails."""
        done = self.run(*words, code=code, **options)
        assert done.stdout == ""
        (line,) = done.stderr.splitlines()
        assert line.startswith("bandwayctl: ")
        return line
