"""Random changes of a small network, by the example controller or behind its back."""

import contextlib

import grpc
from example_controller.controller import Blocked
from support.api import pb

MESH = "A-B B-A B-C C-D D-E E-F F-G G-H H-A B-G C-F"  # A and B have two links.
_PROTECTIONS = [0, 0, 0, pb.PROTECTION_LINK, pb.PROTECTION_NODE, pb.PROTECTION_SRLG]


@contextlib.contextmanager
def _unless_it_does_not_fit():
    try:
        yield
    except grpc.RpcError as error:
        if error.code() != grpc.StatusCode.FAILED_PRECONDITION:
            raise


class Churn:
    """Each change takes the present snapshot. `seen` counts what the replies told of."""

    def __init__(self, rng, controller, daemon, seen):
        self.rng, self.controller, self.daemon, self.seen = rng, controller, daemon, seen

    def step(self, state):
        weights = {
            self.provision: 30,
            self.provision_unseen: 8,
            self.release: 10,
            self.release_unseen: 4,
            self.reroute_unseen: 6,
            self.give_route: 5,
            self.update: 6,
            self.correct_link: 3,
            self.fail_or_repair: 20,
            self.revert: 7,
            self.tidy: 3,
        }
        (change,) = self.rng.choices(list(weights), list(weights.values()))
        try:
            (change if state.lightpaths else self.provision)(state)
        except Blocked:
            self.seen["blocked"] += 1

    def _order(self, state):
        rng = self.rng
        source, destination = rng.sample([node.name for node in state.network.nodes], 2)
        return {
            "source": source,
            "destination": destination,
            "protection": rng.choice(_PROTECTIONS),
            "bidirectional": rng.random() < 0.25,
            "symmetric": rng.random() < 0.2,
            "policy": rng.choice([pb.POLICY_WRWA, pb.POLICY_BALANCED, pb.POLICY_SHORTEST]),
            "priority": rng.randint(-1, 1),
            "pinned": rng.random() < 0.1,
        }

    def _any_id(self, state):
        return self.rng.choice(state.lightpaths).id

    def provision(self, state):
        self.controller.provision(**self._order(state))

    def provision_unseen(self, state):
        self.daemon.compute(**self._order(state))

    def release(self, state):
        if self.rng.random() < 0.7:
            self.controller.release(circuits=[self._any_id(state)])
        else:
            self.controller.release(*{self._any_id(state) for _ in range(4)})

    def release_unseen(self, state):
        self.daemon.release(self._any_id(state))

    def reroute_unseen(self, state):
        tries = (self.daemon.call("Reroute", lightpath_id=self._any_id(state)) for _ in range(8))
        self.seen["rerouted"] += any(reply.moved for reply in tries)

    def give_route(self, state):
        old = self.rng.choice(state.lightpaths)
        free = self.daemon.compute(old.source, old.destination, symmetric=True, validate_only=True)
        for new in free.lightpaths[:1]:
            segments = [{"links": it.links, "wavelength": it.wavelength} for it in new.segments]
            route = pb.NewRoute(lightpath_id=old.id, segments=segments)
            with _unless_it_does_not_fit():
                self.seen["given a route"] += self.controller.reroute(old.id, [route]).moved

    def update(self, state):
        terms = {
            "label": f"order {state.revision}",
            "priority": self.rng.randint(-1, 1),
            "pinned": self.rng.random() < 0.2,
            "protection": self.rng.choice(_PROTECTIONS),
        }
        with _unless_it_does_not_fit():
            self.controller.update(
                self._any_id(state), **dict(self.rng.sample([*terms.items()], 2))
            )

    def correct_link(self, state):
        link, duct = self.rng.choice(state.network.links).name, self.rng.choice(["x", "x", "y"])
        self.controller.correct_link(link, self.rng.randint(50, 150), [duct])

    def fail_or_repair(self, state):
        controller, rng = self.controller, self.rng
        if len(state.link_states) > rng.randint(0, 2):
            status = rng.choice(state.link_states)
            ends = status.maintenance and rng.random() < 0.7
            mend = controller.end_maintenance if ends else controller.repair
            links = [it.link for it in state.link_states if it.state == status.state]
            mend(*links)
            return
        link, roll = rng.choice(state.network.links).name, rng.random()
        if roll < 0.45:
            self.seen["unrestored"] += len(controller.cut(link).unrestored)
        elif roll < 0.55:
            controller.cut(nodes=[rng.choice(state.network.nodes).name])
        elif roll < 0.7:
            controller.drain(link)
        elif roll < 0.85:
            controller.begin_maintenance(link)
        else:
            self.daemon.call("SetLinkState", links=[link], state=pb.LINK_STATE_DOWN, restore=True)

    def revert(self, state):
        away = [each.id for each in state.lightpaths if each.home]
        if away and self.rng.random() < 0.7:
            self.controller.revert(self.rng.choice(away))
        else:
            self.controller.revert_all()

    def tidy(self, state):
        self.seen["tidied"] += self.controller.tidy(max_moves=5)
