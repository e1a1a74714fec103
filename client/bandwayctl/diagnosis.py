"""Turns a failure of grpcurl into one line with the cause and the remedy, and an exit code."""

import json
import re
import shlex
from enum import IntEnum

from bandwayctl.connection import Connection
from bandwayctl.errors import Exit, Failure


class Code(IntEnum):
    """The gRPC status codes that need a word of ours."""

    CANCELLED = 1
    UNKNOWN = 2
    DEADLINE_EXCEEDED = 4
    NOT_FOUND = 5
    PERMISSION_DENIED = 7
    RESOURCE_EXHAUSTED = 8
    FAILED_PRECONDITION = 9
    OUT_OF_RANGE = 11
    UNIMPLEMENTED = 12
    INTERNAL = 13
    UNAVAILABLE = 14
    DATA_LOSS = 15
    UNAUTHENTICATED = 16


# Any other code is a refusal, after which nothing has changed.
_NO_VERDICT = {Code.CANCELLED, Code.UNKNOWN, Code.INTERNAL, Code.UNAVAILABLE, Code.DATA_LOSS}
_REMEDIES: dict[int, str] = {
    Code.PERMISSION_DENIED: "; use a --tls-cert whose name has that role in the daemon's --roles",
    Code.UNAUTHENTICATED: "; give --tls-cert and --tls-key",
    Code.UNIMPLEMENTED: "; the daemon may be older than this bandwayctl",
}
_STATUS_OFFSET = 64  # grpcurl exits with this plus the status code.
_STANDBY = "this daemon is a standby"
_REFLECTION_ACCOUNT = re.compile(r'^failed to query [^"]*"[^"]*": (rpc error: code = \w+ desc = )?')


class NoDaemon(Failure):
    """The target cannot be connected to."""


def explain(
    exit_code: int, complaint: str, connection: Connection, request_id: str | None
) -> Failure:
    """`complaint` is what grpcurl wrote to standard error; `request_id` is given for a write."""
    target = connection.target
    if exit_code > _STATUS_OFFSET:
        code, message = exit_code - _STATUS_OFFSET, _message(complaint)
        if code == Code.UNAVAILABLE and message.startswith(_STANDBY):
            cause = message.replace("this daemon", target, 1).replace("; ", ", and ")
            return Failure(Exit.UNREACHABLE, f"{cause}; give --target every daemon, as A:1,B:2")
        return _explain_status(code, message, target, request_id)

    detail = complaint.partition(": ")[2]
    if complaint.startswith("Failed to dial"):
        return NoDaemon(Exit.UNREACHABLE, _explain_dial(complaint.partition('": ')[2], connection))
    if complaint.startswith("Failed to create TLS config"):
        return Failure(Exit.FAILED, f"{detail}; --tls-ca, --tls-cert and --tls-key take PEM files")
    if "error getting request data: " in complaint:
        fault = _explain_data(complaint.partition("request data: ")[2])
        return Failure(Exit.FAILED, f"bad request: {fault}")
    if "does not include a method" in complaint:
        return Failure(Exit.REFUSED, detail + _REMEDIES[Code.UNIMPLEMENTED])
    if "does not expose service" in complaint or "does not support the reflection" in complaint:
        return Failure(Exit.UNREACHABLE, f"{target} is not a Bandway daemon; check --target")
    return unanswered(f"grpcurl failed: {complaint or f'exit code {exit_code}'}", request_id)


def _explain_data(fault: str) -> str:
    number = re.fullmatch(r"strconv\.Parse(\w+): parsing (.*): invalid syntax", fault.strip())
    if not number:
        return fault
    return f"{number[2]} is not a {'number' if number[1] == 'Float' else 'whole number'}"


def unanswered(cause: str, request_id: str | None) -> Failure:
    if request_id is None:
        return Failure(Exit.UNREACHABLE, f"{cause}; check the daemon, and try again")
    return Failure(
        Exit.OUTCOME_UNKNOWN,
        f"{cause}; the change may or may not have been made: to find out safely, "
        f"repeat the command with --request-id={shlex.quote(request_id)}",
    )


def ignores_request_id(failure: Failure) -> bool:
    """Whether this may have come before the daemon looked for an earlier try of the write."""
    early = (Code.RESOURCE_EXHAUSTED, Code.PERMISSION_DENIED, Code.UNAUTHENTICATED)
    return failure.code != Exit.REFUSED or failure.status in (*early, Code.UNIMPLEMENTED)


def _message(complaint: str) -> str:
    try:
        message = str(json.loads(complaint).get("message", ""))
    except ValueError:
        return complaint
    # A failure of reflection comes wrapped in grpcurl's account of what it was doing.
    return _REFLECTION_ACCOUNT.sub("", message)


def _explain_status(code: int, message: str, target: str, request_id: str | None) -> Failure:
    if code == Code.DEADLINE_EXCEEDED:
        return unanswered(f"{target} did not answer within the --timeout", request_id)
    if code in _NO_VERDICT:
        return unanswered(f"the call to {target} failed: {message}", request_id)
    remedy = "" if "; " in message else _REMEDIES.get(code, "")
    return Failure(Exit.REFUSED, message + remedy, code)


def _explain_dial(cause: str, connection: Connection) -> str:
    target = connection.target
    if "connection refused" in cause:
        return (
            f"no daemon listens on {target}; start one (`bandwayd --network europe85`), "
            "or name it with --target"
        )
    if "does not look like a TLS handshake" in cause:
        remedy = "the daemon uses no TLS, so drop the --tls flags and BANDWAY_TLS variables"
    elif "unknown authority" in cause:
        remedy = "give --tls-ca the authority that signed the daemon's certificate"
    elif "x509" in cause and ("valid for" in cause or "IP SANs" in cause):
        remedy = "give --tls-server-name a name on the daemon's certificate"
    elif "x509" in cause:
        remedy = "check the daemon's certificate"
    elif "dial tcp" in cause:
        remedy = "check --target"
    elif connection.uses_tls:
        remedy = "check --target, and that the daemon's --tls-client-ca signed your --tls-cert"
    else:
        remedy = "check --target, and give --tls-ca if the daemon uses TLS"
    return f"cannot reach {target}: {cause}; {remedy}"
