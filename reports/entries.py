"""A result as a flat list of test cases, for the tools that know nothing else: JUnit and Allure.

Such a tool calls a run green if nothing in it failed. So the verdict is a case of its own, which
passes only if it is conformant, and so is every clause, whether or not a test can observe it.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from crosscert.contract.result import ClauseResult, Result, ScenarioResult, Status, Verdict
from crosscert.contract.verdict import STATUS_WORDS
from crosscert.reports import wording

Outcome = Literal["passed", "failed", "broken", "skipped"]

OF_STATUS: dict[Status, Outcome] = {
    "pass": "passed",
    "fail": "failed",
    "error": "broken",
    "blocked": "broken",
    "not_run": "skipped",
    "not_applicable": "skipped",
    "not_exercised": "skipped",
    "out_of_scope": "skipped",
    "manual": "skipped",
}
OF_VERDICT: dict[Verdict, Outcome] = {
    "conformant": "passed",
    "partial": "skipped",
    "nonconformant": "failed",
    "inconclusive": "broken",
}
VERDICT = "Verdict"
ADVISORIES = "Advisories (never counted)"


class Entry(NamedTuple):
    key: str  # the same in every run
    group: str  # a paragraph, `VERDICT` or `ADVISORIES`
    name: str
    status: str  # ours, which says more than the outcome
    outcome: Outcome
    message: str
    details: list[str]
    clause: ClauseResult | None = None
    scenario: ScenarioResult | None = None


def entries(result: Result) -> Iterator[Entry]:
    """A scenario that cites two clauses stands under both."""
    yield Entry(
        key="verdict",
        group=VERDICT,
        name=f"Verdict on {result.about.title}",
        status=result.verdict,
        outcome=OF_VERDICT[result.verdict],
        message=result.summary,
        details=wording.small_print(result),
    )
    for clause in result.clauses:
        scenarios = wording.in_order(clause, result)
        yield _clause(clause, scenarios, result)
        for scenario in scenarios:
            yield _scenario(scenario, clause, result)
    for scenario in wording.advisories(result):
        entry = _scenario(scenario, None, result)
        if scenario.status != "pass":
            message = f"advisory: {wording.advisory_word(scenario.status)}"
            entry = entry._replace(outcome="skipped", message=message)
        yield entry


def _clause(clause: ClauseResult, scenarios: list[ScenarioResult], result: Result) -> Entry:
    words = f"In paraphrase: {clause.text}" if result.about.paraphrase else f'"{clause.text}"'
    details = [words]
    if clause.manual:
        details.append(f"To attest: {clause.manual}")
    if scenarios:
        details.append(f"Scenarios: {wording.tally(each.status for each in scenarios)}.")
    failed = wording.breaches(clause, result)
    if failed and failed[0].failure and failed[0].failure.harm:
        details.append(f"Worst: {failed[0].failure.harm.text} [{failed[0].id}] {failed[0].name}")
    details += [f"{label}: {text}" for label, text in wording.say_smallest(failed)]
    return Entry(
        key=f"clause/{clause.id}",
        group=clause.paragraph,
        name=f"Clause {wording.cite(clause)}",
        status=clause.status,
        outcome=OF_STATUS[clause.status],
        message=f"{STATUS_WORDS[clause.status]}: {wording.MEANINGS[clause.status]}",
        details=details,
        clause=clause,
    )


def _scenario(scenario: ScenarioResult, clause: ClauseResult | None, result: Result) -> Entry:
    if failure := scenario.failure:
        why = f"expected {failure.expected}; {failure.observed}"
    else:
        why = scenario.trouble.cause if scenario.trouble else wording.MEANINGS[scenario.status]
    facts = [f"{label}: {text}" for label, text in wording.outcome(scenario, result)]
    return Entry(
        key=f"clause/{clause.id}/{scenario.id}" if clause else f"advisory/{scenario.id}",
        group=clause.paragraph if clause else ADVISORIES,
        name=f"[{scenario.id}] {scenario.name}",
        status=scenario.status,
        outcome=OF_STATUS[scenario.status],
        message=f"{STATUS_WORDS[scenario.status]}: {why}",
        details=[scenario.description, *facts] if scenario.description else facts,
        clause=clause,
        scenario=scenario,
    )
