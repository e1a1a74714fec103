"""Questions about the daemons of a replicated network."""

from support.daemon import wait_until


def leader_of(*daemons):
    """Waits for one of them to serve."""
    serving = []

    def found():
        serving[:] = [daemon for daemon in daemons if daemon.health() == "SERVING"]
        return len(serving) == 1

    wait_until(found)
    return serving[0]


def metric(daemon, name):
    """The value of a metric that has one series."""
    (value,) = (it for series, it in daemon.metrics().items() if series.partition("{")[0] == name)
    return value


def wait_for_answers(ledger, count=40):
    goal = ledger.answered + count
    wait_until(lambda: ledger.answered >= goal or not ledger.is_writing)
    assert ledger.answered >= goal, "the daemon stopped answering"


def write_some(ledger, daemon, count=40):
    with ledger.traffic(daemon):
        wait_for_answers(ledger, count)
