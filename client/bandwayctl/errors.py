"""How a command ends."""

from enum import IntEnum


class Exit(IntEnum):
    """The exit codes. Scripts rely on them, so they never change."""

    OK = 0
    FAILED = 1  # On this side: no grpcurl, or a file that cannot be read, used or written.
    USAGE = 2
    BLOCKED = 3
    REFUSED = 4  # The daemon said no, and changed nothing.
    UNREACHABLE = 5  # No answer, and nothing changed.
    OUTCOME_UNKNOWN = 6  # No answer to a write, which may have been applied.
    NEEDS_SNAPSHOT = 7  # A watch cannot go on without a gap.
    INTERRUPTED = 130
    OUTPUT_CLOSED = 141  # What a shell reports for SIGPIPE.


class Failure(Exception):
    """Ends the program with one line that names the cause and the remedy."""

    def __init__(self, code: Exit, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.status = status  # The gRPC code of a refusal.

    @property
    def cause(self) -> str:
        """Without the remedy."""
        return str(self).partition("; ")[0]
