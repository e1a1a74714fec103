"""`bandwayctl tidy`: its plan, its pace, and the ways in which a run ends early."""

import contextlib
import json
import os
import pty
import signal
import subprocess

import pytest
from support.ctl import PROGRAM, Ctl, cells
from support.daemon import TIMEOUT, wait_until

PAIRS = 4


@pytest.fixture
def daemon(start_daemon, write_network):
    """Each of four links has a lightpath that is converted on a detour round it."""
    triangles = [f"A{i}-B{i} A{i}-C{i} C{i}-B{i}" for i in range(PAIRS)]
    daemon = start_daemon("--network", write_network(" ".join(triangles)))
    detours = [
        {
            "segments": [
                {"nodes": [f"A{i}", f"C{i}"]},
                {"nodes": [f"C{i}", f"B{i}"], "wavelength": 2},
            ]
        }
        for i in range(PAIRS)
    ]
    daemon.call("AdoptLightpaths", lightpaths=detours)
    return daemon


@contextlib.contextmanager
def tidying(daemon, *flags, **streams):
    """A run that has made its first move, and waits for the turn of its second."""
    words, revision = [PROGRAM, "tidy", *flags], daemon.status().revision
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    env = Ctl(daemon.target).env
    with subprocess.Popen(words, env=env, text=True, start_new_session=True, **streams) as process:
        try:
            wait_until(lambda: daemon.status().revision > revision)
            yield process
        finally:
            process.kill()


def test_it_shows_the_gain_and_makes_the_moves(daemon):
    ctl = Ctl(daemon.target)
    rows = cells(ctl.text("tidy", "--dry-run", "--max-stretch", "10%"))
    assert rows[0] == ["4 hitless moves would take the cost of ports from 8.0 to 0.0."]
    assert ["OEO ports", "8", "0", "-100.0%"] in rows
    assert "not the expected 0" in ctl.fails(4, "tidy", "--expected-revision", "0")
    assert daemon.status().revision == 1

    flags = ["--max-moves", "2", "--request-id", "night"]
    done = ctl.json("tidy", *flags, "--expected-revision", "1")
    assert (done["made"], done["cost_after"], daemon.status().totals.oeo_ports) == (2, 4, 4)
    # The moves of the second plan are not taken for repeats.
    assert ctl.text("tidy", *flags).count("\nMade 2 of 2 moves.\n")
    assert ctl.text("tidy").startswith("No move would pay.")


def test_a_move_that_no_longer_fits_is_counted_and_passed_over(daemon):
    moves = daemon.call("PlanMoves").moves
    pinned, released = (move.routes[0].lightpath_id or move.lightpath_id for move in moves[1:3])
    with tidying(daemon, "--json", "--rate", "1") as process:
        process.send_signal(signal.SIGSTOP)
        daemon.call("UpdateCircuit", circuit_id=pinned, pinned=True)
        daemon.release(released)
        process.send_signal(signal.SIGCONT)
        output, complaints = process.communicate(timeout=TIMEOUT)
    done = json.loads(output)
    assert (process.returncode, complaints, done["made"]) == (0, "", 2)
    assert [refusal["move"] for refusal in done["refused"]] == [2, 3]


def test_ctrl_c_says_how_far_it_got(daemon):
    screen, terminal = pty.openpty()
    with tidying(daemon, "--rate", "0.001", stderr=terminal) as process:
        os.killpg(process.pid, signal.SIGINT)  # As a terminal does: to grpcurl too.
        output, _ = process.communicate(timeout=TIMEOUT)
    assert process.returncode == 130 and "\nInterrupted after 1 of 4 moves." in output
    assert daemon.status().revision == 2
    assert b"Made 0 of 4 moves" in os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)


def test_a_daemon_that_goes_away_ends_the_run(daemon):
    with tidying(daemon, "--json", "--rate", "1") as process:
        process.send_signal(signal.SIGSTOP)
        daemon.stop()
        process.send_signal(signal.SIGCONT)
        output, complaint = process.communicate(timeout=TIMEOUT)
    assert process.returncode in (5, 6) and not output and " of 4 moves" in complaint
