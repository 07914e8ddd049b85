"""A sheet with a header: its columns by name, its rows, and complaints that name the cell."""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice
from typing import TypeVar

from crosscert.contract.errors import UsageError
from crosscert.contract.words import clip
from crosscert.records.cells import BadCell, Faulty, as_name, tidy
from crosscert.records.sheets import Rows, Sheet, Unreadable
from crosscert.records.text import TextFile

T = TypeVar("T")

HEADER_WITHIN = 100  # rows
ABSENT = -1  # the index of a column that is not there: every row ends with one more, empty cell
ALIASES = {"time": "at", "timestamp": "at", "qty": "quantity"}


class Table:
    def __init__(self, sheet: Sheet, number: int, header: list[str], file: TextFile | None) -> None:
        self.sheet, self.file = sheet, file
        self._number, self._header = number, header
        self.names = column_names(header)
        self._used: set[str] = set()

    def index(self, column: str) -> int:
        self._used.add(column)
        if self.names.count(column) > 1:
            raise self.error(self._number, f"two columns are named {column}", "Remove one.")
        return self.names.index(column) if column in self.names else ABSENT

    def rows(self) -> Rows:
        """Those that hold anything, each as wide as the header and one more."""
        width, first = len(self._header), self._header[0]
        usual = 0
        for number, cells in islice(self.sheet.rows(), self._number, None):
            if len(cells) != width or type(cells) is Unreadable:
                if _is_filler(cells):
                    continue
                self._check_shape(number, cells, usual or len(cells))
                usual = usual or len(cells)
                cells = cells[:width] + [""] * (width - len(cells))
            elif not cells[0][:1].isalnum() and _is_filler(cells):
                continue
            if cells[0] == first and cells == self._header:  # at the top of each printed page
                continue
            if not self.sheet.separator:
                self._check_values(number, cells)
            usual = usual or width
            cells.append("")
            yield number, cells

    def cells_of(self, columns: Collection[str]) -> Iterator[str]:
        indexes = [index for index, name in enumerate(self.names) if name in columns]
        return (cells[index] for _, cells in self.rows() for index in indexes if cells[index])

    def read(self, number: int, cells: list[str], column: str, reader: Callable[[str], T]) -> T:
        cell = cells[self.index(column)]
        try:
            return reader(cell)
        except BadCell as bad:
            raise self.blame(number, column, cell, bad) from None

    def blame(self, number: int, column: str, cell: str, bad: BadCell) -> UsageError:
        if column not in self.names:
            columns = clip(", ".join(filter(None, self.names)))
            return self.error(number, f"it needs a column {column}", f"The columns are: {columns}.")
        shown = f'"{clip(tidy(cell), 60)}"' if tidy(cell) else "the cell"
        return UsageError(
            f"{self.sheet.name}, row {number}, column {column}: {shown} {bad.cause}", bad.hint
        )

    def error(self, number: int, cause: str, hint: str = "") -> UsageError:
        return UsageError(f"{self.sheet.name}, row {number}: {cause}", hint)

    def notes(self, known: Collection[str] = ()) -> list[str]:
        """Once it has been read. A column that was passed over may only be misspelled."""
        ignored = [name for name in self.names if name and name not in {*self._used, *known}]
        notes = [f"Columns that were ignored: {clip(', '.join(ignored))}."] if ignored else []
        return [*(self.file.notes if self.file else ()), *notes]

    def _check_shape(self, number: int, cells: list[str], usual: int) -> None:
        width = len(self._header)
        if isinstance(cells, Unreadable):
            raise self.error(
                number,
                f"a quotation mark is out of place, or a cell is too long ({cells[0]})",
                'Close each quoted cell, and write a " inside one as "".',
            )
        # A separator inside a number shifts the cells after it, even if the last is empty.
        if len(cells) > width and (len(cells) != usual or tidy("".join(cells[width:]))):
            raise self.error(
                number,
                f"it has {len(cells)} cells, but the header has {width}",
                f"Put quotes around a value that has {self.sheet.separator!r} in it.",
            )

    def _check_values(self, number: int, cells: list[str]) -> None:
        for name, cell in zip(self.names, cells, strict=True):
            if type(cell) is Faulty and name in self._used:
                raise UsageError(
                    f"{self.sheet.name}, row {number}, column {name}: the cell {cell}",
                    "Put a value in it, and save the workbook from a spreadsheet program.",
                )


def column_names(header: Sequence[str]) -> list[str]:
    names = [as_name(cell) for cell in header]
    for alias, name in ALIASES.items():
        if alias in names and name not in names:
            names[names.index(alias)] = name
    return names


def find_table(
    name: str, sheets: Sequence[Sheet], file: TextFile | None, headers: Sequence[Sequence[str]]
) -> Table:
    """The table under the first row that names all the columns of one of `headers`."""
    for wanted in headers:
        found = [table for sheet in sheets if (table := _with_header(sheet, file, wanted))]
        if len(found) > 1 and file is None:
            raise UsageError(
                f"both {found[0].sheet.name} and {found[1].sheet.name} hold a day",
                "Give each day a file of its own.",
            )
        if found:
            return found[0]
    choices = ", or ".join(" and ".join(wanted) for wanted in headers)
    raise UsageError(
        f"{name}: no header among the first {HEADER_WITHIN} rows has the columns {choices}",
        "Give a protocol transcript, or a CSV, TSV or .xlsx table with the protocol's fields.",
    )


def _with_header(sheet: Sheet, file: TextFile | None, wanted: Sequence[str]) -> Table | None:
    for number, cells in islice(sheet.rows(), HEADER_WITHIN):
        if set(wanted) <= set(column_names(cells)):
            return Table(sheet, number, cells, file)
    return None


def _is_filler(cells: list[str]) -> bool:
    """An empty row, or the fence of a block of code."""
    return tidy("".join(cells)) in ("", "```")
