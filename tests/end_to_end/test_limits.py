"""Each limit of docs/operating.md: what is just within it works, and one more is refused."""

import itertools

import pytest
from support.api import pb
from support.daemon import TIMEOUT, Client, fails, refusal, wait_until
from support.slow_link import slow_link

MIB = 1 << 20


def long_line(nodes):
    """The links of a line whose names are as long as they may be, and its two ends."""
    names = [f"{number:0>127}" for number in range(nodes)]
    return list(itertools.pairwise(names)), names[0], names[-1]


def test_the_length_of_texts(start_daemon, write_network):
    name = "é" * 126
    daemon = start_daemon("--network", write_network([(name, "B")]))
    assert daemon.compute(name, "B", label="é" * 128, request_id="r" * 128).lightpaths
    assert daemon.compute("e\u0301" * 126, "B").lightpaths
    for field, most in (("label", 256), ("request_id", 128), ("source", 256)):
        with fails("INVALID_ARGUMENT", field, str(most)):
            daemon.compute(**{"source": name, "destination": "B", field: "x" * (most + 1)})
    with fails("INVALID_ARGUMENT", "256"):
        daemon.release("x" * MIB)
    with fails("INVALID_ARGUMENT", "256"):
        daemon.snapshot(node="x" * MIB)


def test_the_size_of_a_count_a_release_and_a_batch(start_daemon, write_network):
    daemon = start_daemon("--network", write_network("A-B", wavelengths=1024))
    with fails("INVALID_ARGUMENT", "count is 1025", "1024"):
        daemon.compute("A", "B", count=1025)
    ids = [lightpath.id for lightpath in daemon.compute("A", "B", count=1024).lightpaths]
    with fails("INVALID_ARGUMENT", "lightpath_ids is 1025", "1024"):
        daemon.release(*ids, "another")
    assert len(daemon.release(*ids).lightpaths) == 1024
    operation = {"compute": {"source": "A", "destination": "B"}}
    with fails("INVALID_ARGUMENT", "operations is 1025", "1024"):
        daemon.call("Batch", operations=[operation] * 1025)
    assert daemon.call("Batch", operations=[operation] * 1024).results[-1].compute.revision == 1026


def test_the_size_of_a_request(line):
    with fails("INVALID_ARGUMENT", "label"):
        line.compute("A", "B", label="x" * (4 * MIB - 100))
    with fails("RESOURCE_EXHAUSTED", str(4 * MIB)):
        line.compute("A", "B", label="x" * 4 * MIB)


def test_nothing_is_reserved_whose_reply_a_client_would_refuse(start_daemon, write_network):
    links, first, last = long_line(200)
    daemon = start_daemon("--network", write_network(links, wavelengths=64, band_size=64))
    with fails("OUT_OF_RANGE", "4 MiB"):
        daemon.compute(first, last, count=64)
    assert daemon.status().revision == 0

    operation = {"compute": {"source": first, "destination": last}}
    results = daemon.call("Batch", operations=[operation] * 64).results
    placed = [result for result in results if result.HasField("compute")]
    assert {result.error.code for result in results[len(placed) :]} == {11}  # OUT_OF_RANGE
    chunks = list(daemon.call("Snapshot"))
    assert sum(len(chunk.lightpaths) for chunk in chunks) == len(placed) > 40
    assert max(chunk.ByteSize() for chunk in chunks) < MIB
    assert {chunk.revision for chunk in chunks} == {len(placed)}


def test_it_stops_cleanly_after_replies_that_filled_its_socket(start_daemon, write_network):
    links, first, last = long_line(200)
    network = write_network(links, wavelengths=64, band_size=64)
    daemon = start_daemon("--network", network, "--drain-timeout", 1)
    request = pb.ComputeLightpathRequest(
        source=first, destination=last, count=32, validate_only=True
    )
    with slow_link(daemon.target) as target:
        wide_window = [("grpc.http2.lookahead_bytes", 64 * MIB), ("grpc.http2.bdp_probe", 0)]
        stub = Client(target, options=wide_window).stub
        calls = [stub.ComputeLightpath.future(request, TIMEOUT) for _ in range(6)]
        assert [len(call.result().lightpaths) for call in calls] == [32] * 6
    assert daemon.stop() == 0


def test_a_batch_of_errors_still_fits_in_a_reply(line):
    operation = {"compute": {"source": "\x01" * 256, "destination": "B"}}
    results = line.call("Batch", operations=[operation] * 1024).results
    assert {result.error.code for result in results} == {5}  # NOT_FOUND


def test_a_full_queue_refuses_at_once_while_health_and_metrics_answer(start_busy_daemon):
    daemon, work = start_busy_daemon("--queue-limit", 100)
    for call in (lambda: daemon.compute("A", "B"), daemon.snapshot):
        with fails("RESOURCE_EXHAUSTED", "queue of 100", "retry later"):
            call()
    assert daemon.health() == "SERVING"
    refused = 'bandway_rpcs_total{code="RESOURCE_EXHAUSTED",method="ComputeLightpath"}'
    assert daemon.metrics()[refused] == 1
    assert not work.done()
    work.result()
    assert daemon.compute("A", "B").revision == 1


@pytest.fixture
def start_stalled_reader(start_daemon, write_network):
    """Gives a daemon, the ends of its first link, and a snapshot that is begun and left unread."""

    def start(*flags):
        links, _, _ = long_line(1500)
        daemon = start_daemon("--network", write_network(links), "--snapshot-limit", 1, *flags)
        small_window = [("grpc.http2.bdp_probe", 0), ("grpc.http2.lookahead_bytes", 1024)]
        reader = Client(daemon.target, options=small_window)
        stream = reader.stub.Snapshot(pb.SnapshotRequest(), timeout=TIMEOUT)
        next(stream)
        return daemon, links[0], stream

    return start


def test_a_stalled_reader_holds_up_no_write_and_keeps_its_revision(start_stalled_reader):
    daemon, ends, stream = start_stalled_reader()
    assert daemon.compute(*ends).revision == 1
    with fails("RESOURCE_EXHAUSTED", "snapshots", "retry later"):
        daemon.snapshot()
    rest = list(stream)
    assert {chunk.revision for chunk in rest} == {0} and rest[-1].HasField("totals")
    assert daemon.snapshot().revision == 1


def test_a_stalled_reader_is_cancelled_and_frees_its_place(start_stalled_reader):
    daemon, _, stream = start_stalled_reader("--stream-timeout", 1)
    cancelled = 'bandway_rpcs_total{code="CANCELLED",method="Snapshot"}'
    wait_until(lambda: daemon.metrics()[cancelled] == 1)
    assert daemon.snapshot().HasField("totals")
    with fails("CANCELLED"):
        list(stream)


def test_a_stalled_reader_does_not_prevent_the_exit(start_stalled_reader):
    daemon, _, _stream = start_stalled_reader("--stream-timeout", 3600)
    daemon.process.terminate()
    assert daemon.process.wait(TIMEOUT) == 0


def test_the_size_of_a_network(write_network):
    """tests/core/model has the limits on nodes and links, which are slow to reach from a file."""
    assert "1024" in refusal("--network", write_network(wavelengths=1026)).replace(",", "")
    assert "256" in refusal("--network", write_network([("x" * 257, "B")]))
