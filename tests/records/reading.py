"""Running one format's reader on bytes."""

from crosscert.contract.conditions import Conditions
from crosscert.contract.day import Gap
from crosscert.records.files import RecordFile
from crosscert.records.recorded_day import RecordedDay, Terms
from crosscert.rulebooks import load_rulebook

BOOK = load_rulebook("nasdaq-6300")


def read(format, folder, files, on=None, complete=False, **facts):
    """`files` maps names to contents. The rows come back in time order."""
    for name, content in files.items():
        (folder / name).write_bytes(content)
    day = RecordedDay(Terms(BOOK.under(Conditions(complete=complete)), day=on, facts=facts))
    format.read([RecordFile(folder / name) for name in files], day)
    day.rows.sort(key=lambda row: (row.message.at, row.nanos))
    return day


def messages(day, *kinds):
    return [row.message for row in day.rows if isinstance(row.message, kinds)]


def gaps(day):
    return [gap.text for gap in messages(day, Gap)]
