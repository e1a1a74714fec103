"""One idea has one flag, one message and one exit code, in every program."""

import json
import os
import re
import shlex
import subprocess

import pytest
from support.daemon import BIN_DIR, TIMEOUT

SUBCOMMANDS = ["audit", "inspect", "load", "map", "plan", "simulate"]
FILL = "--network europe85 --traffic zipf --requests 20"
TAKE_A_NETWORK = [
    "bandwayd --in-memory --network europe85",
    "bandway inspect europe85",
    "bandway map --network europe85",
    f"bandway plan {FILL}",
    f"bandway simulate {FILL}",
]


@pytest.fixture
def run(tmp_path, closed_port):
    def run(line, code=0):
        program, *words = shlex.split(line)
        done = subprocess.run(
            [BIN_DIR / program, *words],
            cwd=tmp_path,
            env=os.environ | {"BANDWAY_TARGET": closed_port},
            capture_output=True,
            encoding="utf-8",
            timeout=TIMEOUT,
        )
        assert done.returncode == code, done.stderr
        return done.stderr if code else done.stdout

    return run


@pytest.mark.parametrize("program", ["bandwayd", "bandway", *(f"bandway {s}" for s in SUBCOMMANDS)])
def test_help_has_examples_and_fits_100_columns(run, program):
    text = run(f"{program} --help")
    assert f"Examples:\n  {program} " in text
    assert max(map(len, text.splitlines())) <= 100
    assert not re.search(r"Needs:|Excludes:|[{}]", text)


def test_no_words_at_all_get_the_help(run):
    assert run("bandway", 2) == run("bandway --help")


@pytest.mark.parametrize("command", TAKE_A_NETWORK)
@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--wavelengths ''", '--wavelengths: "" is not a whole number from 1 to 1024'),
        ("--band-size 0x4", '--band-size: "0x4" is not a whole number from 1 to 1024'),
        ("--converters many", 'from 0 to 1000000, or "unlimited"'),
        ("--wavelenghts 8", 'there is no flag "--wavelenghts"; did you mean "--wavelengths"'),
    ],
)
def test_a_bad_override(run, command, flag, message):
    assert message in run(f"{command} {flag}", 2)


@pytest.mark.parametrize(
    "command",
    [
        "bandwayd --listen",
        "bandwayd --metrics-listen",
        "bandwayd --etcd",
        "bandwayd --etcd 127.0.0.1:1 --advertise",
        "bandway audit --target",
        "bandway load --ping --target",
        "bandway map --target",
        "bandwayctl status --target",
    ],
)
def test_a_bad_address(run, command):
    assert '"localhost" is not HOST:PORT, such as' in run(f"{command} localhost", 2)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bandway simulte", 'there is no subcommand "simulte"; did you mean "simulate"?'),
        ("bandway --json inspect europe85", '--json goes after "inspect"'),
        ("bandwayd europe85", '"europe85" belongs to no flag'),
        ("bandwayd --config settings", 'no setting "data_dir"; did you mean "data-dir"?'),
        (f"bandway plan {FILL} --output -", "name a file"),
        (f"bandway simulate {FILL} --report -", "name a file"),
        # It names a file to read, such as a backup, and never one to write.
        (f"bandway simulate {FILL} --snapshot settings", "--network excludes --snapshot"),
    ],
)
def test_a_slip_is_named(run, tmp_path, line, message):
    (tmp_path / "settings").write_text('data_dir = "state"\n')
    assert message in run(line, 2)


def test_numbers_are_decimal(run):
    summary = json.loads(run("bandway inspect --network europe85 --wavelengths 0100 --json"))
    assert summary["wavelengths"] == 100


def test_unlimited_converters_override_a_file(run, write_network):
    inspect = f"bandway inspect --json {write_network(converters={'B': 1})}"
    assert json.loads(run(inspect))["nodes_with_limited_converters"] == 1
    assert (
        json.loads(run(f"{inspect} --converters unlimited"))["nodes_with_limited_converters"] == 0
    )


def test_a_dash_is_standard_output(run, tmp_path):
    assert run("bandway map --network europe85 --output -") == run("bandway map --network europe85")
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize(
    "command", ["bandwayd --in-memory --restore", "bandway inspect", "bandwayctl adopt"]
)
def test_a_malformed_file(run, tmp_path, command):
    (tmp_path / "broken.json").write_text("{")
    assert "broken.json" in run(f"{command} broken.json", 1)
