"""The commands, a module each, in the order of --help."""

from bandwayctl.command import Command, Group
from bandwayctl.commands import (
    adopt,
    batch,
    completion,
    compute,
    lightpaths,
    link_state,
    links,
    network,
    nodes,
    release,
    reroute,
    show,
    snapshot,
    status,
    watch,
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
    watch.COMMAND,
    link_state.GROUP,
    reroute.COMMAND,
    network.GROUP,
    adopt.COMMAND,
    completion.COMMAND,
]
