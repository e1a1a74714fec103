"""The parser, and the kinds of value that several commands take."""

import argparse
from collections.abc import Callable
from typing import Any, NoReturn

from bandwayctl.errors import Exit, Failure
from bandwayctl.messages import Message, without_unset
from bandwayctl.text import quote

LINK_STATES = ["up", "draining", "down"]


class Parser(argparse.ArgumentParser):
    """Fails with one line, and takes no abbreviations, which a new flag could break."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **options
        )

    def error(self, message: str) -> NoReturn:
        raise Failure(Exit.USAGE, f"{message}; see `{self.prog} --help`")


def text(value: str) -> str:
    """A name, label or id. The API takes an empty one for none, which would ignore the flag."""
    if not value:
        raise argparse.ArgumentTypeError("it must not be empty")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise argparse.ArgumentTypeError(f"{quote(value)} is not UTF-8") from None
    return value


def integer(least: int) -> Callable[[str], int]:
    return _bounded(int, "a whole number", least, 2**31 - 1)


def counter(value: str) -> int:
    """A revision or an epoch."""
    return int(_bounded(int, "a whole number", 0, 2**64 - 1)(value))


def number(least: float, most: float) -> Callable[[str], float]:
    return _bounded(float, "a number", least, most)


def _bounded(
    convert: Callable[[str], float], kind: str, least: float, most: float
) -> Callable[[str], Any]:
    def parse(value: str) -> float:
        try:
            if least <= convert(value) <= most:
                return convert(value)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{quote(value)} is not {kind} from {least} to {most}")

    return parse


def add_write_flags(parser: argparse.ArgumentParser, dry_run: str | None) -> None:
    """`dry_run` is the help of that flag, or None where the RPC has no validate_only."""
    flags = parser.add_argument_group("flags of a write")
    either = flags.add_mutually_exclusive_group()  # The daemon remembers no dry run.
    if dry_run:
        either.add_argument("--dry-run", action="store_true", help=dry_run)
    either.add_argument(
        "--request-id",
        type=text,
        metavar="TEXT",
        help="repeating it gives the first result and changes nothing (default: a new UUID)",
    )
    for what in ("revision", "epoch"):
        flags.add_argument(
            f"--expected-{what}", type=counter, metavar="N", help=f"refuse at any other {what}"
        )


def write_fields(flags: argparse.Namespace) -> Message:
    return without_unset(
        validate_only=getattr(flags, "dry_run", None),
        request_id=flags.request_id,
        expected_revision=flags.expected_revision,
        expected_epoch=flags.expected_epoch,
    )


def add_names(parser: argparse._ActionsContainer, flag: str, metavar: str, purpose: str) -> None:
    """A flag that is repeated for each name, since a name may hold any separator."""
    parser.add_argument(
        flag, action="append", type=text, metavar=metavar, help=f"{purpose} (repeatable)"
    )


def add_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--limit", type=integer(1), metavar="N", help="only the first N")


def add_min_fill(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--min-fill",
        type=number(0, 100),
        default=0,
        metavar="PERCENT",
        help="only those at least this full",
    )
