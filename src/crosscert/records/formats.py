"""The formats that trading systems write for one rule, and where their readers are listed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from crosscert.records.files import RecordFile
from crosscert.records.habits import Habits
from crosscert.records.nasdaq_6300 import tables
from crosscert.records.recorded_day import RecordedDay


class Format(NamedTuple):
    name: str  # such as "a FIX log"
    recognises: Callable[[bytes], bool]  # from `RecordFile.head`
    # Reads all of a record's files in this format at once, since one order may span several.
    read: Callable[[Sequence[RecordFile], RecordedDay], None]


def formats_of(rulebook: str) -> Sequence[Format]:
    """In the order to read them, after the tables. Each learns the symbol from those before."""
    if rulebook != "nasdaq-6300":
        return ()
    from crosscert.records.nasdaq_6300.fix import reader as fix
    from crosscert.records.nasdaq_6300.itch import reader as itch

    return [fix.FORMAT, itch.FORMAT]


def habits_of(rulebook: str) -> Habits:
    return tables.HABITS if rulebook == "nasdaq-6300" else Habits()
