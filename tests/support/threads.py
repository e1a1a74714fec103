"""Finds a thread of a daemon that a test has started, or stops it as a hung disk would."""

import ctypes
import os
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from support.daemon import wait_until

DETACH, SEIZE, INTERRUPT = 17, 0x4206, 0x4207
ANY_THREAD = 0x40000000  # __WALL
ptrace = ctypes.CDLL(None).ptrace
ptrace.argtypes = [ctypes.c_long] * 4


def has_thread(daemon, name):
    for task in Path(f"/proc/{daemon.process.pid}/task").iterdir():
        with suppress(OSError):  # It has just ended.
            if (task / "comm").read_text() == f"{name}\n":
                return True
    return False


@contextmanager
def stuck(daemon, name):
    """The daemon must be idle, so that the thread holds no lock."""
    tasks = Path(f"/proc/{daemon.process.pid}/task").iterdir()
    (task,) = (it for it in tasks if (it / "comm").read_text() == f"{name}\n")
    wait_until(lambda: "State:\tS" in (task / "status").read_text())
    thread = int(task.name)
    if ptrace(SEIZE, thread, 0, 0) != 0:
        pytest.skip("this machine does not let a process trace its child")
    ptrace(INTERRUPT, thread, 0, 0)
    os.waitpid(thread, ANY_THREAD)
    try:
        yield
    finally:
        if ptrace(DETACH, thread, 0, 0) != 0:
            os.waitpid(thread, ANY_THREAD)  # It has ended, and only its tracer can reap it.
