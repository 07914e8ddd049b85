"""One lawful day, as rows to change: 1,000 EVIA cross at $20.10 at 5:00 p.m. on 2008-12-03."""

import csv
from pathlib import Path

CASES = Path(__file__).parent / "cases"


def case(name):
    return {name: (CASES / name).read_bytes()}


def day(without=()):
    """Its events come some microseconds late."""
    with (CASES / "late-by-microseconds.csv").open(newline="") as file:
        rows = [{key: cell for key, cell in row.items() if cell} for row in csv.DictReader(file)]
    return [row for row in rows if row["type"] not in without]


def of_type(*types):
    return [row for row in day() if row["type"] in types]


def row(type, time, **fields):
    return {"type": type, "at": f"2008-12-03T{time}-05:00", **fields}


def command(type, time, **fields):
    return row(type, time, **{"accepted": "true", **fields})


def with_rows(rows, *more):
    return sorted([*rows, *more], key=lambda row: row["at"][:-6])


def changed(rows, type, id=None, **fields):
    return [r | fields if r["type"] == type and id in (None, r.get("id")) else r for r in rows]


def having(result, status):
    return [clause.id for clause in result.clauses if clause.status == status]


def notes(result):
    return " ".join(result.notes)
