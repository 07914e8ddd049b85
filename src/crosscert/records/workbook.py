"""The worksheets of an .xlsx file, with each cell spelled as text that has one meaning.

The library builds a sheet's whole rectangle in memory, and shows an error cell as an empty one,
which would turn `#N/A` into "no price". So each sheet's XML is looked over first.
"""

import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import IO
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from crosscert.contract.errors import UsageError
from crosscert.contract.words import clip
from crosscert.records.cells import Computed, Faulty
from crosscert.records.dates import MS_IN_A_DAY, clock_at
from crosscert.records.limits import LARGEST_UNPACKED, MB, MOST_CELLS, check_size
from crosscert.records.sheets import Rows, Sheet

MILLISECOND = timedelta(milliseconds=1)

_COLUMN = re.compile(rb"""\sr=["']([A-Za-z]+)[0-9]""")
_ROW = re.compile(rb"""\sr=["'][A-Za-z]*([0-9]{1,12})""")
_ERROR = re.compile(rb"""<(?:\w+:)?c(\s[^<>]*?\bt=["']e["'][^<>]*)>""")
_UNSAVED = re.compile(rb"<c(\s[^<>]*)><f\b[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>")
_PLACE = re.compile(rb"""\sr=["']([A-Za-z]+)([0-9]{1,12})""")


def workbook_sheets(path: Path) -> list[Sheet]:
    with _reading(path), zipfile.ZipFile(path) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(f"{path}, unpacked,", unpacked, LARGEST_UNPACKED)
        if archive.testzip() is not None:  # which also proves the sizes true
            raise zipfile.BadZipFile("it is damaged")
        members = _members(archive)
        # From an open file, so that the content decides the format and not the name.
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        sheets = [_Worksheet(path, book, name, members[name]) for name in names]
    return [Sheet(sheet.title, sheet.rows) for sheet in sheets]


def spell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return Computed(_spell_number(value))
    if isinstance(value, datetime):
        return (value + MILLISECOND / 2).isoformat(" ", "milliseconds")
    if isinstance(value, date):
        return f"{value} 00:00:00"
    if isinstance(value, time):
        value = timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    if isinstance(value, timedelta) and 0 <= (ms := round(value / MILLISECOND)) < MS_IN_A_DAY:
        return clock_at(ms).isoformat("milliseconds")
    return str(value)


def _spell_number(value: float) -> str:
    if value.is_integer():
        return str(int(value))
    # A spreadsheet keeps 15 digits, and the rest is binary residue, unless that is a sub-penny.
    text = f"{value:.15g}" if abs(value) < 1e11 else repr(value)
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text  # 1.250 is ambiguous


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    faults = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, CalamineError)
    try:
        yield
    except (*faults, OSError, EOFError, KeyError, ValueError, OverflowError, RuntimeError) as error:
        raise UsageError(
            f"cannot read {path} as an .xlsx workbook: {clip(str(error), 120)}",
            "Save it again as .xlsx or as CSV.",
        ) from None


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's name, and its file within the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    return {
        sheet.attrib["name"]: "xl/" + targets[id].lstrip("/").removeprefix("xl/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, id in sheet.attrib.items()
        if key.endswith("}id")
    }


class _Worksheet:
    def __init__(self, path: Path, book: CalamineWorkbook, name: str, member: str) -> None:
        self._path, self._book, self._name, self._member = path, book, name, member
        self.title = f"{path}, sheet {clip(name, 40)}"
        self._faults: dict[int, dict[int, Faulty]] = defaultdict(dict)

    def rows(self) -> Rows:
        with _reading(self._path):
            sheet = self._sheet
            if sheet.start is None:
                return
            margin = [""] * sheet.start[1]
            for number, values in enumerate(sheet.iter_rows(), start=1):
                cells = margin + [spell(value) for value in values]
                for column, fault in self._faults.get(number, {}).items():
                    cells[column : column + 1] = [fault]
                yield number, cells

    @cached_property
    def _sheet(self) -> CalamineSheet:
        width = height = 0
        with zipfile.ZipFile(self._path) as archive, archive.open(self._member) as xml:
            for chunk in _whole_rows(xml):
                width = max([width, *map(_column_number, set(_COLUMN.findall(chunk)))])
                height = max([height, *map(int, set(_ROW.findall(chunk)))])
                if width * height > MOST_CELLS:
                    raise UsageError(
                        f"{self.title} spans more than the limit of {MOST_CELLS:,} cells",
                        "Save it as CSV.",
                    )
                self._note_faults(chunk)
        return self._book.get_sheet_by_name(self._name)

    def _note_faults(self, chunk: bytes) -> None:
        errors = _ERROR.findall(chunk) if b'"e"' in chunk or b"'e'" in chunk else []
        formulas = _UNSAVED.findall(chunk) if b"<f" in chunk else []
        for found, what in (
            (errors, "is a spreadsheet error"),
            # A formula whose value is "" is saved as an empty string.
            ([f for f in formulas if b't="str"' not in f], "is a formula saved without its value"),
        ):
            for place in filter(None, map(_PLACE.search, found)):
                self._faults[int(place[2])][_column_number(place[1]) - 1] = Faulty(what)


def _whole_rows(xml: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    for chunk in iter(partial(xml.read, MB), b""):
        rows, end, rest = (rest + chunk).rpartition(b"row>")
        if len(rest) > 16 * MB:
            raise ValueError("a row is too long")
        yield rows + end


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = number * 26 + letter - ord("A") + 1
    return number
