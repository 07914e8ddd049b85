"""Playing generated days, and deciding from all of them which clauses are broken."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from crosscert.adapters.connection import Broken, Channel
from crosscert.certify.blame import failed_near
from crosscert.certify.trial import new_transcript, transcript_file
from crosscert.contract.day import Finding, Judgement
from crosscert.contract.messages import Command
from crosscert.contract.result import ScenarioResult, Trouble
from crosscert.contract.rule import Clause, Readings, Rule
from crosscert.contract.transcript import Transcript
from crosscert.contract.words import count
from crosscert.rulebooks import Rulebook

ALL_DAYS = "G-days"


class PlayedDay(NamedTuple):
    id: str
    commands: Sequence[Command]
    judgement: Judgement
    trouble: Trouble | None


class Breach(NamedTuple):
    day: PlayedDay
    finding: Finding


def day_id(index: int) -> str:
    return f"day-{index + 1:04d}"


def scenario_id(clause: str) -> str:
    return f"G-{clause}"


def play_day(
    id: str, commands: Sequence[Command], rulebook: Rulebook, readings: Readings, channel: Channel
) -> tuple[PlayedDay, Transcript]:
    assert rulebook.judge is not None
    transcript, judgement = new_transcript(rulebook, id, readings), Judgement()
    with suppress(Broken):
        for command in commands:
            channel.send(transcript, command)
        judgement = rulebook.judge(transcript.rows(), readings)
    return PlayedDay(id, commands, judgement, transcript.trouble), transcript


def find_breaches(
    days: Sequence[PlayedDay], fixed: Sequence[ScenarioResult], rule: Rule
) -> dict[str, Breach]:
    """The clearest breach of each clause. One that another failure may account for is dropped."""
    counted = [each for each in fixed if each.status == "fail" and each.kind != "advisory"]
    already_failed = {id for each in counted for id in each.clauses}
    breaches = [Breach(day, finding) for day in days for finding in day.judgement.findings]
    frequency = Counter(breach.finding.clause for breach in breaches)

    def doubt(breach: Breach) -> tuple[bool, int, int, int]:
        finding = breach.finding
        own = rule.clause(finding.clause).paragraph
        elsewhere = any(rule.clause(id).paragraph != own for id in finding.suspects)
        return (
            elsewhere,
            -frequency[finding.clause],
            len(finding.suspects),
            len(breach.day.commands),
        )

    found: dict[str, Breach] = {}
    for breach in sorted(breaches, key=doubt):
        clause, failed = breach.finding.clause, {*already_failed, *found}
        explained = any(failed_near(id, [clause], failed, rule) for id in breach.finding.suspects)
        if clause not in found and (clause in already_failed or not explained):
            found[clause] = breach
    return found


def day_results(
    days: Sequence[PlayedDay], planned: int, breaches: dict[str, Breach], clauses: Sequence[Clause]
) -> list[ScenarioResult]:
    """A result for each clause the days tested, and one more if not all days could be played."""
    results = []
    for clause in clauses:
        tested = sum(clause.id in day.judgement.exercised for day in days)
        if tested or clause.id in breaches:
            broken = sum(any(f.clause == clause.id for f in day.judgement.findings) for day in days)
            results.append(
                ScenarioResult(
                    id=scenario_id(clause.id),
                    name=f"Generated days: {clause.title}",
                    kind="generated",
                    clauses=[clause.id],
                    status="fail" if clause.id in breaches else "pass",
                    description=f"Broken on {broken:,} of {count(len(days), 'generated day')}."
                    if clause.id in breaches
                    else f"Put to the test on {tested:,} of {count(len(days), 'generated day')}.",
                )
            )
    troubled = next((day for day in days if day.trouble), None)
    if troubled or len(days) < planned:
        judged = sum(day.trouble is None for day in days)
        results.append(
            ScenarioResult(
                id=ALL_DAYS,
                name="Generated days",
                kind="generated",
                clauses=[clause.id for clause in clauses],
                status="error" if troubled else "not_run",
                description=f"Only {judged:,} of {count(planned, 'day')} could be judged.",
                trouble=troubled.trouble if troubled else None,
                transcript=transcript_file(troubled.id) if troubled else None,
            )
        )
    return results
