"""Signatures in OpenSSH's own format. `ssh-keygen` makes and checks them all."""

import base64
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from crosscert.contract.errors import UsageError
from crosscert.contract.words import clip

# A signature made for one purpose is no good for another, and a key can be allowed only one.
OF_A_RUN = "crosscert"
OF_AN_ATTESTATION = "crosscert-attestation"

_ARMOUR = b"-----BEGIN SSH SIGNATURE-----\n%s\n-----END SSH SIGNATURE-----\n"
_OPENING = b"SSHSIG\0\0\0\1"
_WIDTH = 70
_ENTRY = re.compile(r"[^#].*\s(?:ssh|ecdsa|sk|rsa)-\S+\s+AAAA\S")


class Signer(NamedTuple):
    key: str  # its type and fingerprint
    name: str = ""  # in the allowed-signers file, if it is there


def is_installed() -> bool:
    return shutil.which("ssh-keygen") is not None


def require() -> None:
    if not is_installed():
        raise UsageError(
            "signatures need ssh-keygen, which is not on the PATH",
            "Install OpenSSH 8.2 or later, such as with: apt-get install openssh-client",
        )


def sign(data: bytes, key: Path, namespace: str) -> bytes:
    with TemporaryDirectory() as scratch:
        # As a file, so that standard input is left for a passphrase.
        file = Path(scratch, "signed")
        file.write_bytes(data)
        typed = sys.stdin is not None and sys.stdin.isatty()
        done = _run("sign", "-q", "-f", key, "-n", namespace, file, data=None if typed else b"")
        if done.returncode:
            raise UsageError(
                f"cannot sign with {clip(str(key))}: {_complaint(done)}",
                "Name a private key that only you can read. To make one: ssh-keygen -t ed25519",
            )
        return file.with_suffix(".sig").read_bytes()


def check(data: bytes, signature: bytes, namespace: str, signers: Sequence[str]) -> Signer | None:
    """Who signed `data`, or None if the signature is not good."""
    if not _is_as_written(signature):
        return None
    with TemporaryDirectory() as scratch:
        file, allowed = Path(scratch, "signature"), Path(scratch, "signers")
        file.write_bytes(signature)
        about = ("-n", namespace, "-s", file)
        done = _run("check-novalidate", *about, data=data)
        if done.returncode:
            return None
        key = done.stdout.decode(errors="replace").rpartition(" with ")[2].strip()
        # A line at a time, since `find-principals` stops at the first line that has the key,
        # though that line may allow it for another purpose.
        for line in signers:
            allowed.write_text(f"{line}\n", encoding="utf-8")
            found = _run("find-principals", "-f", allowed, "-s", file, data=b"")
            for name in found.stdout.decode(errors="replace").splitlines():
                if not _run("verify", "-f", allowed, "-I", name, *about, data=data).returncode:
                    return Signer(key, name)
        return Signer(key)


def read_signers(text: str, name: str) -> list[str]:
    """The entries of an allowed-signers file."""
    entries = []
    for number, line in enumerate(map(str.strip, text.split("\n")), start=1):
        if _ENTRY.match(line):
            entries.append(line)
        elif line and not line.startswith("#"):
            raise UsageError(
                f"{name}, line {number}: expected a name and then a public key",
                "For example: tester@example.com ssh-ed25519 AAAAC3Nza...",
            )
    return entries


def _is_as_written(signature: bytes) -> bool:
    """`ssh-keygen` overlooks added text and a lowered version, and those are changes too."""
    try:
        blob = base64.b64decode(b"".join(signature.split(b"\n")[1:-2]), validate=True)
    except ValueError:
        return False
    text = base64.b64encode(blob)
    lines = (text[start : start + _WIDTH] for start in range(0, len(text), _WIDTH))
    return blob.startswith(_OPENING) and signature == _ARMOUR % b"\n".join(lines)


def _run(*arguments: str | Path, data: bytes | None) -> subprocess.CompletedProcess[bytes]:
    require()
    try:
        command = ["ssh-keygen", "-Y", *map(str, arguments)]
        return subprocess.run(command, input=data, capture_output=True, check=False)
    except OSError as error:
        raise UsageError(f"cannot run ssh-keygen: {error.strerror}") from None


def _complaint(done: subprocess.CompletedProcess[bytes]) -> str:
    lines = done.stderr.decode(errors="replace").strip().splitlines()
    return clip(lines[-1].strip()) if lines else f"ssh-keygen exited with {done.returncode}"
