"""An audit: one recorded day, judged clause by clause.

The result follows from the copy of the record beside it, the readings and the day's date, which
it holds as the subject's version. So it can be derived again.
"""

import hashlib
import re
import shutil
from collections.abc import Sequence
from datetime import UTC, date, datetime
from pathlib import Path

from crosscert.contract.day import Finding, Judgement
from crosscert.contract.errors import UsageError
from crosscert.contract.result import Failure, Result, ScenarioResult, Status, Subject
from crosscert.contract.rule import Clause, Readings
from crosscert.contract.words import clip, count
from crosscert.evidence.assemble import assemble, readings_in_force
from crosscert.evidence.failures import describe_failure
from crosscert.evidence.folder import Folder, inside
from crosscert.evidence.publish import open_folder
from crosscert.records.record import check_date, read_day
from crosscert.records.recorded_day import RecordedDay, Terms
from crosscert.rulebooks import Rulebook, load_rulebook
from crosscert.rulebooks.cases import load_cases

RECORD_FOLDER = "record/"
ONE_DAY = (
    "An audit judges one day, not the implementation. A clause that the day never put to the test "
    "is not exercised, and may still be broken on another day."
)


def audit(
    path: Path,
    rulebook: Rulebook,
    overrides: Readings,
    on: date | None,
    out: Path,
    keep: Sequence[Path] = (),
) -> tuple[Result, Folder]:
    """An earlier run in `out` is cleared away, but for the record and the files in `keep`."""
    started = datetime.now(UTC)
    day, judgement = _judge(path, Terms(rulebook, overrides, on))
    check_date(path, day)
    scenarios = _scenarios(day, judgement)
    # Only now: until here, a usage error loses nothing.
    folder = open_folder(out, keep=[path, *keep])
    _copy_record(path, folder)
    name = clip(path.name, 255)
    result = assemble(
        mode="audit",
        rulebook=rulebook,
        subject=Subject(name=name, version=str(day.date), adapter="record", target=name),
        started=started,
        readings=readings_in_force(rulebook.rule, day.declared, overrides),
        scenarios=scenarios,
        files=folder.digests,
        notes=[ONE_DAY, *dict.fromkeys(day.notes), *(clip(n, 600) for n in judgement.notes)],
    )
    return result, folder


def rejudge(folder: Path, result: Result) -> list[ScenarioResult]:
    """The scenario results of a stored audit, derived again from its copy of the record."""
    names = [name for name in result.digests.files if name.startswith(RECORD_FOLDER)]
    path = inside(folder, names[0]) if len(names) == 1 else None
    if path is None:
        raise UsageError("the record is not among the evidence")
    try:
        on = date.fromisoformat(result.subject.version)
    except ValueError:
        raise UsageError("the result does not give the date of the record") from None
    overrides = {each.name: each.value for each in result.readings if each.source == "override"}
    rulebook = load_rulebook(result.rulebook)
    rulebook.rule.check_readings(overrides)
    day, judgement = _judge(path, Terms(rulebook, overrides, on))
    if day.date != on:
        raise UsageError(f"the record is of {day.date}, but the result says {on}")
    if result.readings != readings_in_force(rulebook.rule, day.declared, overrides):
        raise UsageError("the readings are not those that the record declares")
    return _scenarios(day, judgement)


def _judge(path: Path, terms: Terms) -> tuple[RecordedDay, Judgement]:
    rulebook = terms.rulebook
    if rulebook.judge is None or rulebook.zone is None:
        lacks = "judge of a whole day" if rulebook.judge is None else "venue time zone"
        raise UsageError(
            f"a day under {rulebook.name} cannot be audited: the rulebook has no {lacks}",
            "`crosscert certify` tests an implementation against it.",
        )
    day = read_day(path, terms)
    try:
        return day, rulebook.judge(day.rows, day.readings)
    except UsageError as error:
        raise UsageError(f"{path}: {error.cause}", error.hint) from None


def _scenarios(day: RecordedDay, judgement: Judgement) -> list[ScenarioResult]:
    rulebook, readings = day.terms.rulebook, day.readings
    findings = {finding.clause: finding for finding in judgement.findings}
    cases = load_cases(rulebook)
    tested = {id for case in cases for id in case.clauses}
    ruled_out = tested - {id for case in cases if case.applies(readings) for id in case.clauses}

    def outcome(clause: Clause) -> tuple[Status, str]:
        if clause.id in findings:
            return "fail", f"Broken in a record of {count(len(day.rows), 'message')}."
        if clause.id in judgement.undecided:
            return "not_run", "The record ends too soon to tell."
        if clause.id in judgement.exercised:
            return "pass", "The day put it to the test."
        if clause.id in ruled_out:
            return "not_applicable", "It cannot arise under the readings in force."
        return "not_exercised", "The day never put it to the test."

    return [
        ScenarioResult(
            id=f"audit-{clause.id}",
            name=f"The recorded day: {clause.title}",
            kind="audit",
            clauses=[clause.id],
            status=status,
            description=description,
            failure=_failure(day, findings[clause.id]) if status == "fail" else None,
        )
        for clause in rulebook.rule.clauses
        if not clause.manual
        for status, description in [outcome(clause)]
    ]


def _failure(day: RecordedDay, finding: Finding) -> Failure:
    rulebook = day.terms.rulebook
    paragraphs = [rulebook.rule.clause(id).paragraph for id in (finding.clause, *finding.suspects)]
    note = finding.note
    if others := list(dict.fromkeys(paragraphs))[1:]:
        note += f" This day alone would look the same had {' or '.join(others)} been broken."
    return describe_failure(
        rulebook,
        day.readings,
        day.rows,
        [finding.clause],
        finding.expected,
        finding.observed,
        finding.row,
        note.strip(),
    )


def _copy_record(path: Path, folder: Folder) -> None:
    # The name goes into lists and links, and must be one that any file system takes.
    name = RECORD_FOLDER + re.sub(r"[^\w.-]|^\.|\.$", "_", path.name[-100:], flags=re.ASCII)
    copy = folder.root / name
    try:
        if not (copy.exists() and copy.samefile(path)):
            shutil.copyfile(path, folder.claim(name))
        with copy.open("rb") as file:
            folder.digests[name] = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise UsageError(f"cannot copy {path} to {copy}: {error.strerror}") from None
