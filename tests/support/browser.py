"""A map page in headless Chromium, used as a person would use it."""

import json
import os
import shutil

from selenium import webdriver
from selenium.webdriver.common.actions.action_builder import ActionBuilder
from selenium.webdriver.common.by import By
from support.daemon import wait_until


class Browser:
    def __init__(self, *flags):
        assert shutil.which("chromedriver"), "run deploy/install-dependencies.sh test"
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        offline = ("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server")
        for flag in ("--headless", "--disable-gpu", "--disable-dev-shm-usage", *offline, *flags):
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")  # Chromium has no sandbox for root.
        service = webdriver.ChromeService(shutil.which("chromedriver"))
        self.driver = webdriver.Chrome(options, service)
        self.driver.set_window_size(1400, 900)

    def open(self, page, address=""):
        """A file's Path, or a URL."""
        self.driver.get("about:blank")
        self.requests()
        self.driver.get((page if isinstance(page, str) else page.as_uri()) + address)

    def evaluate(self, expression, *arguments):
        """Its value in the page, once the map is painted."""
        script = f"""await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
            return {expression};"""
        return self.driver.execute_script(script, *arguments)

    def all(self, selector):
        self.evaluate("null")
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        found = "[...document.querySelectorAll(arguments[0])]"
        return self.evaluate(
            f"{found}.map((it) => it.textContent.replaceAll('\u200e', ''))", selector
        )

    def sections(self):
        """The rows of the panel, by their heading."""
        found = self.evaluate("""[...document.querySelectorAll('#panel section')].map((section) =>
            [...section.querySelectorAll('h3, .row')].map((it) => it.textContent))""")
        return {it[0]: [row.replace("\u200e", "") for row in it[1:]] for it in found if it}

    def wait_for(self, expression, *arguments):
        wait_until(lambda: self.evaluate(f"Boolean({expression})", *arguments))

    def wait_for_revision(self, daemon):
        """Until a live map shows what `daemon` has now."""
        heading = f"revision {daemon.status().revision:,}"
        self.wait_for("subtitle.firstChild.textContent.endsWith(arguments[0])", heading)

    def places(self):
        """Where each node is on the screen, by name."""
        return dict(self.evaluate("nodes.map((node) => [node.name, [node.at.x, node.at.y]])"))

    def middle(self, *names):
        """The point of the screen on one node, or between two."""
        places = self.places()
        return [round(sum(places[name][axis] for name in names) / len(names)) for axis in (0, 1)]

    def point_at(self, point, click=False):
        actions = ActionBuilder(self.driver, duration=0)
        actions.pointer_action.move_to_location(*point)
        if click:
            actions.pointer_action.click()
        actions.perform()

    def click(self, *names):
        self.point_at(self.middle(*names), click=True)

    def press(self, *keys):
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()

    def colours_near(self, point, reach=6):
        """The colours of the map around `point`, each as #rrggbb."""
        corner, side = [at - reach for at in point], 2 * reach + 1
        pixels = """((copy) => {
            copy.drawImage(canvas, 0, 0);
            return [...copy.getImageData(...arguments).data];
        })(new OffscreenCanvas(canvas.width, canvas.height).getContext('2d'))"""
        data = bytes(self.evaluate(pixels, *corner, side, side))
        return {f"#{data[i : i + 3].hex()}" for i in range(0, len(data), 4)}

    def colour(self, name):
        """A colour of the style sheet, such as "conversion"."""
        return self.evaluate(f"getComputedStyle(document.body).getPropertyValue('--{name}')")

    def requests(self):
        """The addresses asked for since the last call."""
        log = (json.loads(entry["message"]) for entry in self.driver.get_log("performance"))
        sent = (it["message"] for it in log if it["message"]["method"].endswith("WillBeSent"))
        return [event["params"]["request"]["url"] for event in sent]

    def complaints(self):
        """What the console has shown since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]
