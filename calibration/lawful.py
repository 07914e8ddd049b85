"""Whether the kit ever fails a lawful engine."""

from concurrent.futures import Executor
from functools import partial
from itertools import cycle, islice

from calibration.bench import Bench
from calibration.catalogue import catalogue
from crosscert.contract.rule import Readings
from crosscert.rulebooks import Rulebook, load_rulebook

SEEDS = 20


def complaints(bench: Bench, seed: int, days: int | None = None) -> list[str]:
    """Anything short of a clean pass."""
    found = [
        f"{each.id} is {each.status}: {each.failure or each.trouble}"[:300]
        for each in bench.fixed()
        if each.status != "pass"
    ]
    for day in bench.days(seed, days):
        if day.trouble or day.judgement.undecided:
            found.append(f"{day.id} was not decided: {day.trouble or day.judgement.undecided}")
        found += [
            f"{day.id}, {each.clause}: expected {each.expected}; {each.observed}"
            for each in day.judgement.findings
        ]
    return found


def _round(rulebook: str, match: str, seed: int, readings: Readings) -> list[str]:
    book = load_rulebook(rulebook)
    return [
        f"{engine.name}, seed {seed}, {dict(readings)}: {complaint}"
        for engine in catalogue(book.name)[1]
        if match in engine.name
        for complaint in complaints(Bench.of(book, engine.build, readings), seed)[:3]
    ]


def measure_lawful(rulebook: Rulebook, pool: Executor, match: str) -> bool:
    """Each seed goes with the next combination of readings, until all have had one or more."""
    engines = sum(match in engine.name for engine in catalogue(rulebook.name)[1])
    combinations = list(rulebook.rule.combinations())
    rounds = max(SEEDS, len(combinations))
    readings = islice(cycle(combinations), rounds)
    total = 0
    for found in pool.map(partial(_round, rulebook.name, match), range(1, rounds + 1), readings):
        total += len(found)
        print("".join(f"{line}\n" for line in found), end="", flush=True)
    print(
        f"\nLawful engines: {engines}, each certified with {rounds} seeds over "
        f"{len(combinations)} combinations of readings\n  False alarms: {total}"
    )
    return bool(engines) and not total
