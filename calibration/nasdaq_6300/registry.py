"""Decorators that enter an engine in the catalogue, named after its class and its docstring."""

import re
from collections.abc import Callable
from typing import TypeVar

from calibration.catalogue import Fault, Lawful

from .base import Engine

FAULTS: list[Fault] = []
LAWFUL: list[Lawful] = []

EngineClass = TypeVar("EngineClass", bound=type[Engine])


def fault(*paragraphs: str, **readings: str) -> Callable[[EngineClass], EngineClass]:
    """Register an engine that breaks `paragraphs` when it declares `readings`."""

    def register(engine: EngineClass) -> EngineClass:
        FAULTS.append(Fault(_name(engine), _description(engine), paragraphs, engine, readings))
        return engine

    return register


def lawful(engine: EngineClass) -> EngineClass:
    LAWFUL.append(Lawful(_name(engine), _description(engine), engine))
    return engine


def _name(engine: type[Engine]) -> str:
    return "-".join(re.findall(r"[A-Z][a-z]*|\d+", engine.__name__)).lower()


def _description(engine: type[Engine]) -> str:
    return " ".join((engine.__doc__ or "").split())
