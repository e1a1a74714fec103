"""A gRPC server between the example controller and a daemon."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import grpc
from support.api import SERVICE, pb
from support.daemon import wait_until


class Front(grpc.GenericRpcHandler):
    """An address for `daemon` that outlives its restarts, and that can fail."""

    def __init__(self, daemon):
        self.daemon = daemon
        self.calls = Counter()
        self.refused = set()  # Methods that are UNAVAILABLE.
        self.faults = []  # For the next writes: a code, and whether the daemon gets them first.
        self.before_write = lambda name: None
        self.watch = None
        self.break_within_a_revision = False
        self.server = grpc.server(ThreadPoolExecutor(8), [self])
        self.target = f"127.0.0.1:{self.server.add_insecure_port('127.0.0.1:0')}"
        self.server.start()

    def service(self, details):
        name = details.method.rpartition("/")[2]
        if SERVICE.methods_by_name[name].server_streaming:
            return grpc.unary_stream_rpc_method_handler(lambda *call: self.stream(name, *call))
        return grpc.unary_unary_rpc_method_handler(lambda *call: self.write(name, *call))

    def forward(self, name, data, context):
        self.calls[name] += 1
        if name in self.refused:
            context.abort(grpc.StatusCode.UNAVAILABLE, "refused")
        try:
            call = self.daemon.channel.unary_stream(f"/{SERVICE.full_name}/{name}")(data)
            context.add_callback(call.cancel)
            if name == "Watch":
                self.watch = call
            yield from call
        except grpc.RpcError as error:
            context.abort(error.code(), error.details())
        except ValueError:
            context.abort(grpc.StatusCode.UNAVAILABLE, "the daemon is stopped")

    def stream(self, name, data, context):
        for part in self.forward(name, data, context):
            yield part
            if self.break_within_a_revision and pb.WatchResponse.FromString(part).more:
                self.break_within_a_revision = False
                context.abort(grpc.StatusCode.UNAVAILABLE, "broken")

    def write(self, name, data, context):
        self.before_write(name)
        code, applied = self.faults.pop() if self.faults else (None, True)
        replies = list(self.forward(name, data, context)) if applied else []
        return context.abort(code, "a fault") if code else replies[0]

    def stop(self):
        self.server.stop(None).wait()
        self.watch = None  # It would keep its connection, for which the daemon waits.

    def refuse_watches(self):
        """Waits for a watch, ends it, and returns when the controller has noticed."""
        wait_until(lambda: self.watch and self.watch.is_active())
        self.refused.add("Watch")
        watches = self.calls["Watch"]
        self.watch.cancel()
        wait_until(lambda: self.calls["Watch"] > watches)
