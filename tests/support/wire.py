"""TCP connections that can be cut, as by a network that drops packets."""

import contextlib
import math
import socket
import threading


class Wire:
    """Leads from each of `self.targets` to one of the given targets.

    What is sent during a cut is held, and arrives late when the wire is mended.
    """

    def __init__(self, targets):
        self._changed = threading.Condition()
        self._allowance = {"requests": math.inf, "replies": math.inf}
        self._sockets = []
        self._listeners = {it: socket.create_server(("127.0.0.1", 0)) for it in targets.split(",")}
        ports = (listener.getsockname()[1] for listener in self._listeners.values())
        self.targets = ",".join(f"127.0.0.1:{port}" for port in ports)
        for target, listener in self._listeners.items():
            threading.Thread(target=self._accept, args=(listener, target), daemon=True).start()

    def cut(self, requests=0, replies=0):
        """After so many more bytes in each direction."""
        with self._changed:
            self._allowance = {"requests": requests, "replies": replies}
            self._changed.notify_all()

    def mend(self):
        self.cut(math.inf, math.inf)

    def is_cut(self):
        return 0 in self._allowance.values()

    def hang_up(self):
        """Ends the present connections, and loses what they hold."""
        while self._sockets:
            _end(self._sockets.pop())

    def close(self):
        for listener in self._listeners.values():
            _end(listener)
        self.hang_up()
        self.mend()

    def _accept(self, listener, target):
        with contextlib.suppress(OSError):
            while True:
                near, _ = listener.accept()
                try:
                    far = socket.create_connection(tuple(target.split(":")))
                except ConnectionError:
                    near.close()
                    continue
                self._sockets += [near, far]
                for way in ((near, far, "requests"), (far, near, "replies")):
                    way[1].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pump, args=way, daemon=True).start()

    def _pump(self, source, sink, direction):
        data = b""
        with contextlib.suppress(OSError):
            while data := data or source.recv(1 << 16):
                with self._changed:
                    self._changed.wait_for(lambda: self._allowance[direction])
                    size = min(len(data), self._allowance[direction])
                    self._allowance[direction] -= size
                sink.sendall(data[:size])
                data = data[size:]
        with contextlib.suppress(OSError):
            sink.shutdown(socket.SHUT_WR)


def _end(connection):
    with connection, contextlib.suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
