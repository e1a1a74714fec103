"""Writes the dashboards with Grafana's foundation SDK, into dashboards/ or the folder given."""

import sys
from pathlib import Path

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models import dashboard as model
from panels import Panel, chart, figure, label, page, ranking, roll_call


def rate(counter: str, by: str = "") -> str:
    return f"sum{f' by ({by}) ' if by else ''}(rate({counter}[$__rate_interval]))"


def quantile(share: float, histogram: str, by: str = "le") -> str:
    return f"histogram_quantile({share}, {rate(histogram + '_bucket', by)})"


def quantiles(histogram: str) -> dict[str, str]:
    shares = {"median": 0.5, "90th percentile": 0.9, "99th percentile": 0.99}
    return {name: quantile(share, histogram) for name, share in shares.items()}


REQUESTS = rate("bandway_requests_total")
BLOCKING = rate('bandway_requests_total{outcome="blocked"}') + f" / {REQUESTS}"
COST = "bandway_oeo_ports + $optical_port_cost * bandway_ooo_ports"
COST_WITHOUT_BANDS = "2 * (bandway_lightpath_hops - bandway_lightpaths)"
WAVELENGTHS_LIT = "sum(bandway_link_wavelengths_used)"
BANDS_IN_USE = "sum(bandway_link_bands_used)"
BAND_FILL = f"{WAVELENGTHS_LIT} / ({BANDS_IN_USE} * sum(bandway_network_band_size))"
ARC = "{{from}} → {{to}} ({{link}})"


def network_figures() -> list[Panel]:
    return [
        figure("Lightpaths", "Lit now.", "bandway_lightpaths"),
        figure("Waveband paths", "Set up now.", "bandway_waveband_paths"),
        figure(
            "Blocking",
            "The share of requests blocked, over the chosen time range.",
            BLOCKING.replace("$__rate_interval", "$__range"),
            "percentunit",
            [(None, "green"), (0.01, "orange"), (0.05, "red")],
        ),
        figure(
            "Mean hops",
            "Links per lightpath.",
            "bandway_lightpath_hops / bandway_lightpaths",
            "none",
        ),
        figure("Band fill", "The lit share of the bands in use.", BAND_FILL, "percentunit"),
        figure(
            "Relative cost",
            "Port cost, as a share of that of converting at every node of the same routes.",
            f"({COST}) / ({COST_WITHOUT_BANDS} > 0)",
            "percentunit",
        ),
    ]


def circuit_figures() -> list[Panel]:
    def count(title: str, about: str, expression: str, colour: str) -> Panel:
        return figure(title, about, expression, steps=[(None, "green"), (1, colour)])

    return [
        count("Circuits out", "No leg carries light.", 'bandway_circuits{state="down"}', "red"),
        count(
            "Circuits unprotected",
            "One of two legs is down, or they are no longer disjoint.",
            'bandway_circuits{state="unprotected"}',
            "orange",
        ),
        figure("Circuits up", "Every leg carries light.", 'bandway_circuits{state="up"}'),
        count(
            "Breaking a term",
            "Lightpaths with violations. `bandwayctl reroute` mends those that it can.",
            "bandway_lightpaths_violating",
            "orange",
        ),
        figure(
            "Away from home",
            "Lightpaths that a restoration moved. `bandwayctl revert --all` brings them back.",
            "bandway_lightpaths_away",
        ),
        figure(
            "Links in maintenance",
            "They take nothing new until the maintenance is ended.",
            "bandway_links_in_maintenance",
        ),
    ]


def circuit_panels() -> list[Panel]:
    out, unprotected = (
        roll_call(
            title,
            "Circuits by priority and label. Those past --metrics-circuits count as (others).",
            f'bandway_troubled_circuits{{state="{state}"}} > 0',
            "priority {{priority}}: {{label}}",
            colour,
        ).no_value("None")
        for title, state, colour in (
            ("Who is out", "down", "red"),
            ("Who is unprotected", "unprotected", "orange"),
        )
    )
    history = chart(
        "Circuits in trouble",
        "`bandwayctl list circuits` names them.",
        "locale",
        {
            "circuits {{state}}": 'bandway_circuits{state!="up"}',
            "lightpaths with violations": "bandway_lightpaths_violating",
            "lightpaths away from home": "bandway_lightpaths_away",
        },
    )
    return [out, unprotected, history]


