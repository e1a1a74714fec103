"""Throwaway certificates, made with openssl."""

import subprocess
import time

DAY = 86400
P256 = ("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256")
# Only `openssl ca` takes dates.
_SETTINGS = """[ca]
default_ca = it
[it]
database = index
new_certs_dir = .
rand_serial = yes
unique_subject = no
default_md = sha256
copy_extensions = copy
policy = any
[any]
commonName = optional
organizationName = optional
"""


class Authority:
    """A certificate authority in `folder`. `certificate` is the path of its own."""

    def __init__(self, folder, name="authority", **options):
        self.folder = folder
        (folder / "ca.cnf").write_text(_SETTINGS)
        (folder / "index").touch()
        signer = ("-selfsign", "-keyfile", f"{name}.key")
        self.certificate, self.key = self._make(
            name, signer, ["basicConstraints=CA:TRUE"], **options
        )

    def issue(self, name, names=None, extensions=(), **options):
        """The paths of a certificate and its key, for a client or a server called `name`.

        `names` are its subject alternative names. It may be given a `subject`, the flags for a
        `key`, and the times between which it is `valid`.
        """
        extensions = ["basicConstraints=CA:FALSE", *extensions]
        if names != "":
            extensions.append(f"subjectAltName={names or 'DNS:' + name}")
        signer = ("-cert", self.certificate, "-keyfile", self.key)
        return self._make(name, signer, extensions, **options)

    def _make(self, name, signer, extensions, subject=None, key=P256, valid=None):
        paths = self.folder / f"{name}.pem", self.folder / f"{name}.key"
        request = [
            "req",
            "-new",
            "-config",
            "/dev/null",
            "-subj",
            subject or f"/CN={name}",
            "-nodes",
        ]
        request += [*key, "-keyout", paths[1], "-out", "request"]
        request += [word for extension in extensions for word in ("-addext", extension)]
        start, end = (
            time.strftime("%Y%m%d%H%M%SZ", time.gmtime(moment))
            for moment in valid or (time.time() - DAY, time.time() + 2 * DAY)
        )
        signing = ["ca", "-config", "ca.cnf", "-batch", "-notext", "-in", "request", *signer]
        signing += ["-startdate", start, "-enddate", end, "-out", paths[0]]
        for words in (request, signing):
            subprocess.run(["openssl", *words], cwd=self.folder, check=True, capture_output=True)
        return paths


def unusable(purpose):
    """What a daemon says of a certificate, and the options of one that makes it say so."""
    now = time.time()
    other = {"serverAuth": "clientAuth", "clientAuth": "serverAuth"}[purpose]
    return {
        "expired at": {"valid": (now - 2 * DAY, now - DAY)},
        "is not valid until": {"valid": (now + DAY, now + 2 * DAY)},
        "key too small": {"key": ("-newkey", "rsa:768")},
        f"lacks {purpose}": {"extensions": [f"extendedKeyUsage={other}"]},
        "OpenSSL cannot use": {"key": (*P256[:-1], "ec_paramgen_curve:secp256k1")},
    }


def install(files, *destinations):
    for source, destination in zip(files, destinations, strict=True):
        destination.write_bytes(source.read_bytes())
