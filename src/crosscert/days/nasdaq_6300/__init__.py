"""Generated trading days.

Hypothesis draws the outline of a day, and a seeded `Random` fills in its hundreds of details, which
would be slow to draw one by one. No command is placed on an open point. The reference engine is
consulted only to aim orders at the price; what is owed is for the judge to say.
"""

from functools import lru_cache
from random import Random

from hypothesis import strategies as st

from crosscert.contract.conditions import Limits
from crosscert.contract.messages import Command
from crosscert.contract.rule import Readings
from crosscert.days.nasdaq_6300.daytime import daytime
from crosscert.days.nasdaq_6300.draft import Draft
from crosscert.days.nasdaq_6300.endgame import endgame
from crosscert.days.nasdaq_6300.outline import Outline, outlines
from crosscert.days.seeding import generate


def write_day(readings: Readings, seed: int, index: int, limits: Limits) -> list[Command]:
    return _ten(tuple(readings.items()), seed, index // 9, limits)[1 + index % 9]


@lru_cache(1)
def _ten(
    readings: tuple[tuple[str, str], ...], seed: int, batch: int, limits: Limits
) -> list[list[Command]]:
    return generate(days(dict(readings), limits), seed * 1000 + batch, 10)


def days(readings: Readings, limits: Limits) -> st.SearchStrategy[list[Command]]:
    def write(outline: Outline, seed: int) -> list[Command]:
        # Hypothesis repeats its favourite seeds, so the outline is mixed in.
        draft = Draft(outline, readings, Random(f"{seed} {outline}"))
        daytime(draft)
        endgame(draft)
        return draft.commands

    return st.builds(write, outlines(), st.integers(0, 2**32))
