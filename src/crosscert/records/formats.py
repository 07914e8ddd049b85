"""The formats that trading systems write for one rule, and where their readers are listed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from crosscert.records.files import RecordFile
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
    from importlib import import_module
    from importlib.util import find_spec

    names = ("crosscert.records.fix.reader", "crosscert.records.itch.reader")
    found = (name for name in names if find_spec(name.rpartition(".")[0]) and find_spec(name))
    return [import_module(name).FORMAT for name in found]
