"""Finds the leader among several daemons, and repeats a call when the leader changes."""

import contextlib
import subprocess
import threading
import time
from collections.abc import Iterator

from bandwayctl import diagnosis
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import CALL_SECONDS, Client
from bandwayctl.messages import Message

_PAUSE_SECONDS = 0.2  # Between rounds of the targets.
_PROBE_EVERY_SECONDS = 1
_PROBE_SECONDS = 2


class FailoverClient(Client):
    """Tries the targets in turn. `connection.target` is the one that answered last.

    A repeat is the same request, so its request_id makes a write count once.
    """

    def stream(
        self, method: str, request: Message, seconds: float | None, request_id: str | None = None
    ) -> Iterator[Message]:
        """A stream without end is not repeated once it has yielded: only its reader can resume."""
        patience = self.timeout or CALL_SECONDS
        deadline = time.monotonic() + patience
        targets = (self.connection.target, *self.connection.other_targets)
        failures: dict[str, Failure] = {}
        in_doubt = begun = False
        while True:
            for _ in targets:
                try:
                    replies = _Attempt(self).stream(method, request, seconds, request_id)
                    for reply in list(replies) if seconds else replies:
                        begun = True
                        yield reply
                    return
                except Failure as failure:
                    if failure.code not in (Exit.UNREACHABLE, Exit.OUTCOME_UNKNOWN):
                        if in_doubt and diagnosis.ignores_request_id(failure):
                            raise diagnosis.unanswered(failure.cause, request_id) from None
                        raise
                    failures[self.connection.target] = failure
                    in_doubt |= failure.code == Exit.OUTCOME_UNKNOWN
                    self.connection = self.connection.to_next_target()
                    if begun:
                        raise
            if not in_doubt and all(isinstance(it, diagnosis.NoDaemon) for it in failures.values()):
                raise Failure(Exit.UNREACHABLE, "; ".join(map(str, failures.values())))
            if time.monotonic() + _PAUSE_SECONDS >= deadline:
                causes = " / ".join(failure.cause for failure in failures.values())
                raise diagnosis.unanswered(
                    f"no leader answered within {patience:g} s ({causes})",
                    request_id if in_doubt else None,
                )
            time.sleep(_PAUSE_SECONDS)


class _Attempt(Client):
    """A call to one target, which ends if that daemon falls silent.

    A frozen daemon, or one whose machine is gone, leaves its connections open. A deadline cannot
    tell it from a slow call or a quiet watch, but a question on the side can.
    """

    def __init__(self, client: Client) -> None:
        super().__init__(client.connection, client.timeout, client.print_only)

    @contextlib.contextmanager
    def _supervise(self, call: subprocess.Popen[bytes], request_id: str | None) -> Iterator[None]:
        over, silent = threading.Event(), threading.Event()

        def probe() -> None:
            while not over.wait(_PROBE_EVERY_SECONDS):
                if self.is_silent(_PROBE_SECONDS):
                    silent.set()
                    call.kill()
                    return

        threading.Thread(target=probe, daemon=True).start()
        try:
            yield
        finally:
            over.set()
        if silent.is_set() and call.returncode < 0:
            how = "" if self.connection.uses_tls else " in plaintext"
            raise diagnosis.unanswered(f"{self.connection.target} answers nothing{how}", request_id)
