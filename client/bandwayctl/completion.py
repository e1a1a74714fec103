"""Finds what Tab may insert, from the parser and the daemon. See completion.bash."""

import argparse
import os
import re
import shlex
from collections.abc import Iterator
from typing import Any

from bandwayctl.command import Result
from bandwayctl.connection import Connection
from bandwayctl.grpcurl import Client

HIDDEN_COMMAND = "__complete"
_FILES = "<files>"  # No candidate looks like this, since "<" is escaped.
_PATIENCE_SECONDS = 2
_CURSOR = "\0"

# For each metavar that the daemon can complete: the snapshot's part, and the way to it.
_NODES = ("SNAPSHOT_PART_USAGE", "node_usage", "node")
_LIVE_VALUES = {
    "NODE": _NODES,
    "SOURCE": _NODES,
    "DESTINATION": _NODES,
    "LINK": ("SNAPSHOT_PART_USAGE", "link_usage", "link"),
    "RISK_GROUP": ("SNAPSHOT_PART_NETWORK", "network", "links", "srlgs"),
    "MODE": ("SNAPSHOT_PART_NETWORK", "network", "signal", "modes", "name"),
    "LIGHTPATH_ID": ("SNAPSHOT_PART_LIGHTPATHS", "lightpaths", "id"),
    "CIRCUIT_ID": ("SNAPSHOT_PART_CIRCUITS", "circuits", "id"),
    "ID": ("SNAPSHOT_PART_LIGHTPATHS", "lightpaths", "id|group_id"),
    "GROUP_ID": ("SNAPSHOT_PART_LIGHTPATHS", "lightpaths", "group_id"),
    "WAVEBAND_PATH_ID": ("SNAPSHOT_PART_WAVEBAND_PATHS", "waveband_paths", "id"),
}


def complete(parser: argparse.ArgumentParser, line: str = "", replaced: str = "") -> Result:
    """`line` ends at the cursor, and `replaced` is the end of it that bash will replace."""
    words, open_quote = _split(line)
    typed = words.pop()
    if typed.startswith("--") and "=" in typed:
        flag, _, typed = typed.partition("=")
        words.append(flag)

    parser, action, given = _follow(parser, words[1:])
    if typed.startswith("-") and not (action and action.option_strings and not _takes_many(action)):
        candidates = [flag for flag in parser._option_string_actions if flag.startswith("--")]
    elif action is None:
        candidates = []
    elif action.metavar == "FILE":
        return Result({}, [_FILES])
    else:
        candidates = _values(action, given)
    rests = {word.removeprefix(typed) for word in candidates if word.startswith(typed)}
    return Result({}, [replaced + _escape(rest, open_quote) for rest in sorted(rests)])


def _split(line: str) -> tuple[list[str], str]:
    """The words up to the cursor, and the quote that is open there, if any."""
    for open_quote in ("", "'", '"'):
        try:
            words = shlex.split(line + _CURSOR + open_quote)
        except ValueError:
            continue
        return [word.removesuffix(_CURSOR) for word in words], open_quote
    return [""], ""


def _follow(
    parser: argparse.ArgumentParser, words: list[str]
) -> tuple[argparse.ArgumentParser, argparse.Action | None, argparse.Namespace]:
    """The parser that `words` lead to, the argument that comes next, and the flags given."""
    given = argparse.Namespace()
    positionals = parser._get_positional_actions()
    awaiting = None
    for word in words:
        if awaiting and _takes_many(awaiting) and word.startswith("-"):
            awaiting = None
        if awaiting:
            setattr(given, awaiting.dest, os.path.expanduser(word))  # noqa: PTH111
            awaiting = awaiting if _takes_many(awaiting) else None
        elif word.startswith("-"):
            flag, equals, value = word.partition("=")
            option = parser._option_string_actions.get(flag)
            if option and equals:
                setattr(given, option.dest, value)
            elif option and option.nargs != 0:
                awaiting = option
        elif positionals and isinstance(positionals[0], argparse._SubParsersAction):
            parser = positionals[0].choices.get(word, parser)
            positionals = parser._get_positional_actions()
        elif positionals and not _takes_many(positionals[0]):
            del positionals[0]
    return parser, awaiting or next(iter(positionals), None), given


def _takes_many(action: argparse.Action) -> bool:
    return action.nargs in ("+", "*")


def _values(action: argparse.Action, given: argparse.Namespace) -> list[str]:
    if action.choices:
        return list(action.choices)
    if action.metavar not in _LIVE_VALUES:
        return []
    part, *fields = _LIVE_VALUES[str(action.metavar)]
    client = Client(Connection.from_flags(given), timeout=_PATIENCE_SECONDS)
    return list(filter(None, _gather(client.snapshot({"parts": [part]}), fields)))


def _gather(value: Any, fields: list[str]) -> Iterator[str]:
    if isinstance(value, list):
        for item in value:
            yield from _gather(item, fields)
    elif fields:
        for field in fields[0].split("|"):
            yield from _gather(value.get(field, []), fields[1:])
    else:
        yield value


def _escape(text: str, open_quote: str) -> str:
    """`text` as it must be typed, so that a name is never run as a command."""
    if not open_quote:
        return re.sub(r"[^\w@%+=:,./\x80-\U0010ffff-]", r"\\\g<0>", text)
    if open_quote == "'":
        text = text.replace("'", "'\\''")
    else:
        text = re.sub(r'["$`\\]', r"\\\g<0>", text).replace("!", '"\\!"')
    # Bash closes the quote itself, except after that same character.
    return text + open_quote if text.endswith(open_quote) else text
