"""From 100,000 orders to a million, in the engine and in `audit`: python -m benchmarks.scale

Give `engine` or `audit` to run only that half.
"""

import csv
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.books import SHAPES, Shape, day, run_engine
from benchmarks.measure import medians, report, run_python
from crosscert.contract.messages import to_fields
from crosscert.reference_engine.nasdaq_6300.cross import EviEngine
from crosscert.rulebooks import DEFAULT, load_rulebook

SIZES = (100_000, 1_000_000)
MOST_GROWTH = 12
MOST_MEGABYTES = 1_000


def apart(job: Callable[..., float], *arguments: object) -> float:
    """In a new process, so that no run inherits the memory of another."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(job, *arguments).result()


def engine_seconds(orders: int, shape: Shape) -> float:
    return run_engine(list(day(orders, shape)), shape)[0]


def record(orders: int, shape: Shape, path: Path) -> float:
    codec, engine = load_rulebook(DEFAULT).codec, EviEngine(shape.readings)
    fields = (name for kind in (*codec.commands, *codec.events) for name in kind.__struct_fields__)
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, list(dict.fromkeys(["type", "accepted", *fields])))
        table.writeheader()
        for command in day(orders, shape):
            refusal, events = engine.apply(command)
            table.writerows(to_fields(event) for event in events if event.at < command.at)
            table.writerow({**to_fields(command), "accepted": refusal is None})
            table.writerows(to_fields(event) for event in events if event.at == command.at)
    return 0


def growth(label: str, small: float, large: float) -> bool:
    figure = f"{small:.2f} s to {large:.1f} s, {large / small:.1f} x"
    return report(label, figure, f"{MOST_GROWTH} x", met=large <= MOST_GROWTH * small)


def engine(shape: Shape) -> bool:
    times = medians(3, *(partial(apart, engine_seconds, orders, shape) for orders in SIZES))
    return growth(f"Engine, {shape.name}", *times)


def audit(shape: Shape) -> bool:
    readings = [f"--reading={name}={value}" for name, value in shape.readings.items()]
    usages = []
    with TemporaryDirectory() as name:
        for orders in SIZES:
            apart(record, orders, shape, Path(name, "day.csv"))
            usages.append(
                run_python(["-m", "crosscert", "audit", "day.csv", *readings], Path(name))
            )
            if usages[-1].code:
                sys.exit(f"The audit of a lawful day exited with {usages[-1].code}.")
        page = Path(name, "crosscert-results/report.html").stat().st_size
    peak = usages[-1].megabytes
    figure = f"{peak:,.0f} MB, with a report of {page / 1000:,.0f} kB"
    return growth(f"Audit, {shape.name}", *(usage.seconds for usage in usages)) & report(
        f"Audit, {shape.name}", figure, f"{MOST_MEGABYTES:,} MB", met=peak < MOST_MEGABYTES
    )


def main() -> None:
    halves = [half for half in (engine, audit) if sys.argv[1:] in ([], [half.__name__])]
    met = [half(shape) for half in halves for shape in SHAPES]
    sys.exit(not (met and all(met)))


if __name__ == "__main__":
    main()
