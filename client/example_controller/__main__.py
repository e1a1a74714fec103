"""Runs the example controller on mock switches, with commands from standard input."""

import argparse
import contextlib
import logging
import shlex
import sys

import grpc

from example_controller.controller import Blocked, Controller
from example_controller.service import Service
from example_controller.switches import Switches

COMMANDS = (
    "provision SOURCE DESTINATION, release ID..., cut LINK, drain LINK, repair LINK, show NODE"
)


def obey(controller: Controller, line: str) -> None:
    match shlex.split(line):
        case ["provision", source, destination]:
            print(*(lightpath.id for lightpath in controller.provision(source, destination)))
        case ["release", *ids]:
            controller.release(*ids)
        case ["cut" | "drain" as verb, link]:
            for left in controller.cut(link) if verb == "cut" else controller.drain(link):
                print(f"{left.lightpath_id} stays: {left.blocked.message}")
        case ["repair", link]:
            controller.repair(link)
        case ["show", node]:
            with controller.mirror.lock:
                rows = sorted(controller.mirror.switches[node].table, key=str)
            for row in rows:
                print(f"{row.input or 'aggregate'} → {row.output or 'split'}")
        case [_, *_]:
            raise ValueError(f"the commands are: {COMMANDS}")


def main() -> int:
    parser = argparse.ArgumentParser("example_controller", description=__doc__, epilog=COMMANDS)
    parser.add_argument("targets", nargs="+", metavar="HOST:PORT", help="tried in turn")
    targets = parser.parse_args().targets
    logging.basicConfig(level=logging.INFO, format="%(message)s")

    exit_code = 0
    with contextlib.closing(Service(targets)) as service:
        try:
            controller = Controller(service, Switches())
        except grpc.RpcError as error:
            sys.exit(f"cannot take a snapshot: {error.details()}")
        for line in sys.stdin:
            try:
                obey(controller, line)
            except (Blocked, ValueError, grpc.RpcError) as error:
                logging.error(error.details() if isinstance(error, grpc.RpcError) else error)
                exit_code = 1
    return exit_code


if __name__ == "__main__":
    sys.exit(main())
