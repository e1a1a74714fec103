import argparse
from collections.abc import Iterator

from bandwayctl import signal_views, views
from bandwayctl.command import Command, Result
from bandwayctl.grpcurl import Client
from bandwayctl.messages import Message, enum_word
from bandwayctl.text import plural


def run(client: Client, flags: argparse.Namespace) -> Result:
    reply = client.call("GetStatus", {})
    return Result(reply, _describe(reply, client.connection.target))


def _describe(status: Message, target: str) -> Iterator[str]:
    network, totals = status["network"], status["totals"]
    spectrum = f"{plural(network['wavelengths'], 'wavelength')} in bands of {network['band_size']}"
    if network["mid_band_drop"]:
        spectrum += ", mid-band drop"
    if "reach_km" in network:
        spectrum += f", reach {network['reach_km']:,.10g} km"
    storage = status["storage"] + (" (lost on exit)" if status["storage"] == "memory" else "")

    yield f"Daemon    bandwayd {status['version']} at {target}"
    yield f"Network   {network['name'] or '(unnamed)'}: {views.size(network)}"
    yield f"Spectrum  {spectrum}"
    if signal := network.get("signal"):
        yield f"Signal    {signal_views.summary(signal)}"
        yield from (f"Mode      {line}" for line in signal_views.modes(signal))
    yield f"Policy    {enum_word(status['policy'], 'POLICY_')}"
    yield f"Lit       {views.totals(totals)}, {plural(totals['conversions'], 'conversion')}"
    if "circuits_down" in status:  # A daemon of the first release does not count them.
        down, unprotected = status["circuits_down"], status["circuits_unprotected"]
        hint = "; see `bandwayctl list circuits`" if down or unprotected else ""
        yield f"Circuits  {down:,} down, {unprotected:,} unprotected{hint}"
    for state in ("down", "draining"):
        if count := totals[f"lightpaths_{state}"]:
            command = f"bandwayctl list lightpaths --state {state}"
            yield f"{state.capitalize():<10}{plural(count, 'lightpath')}; see `{command}`"
    yield f"Ports     {totals['oeo_ports']:,} OEO, {totals['ooo_ports']:,} optical"
    yield f"State     revision {status['revision']} of epoch {status['epoch']}, in {storage}"
    yield f"Queue     {status['queue_depth']:,} of {status['queue_limit']:,}"
    yield f"Caller    {status['caller']}"


COMMAND = Command(
    "status",
    "sum up the daemon and its network",
    ["bandwayctl status", "bandwayctl --target pce.example.net:50051 --tls-ca ca.crt status"],
    run,
)
