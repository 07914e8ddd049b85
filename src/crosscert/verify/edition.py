"""Which rule text and features a result was made with, and whether this kit can vouch for them.

The digests decide. A result is held to fewer checks than a new one only if they are those of an
earlier release, and it is then replayed against that release's own features.
"""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from crosscert import __version__
from crosscert.contract.errors import UsageError
from crosscert.contract.result import Result
from crosscert.evidence import editions
from crosscert.evidence.editions import EDITION_FOLDER, Release, Texts
from crosscert.reports.wording import UNRELEASED, edition
from crosscert.rulebooks import BUILT_IN, Rulebook, load_rulebook, names
from crosscert.verify.received import Checked, Evidence


class Basis(NamedTuple):
    rulebook: Rulebook  # with the result's features, and under its conditions
    earlier: Release | None  # the release that made it, unless that is this one


def identify(checked: Checked, evidence: Evidence, scratch: Path) -> Basis | None:
    """None if there is nothing that the result can fairly be replayed against."""
    result, checked.edition = checked.result, UNRELEASED
    if result.rulebook not in names():
        checked.doubts.append(f"Its rulebook, {result.rulebook}, is not installed here.")
        return None
    rulebook = load_rulebook(result.rulebook).under(result.conditions)
    installed = editions.installed_texts(rulebook)
    same = editions.features_digest(installed) == result.digests.features
    release, texts = editions.release_of(result), _carried(evidence)
    if release is not None:
        if release.bare and texts:
            raise UsageError(f"crosscert {release.version} wrote no {EDITION_FOLDER} folder")
        texts = editions.kept_texts(release, result.rulebook) if release.bare else texts
    elif same and not texts and (release := _before_editions(result)):
        texts = installed
    if not texts and (same or _is_known(result)):
        raise UsageError("the result does not carry its rule text and features")
    if texts and editions.features_digest(texts) != result.digests.features:
        raise UsageError("the features in the folder are not those that the result names")
    if release is None and not same:
        _refuse(checked)
        return None
    if not same:
        for name, text in texts.items():
            (scratch / name).write_text(text, encoding="utf-8")
        rulebook = replace(rulebook, features=scratch, remake=None)
    if editions.rule_digest(rulebook) != result.digests.rule:
        raise UsageError("the rule text is not the one that the result names")
    checked.edition = edition(checked.seal)
    if not checked.seal.edition:
        checked.edition += ", though it is the same as the one installed here"
    if result.kit_version == __version__:
        return Basis(rulebook, None)
    if release is None:
        _refuse(checked)
    return Basis(rulebook, release)


def _carried(evidence: Evidence) -> Texts:
    return {
        name.removeprefix(EDITION_FOLDER): evidence.text(name)
        for name in evidence.listed
        if name.startswith(EDITION_FOLDER)
    }


def _before_editions(result: Result) -> Release | None:
    """For another package's rulebook, whose features no release of ours can know."""
    bare = (each for each in editions.releases() if each.bare and result.rulebook not in BUILT_IN)
    return next((each for each in bare if each.version == result.kit_version), None)


def _is_known(result: Result) -> bool:
    """Whether it claims a version that always wrote its edition into the folder."""
    versions = {__version__, *(each.version for each in editions.releases() if not each.bare)}
    return result.kit_version in versions


def _refuse(checked: Checked) -> None:
    result = checked.result
    if result.rulebook not in BUILT_IN:
        checked.doubts.append(
            f"It was made with another edition of {result.rulebook}, or another kit, than is "
            f"installed here. Install that edition and crosscert {result.kit_version}."
        )
    elif _is_known(result):
        checked.problems.append(
            f"its rule text and features are {UNRELEASED}: crosscert {result.kit_version} had "
            "others, so scenarios may have been changed or left out"
        )
    else:
        checked.doubts.append(
            f"This kit ({__version__}) knows of no release {result.kit_version} with its rule text "
            f"and features. If there was one, install crosscert {result.kit_version} to verify it."
        )
