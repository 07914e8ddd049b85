"""Editions: a rule's text in clauses with its features, and which of them the kit has released.

A result carries its edition, and an edition is known by its digests alone. `releases/index.json`
lists them. Release 0.1.0 wrote none into its results, so its editions are kept beside that list.
"""

import json
import lzma
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path

import msgspec
from msgspec import Struct

from crosscert.contract.result import Result
from crosscert.contract.rule import Readings
from crosscert.rulebooks import Rulebook

EDITION_FOLDER = "edition/"
RULE_FILE = "rule.toml"
RELEASES = Path(__file__).with_name("releases")
INDEX = RELEASES / "index.json"
DAYS_IN_A_BLOCK = 20

Texts = Mapping[str, str]  # an edition's files, by name


class Edition(Struct, kw_only=True, omit_defaults=True):
    rule: str
    features: str
    planned: list[int]  # the numbers of days that a run may plan
    generator: str
    # For some readings, the digest of each block of the default seed's days.
    days: dict[str, str]


class Release(Struct, kw_only=True, omit_defaults=True):
    version: str
    bare: bool = False  # its results hold no edition, handshake or conditions
    reports: list[str]
    audit_caution: str = ""  # what to bear in mind where one of its audits finds a breach
    editions: dict[str, Edition]  # by rulebook


@cache
def releases() -> list[Release]:
    return msgspec.json.decode(INDEX.read_bytes(), type=list[Release])


def release_of(result: Result) -> Release | None:
    """The release that the result names, if that release had the edition that it names."""
    for release in releases():
        edition = release.editions.get(result.rulebook)
        if (
            edition is not None
            and release.version == result.kit_version
            and (edition.rule, edition.features) == (result.digests.rule, result.digests.features)
        ):
            return release
    return None


def installed_texts(rulebook: Rulebook) -> Texts:
    """Line endings are left out of them, since git may change them."""
    files = [*rulebook.feature_files, rulebook.features / RULE_FILE]
    return {file.name: file.read_text(encoding="utf-8") for file in files}


def kept_texts(release: Release, rulebook: str) -> Texts:
    packed = (RELEASES / f"{release.version}.json.xz").read_bytes()
    return msgspec.json.decode(lzma.decompress(packed), type=dict[str, dict[str, str]])[rulebook]


def features_digest(texts: Texts) -> str:
    ordered = sorted(texts.items(), key=lambda item: (item[0] == RULE_FILE, item[0]))
    return sha256(msgspec.json.encode(ordered)).hexdigest()


def rule_digest(rulebook: Rulebook) -> str:
    words = [part for each in rulebook.rule.clauses for part in (each.heading, each.text) if part]
    return sha256(" ".join(words).encode()).hexdigest()


def readings_key(readings: Readings) -> str:
    return " ".join(readings.values())


def day_digest(requests: Iterable[bytes]) -> bytes:
    """Of a day's requests as sent, less their numbers, which depend on what went before."""
    commands = [
        {name: value for name, value in json.loads(line).items() if name != "seq"}
        for line in requests
    ]
    return sha256(json.dumps(commands, sort_keys=True).encode()).digest()


def block_digests(days: Sequence[bytes]) -> list[str]:
    ends = range(DAYS_IN_A_BLOCK, len(days) + 1, DAYS_IN_A_BLOCK)
    return [sha256(b"".join(days[end - DAYS_IN_A_BLOCK : end])).hexdigest()[:16] for end in ends]


def drawn_days(
    rulebook: Rulebook, readings: Readings, seed: int, planned: int, count: int
) -> list[bytes]:
    """The digests of the first days that today's generator draws from a seed."""
    assert rulebook.days is not None
    draw = rulebook.days.drawer(readings, seed, planned)
    return [
        day_digest(rulebook.codec.encode_command(0, command) for command in draw(index))
        for index in range(count)
    ]
