"""What changed between two results, and which changes are regressions.

A regression is anything that passed and no longer does, or that newly fails. Advisories are listed
and never counted.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from crosscert.contract.errors import UsageError
from crosscert.contract.result import Result, Status
from crosscert.contract.words import clip, count
from crosscert.reports import wording
from crosscert.reports.terminal import labelled, plain, status_text


class Item(NamedTuple):
    name: str
    status: Status
    counted: bool


class Change(NamedTuple):
    id: str
    old: Item | None
    new: Item | None

    @property
    def regression(self) -> bool:
        was, now = (each.status if each and each.counted else None for each in (self.old, self.new))
        return was != now and (was == "pass" or now == "fail")


class Comparison:
    def __init__(self, old: Result, new: Result) -> None:
        if old.rulebook != new.rulebook:
            raise UsageError(
                f"cannot compare results of different rulebooks: {clip(old.rulebook)} and "
                f"{clip(new.rulebook)}"
            )
        self._old, self._new = old, new
        self.clauses = _changes(_clauses(old), _clauses(new))
        self.scenarios = _changes(_scenarios(old), _scenarios(new))
        self._verdict_lost = old.verdict == "conformant" != new.verdict

    @property
    def regressed(self) -> bool:
        return self._verdict_lost or any(each.regression for each in self.clauses + self.scenarios)

    def describe(self) -> Iterator[RenderableType]:
        yield labelled(("Old", _heading(self._old)), ("New", _heading(self._new)))
        if differences := list(self._differences()):
            yield Text()
            yield from (plain(line, "yellow") for line in differences)
        for noun, changes in (("Clause", self.clauses), ("Scenario", self.scenarios)):
            if changes:
                yield Text()
                yield _table(noun, changes)
        yield Text()
        yield plain(self._conclusion(), "bold red" if self.regressed else "bold")

    def _differences(self) -> Iterator[str]:
        """Causes of change other than the implementation."""
        old, new = self._old, self._new
        before, after = ({each.name: each.value for each in run.readings} for run in (old, new))
        for name in before | after:
            if before.get(name) != after.get(name):
                was, now = (values.get(name, "absent") for values in (before, after))
                yield clip(f"The readings differ: {name} was {was}, and is now {now}.")
        if old.digests.rule != new.digests.rule:
            yield "The words of the rule differ."
        if old.digests.features != new.digests.features:
            yield "The features differ, so a scenario may have changed under the same id."
        if old.kit_version != new.kit_version:
            yield clip(f"The kits differ: crosscert {old.kit_version}, then {new.kit_version}.")
        if old.mode != new.mode:
            yield "One is a certification, and the other an audit of one day."
        if (old.selection, old.interrupted) != (new.selection, new.interrupted):
            yield "The runs did not cover the same ground: one was narrowed or interrupted."
        if old.generation and new.generation and old.generation != new.generation:
            yield "The generated days differ."

    def _conclusion(self) -> str:
        parts = [
            count(number, noun)
            for noun, changes in (("clause", self.clauses), ("scenario", self.scenarios))
            if (number := sum(each.regression for each in changes))
        ]
        if parts:
            return f"Regression in {' and '.join(parts)}."
        if self._verdict_lost:
            return f"Regression: the verdict was conformant, and is now {self._new.verdict}."
        return "No regression." if self.clauses or self.scenarios else "No status changed."


def _heading(result: Result) -> str:
    return (
        f"{result.verdict}: {clip(wording.subject_name(result))}, {wording.moment(result.started)}"
    )


def _clauses(result: Result) -> dict[str, Item]:
    return {each.id: Item(wording.cite(each), each.status, True) for each in result.clauses}


def _scenarios(result: Result) -> dict[str, Item]:
    return {s.id: Item(s.name, s.status, s.kind != "advisory") for s in result.scenarios}


def _changes(old: Mapping[str, Item], new: Mapping[str, Item]) -> list[Change]:
    every = (Change(id, old.get(id), new.get(id)) for id in {**new, **old})
    changed = [
        each
        for each in every
        if each.regression or (each.old and each.old.status) != (each.new and each.new.status)
    ]
    return sorted(changed, key=lambda each: not each.regression)


def _table(noun: str, changes: list[Change]) -> Table:
    table = Table(box=None, pad_edge=False, header_style="bold")
    for title in (noun, "Old", "New", ""):
        table.add_column(title, overflow="fold")
    table.add_column("Name", overflow="fold", max_width=44)
    for change in changes:
        item = change.new or change.old
        assert item is not None
        remark = Text("" if item.counted else "advisory", "dim")
        table.add_row(
            plain(clip(change.id)),
            *(
                status_text(each.status) if each else Text("absent")
                for each in (change.old, change.new)
            ),
            Text("regression", "bold red") if change.regression else remark,
            plain(clip(item.name)),
        )
    return table
