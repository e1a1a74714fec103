"""Provisions, restores and tidies. Each method returns once the switches are programmed.

    Controller ──── writes, each with a request_id ────▶ Bandway
        │ replies                                           │ Snapshot, then Watch
        └──────────────────────▶ Mirror ◀───────────────────┘
                                   └──▶ Switches

A request gets its id outside the retries, so that it is applied once however often it is sent.
"""

import logging
import uuid
from collections.abc import Sequence
from typing import Protocol

import grpc
from bandway.v1 import lightpath_pb2, service_pb2
from bandway.v1.circuit_pb2 import Circuit, CircuitChange, UpdateCircuitRequest
from bandway.v1.constraints_pb2 import PROTECTION_UNSPECIFIED, Protection
from bandway.v1.lightpath_pb2 import (
    Lightpath,
    LightpathChange,
    LinkChange,
    LinkState,
    WavebandPathChange,
)
from bandway.v1.maintenance_pb2 import (
    LinkCorrection,
    NetworkUpdate,
    NewRoute,
    PlanMovesRequest,
    PlanMovesResponse,
    RerouteRequest,
    RerouteResponse,
    RiskGroups,
    SetLinkStateRequest,
    SetLinkStateResponse,
    StaysAway,
    UpdateNetworkRequest,
)

from example_controller.mirror import Mirror
from example_controller.service import Service
from example_controller.switches import Switches

CALL_SECONDS = 10
PLAN_SECONDS = 600
_NO_LONGER_FITS = {grpc.StatusCode.FAILED_PRECONDITION, grpc.StatusCode.NOT_FOUND}

