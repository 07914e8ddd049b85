"""Looking for one cause behind a day's findings.

A refused order that was applied all the same shows only as wrong indicators and a wrong price. So
the day is judged again under each likely departure from the rule. If one clears the findings, they
are put down to it; if the day cannot tell the two apart, both are named.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from msgspec.structs import replace as amend

from crosscert.contract.day import Finding, Row
from crosscert.contract.nasdaq_6300 import Cancel, EnterBuy, EnterSell, Halt, Modify, Withdraw
from crosscert.contract.rule import Readings
from crosscert.steps.nasdaq_6300.clauses import EXECUTION, INDICATOR_FIELDS, TIMING
from crosscert.steps.nasdaq_6300.judge.assessment import conclude, walk
from crosscert.steps.nasdaq_6300.judge.indicators import latest_is_wrong
from crosscert.steps.nasdaq_6300.judge.record import Record, Theory
from crosscert.steps.nasdaq_6300.judge.state import State
from crosscert.steps.nasdaq_6300.judge.timing import MINUTE

# Each theory costs a pass over the day. A longer day keeps its findings as first made.
MOST_COMMANDS = 50_000
# Up to this many commands of a kind are each tried alone.
MOST_SINGLES = 6

EXTENDING = ("extension", "further-extension")
FROM_THE_BOOK = frozenset((*INDICATOR_FIELDS, *TIMING, *EXECUTION[:2]))
NEVER_EXPLAINED = frozenset(("first-tier", "second-tier", "fee-cap", "members-free"))

OTHER_READINGS = {
    "entry_during_extension": (("open", "closed"), ("buy-entry",)),
    "change_measure": (("endpoints", "any_excursion"), EXTENDING),
    "missing_price": (("no_extension", "extends"), EXTENDING),
    "time_zone": (("eastern", "fixed_est"), ("cross-time", "sell-entry")),
}
PURPOSE = "This day fits the filing's statement of purpose, which {}. The rule text governs."


class Explanation(NamedTuple):
    theory: Theory
    clauses: tuple[str, ...]  # what the theory itself breaks
    note: str
    row: Row | None = None
    telling: bool = True  # false for a theory so loose that it would clear many a true finding


def explain(record: Record, readings: Readings, findings: list[Finding]) -> list[Finding]:
    found = {finding.clause for finding in findings}
    if len(record.commands) > MOST_COMMANDS or found <= NEVER_EXPLAINED:
        return findings
    fitting = []
    for explanation in _explanations(record, Theory(readings), found):
        left = _left_under(explanation.theory, record, found - FROM_THE_BOOK)
        if left is not None and left < found:
            fitting.append((explanation, found - left))
    for explanation, cleared in fitting:
        if _convincing(explanation, cleared):
            rivals = [each.clauses[0] for each, same in fitting if same == cleared]
            return _put_down_to(explanation, cleared, rivals, findings)
    for explanation, cleared in fitting:
        findings = [
            _also_suspect(each, explanation.clauses) if each.clause in cleared else each
            for each in findings
        ]
    return findings


def _left_under(theory: Theory, record: Record, allowed: set[str]) -> set[str] | None:
    """The findings a theory leaves, or None as soon as there is one beyond those allowed."""
    state = State(record, theory)
    for _ in walk(state):
        if not state.findings.keys() <= allowed or latest_is_wrong(state):
            return None
    left = {finding.clause for finding in conclude(state).findings}
    return left if left <= allowed else None


def _convincing(explanation: Explanation, cleared: set[str]) -> bool:
    """It clears a finding against its own clause, or both the indicators and something more."""
    if not cleared.isdisjoint(explanation.clauses):
        return True
    shown = cleared & {*INDICATOR_FIELDS, "indicator-schedule"}
    return explanation.telling and bool(shown) and bool(cleared - shown)


def _put_down_to(
    explanation: Explanation, cleared: set[str], rivals: list[str], findings: list[Finding]
) -> list[Finding]:
    symptoms = [finding for finding in findings if finding.clause in cleared]
    own = next((each for each in symptoms if each.clause in explanation.clauses), None)
    if own is None:
        shown = symptoms[-1]
        own = amend(shown, clause=explanation.clauses[0], row=explanation.row or shown.row)
        own = _also_suspect(amend(own, suspects=()), (*rivals, *sorted(cleared)))
    return [
        amend(own, note=explanation.note),
        *(finding for finding in findings if finding.clause not in cleared),
    ]


def _also_suspect(finding: Finding, clauses: tuple[str, ...]) -> Finding:
    suspects = dict.fromkeys((*finding.suspects, *clauses))
    return amend(finding, suspects=tuple(each for each in suspects if each != finding.clause))


def _explanations(record: Record, lawful: Theory, found: set[str]) -> Iterator[Explanation]:
    if not found.isdisjoint(EXTENDING):
        words = PURPOSE.format("extends only on a change of more than 1 percent")
        yield Explanation(replace(lawful, exact_percent_extends=False), EXTENDING, words)
    if "cancel-lock" in found:
        for lock, words in (
            (11, "locks cancels only after more than 10 extensions"),
            (1, "allows cancels only until 5:00 p.m."),
        ):
            yield Explanation(
                replace(lawful, cancel_lock=lock), ("cancel-lock",), PURPOSE.format(words)
            )
    for name, (values, clauses) in OTHER_READINGS.items():
        value = next(value for value in values if value != lawful.readings[name])
        note = (
            f"This day fits the reading {name}={value}, but {name}={lawful.readings[name]} is in "
            "force. An implementation that means the former must declare it."
        )
        yield Explanation(replace(lawful, readings={**lawful.readings, name: value}), clauses, note)
    if record.first_fill is None:
        for row in record.rows(Halt)[:MOST_SINGLES]:
            note = f"The day goes on as if the halt at row {row.number} had cancelled the cross."
            theory = replace(lawful, cancelling_halt=row.number)
            yield Explanation(theory, ("halt",), note, row, telling=False)
    if not found.isdisjoint((*FROM_THE_BOOK, "indicator-schedule")):
        yield from _belied_answers(record, lawful)


def _belied_answers(record: Record, lawful: Theory) -> Iterator[Explanation]:
    for (kind, clause, accepted, _), rows in _alike(record, lawful).items():
        singles = [[row] for row in rows] if 1 < len(rows) <= MOST_SINGLES else []
        # Ignoring buy orders, or applying one that has no place in the book, clears too much.
        loose = (kind is EnterBuy and accepted) or clause in (
            "penny",
            "priced-orders",
            "single-sell",
        )
        for group in (rows, *singles):
            what = "accepted, had been ignored" if accepted else "refused, had been applied"
            yield Explanation(
                replace(lawful, belied=frozenset(row.number for row in group)),
                (clause,),
                f"The day goes on as if the command at row {group[0].number}, though {what}.",
                group[0],
                telling=not loose,
            )


def _alike(record: Record, lawful: Theory) -> dict[tuple[type, str, bool, int | None], list[Row]]:
    """Commands that one fault would treat alike: by kind, clause, answer and part of the day."""
    groups: dict[tuple[type, str, bool, int | None], list[Row]] = defaultdict(list)
    state = State(record, lawful)
    edges = (state.four, state.five - MINUTE, state.five)
    for row, ruling in walk(state):
        command, clause = row.message, ruling.clause
        if clause and isinstance(command, EnterBuy | EnterSell | Modify | Cancel | Withdraw):
            for part in (None, sum(command.at >= edge for edge in edges)):
                groups[type(command), clause, bool(row.accepted), part].append(row)
    return {
        key: rows
        for key, rows in groups.items()
        if key[3] is None or len(rows) < len(groups[*key[:3], None])
    }
