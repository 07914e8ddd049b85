"""The known-failures file: on each line a scenario's id, then why it is tolerated."""

import re
from pathlib import Path

from crosscert.contract.errors import UsageError
from crosscert.inputs.text import read_text

FORMAT = 1
HEADER = f"# crosscert known failures, format {FORMAT}"

_VERSION = re.compile(r"# crosscert known failures, format ([0-9]+)")
_ENTRY = re.compile(r"([A-Za-z0-9][A-Za-z0-9_.-]*)[\s:,;#]*(.*)")


def read_known_failures(path: Path) -> dict[str, str]:
    known: dict[str, str] = {}
    for number, raw in enumerate(read_text(path).split("\n"), start=1):
        line, place = raw.strip(), f"{path}, line {number}"
        if (version := _VERSION.match(line)) and int(version[1]) != FORMAT:
            raise UsageError(f"{place}: this kit reads format {FORMAT}", "Upgrade crosscert.")
        if not line or line.startswith("#"):
            continue
        entry = _ENTRY.fullmatch(line)
        if entry is None or not entry[2]:
            raise UsageError(
                f"{place}: expected a scenario's id and a reason",
                "For example: C2.1-2  exactly 1% does not extend yet",
            )
        if entry[1] in known:
            raise UsageError(f"{place}: {entry[1]} is listed twice")
        known[entry[1]] = entry[2]
    return known
