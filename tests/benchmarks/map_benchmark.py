"""The live map under a steady load: how soon a cut is painted on open pages, and its memory.

    PYTHONPATH=tests build/venv/bin/python tests/benchmarks/map_benchmark.py [CUTS [PAGES]]

It uses the release build in build/bin. A cut is timed from before its call to the end of the first
frame that shows it, on the slowest page. Kdl needs BANDWAY_CORPUS.
"""

import contextlib
import os
import random
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

from support.browser import Browser
from support.daemon import Daemon
from support.live_map import LiveMap
from support.tool import Tool

REQUIRED_SECONDS = 1
# The network, its wavelengths, the lightpaths that stay lit, and the requests a second on top.
CASES = [("europe85", 64, 300, 10), ("zoo/Kdl.gml", 1024, 8000, 100)]

# Notes in `painted` when the number of links that are not up last changed on the screen.
STOPWATCH = """((paint) => Painter.prototype.paint = function (options) {
    paint.call(this, options);
    if (window.painted?.links === linksNotUp.length) return;
    const frame = window.painted = { links: linksNotUp.length };
    setTimeout(() => frame.at = Date.now() / 1000);
})(Painter.prototype.paint) && null"""
HEAP = "(gc(), performance.memory.usedJSHeapSize / 2 ** 20)"


def resident_mib(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1024


def time_change(daemon, pages, link, state):
    time.sleep(random.random() / 2)  # Out of step with the pages' polling.
    start = time.time()
    daemon.call("SetLinkState", links=[link], state=state)
    time.sleep(REQUIRED_SECONDS)  # Looking at the pages would slow them.
    for page in pages:
        page.wait_for("window.painted?.at > arguments[0]", start)
    return max(page.evaluate("painted.at") for page in pages) - start


def measure(stack, network, wavelengths, lit, rate, cuts, page_count):
    log = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "log"
    daemon = Daemon("--network", network, "--wavelengths", wavelengths, log=log)
    stack.callback(daemon.stop)
    tool = Tool("load", daemon.target)
    tool.run("--traffic", "uniform", "--requests", lit, "--batch", 100, "--label", "lasting")
    site = stack.enter_context(LiveMap(daemon.target))
    pages = []
    for _ in range(page_count):
        pages.append(page := Browser("--js-flags=--expose-gc", "--enable-precise-memory-info"))
        stack.callback(page.driver.quit)
        page.open(site.url)
        page.evaluate(STOPWATCH)
    load = tool.start("--traffic", "zipf", "--erlangs", 5 * rate, "--rate", rate, "--forever")
    stack.callback(load.wait)
    stack.callback(load.kill)
    time.sleep(10)

    before = resident_mib(site.process), pages[0].evaluate(HEAP)
    links = random.choices(daemon.snapshot().network.links, k=cuts)
    states = ("LINK_STATE_DOWN", "LINK_STATE_UP")
    seconds = [time_change(daemon, pages, link.name, it) for link in links for it in states]
    median, held = statistics.median(seconds), daemon.status().totals.lightpaths
    print(
        f"{Path(network).stem}, {held:,} lightpaths, {rate} requests/s, "
        f"pages: {page_count}. Painted after {median:.2f} s ({min(seconds):.2f} to "
        f"{max(seconds):.2f}); server {before[0]:.0f} to {resident_mib(site.process):.0f} MiB, "
        f"a page's heap {before[1]:.0f} to {pages[0].evaluate(HEAP):.0f} MiB"
    )
    return median <= REQUIRED_SECONDS


def main(cuts=15, pages=3):
    passed = True
    for network, *case in CASES:
        if "/" in network and not os.environ.get("BANDWAY_CORPUS"):
            print(f"BANDWAY_CORPUS is not set, so {network} is left out.")
            continue
        path = Path(os.environ["BANDWAY_CORPUS"]) / network if "/" in network else network
        with contextlib.ExitStack() as stack:
            passed &= measure(stack, path, *case, int(cuts), int(pages))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
