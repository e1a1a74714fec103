"""Tab, in a real interactive bash."""

import os
import pty
import select
import subprocess

import pytest
from support.ctl import PROGRAM
from support.line import A, B, C, D

# Ctrl-T prints the words of the line as the command would get them, and clears it.
SETUP = """
source <(bandwayctl completion)
bind -x '"\\C-t": eval "printf %s\\\\\\\\n $READLINE_LINE" >words;READLINE_LINE=;echo "<$((2*3))>"'
"""


@pytest.fixture(scope="module")
def type_keys(lit, tmp_path_factory):
    folder = tmp_path_factory.mktemp("shell")
    (folder / "rc").write_text(SETUP)
    (folder / "orders for May.txt").touch()
    env = lit.env | {"PATH": f"{PROGRAM.parent}:{lit.env['PATH']}", "HOME": str(folder)}
    keyboard, terminal = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    shell = subprocess.Popen(
        ["bash", "--rcfile", "rc", "-i"], cwd=folder, env=env, start_new_session=True, **streams
    )

    def press(keys):
        os.write(keyboard, f"bandwayctl {keys}\x14".encode())
        screen = b""
        while b"<6>" not in screen:
            assert select.select([keyboard], [], [], 30)[0], screen
            screen += os.read(keyboard, 4096)
        assert not (folder / "x").exists(), "a name was run as a command"
        return (folder / "words").read_text().splitlines()[1:]

    yield press
    shell.kill()
    shell.wait()
    os.close(keyboard)
    os.close(terminal)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("--json lis\twa\t--mi\t", ["--json", "list", "waveband-paths", "--min-fill"]),
        ("list links --by b\t--link=se\t", ["list", "links", "--by", "bands", "--link=second"]),
        ("compute Z\t--count 2 St\t", ["compute", A, "--count", "2", B]),
        ("compute 'St. M\t\"東\t", ["compute", B, C]),
        ('compute "St\tZ\t', ["compute", B, A]),
        ("compute 東\tŁódź:\t", ["compute", C, D]),
        ("link do\tfi\t--srlg d\t", ["link", "down", "first", "--srlg", "duct 7"]),
        ("compute --sym\t--policy s\t", ["compute", "--symmetric", "--policy", "shortest"]),
        ("compute --protection node-\t", ["compute", "--protection", "node-and-srlg"]),
        ("compute --via Z\t--prot\ts\t", ["compute", "--via", A, "--protection", "srlg"]),
        ("net\tadd-l\tnew Z\tSt\t", ["network", "add-link", "new", A, B]),
        ("no\tbeg\tZ\t--state dr\t", ["node", "begin-maintenance", A, "--state", "draining"]),
        ("rer\tx --nodes Z\tSt\t--wav\t", ["reroute", "x", "--nodes", A, B, "--wavelength"]),
        ("batch ord\t", ["batch", "orders for May.txt"]),
        ("compute --label ord\t", ["compute", "--label", "ord"]),
    ],
)
def test_tab(type_keys, keys, words):
    assert type_keys(keys) == words


def test_ids_come_from_the_target_on_the_line(type_keys, lit, closed_port):
    assert type_keys("release l\t2\tl\t3\t") == ["release", *lit.ids[1:3]]
    assert type_keys("revert l\t2\t") == ["revert", lit.ids[1]]
    assert type_keys(f"--target {closed_port} show l\t")[-1] == "l"
