"""Provisions, releases and restores. Each method returns once the switches are programmed.

    Controller ──── writes, each with a request_id ────▶ Bandway
        │ replies                                           │ Snapshot, then Watch
        └──────────────────────▶ Mirror ◀───────────────────┘
                                   └──▶ Switches

A request gets its id outside the retries, so that it is applied once however often it is sent.
"""

import uuid
from collections.abc import Sequence
from typing import Protocol

from bandway.v1 import lightpath_pb2, service_pb2
from bandway.v1.constraints_pb2 import PROTECTION_UNSPECIFIED, Protection
from bandway.v1.lightpath_pb2 import Lightpath, LightpathChange, LinkState, WavebandPathChange
from bandway.v1.maintenance_pb2 import SetLinkStateRequest, Unrestored

from example_controller.mirror import Mirror
from example_controller.service import Service
from example_controller.switches import Switches

CALL_SECONDS = 10


class Blocked(Exception):
    """There is no room. To Bandway that is an answer, and trying again would not change it."""


class Reply(Protocol):
    """What the replies to writes have in common."""

    epoch: int
    revision: int

    @property
    def waveband_path_changes(self) -> Sequence[WavebandPathChange]: ...


class Controller:
    def __init__(self, service: Service, switches: Switches) -> None:
        self._service = service
        self.mirror = Mirror(service, switches)

    def provision(
        self,
        source: str,
        destination: str,
        protection: Protection.ValueType = PROTECTION_UNSPECIFIED,
        bidirectional: bool = False,
        policy: service_pb2.Policy.ValueType = service_pb2.POLICY_UNSPECIFIED,
        symmetric: bool = False,
    ) -> Sequence[Lightpath]:
        request = service_pb2.ComputeLightpathRequest(
            request_id=str(uuid.uuid4()),
            source=source,
            destination=destination,
            protection=protection,
            bidirectional=bidirectional,
            policy=policy,
            symmetric=symmetric,
        )
        reply = self._service.call(lambda stub: stub.ComputeLightpath(request, CALL_SECONDS))
        if reply.HasField("blocked"):
            raise Blocked(reply.blocked.message)
        self._program(reply, [LightpathChange(after=each) for each in reply.lightpaths])
        return reply.lightpaths

    def release(self, *ids: str) -> None:
        request = service_pb2.ReleaseRequest(request_id=str(uuid.uuid4()), lightpath_ids=ids)
        reply = self._service.call(lambda stub: stub.Release(request, CALL_SECONDS))
        self._program(reply, [LightpathChange(before=each) for each in reply.lightpaths])

    def cut(self, link: str) -> Sequence[Unrestored]:
        """Reports that a link is dark, and moves its lightpaths. Gives those that stay dark."""
        return self._set_link_state(link, lightpath_pb2.LINK_STATE_DOWN)

    def drain(self, link: str) -> Sequence[Unrestored]:
        """Empties a link for maintenance. Gives the lightpaths that could not leave it."""
        return self._set_link_state(link, lightpath_pb2.LINK_STATE_DRAINING)

    def repair(self, link: str) -> None:
        self._set_link_state(link, lightpath_pb2.LINK_STATE_UP)

    def _set_link_state(self, link: str, state: LinkState.ValueType) -> Sequence[Unrestored]:
        request = SetLinkStateRequest(
            request_id=str(uuid.uuid4()),
            links=[link],
            state=state,
            restore=state != lightpath_pb2.LINK_STATE_UP,
        )
        reply = self._service.call(lambda stub: stub.SetLinkState(request, CALL_SECONDS))
        self._program(reply, reply.lightpath_changes)
        return reply.unrestored

    def _program(self, reply: Reply, changes: Sequence[LightpathChange]) -> None:
        """From the reply where that is enough, and else from the watch."""
        # A reply without changes is abridged, or may name a revision that another client made.
        if changes:
            self.mirror.apply(reply.epoch, reply.revision, reply.waveband_path_changes, changes)
        self.mirror.wait_for(reply.epoch, reply.revision)
