"""Keeps the switches in step with Bandway's state, whoever changes it."""

import logging
import math
import threading
from collections.abc import Sequence

import grpc
from bandway.v1.lightpath_pb2 import LightpathChange, LinkChange, WavebandPathChange
from bandway.v1.service_pb2_grpc import PathComputationServiceStub as Stub
from bandway.v1.snapshot_pb2 import SnapshotRequest, SnapshotResponse
from bandway.v1.watch_pb2 import WatchRequest, WatchResponse

from example_controller.service import Service
from example_controller.switches import Switches
from example_controller.wiring import carrying, wiring

log = logging.getLogger(__name__)


class Mirror:
    """Starts from a snapshot, and then watches until `service` is closed."""

    def __init__(self, service: Service, switches: Switches) -> None:
        self.switches = switches
        self.lock = threading.Condition()  # Hold it to read the switches.
        self._service = service
        self._epoch = self._revision = 0  # What the switches are programmed to.
        self._failure: Exception | None = None
        service.call(self._load_snapshot)
        threading.Thread(target=self._follow, daemon=True).start()

    def apply(
        self,
        epoch: int,
        revision: int,
        paths: Sequence[WavebandPathChange],
        lightpaths: Sequence[LightpathChange],
        links: Sequence[LinkChange],
    ) -> None:
        """Programs one revision if it is the next. It may come twice: as reply and as event."""
        with self.lock:
            if (epoch, revision) != (self._epoch, self._revision + 1):
                return
            self.switches.change(
                wiring((each.before for each in paths), (each.before for each in lightpaths)),
                wiring((each.after for each in paths), (each.after for each in lightpaths)),
                lit=carrying((each.before for each in lightpaths), links),
            )
            self._revision = revision
            self.lock.notify_all()

    def wait_for(self, epoch: int, revision: int, seconds: float = 60) -> None:
        """Returns once the switches have this revision."""

        def reached() -> bool:
            return self._epoch == epoch and self._revision >= revision

        with self.lock:
            if not self.lock.wait_for(lambda: self._failure or reached(), seconds):
                raise TimeoutError(f"the switches have not reached revision {revision}")
            if self._failure:
                raise RuntimeError("the switches no longer follow Bandway") from self._failure

    def _follow(self) -> None:
        try:
            while True:
                self._service.call(self._watch, patience=math.inf)
                self._service.call(self._load_snapshot, patience=math.inf)
        except Exception as failure:
            if not self._service.closed.is_set():
                log.exception("the watch has ended")
            with self.lock:
                self._failure = failure
                self.lock.notify_all()

    def _watch(self, stub: Stub) -> None:
        """Resumes where the switches are. Returns if Bandway no longer has what came next."""
        event = WatchResponse()
        try:
            for part in stub.Watch(WatchRequest(epoch=self._epoch, after_revision=self._revision)):
                event.MergeFrom(part)
                if not part.more:
                    changes = event.waveband_path_changes, event.lightpath_changes
                    self.apply(event.epoch, event.revision, *changes, event.link_changes)
                    event = WatchResponse()
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.OUT_OF_RANGE:
                raise

    def _load_snapshot(self, stub: Stub) -> None:
        """Corrects the switches, and leaves alone the light that is where it should be."""
        # Under the lock, so that no reply takes the switches past the snapshot meanwhile.
        with self.lock:
            snapshot = SnapshotResponse()
            for chunk in stub.Snapshot(SnapshotRequest(), timeout=600):
                snapshot.MergeFrom(chunk)
            wanted = wiring(snapshot.waveband_paths, snapshot.lightpaths)
            present = self.switches.connections()
            self.switches.change(present, wanted, lit=present)
            self._epoch, self._revision = snapshot.epoch, snapshot.revision
            log.info("programmed the snapshot of revision %d", snapshot.revision)
            self.lock.notify_all()
