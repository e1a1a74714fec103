"""Runs the built `bandway`."""

import json
import os
import subprocess

from support.daemon import BIN_DIR, TIMEOUT


class Tool:
    """One subcommand, aimed at `target` through the environment."""

    def __init__(self, subcommand, target, **variables):
        self.subcommand = subcommand
        kept = {name: text for name, text in os.environ.items() if not name.startswith("BANDWAY_")}
        self.env = kept | {"BANDWAY_TARGET": target} | variables

    def start(self, *flags, **options):
        return subprocess.Popen(
            [BIN_DIR / "bandway", self.subcommand, *map(str, flags)],
            env=self.env,
            encoding="utf-8",
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options,
        )

    def run(self, *flags, code=0, **options):
        return finish(self.start(*flags, **options), code)

    def json(self, *flags, code=0):
        return json.loads(self.run(*flags, "--json", code=code).stdout)

    def fails(self, *flags, code=1, **options):
        """The one line with which it fails."""
        done = self.run(*flags, code=code, **options)
        assert not done.stdout
        (line,) = done.stderr.splitlines()
        assert line.startswith(f"bandway {self.subcommand}: ")
        return line


def finish(process, code=0):
    """Waits for a started tool, which must exit with `code`."""
    try:
        stdout, stderr = process.communicate(timeout=TIMEOUT)
    finally:
        process.kill()
    assert process.returncode == code, f"{stdout}{stderr}"
    assert "Sanitizer" not in stderr
    return subprocess.CompletedProcess(process.args, code, stdout, stderr)
