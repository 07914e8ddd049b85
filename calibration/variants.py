"""A catalogue whose engines are subclasses of a rulebook's reference engine.

An entry is named after its class and described by its docstring. A fault is labelled with clauses,
which is finer than the paragraphs that `python -m calibration` scores. Labels are model-written.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC
from functools import partial
from typing import Any, TypeVar

from msgspec.structs import replace

from calibration.catalogue import Fault, Lawful, description_of, name_of
from crosscert.adapters.responders import engine_responder
from crosscert.contract.engine import Engine, Refusal
from crosscert.contract.messages import Command, Event, Notice
from crosscert.contract.rule import Readings
from crosscert.rulebooks import Rulebook

Make = Callable[[Readings], Engine]
M = TypeVar("M", bound=Make)


@dataclass(frozen=True)
class ClauseFault(Fault):
    clauses: tuple[str, ...] = ()


class Served:
    """An engine as an object that handles requests."""

    def __init__(self, rulebook: Rulebook, make: Make, readings: Readings) -> None:
        readings = rulebook.rule.with_defaults(readings)
        engine = make(readings)
        self._respond = engine_responder(
            engine, rulebook.codec, rulebook.name, name_of(make), readings
        )

    def handle(self, request: dict[str, Any]) -> dict[str, Any]:
        reply: dict[str, Any] = json.loads(self._respond(json.dumps(request).encode()))
        return reply


class Variants:
    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook = rulebook
        self.faults: list[Fault] = []
        self.lawful_engines: list[Lawful] = []

        @self.lawful
        class TalkativeInUtc:
            """Stamps its events in UTC, and adds a notice to every reply."""

            def __init__(self, readings: Readings) -> None:
                self._engine = rulebook.engine(readings)

            def apply(self, command: Command) -> tuple[Refusal | None, list[Event]]:
                refusal, events = self._engine.apply(command)
                events = [Notice(command.at, command.describe()), *events]
                return refusal, [replace(each, at=each.at.astimezone(UTC)) for each in events]

    def fault(self, *clauses: str, **readings: str) -> Callable[[M], M]:
        """Enter an engine that breaks `clauses`, the plainest first, under `readings`."""
        rule = self._rulebook.rule
        paragraphs = tuple(dict.fromkeys(rule.clause(id).paragraph for id in clauses))

        def enter(make: M) -> M:
            build = partial(Served, self._rulebook, make)
            self.faults.append(
                ClauseFault(
                    name_of(make), description_of(make), paragraphs, build, readings, False, clauses
                )
            )
            return make

        return enter

    def lawful(self, make: M) -> M:
        build = partial(Served, self._rulebook, make)
        self.lawful_engines.append(Lawful(name_of(make), description_of(make), build))
        return make
