"""A running `bandway map --serve`."""

import http.client
import json
import signal
from contextlib import closing

from support.daemon import TIMEOUT
from support.tool import Tool, finish


class Site:
    """A live map at HOST:PORT."""

    def __init__(self, address):
        self.address = address
        self.url = f"http://{address}/"

    def ask(self, path="/", method="GET", body=None, **headers):
        """The response, with its `text`."""
        with closing(http.client.HTTPConnection(self.address, timeout=TIMEOUT)) as connection:
            connection.request(method, path, body, headers)
            response = connection.getresponse()
            response.text = response.read().decode()
            return response

    def news(self, earlier=None):
        """What a page is told after it was told `earlier`."""
        cursor = earlier["live"]["cursor"] if earlier else ""
        return json.loads(self.ask(f"/news?after={cursor}").text)


class LiveMap(Site):
    """Leaving a `with` stops it, which must go well."""

    def __init__(self, target, address="127.0.0.1:0"):
        self.process = Tool("map", target).start("--serve", address)
        line = self.process.stdout.readline()
        assert "http://" in line, self.process.stderr.read()
        super().__init__(line.split("/")[2])

    def __enter__(self):
        return self

    def __exit__(self, *error):
        if self.process.returncode is None:
            self.stop()

    def stop(self):
        """Gives the finished process."""
        self.process.send_signal(signal.SIGINT)
        return finish(self.process)
