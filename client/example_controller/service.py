"""Reaching Bandway: several targets, and tries until one answers."""

import logging
import random
import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import grpc
from bandway.v1.service_pb2_grpc import PathComputationServiceStub as Stub

Reply = TypeVar("Reply")
log = logging.getLogger(__name__)

# After these a write may have been applied, so only its request_id makes another try safe.
_NO_ANSWER = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.CANCELLED,
}
_BUSY = grpc.StatusCode.RESOURCE_EXHAUSTED
_REDIAL_SECONDS = 1
_OPTIONS = [
    ("grpc.enable_http_proxy", 0),
    ("grpc.initial_reconnect_backoff_ms", 100),
    ("grpc.max_reconnect_backoff_ms", 1000),
    # A daemon that is frozen, or whose machine has vanished, leaves its connections open.
    ("grpc.keepalive_time_ms", 2000),
    ("grpc.keepalive_timeout_ms", 3000),
    ("grpc.http2.ping_timeout_ms", 3000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.min_reconnect_backoff_ms", 3000),  # In truth, the time to connect.
]


class _Line(NamedTuple):
    channel: grpc.Channel
    stub: Stub
    dialed: float


class Service:
    """`targets` are addresses of one and the same state. Threads may share it."""

    def __init__(self, targets: Sequence[str], tls: grpc.ChannelCredentials | None = None) -> None:
        self._targets = targets
        self._tls = tls
        self._lock = threading.Lock()
        self._lines = [self._dial(target) for target in targets]
        self._current = 0
        self.closed = threading.Event()

    def call(self, attempt: Callable[[Stub], Reply], patience: float = 60) -> Reply:
        """Repeats `attempt` for up to `patience` seconds. A refusal is raised at once."""
        deadline = time.monotonic() + patience
        pause = 0.02
        while True:
            tried = self._current
            line = self._lines[tried]
            try:
                return attempt(line.stub)
            except ValueError:  # What a closed channel raises: another thread may have redialed.
                if line is self._lines[tried]:
                    raise
            except grpc.RpcError as error:
                if error.code() == grpc.StatusCode.UNAVAILABLE:
                    self._redial(tried, line)
                if error.code() in _NO_ANSWER:
                    self._current = (tried + 1) % len(self._lines)
                elif error.code() != _BUSY:
                    raise
                if time.monotonic() > deadline or self.closed.wait(random.uniform(0, pause)):
                    raise
                log.info("%s: %s; trying again", self._targets[tried], error.code().name)
                pause = min(2 * pause, 2)

    def close(self) -> None:
        """Cancels the calls under way."""
        with self._lock:
            self.closed.set()
            for line in self._lines:
                line.channel.close()

    def _dial(self, target: str) -> _Line:
        channel = (
            grpc.secure_channel(target, self._tls, _OPTIONS)
            if self._tls
            else grpc.insecure_channel(target, _OPTIONS)
        )
        return _Line(channel, Stub(channel), time.monotonic())

    def _redial(self, index: int, failed: _Line) -> None:
        """A channel whose name did not resolve waits up to two minutes before it asks again."""
        with self._lock:
            is_due = time.monotonic() >= failed.dialed + _REDIAL_SECONDS
            if is_due and self._lines[index] is failed and not self.closed.is_set():
                self._lines[index] = self._dial(self._targets[index])
                failed.channel.close()
