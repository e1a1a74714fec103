"""The best plan there is for a small case, as an integer program solved by CBC.

It follows the five rules, without mid-band drop or unavailable wavelengths. Every segment rides to
the end of its waveband path, so a path has room for G segments wherever they join it.
"""

import subprocess
from collections import Counter, defaultdict
from itertools import pairwise


def simple_paths(links, nodes):
    """Every route that repeats no node and starts with `nodes`."""
    for a, b in (*links, *(link[::-1] for link in links)):
        if a == nodes[-1] and b not in nodes:
            yield (*nodes, b)
            yield from simple_paths(links, (*nodes, b))


def constraints(links, demands, bands, band_size, converters, port_cost_ratio, unplaced_price):
    """The objective, then each row as (terms, relation). Terms map variables to coefficients."""
    nodes = sorted({node for link in links for node in link})
    counts = Counter(demands)
    cost, rows = Counter(), []
    on_arc, between = defaultdict(dict), defaultdict(dict)
    for path in (path for node in nodes for path in simple_paths(links, (node,))):
        name = "_".join(path)
        room = {}
        for band in range(bands):
            cost[f"path_{name}_{band}"] = 2 * port_cost_ratio * (len(path) - 2)
            room[f"path_{name}_{band}"] = -band_size
            for arc in pairwise(path):
                on_arc[arc, band][f"path_{name}_{band}"] = 1
        for node in path[:-1]:
            room[f"join_{name}_{node}"] = between[node, path[-1]][f"join_{name}_{node}"] = 1
            cost[f"join_{name}_{node}"] = 2  # A lightpath's first segment is refunded below.
        rows.append((room, "<= 0"))
    rows += [(terms, "<= 1") for terms in on_arc.values()]

    # The lightpaths for each destination are a flow over segments.
    goals = sorted({goal for _, goal in demands})
    for (a, b), joins in between.items():
        rows.append((joins | {f"flow_{goal}_{a}_{b}": -1 for goal in goals if goal != a}, "= 0"))
    for goal in goals:
        for node in (node for node in nodes if node != goal):
            terms = {f"flow_{goal}_{a}_{b}": 1 for a, b in between if a == node}
            terms |= {f"flow_{goal}_{a}_{b}": -1 for a, b in between if b == node and a != goal}
            rows.append((terms | {f"placed_{node}_{goal}": -1}, "= 0"))
            rows.append(({f"placed_{node}_{goal}": 1}, f"<= {counts[node, goal]}"))
            cost[f"placed_{node}_{goal}"] = -2 - unplaced_price
    for node in nodes if converters is not None else ():
        terms = {join: 1 for (a, _), joins in between.items() if a == node for join in joins}
        terms |= {f"placed_{node}_{goal}": -1 for goal in goals if goal != node}
        rows.append((terms, f"<= {converters}"))
    return cost, rows


def optimum(folder, links, demands, *, port_cost_ratio=0.2, unplaced_price=8, **network):
    """The least cost of ports and unplaced demands. `links` and `demands` are pairs of names."""
    cost, rows = constraints(
        links, demands, port_cost_ratio=port_cost_ratio, unplaced_price=unplaced_price, **network
    )

    def written(terms):
        return "\n".join(f" {factor:+g} {variable}" for variable, factor in terms.items())

    variables = dict.fromkeys(variable for terms, _ in rows for variable in terms)
    lines = ["Minimize", written(cost), "Subject To"]
    lines += [f"r{i}: {written(terms)} {relation}" for i, (terms, relation) in enumerate(rows)]
    (folder / "plan.lp").write_text("\n".join([*lines, "Generals", *variables, "End\n"]))
    command = ["cbc", "plan.lp", "solve", "solution", "plan.txt"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    verdict = (folder / "plan.txt").read_text().splitlines()[0]
    assert verdict.startswith("Optimal"), verdict
    return float(verdict.split()[-1]) + unplaced_price * len(demands)
