"""Putting a result together. The verdict is computed here, once."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Literal

import msgspec
from msgspec.structs import asdict

from crosscert import __version__
from crosscert.contract.result import (
    FORMAT,
    ClauseResult,
    Digests,
    Generation,
    ReadingInForce,
    Result,
    ScenarioResult,
    Selection,
    Subject,
    Verdict,
)
from crosscert.contract.rule import Readings, Rule
from crosscert.contract.verdict import judge_clauses, summarize, verdict_of
from crosscert.evidence.folder import digest
from crosscert.rulebooks import Rulebook


def readings_in_force(rule: Rule, declared: Readings, overrides: Readings) -> list[ReadingInForce]:
    values = rule.with_defaults({**declared, **overrides})
    return [
        ReadingInForce(
            **asdict(reading),
            value=values[reading.name],
            source="override"
            if reading.name in overrides
            else "declared"
            if reading.name in declared
            else "default",
            declared=declared.get(reading.name),
        )
        for reading in rule.readings
    ]


def rule_digest(rulebook: Rulebook) -> str:
    words = [part for each in rulebook.rule.clauses for part in (each.heading, each.text) if part]
    return digest(" ".join(words).encode())


def features_digest(rulebook: Rulebook) -> str:
    """Line endings are left out of it, since git may change them."""
    files = [*rulebook.feature_files, rulebook.features / "rule.toml"]
    return digest(msgspec.json.encode([(f.name, f.read_text(encoding="utf-8")) for f in files]))


def decide(
    rule: Rule, scenarios: Sequence[ScenarioResult], selection: Selection, *, interrupted: bool
) -> tuple[list[ClauseResult], Verdict]:
    clauses = judge_clauses(rule.clauses, scenarios)
    narrowed = selection != Selection()
    return clauses, verdict_of(clauses, whole=not narrowed and not interrupted)


def assemble(
    *,
    mode: Literal["certify", "audit"],
    rulebook: Rulebook,
    subject: Subject,
    started: datetime,
    readings: list[ReadingInForce],
    scenarios: list[ScenarioResult],
    files: Mapping[str, str],
    notes: Sequence[str] = (),
    selection: Selection | None = None,
    generation: Generation | None = None,
    interrupted: bool = False,
) -> Result:
    selection = selection or Selection()
    clauses, verdict = decide(rulebook.rule, scenarios, selection, interrupted=interrupted)
    return Result(
        format=FORMAT,
        verdict=verdict,
        summary=summarize(verdict, clauses),
        mode=mode,
        kit_version=__version__,
        rulebook=rulebook.name,
        about=rulebook.rule.about,
        subject=subject,
        started=started.replace(microsecond=0),
        finished=datetime.now(UTC).replace(microsecond=0),
        readings=readings,
        selection=selection,
        generation=generation,
        gate=None,
        interrupted=interrupted,
        notes=[*_limits(selection, interrupted=interrupted), *notes],
        clauses=clauses,
        points=list(rulebook.rule.points),
        scenarios=scenarios,
        digests=Digests(
            rule=rule_digest(rulebook),
            features=features_digest(rulebook),
            files=dict(sorted(files.items())),
        ),
    )


def _limits(selection: Selection, *, interrupted: bool) -> list[str]:
    parts = [*selection.only, *selection.scenarios, *selection.features]
    reasons = [f"was narrowed to {', '.join(parts)}"] if parts else []
    reasons += ["left out the generated days"] if selection.fixed_only else []
    reasons += ["was interrupted"] if interrupted else []
    if not reasons:
        return []
    return [f"The run {' and '.join(reasons)}, so it cannot show conformance."]
