"""Writes the workbooks in samples/, with writers that share nothing with our readers.

pip install openpyxl xlwt && python tests/core/readers/make_workbooks.py
"""

import json
from pathlib import Path

import openpyxl
import xlwt

SAMPLES = Path(__file__).parent / "samples"
COAST = json.loads((SAMPLES / "coast.json").read_text())
PLACES = [[node["name"], node["latitude"], node["longitude"]] for node in COAST["nodes"]]
LINKS = [[link["a"], link["b"], link["length_km"]] for link in COAST["links"]]
DEMANDS = [["Évora", "Lisboa", 3], ["Faro", "Setúbal", 1], ["Lisboa", "Faro", 12]]


def write_plain():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in {
        "Sites": [["Site", "Lat", "Lon"], *PLACES],
        "Fibres": [["The coast"], [], ["From", "To", "Length (km)"], *LINKS],
        "Demands": [["source", "destination", "count"], *DEMANDS],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(SAMPLES / "coast.xlsx")


def write_gnpy():
    """An amplifier and a splice part the first link into three spans."""
    spans = [["Évora", "Beja", 80], ["Ourique", "Beja", 60.5], ["Ourique", "Faro", 85], *LINKS[1:]]
    book = xlwt.Workbook()
    for name, rows in {
        "Nodes": [
            [],
            ["City", "Latitude", "Longitude", "Type"],
            *[[*place, "ROADM"] for place in PLACES],
            ["Beja", 38.01, -7.86, "ILA"],
            ["Ourique", 37.65, -8.22, "FUSED"],
        ],
        "Links": [
            ["", "", "east", "", "west"],
            ["Node A", "Node Z", *["Distance (km)", "Fiber type"] * 2],
            *[[*span, "SSMF"] for span in spans],
        ],
    }.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows, start=3):
            for column, value in enumerate(row):
                sheet.write(number, column, value)
    book.save(SAMPLES / "coast.gnpy.xls")


if __name__ == "__main__":
    write_plain()
    write_gnpy()
