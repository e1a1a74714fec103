"""Small networks and equipment in GNPy's format, made up for a test."""

import itertools
import json

from support.gnpy_peer import EQUIPMENT


class Sketch:
    """`sites` are the ROADMs' uids less "roadm ". Each has a transceiver."""

    def __init__(self, sites=""):
        self.elements, self.connections = {}, []
        for site in sites:
            self.add(f"roadm {site}", "Roadm")
            self.add(f"trx {site}", "Transceiver")
            self.connect(f"trx {site}", f"roadm {site}", f"trx {site}")

    def add(self, uid, kind, **fields):
        self.elements[uid] = {"uid": uid, "type": kind, **fields}
        return uid

    def connect(self, *uids):
        self.connections += [{"from_node": a, "to_node": b} for a, b in itertools.pairwise(uids)]

    def fibre(self, km, kind="Fiber", **fields):
        params = {"length": km, "length_units": "km", "loss_coef": 0.2, "con_in": 0, "con_out": 0}
        uid = f"fibre {len(self.elements)}"
        return self.add(uid, kind, type_variety="SSMF", params=params, **fields)

    def part(self, kind, **fields):
        return self.add(f"{kind} {len(self.elements)}", kind, **fields)

    def arc(self, a, b, *line):
        self.connect(f"roadm {a}", *line, f"roadm {b}")

    def link(self, a, b, km=80):
        self.arc(a, b, self.fibre(km))
        self.arc(b, a, self.fibre(km))

    def write(self, path):
        document = {"elements": list(self.elements.values()), "connections": self.connections}
        path.write_text(json.dumps(document))
        return path


def chain(sites="ABC", km=80):
    sketch = Sketch(sites)
    for a, b in itertools.pairwise(sites):
        sketch.link(a, b, km)
    return sketch


def mode(name, osnr, **fields):
    usual = {"baud_rate": 32e9, "bit_rate": 100e9, "roll_off": 0.15, "min_spacing": 37.5e9}
    return {"format": name, "OSNR": osnr, "tx_osnr": 40, "cost": 1, **usual, **fields}


def transceiver(variety, *modes, thz=(191.35, 196.1)):
    tuning = {"min": thz[0] * 1e12, "max": thz[1] * 1e12}
    return {"type_variety": variety, "frequency": tuning, "mode": list(modes)}


def write_equipment(path, *transceivers, amend=lambda library: None):
    """GNPy's example, with these transceivers in the place of its own."""
    library = json.loads(EQUIPMENT.read_text())
    library["Transceiver"] = list(transceivers) or library["Transceiver"]
    amend(library)
    path.write_text(json.dumps(library))
    return path
