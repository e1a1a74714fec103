"""The real GNPy as a judge. It shares no code with bandway-gnpy, and propagates whole routes."""

import copy
import itertools
import json
import re
import subprocess
import sys
from pathlib import Path

import gnpy
from gnpy.core.elements import Roadm, Transceiver
from gnpy.core.parameters import SimParams
from gnpy.tools.json_io import load_equipment, network_from_json, requests_from_json
from gnpy.tools.worker_utils import designed_network
from gnpy.topology.request import propagate
from support.daemon import BIN_DIR

PROGRAM = BIN_DIR / "bandway-gnpy"
EXAMPLES = Path(gnpy.__file__).parent / "example-data"
EQUIPMENT = EXAMPLES / "eqpt_config.json"
CONUS = EXAMPLES / "CORONET_CONUS_Topology.json"
SWEDEN = EXAMPLES / "Sweden_OpenROADMv5_example_network.json"
OPENROADM = EXAMPLES / "eqpt_config_openroadm_ver5.json"


def run_program(*words):
    """The built bandway-gnpy, under this Python."""
    done = subprocess.run([sys.executable, PROGRAM, *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


class Peer:
    """A network as GNPy designs it. `native` is Bandway's, whose grid is the load."""

    def __init__(self, topology, equipment, native, simulation=None):
        SimParams.set_params(simulation or {})
        self.equipment = load_equipment(equipment)
        self.graph = network_from_json(json.loads(topology.read_text()), self.equipment)
        designed_network(self.equipment, self.graph)
        self.native = native
        roadms = (each for each in self.graph if isinstance(each, Roadm))
        self.roadms = {re.sub("^roadm[ _]", "", roadm.uid): roadm for roadm in roadms}
        self.modes = {
            f"{variety} {mode['format']}": (variety, mode)
            for variety, transceiver in self.equipment["Transceiver"].items()
            for mode in transceiver.mode
        }

    def transceiver(self, node):
        return next(it for it in self.graph[self.roadms[node]] if isinstance(it, Transceiver))

    def service(self, name, source, destination, mode):
        """A request for one channel, as in a service file."""
        variety, record = self.modes[mode]
        terms = {
            "trx_type": variety,
            "trx_mode": record["format"],
            "spacing": self.native["grid"]["spacing_ghz"] * 1e9,
            "max-nb-of-channel": self.native["wavelengths"],
            "path_bandwidth": record["bit_rate"],
        }
        return {
            "request-id": name,
            "source": self.transceiver(source).uid,
            "destination": self.transceiver(destination).uid,
            "bidirectional": False,
            "path-constraints": {"te-bandwidth": terms},
        }

    def receiver(self, nodes, mode):
        """The transceiver at the end of a segment through `nodes`, after a full load."""
        path = [self.transceiver(nodes[0]), self.roadms[nodes[0]]]
        for a, b in itertools.pairwise(nodes):
            lines = (self._line(first) for first in self.graph[self.roadms[a]])
            (line,) = (line for line in lines if line[-1] is self.roadms[b])
            path += line
        path = copy.deepcopy([*path, self.transceiver(nodes[-1])])
        services = {"path-request": [self.service("1", nodes[0], nodes[-1], mode)]}
        (request,) = requests_from_json(services, self.equipment)
        propagate(path, request, self.equipment)
        return path[-1]

    def gsnr_db(self, nodes, mode):
        return float(self.receiver(nodes, mode).snr_01nm.min())

    def need_db(self, mode):
        """With the margin."""
        return self.modes[mode][1]["OSNR"] + self.equipment["SI"]["default"].sys_margins

    def _line(self, element):
        line = [element]
        while not isinstance(line[-1], Roadm | Transceiver):
            line += self.graph[line[-1]]
        return line