def network_charts() -> list[list[Panel]]:
    blocking = chart(
        "Blocking by reason",
        "The share of requests blocked. `bandwayctl compute --dry-run` names what is in the way.",
        "percentunit",
        {"{{reason}}": f"{rate('bandway_blocked_total', 'reason')} / scalar({REQUESTS})"},
        stacked=True,
    )
    fill = chart(
        "Band fill and spectrum",
        "Many bands in use with few wavelengths lit means that the bands are too wide.",
        "percentunit",
        {
            "band fill": BAND_FILL,
            "bands in use": "avg(bandway_link_bands_used) / sum(bandway_network_bands)",
            "wavelengths lit": f"{WAVELENGTHS_LIT} / sum(bandway_link_wavelengths)",
        },
    )
    paths = chart(
        "Lightpaths and waveband paths",
        "What is lit.",
        "locale",
        {"lightpaths": "bandway_lightpaths", "waveband paths": "bandway_waveband_paths"},
    )
    ports = chart(
        "Ports",
        "Two OEO ports for each conversion, and two optical ones for each node that a band passes.",
        "locale",
        {"OEO": "bandway_oeo_ports", "optical": "bandway_ooo_ports"},
    )
    cost = chart(
        "Cost",
        "In OEO ports, with an optical port priced by the variable above.",
        "locale",
        {"with wavebands": COST, "converting at every node": COST_WITHOUT_BANDS},
    )
    tidying = chart(
        "What tidying would save",
        "The share of the cost of ports that a small plan of hitless moves would save, at the "
        "daemon's price of 0.2 for an optical port. `bandwayctl tidy --dry-run` shows a full plan.",
        "percentunit",
        {"with a move for every ten lightpaths": "bandway_tidy_saving_ratio"},
    ).no_value("No estimate yet; see --metrics-tidy-interval")
    return [[blocking, fill], network_faults(), [paths, ports], [cost, tidying]]


def network_faults() -> list[Panel]:
    faults = chart(
        "Down and draining",
        "`bandwayctl list links --state down` and `list lightpaths --state down` name them.",
        "locale",
        {
            "lightpaths down": "bandway_lightpaths_down",
            "lightpaths draining": "bandway_lightpaths_draining",
            "links down": "sum(bandway_link_state == bool 2)",
            "links draining": "sum(bandway_link_state == bool 1)",
        },
    )
    moves = chart(
        "Moves and adoptions",
        "Lightpaths in the last 5 minutes. A restore that is repeated counts its failures again.",
        "locale",
        {
            "moved by {{cause}}": "round(increase(bandway_moved_total[5m]))",
            "not restored": "round(increase(bandway_unrestored_total[5m]))",
            "adopted": "round(increase(bandway_adopted_total[5m]))",
        },
    )
    return [faults, moves]


def network_rankings() -> list[list[Panel]]:
    wavelengths = ranking(
        "Fullest links, by wavelengths",
        "The lit share of the available wavelengths, in one direction.",
        "bandway_link_wavelengths_used / (bandway_link_wavelengths > 0)",
        ARC,
        share=True,
    )
    bands = ranking(
        "Fullest links, by bands",
        "At 100%, a lightpath can cross only by joining a waveband path.",
        "bandway_link_bands_used / scalar(bandway_network_bands)",
        ARC,
        share=True,
    )
    converters = ranking(
        "Fullest converters",
        "The share in use, at nodes with a limited number.",
        "1 - bandway_node_free_converters / (bandway_node_converters > 0 < +Inf)",
        "{{node}}",
        share=True,
    ).no_value("No node limits its converters")
    oeo, optical = (
        ranking(f"Most {kind} ports", "In use, by node.", metric, "{{node}}", share=False)
        for kind, metric in (
            ("OEO", "bandway_node_oeo_ports"),
            ("optical", "bandway_node_ooo_ports"),
        )
    )
    return [[wavelengths, bands], [converters, oeo, optical]]


def network() -> dashboard.Dashboard:
    rows = [network_figures(), circuit_figures(), circuit_panels()]
    rows += [*network_charts(), *network_rankings()]
    price = dashboard.TextBoxVariable("optical_port_cost").label("Cost of an optical port")
    price.default_value("0.2").current(model.VariableOption(text="0.2", value="0.2"))
    return page("network", "What is lit, what it costs, and what is full.", rows).with_variable(
        price
    )


