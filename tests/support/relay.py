"""A gRPC server in front of a daemon, to watch, delay, refuse or lose a client's writes."""

from concurrent.futures import ThreadPoolExecutor

import grpc
from support.api import SERVICE, pb
from support.daemon import TIMEOUT

WRITES = ("ComputeLightpath", "Release", "Batch")


class Relay(grpc.GenericRpcHandler):
    """Passes every call on to `daemon`, which may be replaced, and lists the requests in `writes`.

    A write is answered by `on_write(request, forward, context)`, where `forward()` gives the
    daemon's reply.
    """

    def __init__(self, daemon, on_write=lambda request, forward, context: forward()):
        self.daemon = daemon
        self.on_write = on_write
        self.writes = []
        self.server = grpc.server(ThreadPoolExecutor(16), [self])
        self.target = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"

    def __enter__(self):
        self.server.start()
        return self

    def __exit__(self, *error):
        self.server.stop(None).wait()

    def service(self, details):
        name = details.method.rpartition("/")[2]
        if details.method == f"/{SERVICE.full_name}/Snapshot":
            return grpc.unary_stream_rpc_method_handler(
                lambda data, _: self.daemon.channel.unary_stream(details.method)(data, TIMEOUT)
            )

        def answer(data, context):
            def forward():
                return self.daemon.channel.unary_unary(details.method)(data, TIMEOUT)

            if name not in WRITES:
                return forward()
            request = getattr(pb, f"{name}Request").FromString(data)
            self.writes.append(request)
            return self.on_write(request, forward, context)

        return grpc.unary_unary_rpc_method_handler(answer)
