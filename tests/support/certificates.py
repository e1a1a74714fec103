"""Throwaway certificates, made with openssl."""

import subprocess


class Authority:
    """A certificate authority in `folder`. `certificate` is the path of its own."""

    def __init__(self, folder, name="authority"):
        self.folder = folder
        self.certificate, self.key = self._request(name)

    def issue(self, name):
        """The paths of a certificate and its key, for a client or a server called `name`."""
        return self._request(
            name,
            *("-CA", self.certificate, "-CAkey", self.key),
            *("-addext", "basicConstraints=CA:FALSE", "-addext", f"subjectAltName=DNS:{name}"),
        )

    def _request(self, name, *flags):
        certificate, key = self.folder / f"{name}.pem", self.folder / f"{name}.key"
        command = ["openssl", "req", "-x509", "-days", "2", "-subj", f"/CN={name}", "-nodes"]
        command += ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        command += ["-out", certificate, "-keyout", key, *flags]
        subprocess.run(command, check=True, capture_output=True)
        return certificate, key