def service_figures() -> list[Panel]:
    words = {"0": model.ValueMappingResult(text="No"), "1": model.ValueMappingResult(text="Yes")}
    return [
        figure(
            "Serving",
            "No on a standby, after a failed commit, and while stuck or draining.",
            "bandway_serving",
            "none",
            [(None, "red"), (1, "green")],
        ).mappings([model.ValueMap(options=words)]),
        label("Version", "The daemon's release.", "bandway_build_info", "{{version}}"),
        figure("Requests", "Placed or blocked, without dry runs.", REQUESTS, "reqps"),
        figure("Revision", "Rises with every change of state.", "bandway_revision"),
        figure("Watchers", "Watch streams that are open.", "bandway_watchers"),
        figure("Network updates", "Since the daemon started.", "bandway_network_updates_total"),
    ]


def service_charts() -> list[list[Panel]]:
    requests = chart(
        "Requests and releases",
        "Without dry runs.",
        "reqps",
        {
            "{{outcome}}": rate("bandway_requests_total", "outcome"),
            "released": rate("bandway_released_total"),
        },
    )
    calls = chart(
        "Calls by method and status",
        "A blocked request is OK. RESOURCE_EXHAUSTED means a full queue, or too many long calls.",
        "reqps",
        {"{{method}} {{code}}": rate("bandway_rpcs_total", "method, code") + " > 0"},
    )
    latency = chart(
        "Call latency, 99th percentile",
        "From arrival to reply: the queue, the search and the commit.",
        "s",
        {"{{method}}": quantile(0.99, "bandway_rpc_duration_seconds", "le, method") + " >= 0"},
    )
    solve = chart(
        "Solve time", "On the solver thread.", "s", quantiles("bandway_solve_duration_seconds")
    )
    commit = chart(
        "Commit time",
        "To make a group of changes durable. It depends on the disk.",
        "s",
        quantiles("bandway_commit_duration_seconds"),
    )
    queue = chart(
        "Queue",
        "Operations accepted and not yet answered. At the limit, calls are refused.",
        "locale",
        {"depth": "bandway_queue_depth", "limit": "bandway_queue_limit"},
    )
    groups = chart(
        "Operations per commit",
        "Groups grow with the load, which keeps the disk from being the limit.",
        "none",
        {
            "mean": f"{rate('bandway_commit_operations_sum')} "
            f"/ {rate('bandway_commit_operations_count')}"
        },
    )
    processor = chart(
        "Processor",
        "100% is one core.",
        "percentunit",
        {"all threads": rate("process_cpu_seconds_total")},
    )
    memory = chart("Memory", "In use.", "bytes", {"resident": "process_resident_memory_bytes"})
    return [[requests, calls], [latency, solve, commit], [queue, groups], [processor, memory]]


def health_charts() -> list[Panel]:
    busy = chart(
        "Solver's present call",
        "How long the solver has been on one call, for which the others wait. 0 while it is idle.",
        "s",
        {"busy for": "bandway_solver_busy_seconds"},
    )
    dropped = chart(
        "Dropped",
        "In the last 5 minutes: lines that the log's reader or disk did not take, and connections "
        "closed at the limit, or for not speaking or not reading.",
        "locale",
        {
            "log lines": "round(increase(bandway_log_lines_dropped_total[5m]))",
            "connections": "round(increase(bandway_connections_dropped_total[5m]))",
        },
    )
    expiry = chart(
        "Certificates' time left",
        "Of those in force, by the flag that names the file.",
        "s",
        {"--{{flag}}": "bandway_certificate_expiry_timestamp_seconds - time()"},
    )
    return [busy, dropped, expiry.no_value("This daemon uses no TLS")]


def replication_charts() -> list[Panel]:
    def of_every_daemon(metric: str) -> dict[str, str]:
        return {"{{prefix}} {{instance}}": metric + '{instance=~".+"}'}

    leader = chart(
        "Leadership",
        "1 for the daemon that leads its prefix. It shows every daemon that uses etcd.",
        "none",
        of_every_daemon("bandway_leader"),
    )
    reachable = chart(
        "etcd reachable",
        "0 while a daemon cannot reach a quorum of etcd, and so can neither lead nor take over.",
        "none",
        of_every_daemon("bandway_etcd_reachable"),
    )
    return [it.max(1).decimals(0).no_value("No daemon uses etcd") for it in (leader, reachable)]


def service() -> dashboard.Dashboard:
    rows = [service_figures(), *service_charts(), health_charts(), replication_charts()]
    return page("service", "Rates, latency, the queue and leadership.", rows)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "dashboards"
    encoder = JSONEncoder(indent=2, sort_keys=True, ensure_ascii=False)
    for name, board in (("network", network()), ("service", service())):
        (folder / f"{name}.json").write_text(encoder.encode(board.build()) + "\n", "utf-8")
