"""Turning a seed into days, the same ones in every process."""

import secrets
from importlib.metadata import version
from itertools import cycle, islice
from unittest.mock import patch

from crosscert.contract.messages import Command
from crosscert.contract.rule import Readings
from crosscert.rulebooks.rulebook import Days

DEFAULT_SEED = 1
THOROUGH_FACTOR = 10


def fresh_seed() -> int:
    return secrets.randbelow(2**32)


def generator() -> str:
    return f"hypothesis {version('hypothesis')}"


def generate(days: Days, readings: Readings, seed: int, count: int) -> list[list[Command]]:
    import hypothesis
    from hypothesis.internal.conjecture import providers
    from hypothesis.internal.constants_ast import Constants

    made: list[list[Command]] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=count,
        phases=[hypothesis.Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(days.strategy(readings))
    def collect(day: list[Command]) -> None:
        made.append(day)

    # Hypothesis also draws from the literals of whichever local modules are loaded, and caches
    # them in the current directory. That would make the days depend on more than the seed.
    providers.CONSTANTS_CACHE.cache.clear()
    with patch.object(providers, "_get_local_constants", Constants):
        collect()
    # A strategy with few possible days runs out early, and the count is part of the record.
    return list(islice(cycle(made), count))
