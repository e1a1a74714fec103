"""The commands, a module each, in the order of --help."""

from bandwayctl.command import Command, Group
from bandwayctl.commands import (
    batch,
    completion,
    compute,
    lightpaths,
    links,
    nodes,
    release,
    show,
    snapshot,
    status,
    waveband_paths,
)

COMMANDS: list[Command | Group] = [
    status.COMMAND,
    compute.COMMAND,
    release.COMMAND,
    batch.COMMAND,
    show.COMMAND,
    Group(
        "list",
        "list lightpaths, waveband paths, links or nodes",
        [lightpaths.COMMAND, waveband_paths.COMMAND, links.COMMAND, nodes.COMMAND],
    ),
    snapshot.COMMAND,
    completion.COMMAND,
]
