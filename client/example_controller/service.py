"""Reaching Bandway: several targets, and tries until one answers."""

import logging
import random
import threading
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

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


class Service:
    """`targets` are addresses of one and the same state. Threads may share it."""

    def __init__(self, targets: Sequence[str], tls: grpc.ChannelCredentials | None = None) -> None:
        self._targets = targets
        self._channels = [
            grpc.secure_channel(target, tls, _OPTIONS)
            if tls
            else grpc.insecure_channel(target, _OPTIONS)
            for target in targets
        ]
        self._stubs = [Stub(channel) for channel in self._channels]
        self._current = 0
        self.closed = threading.Event()

    def call(self, attempt: Callable[[Stub], Reply], patience: float = 60) -> Reply:
        """Repeats `attempt` for up to `patience` seconds. A refusal is raised at once."""
        deadline = time.monotonic() + patience
        pause = 0.02
        while True:
            tried = self._current
            try:
                return attempt(self._stubs[tried])
            except grpc.RpcError as error:
                if error.code() in _NO_ANSWER:
                    self._current = (tried + 1) % len(self._stubs)
                elif error.code() != _BUSY:
                    raise
                if time.monotonic() > deadline or self.closed.wait(random.uniform(0, pause)):
                    raise
                log.info("%s: %s; trying again", self._targets[tried], error.code().name)
                pause = min(2 * pause, 2)

    def close(self) -> None:
        """Cancels the calls under way."""
        self.closed.set()
        for channel in self._channels:
            channel.close()
