"""Reads computes and releases, written as on the command line, and sends them as one Batch."""

import argparse
import shlex
import uuid
from collections import Counter
from collections.abc import Iterator

from bandwayctl import arguments, files, protection, views
from bandwayctl.command import Command, Result
from bandwayctl.commands import compute, release
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message
from bandwayctl.text import table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a compute or release command on each line, quoted as in a shell; - is standard input",
    )
    parser.add_argument(
        "--request-id",
        type=arguments.text,
        metavar="TEXT",
        help="the Nth operation gets TEXT-N, unless it has its own (default: a new UUID)",
    )


def run(client: Client, flags: argparse.Namespace) -> Result:
    operations = _read_operations(flags.file)
    batch_id = flags.request_id or str(uuid.uuid4())
    writes = False
    for position, operation in enumerate(operations.values(), start=1):
        (request,) = operation.values()
        if not request.get("validate_only"):
            request.setdefault("request_id", f"{batch_id}-{position}")
            writes = True

    reply = client.call(
        "Batch", {"operations": list(operations.values())}, batch_id if writes else None
    )
    outcomes = list(map(_outcome, operations.values(), reply["results"]))
    code = (
        Exit.REFUSED
        if "refused" in outcomes
        else Exit.BLOCKED
        if "blocked" in outcomes
        else Exit.OK
    )
    lines = _describe(list(operations), reply["results"], outcomes)
    computes = (operation.get("compute", {}) for operation in operations.values())
    return Result(reply, lines, code, protection.warnings(client, computes))


def _read_operations(name: str) -> dict[int, Message]:
    """The BatchOperation of each line, by its number."""
    parser = arguments.Parser(prog="bandwayctl", add_help=False)
    kinds = parser.add_subparsers(dest="kind", metavar="COMMAND", required=True)
    for module in (compute, release):
        child = kinds.add_parser(module.COMMAND.name, add_help=False)
        module.add_arguments(child)
        child.set_defaults(to_request=module.to_request)

    operations = {}
    for number, line in enumerate(files.read_text(name).split("\n"), start=1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            flags = parser.parse_args(shlex.split(line))
        except Failure as failure:
            raise Failure(Exit.FAILED, f"{name}:{number}: {failure}") from None
        except ValueError:
            raise Failure(
                Exit.FAILED,
                f"{name}:{number}: a quote or backslash is left open; "
                "put a name with an apostrophe in double quotes",
            ) from None
        operations[number] = {flags.kind: flags.to_request(flags)}
    if not operations:
        raise Failure(Exit.FAILED, f"{name}: no operations; write `compute SOURCE DESTINATION`")
    return operations


def _outcome(operation: Message, result: Message) -> str:
    if "error" in result:
        return "refused"
    if "release" in result:
        return "would release" if operation["release"].get("validate_only") else "released"
    if "blocked" in result["compute"]:
        return "blocked"
    return "would fit" if operation["compute"].get("validate_only") else "placed"


def _details(result: Message) -> list[str]:
    if "error" in result:
        return [result["error"]["message"]]
    (reply,) = result.values()
    if blocked := reply.get("blocked"):
        return [f"{views.reason(blocked)}: {blocked['message']}"]
    return [f"{path['id']}  {views.one_line(path)}".lstrip() for path in reply["lightpaths"]]


def _describe(lines: list[int], results: list[Message], outcomes: list[str]) -> Iterator[str]:
    yield from table(
        [">LINE", "OUTCOME", "DETAIL"],
        (
            [line, outcome, detail]
            for line, outcome, result in zip(lines, outcomes, results, strict=True)
            for detail in _details(result)
        ),
    )
    yield ", ".join(f"{count:,} {outcome}" for outcome, count in Counter(outcomes).items())


COMMAND = Command(
    "batch",
    "apply up to 1,024 computes and releases in order, each on its own",
    [
        "bandwayctl batch orders.txt",
        "printf 'compute Lisbon Warsaw --count 2\\ncompute Oslo Rome\\n' | bandwayctl batch -",
    ],
    run,
    add_arguments,
)
