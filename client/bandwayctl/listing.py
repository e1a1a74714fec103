"""What the `list` commands share."""

import argparse
from collections.abc import Callable, Iterator

from bandwayctl.command import Result
from bandwayctl.messages import Message


def listing(
    key: str,
    records: list[Message],
    tabulate: Callable[[list[Message]], list[str]],
    snapshot: Message,
    flags: argparse.Namespace,
) -> Result:
    """The first --limit of `records`, which were taken from `snapshot`, under `key`."""
    shown = records[: flags.limit]

    def lines() -> Iterator[str]:
        yield from tabulate(shown) if shown else [f"No {key.replace('_', ' ')}."]
        if len(shown) < len(records):
            yield f"... and {len(records) - len(shown):,} more"

    moment = {"epoch": snapshot["epoch"], "revision": snapshot["revision"]}
    return Result({**moment, "matching": len(records), key: shown}, lines())


def full_enough(record: Message, flags: argparse.Namespace) -> bool:
    return bool(record.get("fill", 0) >= flags.min_fill / 100)
