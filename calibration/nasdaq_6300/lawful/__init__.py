"""The engines that must pass. Importing a module registers its engines."""

from . import combined, open_points, random_engine, wire_habits

__all__ = ["combined", "open_points", "random_engine", "wire_habits"]
