"""Standard output for results, and standard error for what is said beside them."""

import contextlib
import os
import sys
from collections.abc import Callable, Iterator

from bandwayctl.command import Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.messages import Message
from bandwayctl.text import printable


def show(result: Result, to_json: Callable[[Message], bytes] | None = None) -> Exit:
    try:
        if to_json:
            sys.stdout.buffer.write(to_json(result.document))
        else:
            sys.stdout.writelines(printable(line) + "\n" for line in result.lines)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes once more on exit, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return Exit.OUTPUT_CLOSED
        raise Failure(
            Exit.FAILED, f"the call succeeded, but its result cannot be written: {error.strerror}"
        ) from None
    for warning in result.warnings:
        note(f"warning: {warning}")
    return result.exit


def note(text: str) -> None:
    print("bandwayctl:", printable(text), file=sys.stderr, flush=True)


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """Gives a function that rewrites one line on a terminal, and does nothing elsewhere."""

    def rewrite(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r\x1b[K{printable(text)}", end="", file=sys.stderr, flush=True)

    try:
        yield rewrite
    finally:
        rewrite("")
