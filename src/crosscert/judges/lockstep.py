"""Judging a day reply by reply against a model of the rule.

A referee goes on only while it knows what the implementation holds. So the day ends at a breach
that leaves this unknown, and at an open point that it cannot follow. It never uses the reference
engine, which is one more implementation under test.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NoReturn, TypeVar

from crosscert.contract.conditions import Conditions
from crosscert.contract.day import Finding, Judgement, Row, exchanges
from crosscert.contract.messages import Event
from crosscert.contract.rule import Readings

E = TypeVar("E", bound=Event)
EXACT = Conditions()


class OpenPoint(Exception):
    """The rule allows more than one course from here. The argument says why."""


class _Diverged(Exception):
    pass


class Referee(ABC):
    def __init__(self, readings: Readings) -> None:
        self.readings = readings
        self.judgement = Judgement()

    @classmethod
    def judge(
        cls, rows: Sequence[Row], readings: Readings, conditions: Conditions = EXACT
    ) -> Judgement:
        referee = cls(readings)
        for command, events in exchanges(rows):
            try:
                referee.hear(command, events)
            except _Diverged:
                break
            except OpenPoint as point:
                referee.judgement.notes.append(f"Not judged from line {command.number}: {point}.")
                break
        return referee.judgement

    @abstractmethod
    def hear(self, command: Row, events: Sequence[Row]) -> None:
        """Hold one reply against the model, and bring the model up to date."""

    def exercise(self, *clauses: str) -> None:
        self.judgement.exercised.update(clauses)

    def report(self, clauses: Sequence[str], expected: str, observed: str, row: Row) -> None:
        """A breach of the first clause. A breach of any of the others could look the same."""
        clause, *suspects = dict.fromkeys(clauses)
        self.exercise(clause)
        if all(finding.clause != clause for finding in self.judgement.findings):
            finding = Finding(clause, expected, observed, row, tuple(suspects))
            self.judgement.findings.append(finding)

    def diverge(self, clauses: Sequence[str], expected: str, observed: str, row: Row) -> NoReturn:
        """Report a breach after which nothing more can be judged."""
        self.report(clauses, expected, observed, row)
        raise _Diverged


def of_kind(rows: Sequence[Row], kind: type[E]) -> list[tuple[Row, E]]:
    return [(row, row.message) for row in rows if isinstance(row.message, kind)]


def those(*candidates: tuple[str, object]) -> list[str]:
    """The clauses whose condition holds, in the order given."""
    return [clause for clause, holds in candidates if holds]
