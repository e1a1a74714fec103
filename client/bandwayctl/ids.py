"""Whether an id on the command line means a lightpath or its whole circuit."""

import argparse

# Told from the id and not by asking, so that a repeated release sends the same request.
_GROUP_PREFIX = "gr-"


def add_circuit_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--circuit", action="store_true", help="take a lightpath's id for its whole circuit"
    )


def means_circuit(given: str, flags: argparse.Namespace) -> bool:
    return bool(flags.circuit) or given.startswith(_GROUP_PREFIX)
