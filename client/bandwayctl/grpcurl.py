"""Calls the daemon by running grpcurl, which learns the API from the daemon's reflection."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from bandwayctl import diagnosis, messages
from bandwayctl.connection import Connection
from bandwayctl.errors import Exit, Failure
from bandwayctl.messages import Message
from bandwayctl.text import quote

SERVICE = "bandway.v1.PathComputationService"
CALL_SECONDS = 30
BULK_SECONDS = 600
_CONNECT_SECONDS = 5
_GLANCE_SECONDS = 10
# Longer than the daemon's own 60 s between pings, so that only a daemon that is gone is pinged.
_KEEPALIVE_SECONDS = 90


class NotRun(Exception):
    """Raised in place of a call under --print-command."""

    def __init__(self, command: list[str]) -> None:
        self.command = command


@dataclass
class Client:
    connection: Connection
    timeout: float | None = None  # Overrides each call's own.
    print_only: bool = False

    def write(self, method: str, request: Message, seconds: float = CALL_SECONDS) -> Message:
        """The reply to a write, which gets a request id unless it has one or is a dry run."""
        if not request.get("validate_only"):
            request = {"request_id": str(uuid.uuid4())} | request
        return self.call(method, request, request.get("request_id"), seconds)

    def call(
        self,
        method: str,
        request: Message,
        request_id: str | None = None,
        seconds: float = CALL_SECONDS,
    ) -> Message:
        """The reply to a unary RPC. A write passes the --request-id that would repeat it."""
        try:
            (reply,) = self.stream(method, request, seconds, request_id)
        except KeyboardInterrupt:
            if request_id is None:
                raise
            raise diagnosis.unanswered("interrupted", request_id) from None
        return reply

    def snapshot(self, request: Message) -> Message:
        """The chunks of a snapshot, merged into one SnapshotResponse."""
        merged: Message = {}
        for chunk in self.stream("Snapshot", request, BULK_SECONDS):
            messages.merge(merged, chunk)
        if "totals" not in merged:
            raise Failure(Exit.UNREACHABLE, "the snapshot was cut short; try again")
        return merged

    def glance(self) -> Message | None:
        """The network and its link states, for a warning: not worth a failure or a long wait."""
        hasty = replace(self, timeout=min(self.timeout or _GLANCE_SECONDS, _GLANCE_SECONDS))
        try:
            return hasty.snapshot({"parts": ["SNAPSHOT_PART_NETWORK"]})
        except Failure:
            return None

    def stream(
        self, method: str, request: Message, seconds: float | None, request_id: str | None = None
    ) -> Iterator[Message]:
        """Yields each reply as it arrives, for at most `seconds`, or without end for None."""
        seconds = seconds and (self.timeout or seconds)
        body = json.dumps(request, ensure_ascii=False)
        if self.print_only:
            raise NotRun([_find() or "grpcurl", *self._arguments(method, body, seconds)])

        # On standard input, a request is neither limited in length nor shown by `ps`.
        with (
            _start(self._arguments(method, "@", seconds)) as process,
            self._supervise(process, request_id),
        ):
            assert process.stdin and process.stdout and process.stderr
            try:
                # If grpcurl cannot connect, it exits without reading.
                with contextlib.suppress(BrokenPipeError), process.stdin:
                    process.stdin.write(body.encode())
                yield from _documents(process.stdout)
                complaint = process.stderr.read().decode(errors="replace").strip()
                process.wait()
            finally:
                process.kill()
        if process.returncode != 0:
            raise diagnosis.explain(process.returncode, complaint, self.connection, request_id)

    def _arguments(self, method: str, data: str, seconds: float | None) -> list[str]:
        patience = min(self.timeout or _CONNECT_SECONDS, _CONNECT_SECONDS)
        limit = ("-max-time", seconds) if seconds else ("-keepalive-time", _KEEPALIVE_SECONDS)
        return [
            *self.connection.grpcurl_flags(),
            "-emit-defaults",  # Or wavelength 0 would be left out.
            "-format-error",
            *("-connect-timeout", f"{patience:g}"),
            *(limit[0], f"{limit[1]:g}"),
            *("-d", data),
            self.connection.target,
            f"{SERVICE}/{method}",
        ]

    def _supervise(
        self, call: subprocess.Popen[bytes], request_id: str | None
    ) -> contextlib.AbstractContextManager[None]:
        """Surrounds a running grpcurl, for a subclass that may cut it short."""
        return contextlib.nullcontext()

    def is_silent(self, seconds: float) -> bool:
        """Whether the target leaves reflection unanswered, as a daemon that is busy does not."""
        limits = ("-connect-timeout", f"{seconds:g}", "-max-time", f"{seconds:g}")
        words = [*self.connection.grpcurl_flags(), *limits, self.connection.target, "list"]
        with _start(words) as process:
            _, complaint = process.communicate()
        return b"deadline exceeded" in complaint.lower()


def _find() -> str | None:
    """The grpcurl that was named, that came with this program, or that the user has."""
    if named := os.environ.get("BANDWAY_GRPCURL"):
        return named
    beside = Path(sys.argv[0]).resolve().parent
    folders = [beside, beside.parent / "libexec/bandway", *os.get_exec_path()]
    return shutil.which("grpcurl", path=os.pathsep.join(map(str, folders)))


def _start(arguments: list[str]) -> subprocess.Popen[bytes]:
    program = _find()
    if program is None:
        installed = Path(sys.argv[0]).resolve().parent.parent / "share/bandway/install-grpcurl.sh"
        remedy = (
            f"{installed} FOLDER_ON_PATH" if installed.exists() else "deploy/install-grpcurl.sh"
        )
        raise Failure(
            Exit.FAILED, f"grpcurl is not installed; run `{remedy}`, or set BANDWAY_GRPCURL to it"
        )
    pipe = subprocess.PIPE
    try:
        return subprocess.Popen([program, *arguments], stdin=pipe, stdout=pipe, stderr=pipe)
    except OSError as error:
        raise Failure(
            Exit.FAILED,
            f"cannot run {quote(program)}: {error.strerror}; "
            "set BANDWAY_GRPCURL to a working grpcurl",
        ) from None


def _documents(output: Iterator[bytes]) -> Iterator[Message]:
    """grpcurl indents its JSON, so a reply ends with the first brace that is not indented."""
    lines = []
    for line in output:
        lines.append(line)
        if line.startswith((b"}", b"{}")):
            yield json.loads(b"".join(lines), object_pairs_hook=messages.from_grpcurl)
            lines.clear()
