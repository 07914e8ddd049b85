"""From a file's bytes to its text."""

from json import detect_encoding
from pathlib import Path

from crosscert.contract.errors import UsageError


def read_text(path: Path) -> str:
    """A small text file, with Unix line endings."""
    try:
        data = path.read_bytes()
        text = data.decode(detect_encoding(data))
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    except UnicodeError as error:
        raise UsageError(f"cannot read {path}: {error}") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
