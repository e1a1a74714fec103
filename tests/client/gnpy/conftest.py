import json
import signal
from types import SimpleNamespace

import pytest
from bandway_gnpy import cli


class Converter:
    """bandway-gnpy within this process, which spares each run the import of GNPy."""

    def __init__(self, folder, capture):
        self.output = folder / "native.json"
        self.capture = capture

    def run(self, *words, code=0):
        handler = signal.getsignal(signal.SIGTERM)
        self.capture.readouterr()
        try:
            result = cli.main(list(map(str, words)))
        finally:
            signal.signal(signal.SIGTERM, handler)
        out, err = self.capture.readouterr()
        assert result == code, err
        return SimpleNamespace(summary=out, warnings=err)

    def __call__(self, network, *flags):
        """The run, with the `native` network that it wrote and its `links` by name."""
        done = self.run(network, *flags, "--output", self.output)
        done.native = json.loads(self.output.read_text())
        done.links = {link["name"]: link for link in done.native["links"]}
        done.modes = [mode["name"] for mode in done.native["signal"]["modes"]]
        return done

    def fails(self, network, *flags, code=1):
        """The one line with which it fails, having left its output alone."""
        self.output.write_text("old")
        before = sorted(self.output.parent.iterdir())
        done = self.run(network, *flags, "--output", self.output, code=code)
        assert done.summary == "" and self.output.read_text() == "old"
        assert sorted(self.output.parent.iterdir()) == before
        (line,) = done.warnings.splitlines()
        assert line.startswith("bandway-gnpy: ")
        return line


@pytest.fixture
def convert(tmp_path, capfd):
    return Converter(tmp_path, capfd)
