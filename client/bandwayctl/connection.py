"""Where the daemon is, and how to prove who we are to it."""

import argparse
import os
import re
from dataclasses import dataclass, replace
from pathlib import Path

from bandwayctl import arguments
from bandwayctl.errors import Exit, Failure
from bandwayctl.text import quote

DEFAULT_TARGET = "127.0.0.1:50051"

# Each is a field of Connection, a flag, and a variable: tls_ca, --tls-ca and BANDWAY_TLS_CA.
_SETTINGS = {
    "target": (
        "HOST:PORT,...",
        f"the daemon, or each of its replicas; by default {DEFAULT_TARGET}",
    ),
    "tls_ca": ("FILE", "the authority that signed the daemon's certificate"),
    "tls_cert": ("FILE", "this client's certificate, for mutual TLS"),
    "tls_key": ("FILE", "that certificate's private key"),
    "tls_server_name": ("NAME", "the name on the daemon's certificate, if not HOST"),
}
_HOST_AND_PORT = re.compile(r"(?:\w[\w.-]*|\[[\w:.%]+\]):([0-9]{1,5})")


def add_flags(parser: argparse._ActionsContainer) -> None:
    for name, (metavar, purpose) in _SETTINGS.items():
        parser.add_argument(
            _flag(name),
            type=arguments.text,
            metavar=metavar,
            help=f"{purpose} (${_variable(name)})",
        )


def _flag(setting: str) -> str:
    return "--" + setting.replace("_", "-")


def _variable(setting: str) -> str:
    return "BANDWAY_" + setting.upper()


@dataclass(frozen=True)
class Connection:
    target: str = DEFAULT_TARGET
    tls_ca: str | None = None
    tls_cert: str | None = None
    tls_key: str | None = None
    tls_server_name: str | None = None
    other_targets: tuple[str, ...] = ()

    @staticmethod
    def from_flags(flags: argparse.Namespace) -> "Connection":
        """Takes each setting from its flag, or else from the environment."""
        settings = {}
        for name, (metavar, _) in _SETTINGS.items():
            origin = _flag(name) if name in flags else _variable(name)
            if value := getattr(flags, name, None) or os.environ.get(origin):
                _check(origin, metavar, value)
                settings[name] = value
        if ("tls_cert" in settings) != ("tls_key" in settings):
            raise Failure(Exit.USAGE, "--tls-cert and --tls-key go together; give both or neither")
        target, *others = dict.fromkeys(settings.pop("target", DEFAULT_TARGET).split(","))
        return Connection(target, **settings, other_targets=tuple(others))

    def to_next_target(self) -> "Connection":
        target, *others = *self.other_targets, self.target
        return replace(self, target=target, other_targets=tuple(others))

    @property
    def uses_tls(self) -> bool:
        return bool(self.tls_ca or self.tls_cert or self.tls_server_name)

    def grpcurl_flags(self) -> list[str]:
        if not self.uses_tls:
            return ["-plaintext"]
        flags = {
            "-cacert": self.tls_ca,
            "-cert": self.tls_cert,
            "-key": self.tls_key,
            "-authority": self.tls_server_name,
        }
        return [word for flag, value in flags.items() if value for word in (flag, value)]


def _check(origin: str, metavar: str, value: str) -> None:
    if metavar == "HOST:PORT,...":
        for target in value.split(","):
            match = _HOST_AND_PORT.fullmatch(target)
            if not match or not 0 < int(match[1]) < 65536:
                raise Failure(
                    Exit.USAGE,
                    f"{origin}: {quote(target)} is not HOST:PORT, such as {DEFAULT_TARGET}",
                )
    elif metavar == "FILE":
        try:
            Path(value).open("rb").close()
        except OSError as error:
            raise Failure(
                Exit.FAILED, f"{origin}: cannot read {quote(value)}: {error.strerror}"
            ) from None
