"""What the `list` commands share."""

import argparse
from collections.abc import Callable, Iterator

from bandwayctl import arguments
from bandwayctl.command import Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.messages import Message


def add_limit_and_ids(parser: argparse.ArgumentParser) -> None:
    arguments.add_limit(parser)
    parser.add_argument("--ids", action="store_true", help="print only their ids, one a line")


def check_form(flags: argparse.Namespace) -> None:
    if flags.ids and "json" in flags:
        raise Failure(Exit.USAGE, "--ids and --json are two forms of output; choose one")


def listing(
    key: str,
    records: list[Message],
    tabulate: Callable[[list[Message]], list[str]],
    snapshot: Message,
    flags: argparse.Namespace,
) -> Result:
    """The first --limit of `records`, which were taken from `snapshot`, under `key`."""
    shown = records[: flags.limit]
    if getattr(flags, "ids", False):
        return Result({}, [record["id"] for record in shown])

    def lines() -> Iterator[str]:
        yield from tabulate(shown) if shown else [f"No {key.replace('_', ' ')}."]
        if len(shown) < len(records):
            yield f"... and {len(records) - len(shown):,} more"

    moment = {"epoch": snapshot["epoch"], "revision": snapshot["revision"]}
    return Result({**moment, "matching": len(records), key: shown}, lines())


def full_enough(record: Message, flags: argparse.Namespace) -> bool:
    return bool(record.get("fill", 0) >= flags.min_fill / 100)
