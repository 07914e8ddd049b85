"""Blaming the right clause: a failure that another clause's failure accounts for is `blocked`.

A failure gives way only to one that is better founded, so the best founded always stands and a
broken implementation cannot come out merely inconclusive.
"""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from crosscert.certify.trial import UNSUPPORTED, Outcome
from crosscert.contract.rule import Rule


def failed_near(
    suspect: str, own: Collection[str], failed: Collection[str], rule: Rule
) -> str | None:
    """The suspect if it failed, or else a failed clause of its paragraph, if not `own`'s."""
    if suspect in failed:
        return suspect
    paragraph = rule.clause(suspect).paragraph
    if any(rule.clause(id).paragraph == paragraph for id in own):
        return None
    return next((id for id in sorted(failed) if rule.clause(id).paragraph == paragraph), None)


def settle(outcomes: Sequence[Outcome], rule: Rule) -> None:
    counted = [each for each in outcomes if each.result.kind != "advisory"]
    tried = {id for each in counted if each.result.transcript for id in each.result.clauses}
    standing: dict[str, int] = {}
    for outcome in sorted(counted, key=lambda each: each.doubt):
        result = outcome.result
        if result.status != "fail":
            continue
        better = [id for id, doubt in standing.items() if doubt < outcome.doubt]
        cause = _cause(outcome, better, rule)
        if cause is None and outcome.doubt == UNSUPPORTED and outcome.suspects[0] not in tried:
            cause = outcome.suspects[0]  # the judge points at a clause left out of this run
        if cause is None:
            for id in result.clauses:
                standing.setdefault(id, outcome.doubt)
        else:
            result.status, result.blocked_by = "blocked", cause
            next(step for step in result.steps if step.status == "fail").status = "blocked"
    for outcome in counted:
        if outcome.result.status == "blocked" and outcome.result.blocked_by is None:
            first = outcome.suspects[0] if outcome.suspects else None
            outcome.result.blocked_by = _cause(outcome, standing, rule) or first
    _point_to_scope(counted, rule)


def _point_to_scope(outcomes: Sequence[Outcome], rule: Rule) -> None:
    """A system that sent nothing in the whole run may be no part of the implementation."""
    played = [each for each in outcomes if each.result.transcript]
    for system in rule.systems:
        if not all(system in each.silent for each in played):
            continue
        hint = (
            f"No scenario brought any event from {system}. If that is not this implementation's "
            f"work, leave it out with --without {system}."
        )
        for result in (each.result for each in played):
            if result.failure and any(rule.clause(id).system == system for id in result.clauses):
                note = f"{result.failure.note} {hint}".strip()
                result.failure = replace(result.failure, note=note)


def _cause(outcome: Outcome, failed: Collection[str], rule: Rule) -> str | None:
    causes = (failed_near(id, outcome.result.clauses, failed, rule) for id in outcome.suspects)
    return next(filter(None, causes), None)
