"""Reading a day from a file of any form. The content decides the form, never the name."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from crosscert.contract.errors import UsageError
from crosscert.records.day_log import DayLog, is_log
from crosscert.records.day_table import HEADER, DayTable
from crosscert.records.limits import LARGEST_RECORD
from crosscert.records.recorded_day import RecordedDay, Terms
from crosscert.records.sheets import delimited_sheets
from crosscert.records.table import Table, find_table
from crosscert.records.text import TextFile, open_bytes

ZIP = b"PK\x03\x04"
UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"\x1f\x8b": "compressed",
    b"%PDF": "a PDF",
}


class Shorthand(NamedTuple):
    """A rule's own kind of table, which has no `type` column."""

    header: Sequence[str]
    read: Callable[[Table, RecordedDay], None]


def read_day(path: Path, terms: Terms, shorthand: Shorthand | None = None) -> RecordedDay:
    """It holds at least one command."""
    day, file = RecordedDay(terms), _as_text(path)
    if file is not None and is_log(file):
        DayLog(file, day).read()
    else:
        table = _find_table(path, file, [HEADER, *([shorthand.header] if shorthand else [])])
        if shorthand and "type" not in table.names:
            shorthand.read(table, day)
        else:
            DayTable(table, day).read()
    if all(row.accepted is None for row in day.rows):
        raise UsageError(f"{path} holds no commands")
    return day


def check_date(path: Path, day: RecordedDay) -> None:
    if day.terms.day not in (None, day.date):
        raise UsageError(
            f"{path} is of {day.date}, but --date says {day.terms.day}", "Leave out --date."
        )


def _as_text(path: Path) -> TextFile | None:
    """None for a workbook."""
    with open_bytes(path, LARGEST_RECORD) as file:
        start = file.read(4)
    if not start:
        raise UsageError(f"{path} is empty")
    for magic, what in UNREADABLE.items():
        if start.startswith(magic):
            raise UsageError(f"{path} is {what}", "Save it as CSV or as plain .xlsx.")
    return None if start == ZIP else TextFile(path, LARGEST_RECORD)


def _find_table(path: Path, file: TextFile | None, headers: Sequence[Sequence[str]]) -> Table:
    if file is not None:
        return find_table(str(path), delimited_sheets(file), file, headers)
    from crosscert.records.workbook import workbook_sheets

    return find_table(str(path), workbook_sheets(path), None, headers)
