"""bandway-gnpy as a program: how it is installed, what it shows, and how it fails."""

import json
import os
import pty
import subprocess
import sys

import pytest
from support.api import ROOT
from support.gnpy_files import Sketch, chain, write_equipment
from support.gnpy_peer import EQUIPMENT, EXAMPLES, PROGRAM, run_program


@pytest.fixture
def line(tmp_path):
    return chain().write(tmp_path / "line.json")


def test_without_gnpy_it_says_how_to_get_it(line, tmp_path):
    bare = [sys.executable, "-S", PROGRAM]
    done = subprocess.run(
        [*bare, line, "--output", tmp_path / "out"], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (1, "")
    (message,) = done.stderr.splitlines()
    assert "pip install gnpy" in message
    assert b"--equipment" in subprocess.check_output([*bare, "--help"])


def test_pip_installs_it_from_the_checkout(line, tmp_path):
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--target", tmp_path / "site")
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", *offline, ROOT], check=True)

    def installed(*words):
        command = [tmp_path / "site/bin/bandway-gnpy", *words]
        return subprocess.check_output(command, env={"PYTHONPATH": tmp_path / "site"}, text=True)

    assert installed("--version") == run_program("--version").stdout
    assert "3 nodes, 2 links" in installed(line, "--output", tmp_path / "native.json")


def test_a_terminal_sees_progress(line, tmp_path):
    screen, terminal = pty.openpty()
    command = [sys.executable, PROGRAM, line, "--output", tmp_path / "native.json"]
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"4 of 4 arcs" in shown and shown.endswith(b"\r\x1b[K")


@pytest.mark.parametrize(
    ("name", "content", "problem"),
    [
        ("empty.json", b"", "neither JSON"),
        ("binary.json", b"\xff\xfe\0", "neither JSON"),
        ("list.json", b"[]", "one JSON object"),
        ("other.json", b'{"nodes": []}', "Unrecognized"),
        ("deep.json", b"[" * 100_000, "deep.json"),
        ("schema.json", b'{"elements": [{"uid": "a", "type": "Laser"}]}', "Laser"),
        ("book.xls", b"no workbook", "book.xls"),
        ("book.xlsx", b"PK\3\4", "book.xlsx"),
        ("equipment.json", EQUIPMENT.read_bytes(), 'no "elements"'),
        ("span.json", (EXAMPLES / "edfa_example_network.json").read_bytes(), "no two ROADMs"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_network_file(name, content, problem, convert, tmp_path):
    (tmp_path / name).write_bytes(content)
    assert problem in convert.fails(tmp_path / name)


def test_a_network_that_is_wired_wrongly(convert, tmp_path):
    sketch = Sketch("ABC")
    fork = sketch.fibre(50)
    sketch.arc("A", "B", fork)
    sketch.connect(fork, "roadm C")
    assert "several inputs or outputs" in convert.fails(sketch.write(tmp_path / "fork.json"))
    sketch = chain()
    sketch.connect("roadm A", sketch.fibre(50))
    assert "GNPy refuses it" in convert.fails(sketch.write(tmp_path / "loose.json"))


def test_bad_files_beside_the_network(convert, line, tmp_path):
    assert "No such file" in convert.fails(tmp_path / "missing.json")
    for flag in ("--equipment", "--extra-equipment", "--sim-params"):
        assert "missing.json" in convert.fails(line, flag, tmp_path / "missing.json")
        assert "line.json" in convert.fails(line, flag, line)
    bare = write_equipment(tmp_path / "bare.json", amend=lambda it: it.pop("Transceiver"))
    assert '"Transceiver"' in convert.fails(line, "--equipment", bare)
    assert "cannot write" in convert.fails(line, "--update", tmp_path / "nowhere/update.json")


@pytest.mark.parametrize(
    ("flags", "code", "problem"),
    [
        ("--mode fast", 1, 'the equipment has "vendorA_trx-type1 mode 1"'),
        ("--symbol-rate-gbaud 33", 1, "try --symbol-rate-gbaud 32"),
        ("--symbol-rate-gbaud 66 --spacing-ghz 50", 1, "try --spacing-ghz 75"),
        ("--spacing-ghz 60", 1, "multiple of 12.5"),
        ("--first-channel-ghz 191351", 1, "multiple of 6.25"),
        ("--first-channel-ghz 180000 --wavelengths 8", 1, "tunes to only 0"),
        ("--wavelengths 50", 1, "--band-size"),
        ("--band-size 80", 1, "--band-size"),
        ("--margin-db 30", 1, "ends alone"),
        ("--margin-db nan", 2, "--margin-db"),
        ("--snapshot s.json", 2, "is for --update"),
        ("--snapshot s.json --update u.json --wavelengths 8", 2, "leave --wavelengths out"),
        ("--bidirectional", 2, "is for --demands"),
        ("--demands d.csv", 2, "needs --services"),
        ("--update line.json", 2, "a file of its own"),
        ("--update native.json", 2, "a file of its own"),
    ],
)
def test_bad_flags(flags, code, problem, convert, line, monkeypatch):
    monkeypatch.chdir(line.parent)
    assert problem in convert.fails(line, *flags.split(), code=code)


def test_gnpys_own_flags_reach_it(convert, tmp_path):
    sketch = Sketch("AB")
    for ends in ("AB", "BA"):
        sketch.arc(*ends, sketch.part("Edfa"), sketch.fibre(160), sketch.part("Edfa"))
    path = sketch.write(tmp_path / "long.json")
    extra = json.loads((EXAMPLES / "extra_eqpt_config.json").read_text())["Transceiver"]
    (tmp_path / "extra.json").write_text(json.dumps({"Transceiver": extra}))
    done = convert(path, "--extra-equipment", tmp_path / "extra.json", "--symbol-rate-gbaud", 60.14)
    assert done.modes == ["ZR400G SFF-ID:70"]
    split, whole = (convert(path, *flags).links["A-B"] for flags in ([], ["--no-insert-edfas"]))
    assert split["gsnr_ab_db"] > whole["gsnr_ab_db"] + 2
