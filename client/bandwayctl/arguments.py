"""The parser, and the kinds of value that several commands take."""

import argparse
import uuid
from collections.abc import Callable
from typing import Any, NoReturn

from bandwayctl.errors import Exit, Failure
from bandwayctl.text import quote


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


def add_request_id(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--request-id",
        type=text,
        metavar="TEXT",
        help="repeating it gives the first result and changes nothing (default: a new UUID)",
    )


def request_id(given: str | None) -> str:
    return given or str(uuid.uuid4())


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
