"""The alerts and the dashboards, against a real Prometheus that scrapes a daemon under load."""

import json
import math
import re
import shutil
import subprocess
import sys
import urllib.parse
import urllib.request

import pytest
import yaml
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.cog.plugins import register_default_plugins
from grafana_foundation_sdk.models.dashboard import Dashboard
from support.compose import SERVICES, wait_for
from support.ctl import ROOT

DEPLOY = ROOT / "deploy"
BOARDS = {path.name: json.loads(path.read_text()) for path in DEPLOY.glob("grafana/dashboards/*")}
QUERIES = [
    pytest.param(board, target, id=f"{board['uid']}: {panel['title']}: {target['refId']}")
    for board in BOARDS.values()
    for panel in board["panels"]
    for target in panel["targets"]
]
RULES = [
    rule
    for group in yaml.safe_load((DEPLOY / "prometheus/alerts.yml").read_text())["groups"]
    for rule in group["rules"]
]
MANUAL = (ROOT / "docs/monitoring.md").read_text()


class Prometheus:
    def __init__(self, address):
        self.address = address

    def get(self, path, **parameters):
        url = f"http://{self.address}/api/v1/{path}?{urllib.parse.urlencode(parameters)}"
        with urllib.request.urlopen(url) as reply:
            return json.load(reply)["data"]

    def query(self, expression):
        return self.get("query", query=expression)["result"]

    def choices(self, variable):
        """The values of a dashboard's variable, in the order in which Grafana offers them."""
        assert variable["sort"] == 0  # As the query gives them.
        expression = re.fullmatch(r"query_result\((.*)\)", variable["query"])[1]
        rows = (
            "{" + ", ".join(f'{name}="{value}"' for name, value in series["metric"].items()) + "}"
            for series in self.query(expression.replace("$__range", "15m"))
        )
        return [re.search(variable["regex"].strip("/"), row)[1] for row in rows]


@pytest.fixture(scope="module")
def prometheus(stack, replicated, tmp_path_factory):
    """The shipped configuration, but for its targets and a faster pace. The last has the load."""
    targets = [replicated.address(f"{name}:9464") for name in ("bandwayd-2", "bandwayd")]
    targets.append(stack.address("bandwayd:9464"))
    folder = shutil.copytree(DEPLOY / "prometheus", tmp_path_factory.mktemp("p") / "prometheus")
    for name, old, new in (
        ("targets.yml", '["127.0.0.1:9464"]', json.dumps(targets)),
        ("prometheus.yml", "scrape_interval: 5s", "scrape_interval: 500ms"),
    ):
        (folder / name).write_text((folder / name).read_text().replace(old, new))
    server = Prometheus(stack.address("prometheus:9090"))
    flags = ["--config.file=prometheus.yml", f"--web.listen-address={server.address}"]
    with (
        stack.running(["prometheus", *flags, "--storage.tsdb.path=data"], cwd=folder),
        stack.running_service("load", "--rate=1000", "--erlangs=1500"),
    ):
        wait_for(lambda: server.query("rate(bandway_released_total[5s]) > 0"))
        wait_for(lambda: server.query("rate(bandway_blocked_total[5s]) > 0"))
        wait_for(lambda: server.query("bandway_tidy_saving_ratio"))
        wait_for(lambda: len(server.query("count_over_time(up[1m]) > 4")) == len(targets))
        yield server


def test_the_configuration_and_the_rules_pass_promtool():
    subprocess.run(
        ["promtool", "check", "config", DEPLOY / "prometheus/prometheus.yml"], check=True
    )
    subprocess.run(["promtool", "test", "rules", ROOT / "tests/deploy/alerts_test.yml"], check=True)


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule["alert"])
def test_an_alert_is_tested_and_explained(rule):
    cases = yaml.safe_load((ROOT / "tests/deploy/alerts_test.yml").read_text())["tests"]
    checks = [check for case in cases for check in case["alert_rule_test"]]
    assert any(check["alertname"] == rule["alert"] and check["exp_alerts"] for check in checks)
    assert rule["annotations"]["action"] and f"| `{rule['alert']}` |" in MANUAL


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule["alert"])
def test_an_alert_matches_the_daemons_real_series(prometheus, rule):
    # With each threshold out of the way, only a wrong name or label can leave the result empty.
    expression = re.sub(r"(==|[<>]=?) [\d.]+", ">= 0", rule["expr"])
    expression = expression.replace("unless ignoring (state)", "and ignoring (state)")
    assert prometheus.query(expression.replace(">= ignoring", "<= ignoring"))
    for selector in re.findall(r"bandway_\w+(?:\{.*?\})?", expression):
        assert prometheus.query(selector), selector


