"""Mock switches. A real controller would talk to its equipment here."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass


@dataclass(frozen=True)
class Band:
    link: str
    number: int


@dataclass(frozen=True)
class Wavelength:
    link: str
    number: int


@dataclass(frozen=True)
class Port:
    """Where a customer's signal enters or leaves. Here, each lightpath has its own."""

    name: str


End = Band | Wavelength | Port


@dataclass(frozen=True)
class Connection:
    """One row of one switch's table.

    None → Band        aggregates      Port       → Wavelength   adds
    Band → Band        passes          Wavelength → Wavelength   converts
    Band → None        splits          Wavelength → Port         drops
    """

    node: str
    input: End | None
    output: End | None


class Switch:
    """Like a real one, it refuses to use an input or an output twice."""

    def __init__(self) -> None:
        self.table: set[Connection] = set()

    def has_room_for(self, new: Connection) -> bool:
        return not any(
            (new.input and new.input == row.input) or (new.output and new.output == row.output)
            for row in self.table
        )

    def connect(self, row: Connection) -> None:
        if not self.has_room_for(row):
            raise ValueError(f"{row} clashes with another connection")
        self.table.add(row)

    def disconnect(self, row: Connection) -> None:
        self.table.remove(row)


class Switches(defaultdict[str, Switch]):
    """All of them, by node."""

    def __init__(self) -> None:
        super().__init__(Switch)

    def connections(self) -> set[Connection]:
        return {row for switch in self.values() for row in switch.table}

    def change(self, before: Set[Connection], after: Set[Connection]) -> None:
        """Makes before it breaks, and does not touch what stays the same."""
        waiting = []  # For an input or output that the old routes still hold.
        for row in after - before:
            if self[row.node].has_room_for(row):
                self[row.node].connect(row)
            else:
                waiting.append(row)
        for row in before - after:
            self[row.node].disconnect(row)
        for row in waiting:
            self[row.node].connect(row)
