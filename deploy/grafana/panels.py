"""The kinds of panel that the dashboards use, and the page around them."""

import re

from grafana_foundation_sdk.builders import (
    bargauge,
    common,
    dashboard,
    prometheus,
    stat,
    timeseries,
)
from grafana_foundation_sdk.models import common as style
from grafana_foundation_sdk.models import dashboard as model

Panel = stat.Panel | timeseries.Panel | bargauge.Panel
Steps = list[tuple[float | None, str]]  # From which value on a colour holds.

_SOURCE = model.DataSourceRef(type_val="prometheus", uid="${datasource}")
_NEUTRAL: Steps = [(None, "blue")]
_COLUMNS = 24
# Grafana opens on the first: one that serves, then those that do not, and then those that are gone.
_DAEMONS = (
    "sort_desc(max by (instance) (bandway_serving)"
    " or -max by (instance) (max_over_time(bandway_build_info[$__range])))"
)


def _for_chosen_daemon(expression: str) -> str:
    """Limits every metric in `expression` to the dashboard's instance, unless it names some."""
    if "instance=~" in expression:
        return expression
    return re.sub(
        r"\b((?:bandway|process)_\w+)(?:\{([^}]*)\})?",
        lambda metric: (
            f'{metric[1]}{{instance="$instance"{", " + metric[2] if metric[2] else ""}}}'
        ),
        expression,
    )


def _query(expression: str, legend: str, position: int = 0) -> prometheus.Dataquery:
    query = prometheus.Dataquery().expr(_for_chosen_daemon(expression)).legend_format(legend)
    return query.datasource(_SOURCE).ref_id(chr(ord("A") + position))


def _thresholds(steps: Steps) -> dashboard.ThresholdsConfig:
    absolute = dashboard.ThresholdsConfig().mode(model.ThresholdsMode.ABSOLUTE)
    return absolute.steps([model.Threshold(value, colour) for value, colour in steps])


def _latest() -> common.ReduceDataOptions:
    return common.ReduceDataOptions().calcs(["lastNotNull"])


def figure(
    title: str, about: str, expression: str, unit: str = "locale", steps: Steps = _NEUTRAL
) -> stat.Panel:
    """One number, as it is now."""
    panel = stat.Panel().title(title).description(about).unit(unit).height(4)
    panel.with_target(_query(expression, title).instant()).reduce_options(_latest())
    return panel.thresholds(_thresholds(steps)).graph_mode(style.BigValueGraphMode.NONE)


def label(title: str, about: str, expression: str, legend: str) -> stat.Panel:
    """A label's value, shown in place of a number."""
    panel = figure(title, about, expression).text_mode(style.BigValueTextMode.NAME)
    return panel.targets([_query(expression, legend).instant()])


def chart(
    title: str, about: str, unit: str, lines: dict[str, str], stacked: bool = False
) -> timeseries.Panel:
    """Expressions over time, by their legends."""
    panel = timeseries.Panel().title(title).description(about).unit(unit).min(0).height(8)
    for position, (legend, expression) in enumerate(lines.items()):
        panel.with_target(_query(expression, legend, position).range())
    legend_below = common.VizLegendOptions().placement(style.LegendPlacement.BOTTOM)
    panel.legend(legend_below.display_mode(style.LegendDisplayMode.LIST).show_legend(True))
    tooltip = common.VizTooltipOptions().mode(style.TooltipDisplayMode.MULTI)
    panel.tooltip(tooltip.sort(style.SortOrder.DESCENDING))
    panel.show_points(style.VisibilityMode.NEVER).fill_opacity(40 if stacked else 8)
    if stacked:
        panel.stacking(common.StackingConfig().mode(style.StackingMode.NORMAL).group("A"))
    return panel


def ranking(title: str, about: str, expression: str, legend: str, share: bool) -> bargauge.Panel:
    """The ten highest series now, as bars. A `share` runs from 0 to 1, and turns red near 1."""
    panel = bargauge.Panel().title(title).description(about).min(0).height(10)
    panel.with_target(_query(f"sort_desc(topk(10, {expression}))", legend).instant())
    panel.orientation(style.VizOrientation.HORIZONTAL).reduce_options(_latest())
    panel.display_mode(style.BarGaugeDisplayMode.BASIC)
    if not share:
        return panel.unit("locale").thresholds(_thresholds(_NEUTRAL))
    steps: Steps = [(None, "green"), (0.75, "orange"), (0.9, "red")]
    return panel.unit("percentunit").decimals(0).max(1).thresholds(_thresholds(steps))


def roll_call(title: str, about: str, expression: str, legend: str, colour: str) -> bargauge.Panel:
    """Every series now, as bars, which scroll if they are many."""
    panel = ranking(title, about, expression, legend, share=False).height(8).decimals(0)
    panel.targets([_query(expression, legend).instant()]).thresholds(_thresholds([(None, colour)]))
    return panel.name_placement(style.BarGaugeNamePlacement.LEFT)


def page(name: str, about: str, rows: list[list[Panel]]) -> dashboard.Dashboard:
    """A dashboard for one daemon at a time. The panels of a row share its width."""
    board = dashboard.Dashboard(f"Bandway {name}").uid(f"bandway-{name}").description(about)
    board.tags(["bandway"]).time("now-15m", "now").refresh("5s")
    board.tooltip(model.DashboardCursorSync.CROSSHAIR)
    others = dashboard.DashboardLink("Bandway").type(model.DashboardLinkType.DASHBOARDS)
    board.link(others.tags(["bandway"]).include_vars(True).keep_time(True))
    board.with_variable(
        dashboard.DatasourceVariable("datasource").label("Data source").type("prometheus")
    )
    daemons = dashboard.QueryVariable("instance").label("Daemon").datasource(_SOURCE)
    daemons.query(f"query_result({_DAEMONS})").regex('/instance="([^"]+)"/')
    daemons.sort(model.VariableSort.DISABLED)
    board.with_variable(daemons.refresh(model.VariableRefresh.ON_TIME_RANGE_CHANGED))

    panels = [panel.span(_COLUMNS // len(row)) for row in rows for panel in row]
    for number, panel in enumerate(panels, start=1):
        board.with_panel(panel.id(number).datasource(_SOURCE))
    return board
