"""Turning a seed into days, the same ones in every process."""

import secrets
from typing import TYPE_CHECKING

from crosscert.contract.errors import UsageError
from crosscert.contract.messages import Command

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

DEFAULT_SEED = 1
FRESH_SEEDS = range(10**9, 2**32)  # so that a typed seed such as 42 cannot pass for a fresh one
THOROUGH_FACTOR = 10
# After ten examples Hypothesis turns to small variations of earlier ones. One run of 250 gave 53
# different dates, so the days come from many short runs.
BATCH = 10


def fresh_seed() -> int:
    return secrets.choice(FRESH_SEEDS)


def generator() -> str:
    from importlib.metadata import version

    return f"hypothesis {version('hypothesis')}"


def generate(
    strategy: "SearchStrategy[list[Command]]", seed: int, count: int
) -> list[list[Command]]:
    from unittest.mock import patch

    # Hypothesis also draws from the literals of whichever local modules are loaded, and caches
    # them in the current directory. That would make the days depend on more than the seed, and no
    # setting turns it off. So here, and nowhere else, the kit uses its private names.
    try:
        from hypothesis.internal.conjecture.providers import CONSTANTS_CACHE, _get_local_constants
        from hypothesis.internal.constants_ast import Constants

        CONSTANTS_CACHE.cache.clear()
    except (ImportError, AttributeError) as error:
        raise UsageError(
            f"{generator()} cannot be made to repeat a seed's days: {error}",
            "Install the version that the kit's constraints.txt names.",
        ) from None
    made: list[list[Command]] = []
    with patch(f"{_get_local_constants.__module__}._get_local_constants", Constants):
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
