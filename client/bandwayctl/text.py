"""Text for a terminal. Names and labels come from other people, and must stay text."""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

# C0 and C1 controls, line separators, Unicode's Bidi_Control, and bytes that were not UTF-8.
_UNSAFE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
)


def printable(text: str) -> str:
    """`text` on one line, with all that a terminal would act on escaped as in JSON."""
    return text if text.isprintable() else _UNSAFE.sub(lambda it: f"\\u{ord(it[0]):04x}", text)


def quote(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def percent(share: float) -> str:
    """Rounded down, so that only what is full shows as 100%."""
    return f"{int(share * 100 + 1e-9)}%"


def width(text: str) -> int:
    """The columns that `text` takes on a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
        if unicodedata.category(c) not in ("Mn", "Me", "Cf")
    )


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    """Aligned lines. A heading that starts with ">" aligns its column to the right."""
    lines = [[heading.removeprefix(">") for heading in headings]]
    lines += [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*lines, strict=True)]

    def pad(cell: str, heading: str, columns: int) -> str:
        padding = " " * (columns - width(cell))
        return padding + cell if heading.startswith(">") else cell + padding

    return ["  ".join(map(pad, line, headings, widths)).rstrip() for line in lines]


def sparse_table(
    headings: Sequence[str], rows: Iterable[Sequence[object]], usual: Mapping[str, str]
) -> list[str]:
    """A table without those columns, named in `usual`, that hold only their usual value."""
    rows = list(rows)
    kept = [
        column
        for column, heading in enumerate(headings)
        if heading not in usual or any(row[column] != usual[heading] for row in rows)
    ]
    return table([headings[i] for i in kept], ([row[i] for i in kept] for row in rows))


def indented(lines: Iterable[str]) -> list[str]:
    return ["  " + line for line in lines]
