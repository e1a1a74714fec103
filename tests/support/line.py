"""A line A - B - C - D with two bands of two wavelengths, and names that are hard on tools.

light() leaves this, after which A to B is blocked: its one free wavelength leads to D.

    band 0   A ===== B ===== C ===== D     lightpath 0 from A, and 1 from B
    band 1   A ===== B ===== C             lightpaths 2 and 3
    band 1                   C ===== D     lightpath 3, converted at C
"""

import shlex

A, B, C, D = "Zürich", 'St. Mary\'s "Quay"', "東京 $(touch x)!", "Łódź:2"

NETWORK = {
    "name": "line",
    "wavelengths": 4,
    "band_size": 2,
    "mid_band_drop": False,
    "nodes": [
        {"name": A, "latitude": 0, "longitude": 0},
        {"name": B, "converters": 0},
        {"name": C, "converters": 2},
        {"name": D},
        {"name": "-dash"},
    ],
    "links": [
        {"name": "first", "a": A, "b": B, "length_km": 100, "srlgs": ["duct 7"]},
        {"name": "second", "a": B, "b": C, "length_km": 1000.5},
        {"name": "third", "a": C, "b": D},
        {"name": "dark", "a": D, "b": "-dash", "unavailable_wavelengths": [0, 1, 2, 3]},
    ],
}


def lines(*commands):
    return "".join(shlex.join(command) + "\n" for command in commands)


def light(ctl):
    orders = lines(
        ["compute", A, D, "--label", "gold"],
        ["compute", B, D],
        ["compute", A, C, "--label", "gold"],
        ["compute", A, D],
    )
    results = ctl.json("batch", "-", input=orders)["results"]
    return [result["compute"]["lightpaths"][0]["id"] for result in results]
