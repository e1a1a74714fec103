"""`bandwayctl watch`, across broken connections and restarts."""

import contextlib
import json
import signal
import socket
import subprocess
import threading

import pytest
from support.ctl import PROGRAM, Ctl
from support.daemon import TIMEOUT, wait_until


class Cable:
    """Passes connections on to `daemon`, until `budget` bytes of replies have gone through."""

    def __init__(self, daemon):
        self.daemon, self.budget = daemon, None
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.target = f"127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        with contextlib.suppress(OSError):
            while True:
                client, _ = self.listener.accept()
                threading.Thread(target=self.connect, args=(client,), daemon=True).start()

    def connect(self, client):
        address = tuple(self.daemon.target.split(":"))
        with client, contextlib.suppress(OSError), socket.create_connection(address) as server:
            threading.Thread(target=self.pump, args=(client, server, False), daemon=True).start()
            self.pump(server, client, True)

    def pump(self, source, sink, counted):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if counted and self.budget is not None:
                    self.budget -= len(data)
                    if self.budget < 0:
                        self.budget = None
                        break
                sink.sendall(data)
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)


@pytest.fixture
def watch():
    """Starts `bandwayctl watch` on a Cable to a daemon, and gives both once it is watching."""
    with contextlib.ExitStack() as stack:

        def start(daemon, *flags):
            cable = Cable(daemon)
            stack.callback(cable.listener.shutdown, socket.SHUT_RDWR)
            pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
            words, env = [PROGRAM, "watch", *flags], Ctl(cable.target).env
            process = stack.enter_context(subprocess.Popen(words, env=env, text=True, **pipes))
            stack.callback(process.terminate)
            watchdog = threading.Timer(TIMEOUT, process.terminate)
            watchdog.start()
            stack.callback(watchdog.cancel)
            assert process.stdout.readline()
            return process, cable

        yield start


def test_each_kind_of_change_is_readable(start_daemon, write_network):
    daemon = start_daemon("--network", write_network())
    lightpath = daemon.compute("A", "B", request_id="a\x1b[2J").lightpaths[0].id
    daemon.call("SetLinkState", links=["A-B"], state="LINK_STATE_DOWN")
    daemon.release(lightpath)
    daemon.call(
        "UpdateNetwork", update={"remove_links": ["A-B"], "set_converters": [{"node": "B"}]}
    )
    shown = Ctl(daemon.target).text("watch", "--after-revision", "0", "--limit", "4")
    lines = [" ".join(line.split()) for line in shown.splitlines()]
    expected = [
        'Revision 1: compute lightpath by "anonymous", request "a\\u001b[2J"',
        f"placed {lightpath} 0 A → B",
        'Link "A-B": up → down',
        f"now down {lightpath} 0 A → B",
        'Revision 3: release by "anonymous"',
        f"released {lightpath} 0 A → B",
        'Link "A-B": removed',
        'Node "B": converters unlimited',
    ]
    assert [line for line in lines if line in expected] == expected


def test_a_revision_that_is_cut_short_comes_again_whole(start_daemon, write_network, watch):
    ends = "a" * 120, "b" * 120
    daemon = start_daemon("--network", write_network([ends], wavelengths=1000))
    process, cable = watch(daemon, "--json", "--limit", "3")
    daemon.compute(*ends)
    cable.budget = 500_000  # The next revision is three parts of over 256 KiB.
    daemon.compute(*ends, count=999)
    daemon.compute(*reversed(ends))
    events = [json.loads(line) for line in process.stdout]
    sizes = [(event["revision"], len(event["lightpath_changes"])) for event in events]
    assert sizes == [(1, 1), (2, 999), (3, 1)] and "more" not in events[1]
    assert process.wait() == 0 and "resuming after revision 1" in process.stderr.read()


def test_a_restart_is_ridden_out_unless_changes_were_missed(
    start_daemon, write_network, watch, tmp_path
):
    flags = ["--network", write_network(), "--data-dir", tmp_path / "state"]
    daemon = start_daemon(*flags)
    process, cable = watch(daemon, "--json")
    daemon.stop()
    cable.daemon = daemon = start_daemon(*flags)
    daemon.compute("A", "B")
    assert json.loads(process.stdout.readline())["revision"] == 1

    daemon.stop(signal.SIGKILL)
    unseen = start_daemon(*flags)
    unseen.compute("A", "B")
    unseen.stop()
    cable.daemon = start_daemon(*flags)
    assert process.wait() == 7
    assert "take a new snapshot" in process.stderr.read().splitlines()[-1]


def test_another_epoch_needs_a_snapshot(lit):
    assert "new snapshot" in lit.fails(7, "watch", "--after-revision", "1", "--epoch", "1")


def test_it_gives_up_after_the_timeout(start_daemon, write_network, watch, closed_port):
    Ctl(closed_port).fails(5, "watch")
    Ctl(closed_port).fails(5, "watch", "--after-revision", "1")
    daemon = start_daemon("--network", write_network())
    process, _ = watch(daemon, "--timeout", "2")
    daemon.stop()
    assert process.wait() == 5


def test_an_interrupt_ends_the_call(start_daemon, write_network, watch):
    daemon = start_daemon("--network", write_network())
    process, _ = watch(daemon)
    process.send_signal(signal.SIGINT)
    assert (process.wait(), process.stderr.read()) == (130, "")
    wait_until(lambda: daemon.metrics()["bandway_watchers"] == 0)
