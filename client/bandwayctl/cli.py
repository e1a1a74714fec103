"""Parses the command line, runs the command, and prints its result or its one line of failure."""

import argparse
import io
import pkgutil
import shlex
import signal
import sys
from collections.abc import Callable, Sequence

from bandwayctl import arguments, completion, connection, console, grpcurl, messages
from bandwayctl.command import Command, Feed, Group, Result
from bandwayctl.commands import COMMANDS
from bandwayctl.errors import Exit, Failure
from bandwayctl.failover import FailoverClient
from bandwayctl.messages import Message

_EXIT_CODES = """

exit codes:
  0 done   1 failed here   2 bad command line   3 blocked   4 refused   5 unreachable
  6 a write got no answer: repeat it with the --request-id that the message names
  7 a watch has missed changes: take a new snapshot"""


def main(words: Sequence[str]) -> Exit:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # To end grpcurl and name the id.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _run(words)
    except Failure as failure:
        console.note(str(failure))
        return failure.code
    except KeyboardInterrupt:
        return Exit.INTERRUPTED


def _run(words: Sequence[str]) -> Exit:
    parser = build_parser()
    if words and words[0] == completion.HIDDEN_COMMAND:
        return console.show(completion.complete(parser, *words[1:3]), to_json=None)
    if not words:
        parser.print_help(sys.stderr)
        return Exit.USAGE

    flags = parser.parse_args(words)
    daemons = connection.Connection.from_flags(flags)
    client = (FailoverClient if daemons.other_targets else grpcurl.Client)(
        daemons,
        timeout=getattr(flags, "timeout", None),
        print_only="print_command" in flags,
    )
    to_json = messages.to_json if "json" in flags else None
    try:
        result = flags.run(client, flags)
        if isinstance(result, Feed):
            return _follow(result, messages.to_json_line if to_json else None)
    except grpcurl.NotRun as call:
        result = Result({"command": call.command}, [shlex.join(call.command)])
    return console.show(result, to_json)


def _follow(feed: Feed, to_json: Callable[[Message], bytes] | None) -> Exit:
    for document in feed.documents:
        if (code := console.show(Result(document, feed.describe(document)), to_json)) != Exit.OK:
            return code
    return Exit.OK


def build_parser() -> argparse.ArgumentParser:
    examples = [command.examples[0] for command in COMMANDS]
    parser = arguments.Parser(
        prog="bandwayctl",
        description="Operates a Bandway daemon, making every call through grpcurl.",
        epilog=_epilog(examples) + _EXIT_CODES,
        usage="%(prog)s [FLAGS] COMMAND ...",
    )
    parser.add_argument("--version", action="version", version=f"bandwayctl {_version()}")
    _add_commands(parser, COMMANDS)
    _add_global_flags(parser)
    return parser


def _add_commands(parser: argparse.ArgumentParser, commands: Sequence[Command | Group]) -> None:
    choices = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, prog=parser.prog
    )
    for command in commands:
        child = choices.add_parser(
            command.name,
            help=command.summary,
            description=command.summary[0].upper() + command.summary[1:] + ".",
            epilog=_epilog(command.examples),
        )
        if isinstance(command, Group):
            _add_commands(child, command.commands)
        else:
            command.add_arguments(child)
            child.set_defaults(run=command.run)
        # Taken now, so that the usage line is not drowned in the flags that all commands share.
        usage = child.format_usage().removeprefix("usage: ").rstrip()
        child.usage = usage
        _add_global_flags(child)


def _add_global_flags(parser: argparse.ArgumentParser) -> None:
    """They have no defaults, which a command's parser would lay over what came before it."""
    flags = parser.add_argument_group(
        "flags of every command, before or after it", argument_default=argparse.SUPPRESS
    )
    flags.add_argument("--json", action="store_true", help="print one JSON document")
    flags.add_argument(
        "--print-command", action="store_true", help="print the grpcurl command instead of running"
    )
    flags.add_argument(
        "--timeout",
        type=arguments.number(0.001, 86400),
        metavar="SECONDS",
        help=f"default: {grpcurl.CALL_SECONDS}, or {grpcurl.BULK_SECONDS} for lists, "
        "snapshots, adopt, planning moves, and a watch's tries to resume",
    )
    connection.add_flags(flags)


def _epilog(examples: Sequence[str]) -> str:
    return "\n  ".join(["examples:", *examples])


def _version() -> str:
    """The build adds the project's version to the package."""
    try:
        return (pkgutil.get_data("bandwayctl", "VERSION") or b"").decode().strip()
    except OSError:
        return "(not built)"
