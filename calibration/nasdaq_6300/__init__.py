"""Faulty and lawful Rule 6300 engines, written from the rule without sight of the scenarios.

A fault breaks a settled point or a declared reading, never an open point. Every engine keeps to
the protocol's wire format. The paragraphs given for each fault are model-labelled.
"""

from . import faults, lawful
from .base import Engine
from .registry import FAULTS, LAWFUL

__all__ = ["FAULTS", "LAWFUL", "Engine", "faults", "lawful"]
