"""What a run covers, once `--only`, `--scenario` and `--feature` have had their say."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from crosscert.certify.trial import Outcome
from crosscert.contract.result import Selection, Status
from crosscert.contract.rule import Clause, Readings
from crosscert.rulebooks import Rulebook
from crosscert.rulebooks.cases import Case, load_cases, named


class Scope:
    def __init__(self, rulebook: Rulebook, selection: Selection, features: Sequence[Path]) -> None:
        self._rule = rulebook.rule
        self.cases = load_cases(rulebook, features)
        self.notes: list[str] = []
        self._without = rulebook.conditions.without
        self._only = {each.id for name in selection.only for each in self._rule.select(name)}
        self._ids = {case.id for id in selection.scenarios for case in named(self.cases, id)}
        self._ids |= {case.id for case in self.cases} - {case.id for case in load_cases(rulebook)}
        self.plays_days = (
            rulebook.days is not None
            and not selection.fixed_only
            and bool(self._only or not self._ids)
        )

    def includes(self, case: Case) -> bool:
        if not self._only and not self._ids:
            return True
        return case.id in self._ids or not self._only.isdisjoint(case.clauses)

    def to_play(self, readings: Readings) -> list[Case]:
        return [
            case
            for case in self.cases
            if self.includes(case) and self._idle(case, readings) == "not_run"
        ]

    def outcomes(self, played: Mapping[str, Outcome], readings: Readings) -> list[Outcome]:
        """An outcome for every case there is, so that one left out cannot go unnoticed."""
        return [
            played.get(case.id) or Outcome(case.unplayed(self._idle(case, readings)))
            for case in self.cases
        ]

    def clauses_for_days(self, readings: Readings) -> list[Clause]:
        applicable = {id for case in self.cases if case.applies(readings) for id in case.clauses}
        wanted = applicable & self._only if self._only else applicable
        return [
            clause
            for clause in self._rule.clauses
            if clause.id in wanted and clause.system not in self._without
        ]

    def _idle(self, case: Case, readings: Readings) -> Status:
        """The status of a case for as long as it is not played."""
        if not case.applies(readings):
            return "not_applicable"
        if self._without and all(
            self._rule.clause(id).system in self._without for id in case.clauses
        ):
            return "out_of_scope"
        return "not_run"
