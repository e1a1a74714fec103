"""Ordinary spellings that are easily misread, and the flags that say how to read a file."""

import json
import shlex
from pathlib import Path

import pytest
from support.tool import Tool

SPELLINGS = Path(__file__).parent / "spellings"
INSPECT = Tool("inspect", "")
PORTUGUESE = '--columns "source=Origem,destination=Destino,length=Distância (km)"'
BY_100 = "--wavelength-capacity 100"


def inspect(arguments, *more):
    return json.loads(INSPECT.run(*shlex.split(arguments), *more, cwd=SPELLINGS).stdout)


@pytest.mark.parametrize(
    ("arguments", "nodes", "links", "kilometres", "warning"),
    [
        ("srlg-python-list.csv", 3, 3, 30, None),
        ("srlg-spaces.csv", 3, 3, 30, None),
        ("srlg-long-name.csv", 3, 3, 30, None),
        ("networkx-lists.gml", 3, 3, 1190, None),
        ("metres.gml", 2, 1, 313_000, "274 km apart; the lengths may be in metres"),
        ("metres.gml --columns unit=m", 2, 1, 313, None),
        ("unit-column.csv", 3, 3, 32.293, None),
        ("one-reverse-missing.txt", 4, 5, 660, ':9: "1" to "3" has no reverse'),
        ("header-as-link.csv", 3, 2, None, None),
        ("name-with-number.txt", 3, 2, 51, "its number may belong to the name"),
        ("weight-is-km.csv", 3, 2, None, "--columns length=weight"),
        ("weight-is-km.csv --columns length=weight", 3, 2, 110, None),
        (f"portuguese-header.csv {PORTUGUESE}", 3, 2, 110, None),
        ("padded-comment.csv", 2, 1, 80, None),
        ("wavelength-range.csv", 2, 1, 10, None),
    ],
)
def test_a_network_is_read_right(arguments, nodes, links, kilometres, warning):
    figures = inspect(arguments, "--json")
    assert (figures["nodes"], figures["links"]) == (nodes, links)
    assert (figures["total_length_km"] or None) == pytest.approx(kilometres, rel=1e-3)
    assert [warning in line for line in figures["warnings"]] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("file", "fact", "values"),
    [
        ("srlg-python-list.csv", "srlgs", [["duct-1", "duct-2"], ["duct-2"], None]),
        ("srlg-spaces.csv", "srlgs", [["101", "102"], ["102"], None]),
        ("srlg-long-name.csv", "srlgs", [["duct-2"], ["duct-2"], None]),
        ("networkx-lists.gml", "srlgs", [["duct-1"], ["duct-3"], ["duct-2"]]),
        ("wavelength-range.csv", "unavailable_wavelengths", [[16, 17, 18, 19]]),
        ("gnpy-links-sheet.csv", "length_km", [80, 200, 70]),
    ],
)
def test_each_link_has_its_own_facts(file, fact, values):
    assert [link.get(fact) for link in inspect(file, "--output", "-")["links"]] == values


@pytest.mark.parametrize(
    ("demands", "lightpaths"),
    [
        (f"gnpy-service-sheet.csv {BY_100}", 4),
        (f"rate-100g.csv {BY_100}", 5),
        (f"rate-100g.csv {BY_100} --demand-columns source=destination,destination=source", 5),
        ("matrix-totals.csv", 8),
    ],
)
def test_demands_are_read_right(demands, lightpaths):
    figures = inspect(f"triangle.csv --json --demands {demands}")
    assert figures["demanded_lightpaths"] == lightpaths


@pytest.mark.parametrize(
    ("arguments", "code", "phrase"),
    [
        ("gnpy-one-way.json", 1, "no link is left"),
        ("portuguese-header.csv", 1, '--columns "source=Origem,destination=Destino"'),
        ("triangle.csv --columns length=km", 1, "no such column"),
        ("europe85 --columns length=km", 1, "does not apply"),
        ("triangle.csv --columns lenght=km", 2, '"lenght" is not one of'),
        ("triangle.csv --columns ''", 2, "FIELD=NAME"),
        ("triangle.csv --demand-columns count=n", 2, "--demands"),
        ("triangle.csv --demands rate-100g.csv --demand-columns count=n", 1, "no such column"),
        ("triangle.csv --spacing-ghz 40", 1, "--spacing-ghz: 40 GHz"),
        ("triangle.csv --first-channel-ghz 191.3", 2, "--first-channel-ghz"),
    ],
)
def test_a_refusal_names_its_cause(arguments, code, phrase):
    assert phrase in INSPECT.fails(*shlex.split(arguments), code=code, cwd=SPELLINGS)


def test_the_grid_is_overridden():
    network = inspect("triangle.csv --first-channel-ghz 191350 --spacing-ghz 75 --output -")
    assert network["grid"] == {"first_channel_ghz": 191_350, "spacing_ghz": 75}


@pytest.mark.parametrize(
    ("subcommand", "flags"),
    [
        ("plan", "--demands demands.csv"),
        ("simulate", "--traffic uniform --erlangs 1 --requests 100"),
        ("map", "--output map.svg"),
    ],
)
def test_every_program_warns_and_takes_the_flags(subcommand, flags, tmp_path):
    (tmp_path / "demands.csv").write_text("source,destination\nAsh,Birch\n")

    def warnings(*more):
        network = ("--network", SPELLINGS / "metres.gml", "--wavelengths", 96)
        return Tool(subcommand, "").run(*network, *flags.split(), *more, cwd=tmp_path).stderr

    said = warnings()
    assert "metres" in said and "--first-channel-ghz 191300" in said
    assert "metres.gml" not in warnings("--columns", "unit=m", "--first-channel-ghz", 191_300)
