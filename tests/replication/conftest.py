"""Fixtures for daemons on a real etcd cluster of three members."""

import uuid

import pytest
from support.etcd import Cluster
from support.wire import Wire

pytest.register_assert_rewrite("support.ledger")

# Few wavelengths and converters, so that requests compete for them.
NETWORK = ("--network", "europe85", "--wavelengths", 8, "--converters", 2)


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    with Cluster(tmp_path_factory.mktemp("etcd")) as cluster:
        yield cluster


@pytest.fixture
def etcd(cluster):
    """The cluster, whole again whatever the last test did to it."""
    return cluster.start()


@pytest.fixture
def prefix():
    return f"/test/{uuid.uuid4()}"


@pytest.fixture
def wire(etcd):
    wire = Wire(etcd.targets)
    yield wire
    wire.close()


@pytest.fixture
def start_replica(etcd, wire, prefix, start_daemon):  # The wire must outlast the daemons.
    """Starts a daemon, by default with checkpoints so frequent that faults strike them too."""

    def start(*flags, network=NETWORK, through=etcd, prefix=prefix, role=None, log_bytes=4096):
        daemon = start_daemon(
            *(
                "--etcd",
                through.targets,
                "--etcd-prefix",
                prefix,
                "--etcd-checkpoint-bytes",
                log_bytes,
            ),
            *network,
            *flags,
        )
        if role:
            daemon.wait_for_event(role)
        return daemon

    return start


@pytest.fixture
def start_pair(etcd, start_replica):
    """Gives a leader, which reaches etcd `through` a wire if one is given, and its standby."""

    def start(*flags, through=etcd, **options):
        leader = start_replica(*flags, through=through, role="leading", **options)
        return leader, start_replica(*flags, role="standing by", **options)

    return start
