"""Cutting a failing day down to the few commands that matter, and writing it as a scenario.

Hypothesis's shrinker is not used: it follows one failure at a time, and it cannot be given a
budget. Dropping commands is always safe, because the judge knows what is owed on any day.
"""

import time
from collections.abc import Callable, Sequence

from crosscert.adapters.connection import Channel
from crosscert.certify.days import Breach, play_day
from crosscert.certify.trial import transcript_file
from crosscert.contract.day import Finding
from crosscert.contract.messages import Command
from crosscert.contract.result import ScenarioResult, StepResult
from crosscert.contract.rule import Readings
from crosscert.contract.transcript import Transcript
from crosscert.evidence.failures import describe_failure
from crosscert.rulebooks import Rulebook

# Attempts keep a run reproducible; the seconds, shared by all failures, keep a slow one prompt.
MOST_ATTEMPTS = 250
MOST_SECONDS = 20.0


def minimize(
    commands: Sequence[Command], still_fails: Callable[[list[Command]], bool], deadline: float
) -> list[Command]:
    """Drop ever shorter runs of commands, keeping the first."""
    best, attempts = list(commands), 0
    size = max(len(best) // 2, 1)
    while size:
        before, end = len(best), len(best)
        while end > 1:
            attempts += 1
            if attempts > MOST_ATTEMPTS or time.monotonic() > deadline:
                return best
            start = max(end - size, 1)
            if still_fails(shorter := best[:start] + best[end:]):
                best = shorter
            end = start
        size = size // 2 or int(len(best) < before)
    return best


def shrink(
    id: str,
    breach: Breach,
    rulebook: Rulebook,
    readings: Readings,
    channel: Channel,
    deadline: float,
) -> tuple[Transcript, Finding] | None:
    """The shortest day found that breaks the clause as plainly. None if it will not recur."""
    smallest: tuple[Transcript, Finding] | None = None

    def still_fails(commands: Sequence[Command]) -> bool:
        nonlocal smallest
        day, transcript = play_day(id, commands, rulebook, readings, channel)
        for finding in day.judgement.findings:
            if finding.clause == breach.finding.clause and not day.judgement.undecided:
                smallest = transcript, finding
                return True
        return False

    if still_fails(breach.day.commands):
        minimize(breach.day.commands, still_fails, deadline)
    return smallest


def present(
    result: ScenarioResult, transcript: Transcript, finding: Finding, rulebook: Rulebook
) -> str:
    """Fill in a failed result from its day, and return that day as a feature file."""
    assert rulebook.days is not None
    readings, rows = transcript.header.readings, transcript.rows()
    deciding = next(
        row
        for row in rows
        if (row.number, row.message) == (finding.row.number, finding.row.message)
    )
    failure = describe_failure(
        rulebook,
        readings,
        rows,
        result.clauses,
        finding.expected,
        finding.observed,
        deciding,
        finding.note,
    )
    result.failure = failure
    result.transcript = transcript_file(transcript.header.scenario)
    result.feature = f"failures/{result.id}.feature"
    result.steps = [
        StepResult(
            keyword={0: "Given", 1: "When"}.get(index, "And"),
            text=rulebook.days.narrate(command),
            status="pass",
        )
        for index, command in enumerate(transcript.commands())
    ]
    check = f"the whole day keeps to clause {finding.clause}"
    result.steps.append(StepResult(keyword="Then", text=check, status="fail"))
    clause = rulebook.rule.clause(finding.clause)
    tags = [clause.id, *(f"{name}={value}" for name, value in readings.items())]
    return "\n".join(
        [
            f"Feature: A generated day that broke {clause.citation}",
            "",
            "  " + " ".join(f"@{tag}" for tag in tags),
            f"  Scenario: [saved-{clause.id}] A saved day: {clause.title}",
            *(f"    {step.keyword} {step.text}" for step in result.steps),
            f"    # Expected: {failure.expected}",
            f"    # Observed: {failure.observed}",
            "",
        ]
    )
