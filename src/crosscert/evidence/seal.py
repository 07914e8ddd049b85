"""The seal of a stored result."""

from json import detect_encoding
from pathlib import Path

import msgspec

from crosscert.contract.attestation import Seal
from crosscert.contract.result import RESULT_FILE, Result
from crosscert.evidence.folder import digest

SHORT = 32  # hexadecimal digits of a digest that is to be quoted


def evidence_digest(stored: bytes) -> str:
    """Of result.json as the kit lays it out, so that saving it in an editor changes nothing."""
    content = msgspec.json.decode(stored.decode(detect_encoding(stored)))
    return digest(msgspec.json.format(msgspec.json.encode(content), indent=1) + b"\n")[:SHORT]


def read_seal(root: Path, result: Result) -> Seal:
    return Seal(digest=evidence_digest((root / RESULT_FILE).read_bytes()))
