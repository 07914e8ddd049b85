"""Decorators that enter an engine in the catalogue, named after its class and its docstring."""

from collections.abc import Callable
from typing import TypeVar

from calibration.catalogue import Fault, Lawful, description_of, name_of

from .base import Engine

FAULTS: list[Fault] = []
LAWFUL: list[Lawful] = []

EngineClass = TypeVar("EngineClass", bound=type[Engine])


def fault(
    *paragraphs: str, thorough: bool = False, **readings: str
) -> Callable[[EngineClass], EngineClass]:
    """Register an engine that breaks `paragraphs` when it declares `readings`."""

    def register(engine: EngineClass) -> EngineClass:
        name, description = name_of(engine), description_of(engine)
        FAULTS.append(Fault(name, description, paragraphs, engine, readings, thorough))
        return engine

    return register


def lawful(engine: EngineClass) -> EngineClass:
    LAWFUL.append(Lawful(name_of(engine), description_of(engine), engine))
    return engine
