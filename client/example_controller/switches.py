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
Claim = tuple[str, str, End]  # A node, its input or output side, and what is used there.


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

    def claims(self) -> set[Claim]:
        """What no other row may use. A port may be in two: it sends on both, or takes either."""
        ends = {"input": self.input, "output": self.output}.items()
        return {(self.node, side, end) for side, end in ends if isinstance(end, Band | Wavelength)}


class Switch:
    """Like a real one, it refuses rows that clash, and applies each edit in one instant."""

    def __init__(self) -> None:
        self.table: set[Connection] = set()

    def edit(self, remove: Set[Connection], add: Set[Connection]) -> None:
        if missing := remove - self.table:
            raise ValueError(f"{missing} is not connected")
        table = self.table - remove
        taken = _claims(table)
        for row in add:
            if not taken.isdisjoint(row.claims()):
                raise ValueError(f"{row} clashes with another connection")
            taken |= row.claims()
        self.table = table | add


class Switches(defaultdict[str, Switch]):
    """All of them, by node."""

    def __init__(self) -> None:
        super().__init__(Switch)

    def connections(self) -> set[Connection]:
        return set().union(*(switch.table for switch in self.values()))

    def change(self, before: Set[Connection], after: Set[Connection], lit: Set[Connection]) -> None:
        """Makes before it breaks: the light in `lit` flows until its new routes carry it.

        A port sends only into a whole route, or its light could run past the missing drop and into
        another's. What stays the same is not touched.
        """
        old, new = set(before - after), set(after - before)

        def edit(remove: Set[Connection] = frozenset(), add: Set[Connection] = frozenset()) -> None:
            """Also removes the old rows that are in the way of `add`, in the same instant."""
            remove |= _clashing(old, add)
            for node in sorted({row.node for row in remove | add}):
                self[node].edit(_at(node, remove), _at(node, add))
            old.difference_update(remove)
            new.difference_update(add)

        # 1. Take down what is dark or released, since new routes may have its wavelengths. Its
        #    bands may carry others, so they stay until something replaces them.
        dark = {row for row in old - lit if not isinstance(row.input or row.output, Band)}
        edit(remove=_adds(dark))
        edit(remove=dark & old)
        # 2. Connect the new routes. 3. Send on them too.
        free = _harmless(new, old, lit)
        edit(add=_drops(free))
        edit(add=(free & new) - _adds(free))
        edit(add=_adds(free))
        # 4. Take down the old routes, and shorten the waveband paths that only they needed.
        edit(remove=_adds(old))
        edit(remove=set(old), add=set(new))


def _at(node: str, rows: Set[Connection]) -> set[Connection]:
    return {row for row in rows if row.node == node}


def _adds(rows: Set[Connection]) -> set[Connection]:
    return {row for row in rows if isinstance(row.input, Port)}


def _drops(rows: Set[Connection]) -> set[Connection]:
    return {row for row in rows if isinstance(row.output, Port)}


def _harmless(new: Set[Connection], old: Set[Connection], lit: Set[Connection]) -> set[Connection]:
    """Those of `new` that leave `lit` all that it uses of the `old` rows which they replace."""
    used = _claims(lit)
    needs = {claim: row.claims() & used for row in old for claim in row.claims()}
    return {
        row for row in new if all(needs.get(claim, set()) <= row.claims() for claim in row.claims())
    }


def _claims(rows: Set[Connection]) -> set[Claim]:
    return {claim for row in rows for claim in row.claims()}


def _clashing(rows: Set[Connection], others: Set[Connection]) -> set[Connection]:
    """Those of `rows` that cannot be connected together with `others`."""
    taken = _claims(others)
    return {row for row in rows if not taken.isdisjoint(row.claims())}
