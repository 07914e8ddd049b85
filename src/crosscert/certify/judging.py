"""From what was played to the results of the scenarios, with the blame settled."""

import time

from crosscert.certify.blame import settle
from crosscert.certify.days import Breach, day_results, find_breaches
from crosscert.certify.planning import Plan
from crosscert.certify.playing import Player
from crosscert.certify.shrink import MOST_SECONDS, present, shrink
from crosscert.certify.trial import now_ms, transcript_file
from crosscert.contract.result import ScenarioResult
from crosscert.contract.transcript import read_transcript


def judge(plan: Plan, player: Player) -> list[ScenarioResult]:
    outcomes = plan.scope.outcomes(player.outcomes, plan.readings)
    settle(outcomes, plan.rulebook.rule)
    fixed = [outcome.result for outcome in outcomes]
    if plan.generation is None:
        return fixed
    breaches = find_breaches(player.days, fixed, plan.rulebook.rule)
    clauses = plan.scope.clauses_for_days(plan.readings)
    generated = day_results(player.days, plan.generation.planned, breaches, clauses)
    failed = [result for result in generated if result.status == "fail"]
    if failed:
        player.progress.begin("Shrinking", len(failed))
    for result in failed:
        deadline = time.monotonic() + MOST_SECONDS / len(failed)
        _cut_down(result, breaches[result.clauses[0]], plan, player, deadline)
        player.progress.advance()
    days_ended = now_ms()  # once: an identical span tells the reports that they ran as one
    for result in generated:
        result.start_ms, result.stop_ms = player.days_began, days_ended
    return fixed + generated


def _cut_down(
    result: ScenarioResult, breach: Breach, plan: Plan, player: Player, deadline: float
) -> None:
    rulebook, folder, smallest = plan.rulebook, player.folder, None
    with player.until_interrupted():
        smallest = shrink(result.id, breach, rulebook, plan.readings, player.connection, deadline)
    if smallest is None:
        name = transcript_file(breach.day.id)
        lines = (folder.root / name).read_bytes().splitlines()
        smallest = read_transcript(lines, rulebook.codec, name), breach.finding
    feature = present(result, *smallest, rulebook)
    assert result.transcript is not None
    assert result.feature is not None
    folder.write(result.transcript, smallest[0].encode(), evidence=True)
    folder.write(result.feature, feature.encode(), evidence=True)
