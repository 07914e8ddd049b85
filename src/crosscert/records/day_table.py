"""A table with a row for each command or event, as a day. It is streamed, in one pass.

A table does not say which reply carried an event, so no event in it counts as late.
"""

import re
from collections.abc import Mapping
from datetime import datetime
from functools import partial

import msgspec

from crosscert.contract.day import Row
from crosscert.contract.errors import UsageError
from crosscert.contract.messages import Command, Message
from crosscert.records.cells import BadCell, as_name, read_cell, read_flag, tidy
from crosscert.records.day_csv import FORMAT
from crosscert.records.fields import Field, Fields, Memo, read_choice
from crosscert.records.recorded_day import RecordedDay, out_of_order
from crosscert.records.table import ABSENT, Table
from crosscert.records.times import Times

HEADER = ("type", "at")
PROTOCOL_COLUMNS = ("seq", "protocol", "name", "version")  # expected, but of no use here


class Clock:
    """The `at` and `date` columns of a table."""

    def __init__(self, table: Table, day: RecordedDay) -> None:
        self._table, self._day = table, day
        self._at, self._date = table.index("at"), table.index("date")
        every_cell = partial(table.cells_of, ("at", "date"))
        self.times = Times(every_cell, day.zone, day.terms.day, day.terms.fallback_day)

    def read(self, number: int, cells: list[str]) -> datetime:
        try:
            return self.times.read(cells[self._at], cells[self._date])
        except BadCell as bad:
            self._table.read(number, cells, "date", self.times.day_of)
            raise self._table.blame(number, "at", cells[self._at], bad) from None

    def finish(self) -> None:
        rows = self._day.rows
        if len(rows) > 1 and all(row.message.at.time() == datetime.min.time() for row in rows):
            raise UsageError(f"{self._table.sheet.name}, column at: it has dates, but no times")
        if self.times.fell_back:
            self._day.notes.append(
                f"The file gives no date, so the day is taken to be {self._day.terms.fallback_day}."
            )


class DayTable:
    def __init__(self, table: Table, day: RecordedDay) -> None:
        self._table, self._day = table, day
        codec = day.terms.rulebook.codec
        kinds: list[type[Message]] = [*codec.commands, *codec.events]
        self._fields = Fields(table, kinds, exact_names=day.terms.commands_only)
        self._kinds = Memo(partial(read_choice, {"hello": None} | {k.kind(): k for k in kinds}))
        self._plans: dict[type[Message], list[Field]] = {}
        self._answers, self._reasons = Memo(read_flag, None), Memo(read_cell, None)
        self._reading_names = [each.name for each in day.terms.rulebook.rule.readings]

    def read(self) -> None:
        table, day, kinds, plans = self._table, self._day, self._kinds, self._plans
        type_at, reason_at, readings_at = map(table.index, ("type", "reason", "readings"))
        self._accepted_at = table.index("accepted")
        for column in self._fields.columns.intersection(table.names):
            table.index(column)
        clock, rows, commands_only = Clock(table, day), day.rows, day.terms.commands_only
        before: Row | None = None
        for number, cells in table.rows():
            try:
                kind = kinds[cells[type_at]]
            except BadCell as bad:
                raise table.blame(number, "type", cells[type_at], bad) from None
            if before is None or cells[readings_at]:
                self._declare(number, cells)
            if kind is None:
                continue
            is_command = issubclass(kind, Command)
            if commands_only and not is_command:
                day.events_ignored += 1
                continue
            at = clock.read(number, cells)
            plan = plans.get(kind)
            if plan is None:
                plan = plans[kind] = self._plan(kind)
            try:
                message = kind(at=at, **{name: memo[cells[i]] for name, _, i, memo in plan})
            except (BadCell, ValueError) as error:
                for field in plan:
                    table.read(number, cells, field.column, field.values.__getitem__)
                raise table.error(number, f"it does not fit the protocol: {error}") from None
            if not is_command:
                rows.append(Row(number, message))
                continue
            accepted = commands_only or self._answer(number, cells, kind.always_accepted)
            row = Row(number, message, accepted, self._reasons[cells[reason_at]])
            if before is not None and at < before.message.at:
                raise out_of_order(
                    f"{table.sheet.name}, row {number}, column at", row, before, "row"
                )
            rows.append(row)
            before = row
        clock.finish()
        day.notes += table.notes(PROTOCOL_COLUMNS)

    def _plan(self, kind: type[Message]) -> list[Field]:
        plan = self._fields.of(kind)
        self._day.notes += [
            f"There is no {field.column} column, so no {kind.kind()} has one."
            for field in plan
            if field.position == ABSENT and field.values.may_be_null
        ]
        return plan

    def _answer(self, number: int, cells: list[str], always: bool) -> bool:
        cell = cells[self._accepted_at]
        try:
            answer: bool | None = self._answers[cell]
            if answer is None and not always:
                raise BadCell("is empty", "Say whether the command was accepted: true or false.")
            if answer is False and always:
                raise BadCell("is a refusal, but the protocol always accepts this command")
        except BadCell as bad:
            raise self._table.blame(number, "accepted", cell, bad) from None
        return answer is not False

    def _declare(self, number: int, cells: list[str]) -> None:
        table = self._table
        table.read(number, cells, "format", _check_format)
        readings = dict(table.read(number, cells, "readings", _read_readings))
        for name in self._reading_names:
            if value := table.read(number, cells, name, as_name):
                readings[name] = value
        rulebook = table.read(number, cells, "rulebook", tidy)
        self._day.declare(f"{table.sheet.name}, row {number}", rulebook, readings)


def _check_format(cell: str) -> None:
    version = re.fullmatch(r"([0-9]{1,9})([.,]0*)?", tidy(cell))
    if version and int(version[1]) != FORMAT:
        raise BadCell(f"is not format {FORMAT}, which this kit reads", "Upgrade crosscert.")


def _read_readings(cell: str) -> Mapping[str, object]:
    """As the protocol's JSON object, or as NAME=VALUE NAME=VALUE."""
    text = tidy(cell)
    try:
        if text.startswith("{"):
            return msgspec.json.decode(text.replace("'", '"'), type=dict[str, object])
        pairs = re.findall(r"[^\s,;]+", "=".join(part.strip() for part in text.split("=")))
        return dict(pair.split("=") for pair in pairs)
    except (ValueError, msgspec.DecodeError, RecursionError):
        raise BadCell("is not a list of readings", "Write NAME=VALUE NAME=VALUE.") from None
