"""Python stubs for the API, generated from the protos on import."""

import importlib
import sys
import tempfile
from pathlib import Path

from grpc_tools import protoc

ROOT = Path(__file__).resolve().parents[2]

with tempfile.TemporaryDirectory() as generated:
    protos = [str(path) for path in (ROOT / "proto/bandway/v1").glob("*.proto")]
    flags = [f"-I{ROOT / 'proto'}", f"--python_out={generated}", f"--grpc_python_out={generated}"]
    assert protoc.main(["protoc", *flags, *protos]) == 0
    sys.path.insert(0, generated)
    modules = [importlib.import_module(f"bandway.v1.{Path(path).stem}_pb2") for path in protos]
    Stub = importlib.import_module("bandway.v1.service_pb2_grpc").PathComputationServiceStub
    sys.path.remove(generated)


class pb:
    """Every message and enum value of the API, such as pb.ReleaseRequest."""


for module in modules:
    for name, value in vars(module).items():
        if name[0].isupper() and name != "DESCRIPTOR":
            setattr(pb, name, value)

SERVICE = pb.BatchRequest.DESCRIPTOR.file.services_by_name["PathComputationService"]