log = logging.getLogger(__name__)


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
        label: str = "",
        priority: int = 0,
        pinned: bool = False,
    ) -> Sequence[Lightpath]:
        request = service_pb2.ComputeLightpathRequest(
            request_id=str(uuid.uuid4()),
            source=source,
            destination=destination,
            protection=protection,
            bidirectional=bidirectional,
            policy=policy,
            symmetric=symmetric,
            label=label,
            priority=priority,
            pinned=pinned,
        )
        reply = self._service.call(lambda stub: stub.ComputeLightpath(request, CALL_SECONDS))
        if reply.HasField("blocked"):
            raise Blocked(reply.blocked.message)
        self._program(reply, [LightpathChange(after=each) for each in reply.lightpaths])
        return reply.lightpaths

    def release(self, *lightpaths: str, circuits: Sequence[str] = ()) -> None:
        request = service_pb2.ReleaseRequest(
            request_id=str(uuid.uuid4()), lightpath_ids=lightpaths, circuit_ids=circuits
        )
        reply = self._service.call(lambda stub: stub.Release(request, CALL_SECONDS))
        self._program(reply, [LightpathChange(before=each) for each in reply.lightpaths])

    def update(
        self,
        circuit: str,
        label: str | None = None,
        priority: int | None = None,
        pinned: bool | None = None,
        protection: Protection.ValueType | None = None,
    ) -> Circuit:
        """What is None stays as it is. PROTECTION_UNSPECIFIED releases the backup."""
        request = UpdateCircuitRequest(
            request_id=str(uuid.uuid4()),
            circuit_id=circuit,
            label=label,
            priority=priority,
            pinned=pinned,
            protection=protection,
        )
        reply = self._service.call(lambda stub: stub.UpdateCircuit(request, CALL_SECONDS))
        if reply.HasField("blocked"):
            raise Blocked(reply.blocked.message)
        self._program(reply, reply.lightpath_changes)
        return reply.circuit

    # Failures and works. Each takes links, and nodes as short for all their links.

    def cut(self, *links: str, nodes: Sequence[str] = ()) -> SetLinkStateResponse:
        """Reports that links are dark, and moves their lightpaths."""
        return self._set_links(links, nodes, lightpath_pb2.LINK_STATE_DOWN)

    def drain(self, *links: str, nodes: Sequence[str] = ()) -> SetLinkStateResponse:
        """Empties links that still carry light."""
        return self._set_links(links, nodes, lightpath_pb2.LINK_STATE_DRAINING)

    def repair(self, *links: str, nodes: Sequence[str] = ()) -> SetLinkStateResponse:
        """Reports that links work, and retries all that is dark. revert_all() may follow."""
        return self._set_links(links, nodes, lightpath_pb2.LINK_STATE_UP)

    def begin_maintenance(self, *links: str, nodes: Sequence[str] = ()) -> SetLinkStateResponse:
        """Empties links, and keeps them empty whatever cut() and repair() report meanwhile."""
        return self._set_links(links, nodes, maintenance=True)

    def end_maintenance(self, *links: str, nodes: Sequence[str] = ()) -> SetLinkStateResponse:
        return self._set_links(links, nodes, maintenance=False)

    def correct_link(
        self, link: str, length_km: float | None = None, srlgs: Sequence[str] | None = None
    ) -> Sequence[CircuitChange]:
        """Gives the circuits whose violations that changes. They stay where they are."""
        groups = None if srlgs is None else RiskGroups(names=srlgs)
        correction = LinkCorrection(link=link, length_km=length_km, srlgs=groups)
        request = UpdateNetworkRequest(
            request_id=str(uuid.uuid4()), update=NetworkUpdate(set_links=[correction])
        )
        reply = self._service.call(lambda stub: stub.UpdateNetwork(request, CALL_SECONDS))
        self.mirror.wait_for(reply.epoch, reply.revision)
        return reply.circuits

    # Moves. None interrupts the light.

    def reroute(self, circuit: str, routes: Sequence[NewRoute] = ()) -> RerouteResponse:
        """To `routes`, or else to better ones, which also mends violations."""
        return self._move(RerouteRequest(circuit_id=circuit, routes=routes))

    def revert(self, circuit: str) -> RerouteResponse:
        """Back to where it was before a cut or a drain, even if it is pinned."""
        return self._move(RerouteRequest(circuit_id=circuit, home=True))

    def revert_all(self) -> Sequence[StaysAway]:
        """Gives the legs for which there was no way home."""
        plan = self._plan(PlanMovesRequest(home=True))
        self._make_moves(plan)
        return plan.stays_away

    def tidy(self, max_moves: int = 0) -> int:
        """Lowers the cost of ports. Gives the number of moves made."""
        return self._make_moves(self._plan(PlanMovesRequest(max_moves=max_moves)))

    def _plan(self, request: PlanMovesRequest) -> PlanMovesResponse:
        return self._service.call(lambda stub: stub.PlanMoves(request, PLAN_SECONDS))

    def _make_moves(self, plan: PlanMovesResponse) -> int:
        """Each is programmed before the next is sent, which may use what it freed."""
        made = 0
        for move in plan.moves:
            try:
                made += self._move(move).moved
            except grpc.RpcError as error:
                if error.code() not in _NO_LONGER_FITS:
                    raise
                log.info("a move is left out: %s", error.details())
        return made

    def _move(self, request: RerouteRequest) -> RerouteResponse:
        request.request_id = str(uuid.uuid4())
        reply = self._service.call(lambda stub: stub.Reroute(request, CALL_SECONDS))
        for step in [*reply.earlier_steps, reply]:  # Each is a revision of its own.
            self._program(step, step.lightpath_changes)
        return reply

    def _set_links(
        self,
        links: Sequence[str],
        nodes: Sequence[str],
        state: LinkState.ValueType = lightpath_pb2.LINK_STATE_UNSPECIFIED,
        maintenance: bool | None = None,
    ) -> SetLinkStateResponse:
        request = SetLinkStateRequest(
            request_id=str(uuid.uuid4()),
            links=links,
            nodes=nodes,
            state=state,
            maintenance=maintenance,
            restore=True,
        )
        reply = self._service.call(lambda stub: stub.SetLinkState(request, CALL_SECONDS))
        self._program(reply, reply.lightpath_changes, reply.link_changes)
        return reply

    def _program(
        self, reply: Reply, changes: Sequence[LightpathChange], links: Sequence[LinkChange] = ()
    ) -> None:
        """From the reply where that is enough, and else from the watch."""
        # A reply without changes is abridged, or may name a revision that another client made.
        if changes:
            self.mirror.apply(
                reply.epoch, reply.revision, reply.waveband_path_changes, changes, links
            )
        self.mirror.wait_for(reply.epoch, reply.revision)
