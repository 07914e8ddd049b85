"""What a certification will play, from the user's wishes and the implementation's answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import msgspec
from msgspec.structs import replace

from crosscert.adapters.connection import Broken, Connection
from crosscert.certify.interrupts import interruptible
from crosscert.certify.probes import observe_readings
from crosscert.certify.selection import Scope
from crosscert.certify.trial import Outcome
from crosscert.contract.conditions import Conditions, Limits
from crosscert.contract.errors import UsageError
from crosscert.contract.messages import Greeting
from crosscert.contract.result import Generation, ReadingInForce, Selection, Trouble
from crosscert.contract.rule import Readings
from crosscert.days import seeding
from crosscert.evidence.assemble import readings_in_force
from crosscert.records.text import read_text
from crosscert.rulebooks import Rulebook


@dataclass
class Hearing:
    """What the implementation said and showed of itself before any scenario."""

    rulebook: Rulebook  # under its limits
    greeting: Greeting | None = None
    declared: Readings = field(default_factory=dict)
    observed: Readings = field(default_factory=dict)
    probes: Sequence[Outcome] = ()
    unheard: Trouble | None = None
    interrupted: bool = False

    def readings(self, overrides: Readings) -> list[ReadingInForce]:
        return readings_in_force(self.rulebook.rule, self.declared, overrides, self.observed)


@dataclass(frozen=True)
class Plan:
    rulebook: Rulebook
    in_force: list[ReadingInForce]
    selection: Selection
    features: Sequence[Path]
    scope: Scope
    generation: Generation | None

    @property
    def readings(self) -> dict[str, str]:
        return {each.name: each.value for each in self.in_force}


def hear(
    connection: Connection, rulebook: Rulebook, overrides: Readings, *, reference: bool
) -> Hearing:
    """The reference engine only repeats the readings it was told, so it declares nothing."""
    hearing = Hearing(rulebook)
    try:
        with interruptible():
            declared = connection.greet()
            hearing.greeting = connection.greeting
            hearing.rulebook = rulebook.under(with_limits(rulebook.conditions, hearing.greeting))
            if not reference:
                hearing.declared = declared
                hearing.observed, hearing.probes = observe_readings(
                    hearing.rulebook, {**declared, **overrides}, connection
                )
    except Broken as broken:
        hearing.unheard = broken.trouble
    except KeyboardInterrupt:
        hearing.interrupted = True
    return hearing


def with_limits(conditions: Conditions, greeting: Greeting | None) -> Conditions:
    """A limit in the configuration stands before the same one in the handshake."""
    if greeting is None or greeting.limits is None:
        return conditions
    merged = msgspec.to_builtins(greeting.limits) | msgspec.to_builtins(conditions.limits)
    return replace(conditions, limits=msgspec.convert(merged, Limits))


def make_plan(
    rulebook: Rulebook,
    in_force: list[ReadingInForce],
    selection: Selection,
    features: Sequence[Path],
    seed: int | None,
    *,
    thorough: bool,
) -> Plan:
    """With no `seed`, the days are drawn afresh, so that no engine can know them beforehand."""
    selection = replace(
        selection,
        features=[f"features/{path.name}" for path in features],
        fixed_only=selection.fixed_only and rulebook.days is not None,
    )
    scope, generation = Scope(rulebook, selection, features), None
    if rulebook.days is not None and scope.plays_days:
        generation = Generation(
            seed=seeding.fresh_seed() if seed is None else seed,
            planned=rulebook.days.count * (seeding.THOROUGH_FACTOR if thorough else 1),
            played=0,
            generator=rulebook.days.generator,
            predictable=seed is not None,
        )
    return Plan(rulebook, in_force, selection, features, scope, generation)


def copy_features(paths: Sequence[Path], scratch: Path) -> list[Path]:
    """As UTF-8, and out of the way: they may lie in the folder that this run will clear."""
    copies = [scratch / path.name for path in paths]
    if len(set(copies)) < len(copies):
        raise UsageError("two --feature files have the same name")
    for path, copy in zip(paths, copies, strict=True):
        copy.write_text(read_text(path), encoding="utf-8")
    return copies
