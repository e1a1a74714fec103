"""One TCP connection to a server, over which its replies come slowly."""

import socket
import threading
import time
from contextlib import contextmanager, suppress


def _copy(source, sink, pause):
    with suppress(OSError):
        while data := source.recv(1 << 16):
            sink.sendall(data)
            time.sleep(pause)


@contextmanager
def slow_link(target):
    """Gives the address at which one client can reach `target`, which is on loopback."""
    host, port = target.rsplit(":", 1)
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.socket() as server:
        server.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
        server.connect((host, int(port)))

        def serve():
            with listener.accept()[0] as client:
                threading.Thread(target=_copy, args=(client, server, 0), daemon=True).start()
                _copy(server, client, 0.003)

        threading.Thread(target=serve, daemon=True).start()
        yield f"127.0.0.1:{listener.getsockname()[1]}"
        server.shutdown(socket.SHUT_RDWR)
