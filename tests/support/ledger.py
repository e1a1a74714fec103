"""What concurrent clients were told, to hold a daemon to after a crash or a failover.

ledger = Ledger(daemon)
with ledger.traffic(daemon):
    ...  # Kill it.
ledger.audit(its_successor)
"""

import random
import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import grpc
from support.api import pb

# After these, a write may or may not have been applied.
IN_DOUBT = (
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.CANCELLED,
)


def assert_nothing_double_booked(snapshot):
    """No band or wavelength is taken twice on a fibre, and no node converts more than it can."""

    def fibres(walk):
        return zip(walk.links, walk.nodes[:-1], strict=True)

    bands = [(fibre, path.band) for path in snapshot.waveband_paths for fibre in fibres(path)]
    segments = [segment for lightpath in snapshot.lightpaths for segment in lightpath.segments]
    lit = [(fibre, segment.wavelength) for segment in segments for fibre in fibres(segment)]
    assert len(set(bands)) == len(bands)
    assert len(set(lit)) == len(lit)
    converted_at = [it.nodes[0] for path in snapshot.lightpaths for it in path.segments[1:]]
    for node in snapshot.network.nodes:
        assert not node.HasField("converters") or converted_at.count(node.name) <= node.converters


def send(client, operations):
    """The results of one call: a Batch, or the operation's own RPC if there is only one."""
    if len(operations) > 1:
        return list(client.call("Batch", operations=operations).results)
    (operation,) = operations
    if operation.HasField("compute"):
        return [pb.BatchResult(compute=client.send("ComputeLightpath", operation.compute))]
    return [pb.BatchResult(release=client.send("Release", operation.release))]


class Ledger:
    """Must be the only client that writes to a daemon that has never been written to.

    It keeps about `lit` lightpaths alive. `answered`, `blocked`, `doubted` and `landed` count
    operations: the last, those in doubt that turned out to have changed the state.
    """

    def __init__(self, client, seed=1, lit=60):
        empty = client.snapshot()
        self.answered = self.blocked = self.doubted = self.landed = 0
        self._nodes = [node.name for node in empty.network.nodes]
        self._epoch = empty.epoch
        self._target = lit
        self._random = random.Random(seed)
        self._lock = threading.Lock()
        self._requests = 0
        self._held = {}  # Lightpaths by id: acknowledged, and no release acknowledged.
        self._releasable = []  # The ids of those for which no release was sent.
        self._issued = set()
        self._revisions = set()
        self._in_doubt = []
        self._latest = deque(maxlen=8)
        self._writers = []

    @property
    def is_writing(self):
        """Whether every thread of the latest traffic is still at work."""
        return not any(writer.done() for writer in self._writers)

    @contextmanager
    def traffic(self, client, threads=6):
        """Writes while the block runs. A thread stops at its first call that is left in doubt."""
        over = threading.Event()
        with ThreadPoolExecutor(threads) as pool:
            writers = [pool.submit(self._write, client, over) for _ in range(threads)]
            self._writers = writers
            try:
                yield
            finally:
                over.set()
        for writer in writers:
            writer.result()

    def audit(self, client):
        """Repeats the writes in doubt, and checks that the daemon holds just what it has said."""
        before = client.snapshot()
        assert before.epoch == self._epoch
        assert_nothing_double_booked(before)
        found = {lightpath.id: lightpath for lightpath in before.lightpaths}
        lost = [id for id in self._releasable if found.get(id) != self._held[id]]
        assert not lost, "acknowledged lightpaths were lost or altered"

        for operation, first_result in list(self._latest):
            assert send(client, [operation]) == [first_result], "a repeat got another answer"
        while self._in_doubt:
            operation = self._in_doubt.pop()
            (result,) = send(client, [operation])
            revision = self._record(operation, result)
            self.landed += revision is not None and revision <= before.revision

        after = client.snapshot()
        assert {it.id: it for it in after.lightpaths} == self._held, "lightpaths have leaked"
        assert after.revision == len(self._revisions), "a change was made twice, or by nobody"

    def _write(self, client, over):
        while not over.is_set():
            with self._lock:
                operations = [self._draw() for _ in range(self._random.choice((1, 1, 1, 5)))]
            try:
                results = send(client, operations)
            except grpc.RpcError as error:
                if error.code() not in IN_DOUBT:
                    raise
                with self._lock:
                    self._in_doubt += operations
                    self.doubted += len(operations)
                return
            with self._lock:
                for operation, result in zip(operations, results, strict=True):
                    self._record(operation, result)

    def _draw(self):
        self._requests += 1
        request_id, count = f"ledger-{self._requests}", self._random.choice((1, 1, 2))
        if self._random.uniform(count, 2 * self._target) < len(self._releasable):
            self._random.shuffle(self._releasable)
            ids = [self._releasable.pop() for _ in range(count)]
            return pb.BatchOperation(release={"lightpath_ids": ids, "request_id": request_id})
        source, destination = self._random.sample(self._nodes, 2)
        ends = {"source": source, "destination": destination}
        return pb.BatchOperation(compute=ends | {"count": count, "request_id": request_id})

    def _record(self, operation, result):
        """Gives the revision that the operation made, if any."""
        assert not result.HasField("error"), result.error
        self.answered += 1
        self._latest.append((operation, result))
        if result.compute.HasField("blocked"):
            self.blocked += 1
            return None
        reply = getattr(result, result.WhichOneof("result"))
        assert reply.revision not in self._revisions, "two changes have one revision"
        self._revisions.add(reply.revision)

        for lightpath in result.release.lightpaths:
            assert self._held.pop(lightpath.id) == lightpath
        placed = {lightpath.id: lightpath for lightpath in result.compute.lightpaths}
        set_up = [it.after.id for it in reply.waveband_path_changes if not it.HasField("before")]
        assert self._issued.isdisjoint([*placed, *set_up]), "an id was issued twice"
        self._issued.update(placed, set_up)
        self._held |= placed
        self._releasable += placed
        return reply.revision
