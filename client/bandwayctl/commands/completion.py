import argparse
import pkgutil

from bandwayctl.command import Command, Result
from bandwayctl.errors import Exit, Failure
from bandwayctl.grpcurl import Client


def run(client: Client, flags: argparse.Namespace) -> Result:
    if client.print_only:
        raise Failure(Exit.USAGE, "completion makes no call; drop --print-command")
    script = (pkgutil.get_data("bandwayctl", "completion.bash") or b"").decode()
    return Result({"script": script}, script.splitlines())


COMMAND = Command(
    "completion",
    "print the script with which bash completes commands, flags, names and ids",
    ["source <(bandwayctl completion)"],
    run,
)
