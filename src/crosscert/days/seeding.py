"""Turning a seed into days, the same ones in every process."""

import secrets
from typing import TYPE_CHECKING

from crosscert.contract.messages import Command

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

DEFAULT_SEED = 1
THOROUGH_FACTOR = 10
# After ten examples Hypothesis turns to small variations of earlier ones. One run of 250 gave 53
# different dates, so the days come from many short runs.
BATCH = 10


def fresh_seed() -> int:
    return secrets.randbelow(2**32)


def generator() -> str:
    from importlib.metadata import version

    return f"hypothesis {version('hypothesis')}"


def generate(
    strategy: "SearchStrategy[list[Command]]", seed: int, count: int
) -> list[list[Command]]:
    from unittest.mock import patch

    from hypothesis.internal.conjecture import providers
    from hypothesis.internal.constants_ast import Constants

    made: list[list[Command]] = []
    # Hypothesis also draws from the literals of whichever local modules are loaded, and caches
    # them in the current directory. That would make the days depend on more than the seed.
    providers.CONSTANTS_CACHE.cache.clear()
    with patch.object(providers, "_get_local_constants", Constants):
        while len(made) < count:
            simplest, *others = _batch(strategy, f"{seed} {len(made)}")
            made += others if made and others else [simplest, *others]
    return made[:count]


def _batch(strategy: "SearchStrategy[list[Command]]", seed: str) -> list[list[Command]]:
    import hypothesis

    batch: list[list[Command]] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=BATCH,
        phases=[hypothesis.Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(strategy)
    def collect(day: list[Command]) -> None:
        batch.append(day)

    collect()
    return batch