def test_the_dashboards_are_what_the_generator_writes(tmp_path):
    subprocess.run([sys.executable, "-B", DEPLOY / "grafana/generate.py", tmp_path], check=True)
    assert {path.name: json.loads(path.read_text()) for path in tmp_path.iterdir()} == BOARDS


@pytest.mark.parametrize("name", BOARDS)
def test_a_dashboard_survives_grafanas_own_model(name):
    # The model drops a key that the schema lacks, and adds a required one that is missing.
    register_default_plugins()
    board = BOARDS[name]
    assert json.loads(JSONEncoder().encode(Dashboard.from_json(board))) == board
    cells = [
        (x, y)
        for grid in (panel["gridPos"] for panel in board["panels"])
        for x in range(grid["x"], grid["x"] + grid["w"])
        for y in range(grid["y"], grid["y"] + grid["h"])
    ]
    assert len(cells) == len(set(cells)) == 24 * (max(y for _, y in cells) + 1)


@pytest.mark.parametrize(("board", "target"), QUERIES)
def test_a_panel_has_data(prometheus, stack, board, target):
    variables = {"__rate_interval": "20s", "__range": "15m"}
    for variable in board["templating"]["list"]:
        if variable["type"] == "textbox":
            variables[variable["name"]] = variable["query"]
        elif variable["type"] == "query":
            variables[variable["name"]] = chosen = stack.address("bandwayd:9464")
            assert chosen in prometheus.choices(variable)

    expression = re.sub(r"\$(\w+)", lambda name: variables[name[1]], target["expr"])
    if "troubled_circuits" in expression:  # Nothing is cut, so there is only the series of 0.
        expression = expression.replace("> 0", ">= 0")
    series = prometheus.query(expression)
    assert series and all(math.isfinite(float(one["value"][1])) for one in series)
    legends = {
        re.sub(
            r"\{\{(\w+)\}\}", lambda name, one=one: one["metric"][name[1]], target["legendFormat"]
        )
        for one in series
    }
    assert len(legends) == len(series)


@pytest.mark.parametrize("name", BOARDS)
def test_a_dashboard_opens_on_a_daemon_that_serves(prometheus, name):
    (variable,) = (it for it in BOARDS[name]["templating"]["list"] if it["name"] == "instance")
    serving = {
        it["metric"]["instance"]: it["value"][1] for it in prometheus.query("bandway_serving")
    }
    assert "current" not in variable
    assert [serving[daemon] for daemon in prometheus.choices(variable)] == ["1", "1", "0"]


def test_the_manual_lists_exactly_the_daemons_metrics(prometheus):
    rows = re.findall(r"^\| `(\w+)` \| (counter|gauge|histogram) \|(.*?)\|", MANUAL, re.M)
    exported = {name: kinds[0]["type"] for name, kinds in prometheus.get("metadata").items()}
    assert {name: kind for name, kind, _ in rows} == {
        name: kind for name, kind in exported.items() if not name.startswith("exposer_")
    }
    for name, kind, labels in rows:
        series = prometheus.query(name + ("_count" if kind == "histogram" else ""))[0]["metric"]
        assert set(re.findall(r"\w+", labels)) == series.keys() - {"__name__", "job", "instance"}


def test_grafana_is_provisioned_for_this_prometheus():
    provisioning = DEPLOY / "grafana/provisioning"
    (source,) = yaml.safe_load((provisioning / "datasources/prometheus.yml").read_text())[
        "datasources"
    ]
    (provider,) = yaml.safe_load((provisioning / "dashboards/bandway.yml").read_text())["providers"]
    scraping = yaml.safe_load((DEPLOY / "prometheus/prometheus.yml").read_text())["global"]
    assert source["url"] == "http://prometheus:" + SERVICES["prometheus"]["ports"][0].split(":")[-1]
    assert source["jsonData"]["timeInterval"] == scraping["scrape_interval"]
    folder = provider["options"]["path"]
    assert f"./deploy/grafana/dashboards:{folder}:ro" in SERVICES["grafana"]["volumes"]
    home = SERVICES["grafana"]["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
    assert home.removeprefix(folder + "/") in BOARDS
