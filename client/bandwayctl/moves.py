"""Plans moves and sends them one by one, for `tidy` and `revert`.

Each move is whole and hitless by itself, so the run may stop anywhere.
"""

import argparse
import contextlib
import signal
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field

from bandwayctl import arguments, console, grpcurl
from bandwayctl.diagnosis import Code
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import plural

MOST = 10_000  # That one plan holds.
_DEFAULT_RATE = 10
_NAP_SECONDS = 0.1
_NO_LONGER_FITS = (Code.FAILED_PRECONDITION, Code.NOT_FOUND)


def add_flags(parser: argparse.ArgumentParser, dry_run: str) -> None:
    parser.add_argument(
        "--rate",
        type=arguments.number(0.001, 1000),
        default=_DEFAULT_RATE,
        metavar="N",
        help=f"at most N moves a second; 0.1 is one in 10 s (default: {_DEFAULT_RATE})",
    )
    arguments.add_write_flags(
        parser, dry_run, request_id="each move's own begins with this (default: a new UUID)"
    )


def plan(client: Client, request: Message, flags: argparse.Namespace) -> Message:
    with console.progress() as progress:
        progress("Planning...")
        reply = client.call("PlanMoves", request, seconds=grpcurl.BULK_SECONDS)
    for what in ("epoch", "revision"):
        expected = getattr(flags, f"expected_{what}")
        if expected not in (None, reply[what]):
            raise Failure(Exit.REFUSED, f"the {what} is {reply[what]}, not the expected {expected}")
    return reply


@dataclass
class Run:
    """What became of a list of moves. They are numbered from 1."""

    planned: int
    replies: dict[int, Message] = field(default_factory=dict)
    refusals: dict[int, str] = field(default_factory=dict)
    signals: int = 0

    @property
    def interrupted(self) -> bool:
        return self.signals > 0

    @property
    def made(self) -> int:
        return sum(reply["moved"] for reply in self.replies.values())

    def document(self) -> Message:
        refused = [{"move": number, "message": why} for number, why in self.refusals.items()]
        return {"made": self.made, "refused": refused, "interrupted": self.interrupted}

    def so_far(self) -> str:
        refused = f" ({len(self.refusals):,} refused)" if self.refusals else ""
        return f"{self.made:,} of {plural(self.planned, 'move')}{refused}"

    def describe(self) -> Iterator[str]:
        if self.interrupted:
            yield f"Interrupted after {self.so_far()}. None is half made; run it again to go on."
        else:
            yield f"Made {self.so_far()}."
        if self.refusals:
            number, why = next(iter(self.refusals.items()))
            yield f"A refused move changes nothing. The first was move {number:,}: {why}"


def send_plan(client: Client, plan: Message, flags: argparse.Namespace) -> Run:
    if flags.dry_run:
        return Run(len(plan["moves"]))
    # A second run plans other moves, which must not be taken for repeats of the first's.
    return send(client, plan["moves"], flags, id_infix=f"-{plan['revision']}")


def send(
    client: Client, requests: list[Message], flags: argparse.Namespace, id_infix: str = ""
) -> Run:
    """Sends RerouteRequests in order. Any failure but a move that no longer fits ends the run."""
    run = Run(len(requests))
    stem = (flags.request_id or str(uuid.uuid4())) + id_infix
    fields = arguments.write_fields(flags)
    due = 0.0
    with _noting_interruption(run), console.progress() as progress:
        for number, request in enumerate(requests, start=1):
            progress(f"Made {run.so_far()}. Ctrl-C stops safely.")
            while not run.interrupted and (pause := due - time.monotonic()) > 0:
                time.sleep(min(pause, _NAP_SECONDS))
            if run.interrupted:
                break
            if not flags.dry_run:
                due = time.monotonic() + 1 / flags.rate
                fields["request_id"] = f"{stem}-{number}"
            try:
                run.replies[number] = _send_one(client, request | fields, run)
            except Failure as failure:
                if failure.status not in _NO_LONGER_FITS:
                    raise _ending(failure, run) from None
                run.refusals[number] = str(failure)
            fields.pop("expected_revision", None)  # It holds for the start.
    return run


def _send_one(client: Client, request: Message, run: Run) -> Message:
    try:
        return client.write("Reroute", request)
    except Failure as failure:
        # Ctrl-C also ends grpcurl. A repeat finishes its move, or tells that it was made.
        if run.signals != 1 or failure.status:
            raise
    return client.write("Reroute", request)


def _ending(failure: Failure, run: Run) -> Failure:
    if failure.code == Exit.OUTCOME_UNKNOWN:
        return Failure(
            failure.code,
            f"{failure.cause}; made {run.so_far()}, and perhaps the next: none is half made, "
            "so run the command again to go on",
        )
    if not run.made:
        return failure
    return Failure(failure.code, f"stopped after {run.so_far()}: {failure}", failure.status)


@contextlib.contextmanager
def _noting_interruption(run: Run) -> Iterator[None]:
    """The first signal lets the move under way finish. A second does not."""

    def note(*_: object) -> None:
        run.signals += 1
        if run.signals > 1:
            raise KeyboardInterrupt

    usual = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
