"""`[tool.crosscert]` in the current directory's `pyproject.toml`."""

import tomllib
from pathlib import Path

import msgspec
from msgspec import Struct

from crosscert.contract.errors import UsageError
from crosscert.inputs.text import read_text

FILE = Path("pyproject.toml")


class Config(Struct, kw_only=True, rename="kebab", forbid_unknown_fields=True):
    """Each key is the flag of the same name; a flag that can be repeated takes a list."""

    command: str | None = None
    engine: str | None = None
    url: str | None = None
    header: list[str] = []
    timeout: float | None = None
    rulebook: str | None = None
    reading: dict[str, str] = {}
    only: list[str] = []
    seed: int | None = None
    thorough: bool = False
    jobs: int | None = None
    known_failures: str | None = None
    out: str | None = None


def read_config(path: Path = FILE) -> Config:
    text = read_text(path) if path.is_file() else ""
    if "crosscert" not in text:  # someone else's file, which need not even parse
        return Config()
    try:
        tool = tomllib.loads(text).get("tool", {})
        return msgspec.convert(tool.get("crosscert", {}) if isinstance(tool, dict) else {}, Config)
    except msgspec.ValidationError as error:
        keys = ", ".join(Config.__struct_encode_fields__)
        raise UsageError(f"{path}, [tool.crosscert]: {error}", f"The keys are: {keys}.") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path}: {error}") from None
