"""The parser, and the kinds of value that several commands take."""

import argparse
import difflib
from collections.abc import Callable, Iterable, Sequence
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
        self.register("action", None, _StoreOnce)

    def error(self, message: str) -> NoReturn:
        remedy = "" if message.endswith("?") else f"; see `{self.prog} --help`"
        raise Failure(Exit.USAGE, message + remedy)

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """A command refuses stray words itself, since it knows what they may have meant."""
        self.seen: set[argparse.Action] = set()
        flags, stray = super().parse_known_args(args, namespace)
        if stray and stray[0].startswith("-"):
            flag = stray[0].partition("=")[0]
            self.error(f"there is no flag {quote(flag)}{_near(flag, self._option_string_actions)}")
        if stray:
            self.error(f"{quote(stray[0])} is one word too many; put a name with spaces in quotes")
        return flags, stray

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            problem = f"{quote(value)} is not one of {', '.join(action.choices)}"
            raise argparse.ArgumentError(action, problem + _near(value, action.choices))


class _StoreOnce(argparse.Action):
    """argparse's own would keep the last of a repeated flag, and ignore the others."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: str | Sequence[Any] | None,
        option_string: str | None = None,
    ) -> None:
        assert isinstance(parser, Parser)
        if self in parser.seen:
            raise argparse.ArgumentError(self, "it is given twice; keep one")
        parser.seen.add(self)
        setattr(namespace, self.dest, values)


def _near(typed: str, names: Iterable[str]) -> str:
    near = difflib.get_close_matches(typed, names, n=1, cutoff=0.7)
    return f"; did you mean {quote(near[0])}?" if near else ""


def text(value: str) -> str:
    """A name, label or id. The API takes an empty one for none, which would ignore the flag."""
    if not value:
        raise argparse.ArgumentTypeError("it must not be empty")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise argparse.ArgumentTypeError(f"{quote(value)} is not UTF-8") from None
    return value


def integer(least: int, most: int = 2**31 - 1) -> Callable[[str], int]:
    return _bounded(int, "a whole number", least, most)


def counter(value: str) -> int:
    """A revision or an epoch."""
    return int(_bounded(int, "a whole number", 0, 2**64 - 1)(value))


def number(least: float, most: float) -> Callable[[str], float]:
    return _bounded(float, "a number", least, most)


def gsnr(value: str) -> float:
    return number(-10, 100)(value)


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


def add_write_flags(
    parser: argparse.ArgumentParser,
    dry_run: str,
    request_id: str = "repeating it gives the first result and changes nothing "
    "(default: a new UUID)",
) -> None:
    """`dry_run` and `request_id` are the help of those flags."""
    flags = parser.add_argument_group("flags of a write")
    either = flags.add_mutually_exclusive_group()  # The daemon remembers no dry run.
    either.add_argument("--dry-run", action="store_true", help=dry_run)
    either.add_argument("--request-id", type=text, metavar="TEXT", help=request_id)
    for what in ("revision", "epoch"):
        flags.add_argument(
            f"--expected-{what}", type=counter, metavar="N", help=f"refuse at any other {what}"
        )


def write_fields(flags: argparse.Namespace) -> Message:
    return without_unset(
        validate_only=flags.dry_run,
        request_id=flags.request_id,
        expected_revision=flags.expected_revision,
        expected_epoch=flags.expected_epoch,
    )


def add_names(parser: argparse._ActionsContainer, flag: str, metavar: str, purpose: str) -> None:
    """A flag that is repeated for each name, since a name may hold any separator."""
    parser.add_argument(
        flag, action="append", type=text, metavar=metavar, help=f"{purpose} (repeatable)"
    )


def add_priority(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--priority",
        type=integer(-(2**31)),
        metavar="N",
        help="after a cut, the higher is restored first; 0 is the usual",
    )


def add_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--limit", type=integer(1), metavar="N", help="only the first N")


def add_min_fill(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--min-fill",
        type=lambda value: number(0, 100)(value.removesuffix("%")),
        default=0,
        metavar="PERCENT",
        help="only those at least this full",
    )
