"""Faulty and lawful engines for the Imbalance Cross. Importing a module enters its engines."""

from . import faults, open_points
from .registry import FAULTS, LAWFUL

__all__ = ["FAULTS", "LAWFUL", "faults", "open_points"]
