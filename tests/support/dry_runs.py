"""The daemon's dry runs, beside what `bandway audit` says of the same cuts."""

from collections import defaultdict

from support.api import pb


def dry_run_of(*cuts):
    """The request for cuts such as ("link", "A-B"), all at once."""
    request = pb.SetLinkStateRequest(state="LINK_STATE_DOWN", restore=True, validate_only=True)
    for kind, name in cuts:
        getattr(request, f"{kind}s").append(name)
    return request


def word(enum, value):
    """Such as "no_route" for BLOCK_REASON_NO_ROUTE."""
    return enum.Name(value).split("_", 2)[2].lower()


def outcome_of(reply):
    """For each circuit on the cut: its state afterwards, and why its oldest dead leg stays so."""
    why = {}
    for it in reversed(reply.unrestored):
        reason = "pinned" if it.pinned else word(pb.BlockReason, it.blocked.reason)
        why[it.circuit_id] = (reason, it.blocked.message)
    return {
        it.id: (word(pb.CircuitState, it.after), *why.get(it.id, (None, None)))
        for it in reply.circuits
    }


def outcomes_in(audit):
    """The same for each (kind, name), from an audit's JSON."""
    outcomes = defaultdict(dict)
    for hit in audit["hits"]:
        outcome = (hit["after"], hit["reason"], hit["message"])
        outcomes[hit["kind"], hit["name"]][hit["circuit"]] = outcome
    return {(cut["kind"], cut["name"]): outcomes[cut["kind"], cut["name"]] for cut in audit["cuts"]}
