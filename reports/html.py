"""`report.html`: the verdict, then the rule in order with the evidence under each clause.

The page is whole without its script, which only filters and searches.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from markupsafe import Markup

from crosscert.contract.attestation import Seal
from crosscert.contract.result import (
    ClauseResult,
    ReadingInForce,
    Result,
    ScenarioResult,
    Status,
    Verdict,
)
from crosscert.contract.rule import Point
from crosscert.contract.verdict import PRECEDENCE, STATUS_WORDS, evidence_for
from crosscert.reports import wording
from crosscert.reports.charts import draw
from crosscert.reports.pages import render_page, template

# Bytes of message tables and pictures. With all the rest, the worst report stays under 10 MB.
EXHIBIT_BUDGET = 4_000_000
MOST_TROUBLES = 4

OF_A_CERTIFICATION: dict[Verdict, str] = {
    "conformant": "No test found a breach of the rule, as it is read here.",
    "partial": "No test found a breach in the part that was judged. The rest was left out.",
    "nonconformant": "The implementation does not comply with the rule, as it is read here.",
    "inconclusive": "This run does not show whether the implementation complies.",
}
OF_AN_AUDIT: dict[Verdict, str] = {
    "conformant": "The recorded day shows no breach of the rule, as it is read here.",
    "partial": "The part of the day that was judged shows no breach. The rest was left out.",
    "nonconformant": "The recorded day does not comply with the rule, as it is read here.",
    "inconclusive": "The record does not show whether the day complies.",
}


class Section(NamedTuple):
    clause: ClauseResult
    scenarios: list[ScenarioResult]
    breaches: list[ScenarioResult]  # the first is shown in full, on paper too
    blockers: list[ClauseResult]
    readings: list[ReadingInForce]
    points: list[Point]


def render(result: Result, seal: Seal) -> bytes:
    sections = [_section(clause, result) for clause in result.clauses]
    statuses = _by_status(result.clauses)
    return render_page(
        "report.html",
        ("status.css", "report.css", "print.css"),
        "report.js",
        title=f"{result.verdict.capitalize()}: {result.subject.name}, {result.about.title}",
        result=result,
        audit=result.mode == "audit",
        finding=(OF_AN_AUDIT if result.mode == "audit" else OF_A_CERTIFICATION)[result.verdict],
        sections=sections,
        statuses=statuses,
        unproven={key: each for key, each in statuses.items() if key not in ("pass", "fail")},
        troubles=_troubles(result),
        exhibits=_exhibits(result, sections),
        seal=seal,
        wording=wording,
        words=STATUS_WORDS,
    )


def _section(clause: ClauseResult, result: Result) -> Section:
    scenarios = evidence_for(clause, result.scenarios)
    blockers = {each.blocked_by for each in scenarios}
    return Section(
        clause=clause,
        scenarios=sorted(scenarios, key=wording.gravity),
        breaches=wording.breaches(clause, result),
        blockers=[each for each in result.clauses if each.id in blockers],
        readings=[each for each in result.readings if clause.id in each.clauses],
        points=wording.bearing_on(clause.id, result.points),
    )


def _by_status(clauses: Sequence[ClauseResult]) -> dict[Status, list[ClauseResult]]:
    groups = {status: [each for each in clauses if each.status == status] for status in PRECEDENCE}
    return {status: group for status, group in groups.items() if group}


def _troubles(result: Result) -> list[tuple[ScenarioResult, int]]:
    """The first scenario of each cause, and how many share it. The last says if the kit gave up."""
    firsts: dict[str, ScenarioResult] = {}
    times: Counter[str] = Counter()
    for scenario in result.scenarios:
        if scenario.trouble is not None and scenario.kind != "advisory":
            firsts.setdefault(scenario.trouble.cause, scenario)
            times[scenario.trouble.cause] += 1
    found = [(scenario, times[cause]) for cause, scenario in firsts.items()]
    return found[:MOST_TROUBLES] + found[MOST_TROUBLES:][-1:]


def _exhibits(result: Result, sections: Sequence[Section]) -> dict[str, Markup]:
    """Each failure's messages and pictures, by scenario. Clauses take turns at the budget."""
    turns = zip_longest(*(section.breaches for section in sections))
    exhibits: dict[str, Markup] = {}
    spent = 0
    for scenario in (*(each for turn in turns for each in turn if each), *result.scenarios):
        if scenario.failure is None or scenario.id in exhibits:
            continue
        exhibit = template("exhibit.html").render(
            rows=scenario.failure.rows,
            figures=[draw(chart) for chart in scenario.failure.charts],
            unit="Row" if result.mode == "audit" else "Line",
        )
        spent += len(exhibit.encode()) * len(scenario.clauses)
        if spent > EXHIBIT_BUDGET:
            break
        exhibits[scenario.id] = Markup(exhibit)
    return exhibits
