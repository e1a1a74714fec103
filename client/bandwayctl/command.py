"""What a command is."""

import argparse
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from bandwayctl.errors import Exit
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message


@dataclass(frozen=True)
class Result:
    """One answer in both forms. `lines` is best a generator, so that --json does not pay for it.

    `warnings` are read once the answer is printed, so a generator may call the daemon again.
    """

    document: Message
    lines: Iterable[str]
    exit: Exit = Exit.OK
    warnings: Iterable[str] = ()


@dataclass(frozen=True)
class Feed:
    """Answers that are printed as they come: with --json, one document a line."""

    documents: Iterable[Message]
    describe: Callable[[Message], Iterable[str]]


@dataclass(frozen=True)
class Command:
    """Bash completes an argument by its metavar: see `completion.py` for those it knows."""

    name: str
    summary: str
    examples: Sequence[str]
    run: Callable[[Client, argparse.Namespace], Result | Feed]
    add_arguments: Callable[[argparse.ArgumentParser], None] = lambda parser: None


@dataclass(frozen=True)
class Group:
    """Commands that share a first word."""

    name: str
    summary: str
    commands: Sequence[Command]

    @property
    def examples(self) -> Sequence[str]:
        return [command.examples[0] for command in self.commands]
