import json

import openpyxl
import pytest
from support.tool import Tool


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    nodes, links = book.active, book.create_sheet("Links")
    nodes.title = "Nodes"
    for row in (*[[""]] * 4, ["City", "Type"], *([name, "ROADM"] for name in "ABC")):
        nodes.append(row)
    header = ["", "", "east"], ["Node A", "Node Z", "Distance (km)", "SRLG"]
    for row in (*[[""]] * 3, *header, ["A", "B", 50, "d1"], ["A", "C", 60, "d1"], ["B", "C", 70]):
        links.append(row)
    book.save(tmp_path / "sites.xlsx")
    return tmp_path / "sites.xlsx"


def test_risk_groups_are_warned_of_or_carried_over(convert, workbook, tmp_path):
    assert "look like risk groups" in convert(workbook).warnings
    groups = tmp_path / "groups.json"
    Tool("inspect", "").run(workbook, "--output", groups)
    done = convert(workbook, "--srlgs-from", groups, "--reach-km", 100, "--converters", "unlimited")
    assert "risk groups" not in done.warnings
    assert [link.get("srlgs") for link in done.native["links"]] == [["d1"], ["d1"], None]
    assert (done.native["reach_km"], done.native["nodes"][0].get("converters")) == (100, None)

    groups.write_text(json.dumps({"links": [{"name": "A-B"}]}))
    assert "only one of the two" in convert.fails(workbook, "--srlgs-from", groups)
