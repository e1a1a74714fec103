"""Runs the example controller on mock switches, with commands from standard input."""

import argparse
import contextlib
import logging
import shlex
import sys
from collections.abc import Iterable

import grpc
from bandway.v1.circuit_pb2 import CIRCUIT_STATE_UP, CircuitChange, CircuitState
from bandway.v1.constraints_pb2 import Protection
from bandway.v1.maintenance_pb2 import SetLinkStateResponse

from example_controller.controller import Blocked, Controller
from example_controller.service import Service
from example_controller.switches import Switches

COMMANDS = """\
commands:
  provision SOURCE DESTINATION [PRIORITY]
  release CIRCUIT...
  pin|unpin CIRCUIT
  protect CIRCUIT link|node|srlg|node_and_srlg|none
  cut|drain|repair|begin-maintenance|end-maintenance [node] NAME
  length LINK KM
  risks LINK [GROUP...]
  revert [CIRCUIT]
  tidy [MAX_MOVES]
  show NODE"""


def obey(controller: Controller, line: str) -> None:
    reports = {
        "cut": controller.cut,
        "drain": controller.drain,
        "repair": controller.repair,
        "begin-maintenance": controller.begin_maintenance,
        "end-maintenance": controller.end_maintenance,
    }
    match shlex.split(line):
        case ["provision", source, destination, *priority] if len(priority) <= 1:
            placed = controller.provision(source, destination, priority=int(*priority))
            print(*(lightpath.id for lightpath in placed))
        case ["release", *circuits]:
            controller.release(circuits=circuits)
        case ["pin" | "unpin" as verb, circuit]:
            controller.update(circuit, pinned=verb == "pin")
        case ["protect", circuit, kind]:
            name = "PROTECTION_" + ("unspecified" if kind == "none" else kind).upper()
            print(controller.update(circuit, protection=Protection.Value(name)).id)
        case [verb, link] if verb in reports:
            print_trouble(reports[verb](link))
        case [verb, "node", node] if verb in reports:
            print_trouble(reports[verb](nodes=[node]))
        case ["length", link, km]:
            print_violations(controller.correct_link(link, length_km=float(km)))
        case ["risks", link, *groups]:
            print_violations(controller.correct_link(link, srlgs=groups))
        case ["revert", circuit]:
            print(controller.revert(circuit).message or f"{circuit} is at home")
        case ["revert"]:
            for leg in controller.revert_all():
                print(f"{leg.circuit_id} stays away: {leg.message}")
        case ["tidy", *most] if len(most) <= 1:
            print("moves made:", controller.tidy(int(*most)))
        case ["show", node]:
            with controller.mirror.lock:
                rows = sorted(controller.mirror.switches[node].table, key=str)
            for row in rows:
                print(f"{row.input or 'aggregate'} → {row.output or 'split'}")
        case [_, *_]:
            raise ValueError(COMMANDS)


def print_trouble(reply: SetLinkStateResponse) -> None:
    for circuit in reply.circuits:
        if circuit.after != CIRCUIT_STATE_UP:
            state = CircuitState.Name(circuit.after).removeprefix("CIRCUIT_STATE_").lower()
            print(f"{circuit.id} is {state}")
    for left in reply.unrestored:
        print(f"{left.lightpath_id} stays: {left.blocked.message}")


def print_violations(circuits: Iterable[CircuitChange]) -> None:
    for circuit in circuits:
        for violation in circuit.violations:
            print(f"{circuit.id} breaks a term: {violation.message}")


def main() -> int:
    parser = argparse.ArgumentParser(
        "example_controller",
        description=__doc__,
        epilog=COMMANDS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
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
