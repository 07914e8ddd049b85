"""Generated trading days.

An outline gives the shape of a day, and dice fill in its details. No command is placed on an open
point. The reference engine is consulted only to aim orders at the price; what is owed is for the
judge to say.
"""

from typing import TYPE_CHECKING

from crosscert.contract.conditions import Limits
from crosscert.contract.messages import Command
from crosscert.contract.rule import Readings
from crosscert.days.dice import Dice
from crosscert.days.nasdaq_6300.daytime import daytime
from crosscert.days.nasdaq_6300.draft import Draft
from crosscert.days.nasdaq_6300.endgame import endgame
from crosscert.days.nasdaq_6300.outline import Outline, draw_outline

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def write_day(readings: Readings, seed: int, index: int, limits: Limits) -> list[Command]:
    dice = Dice(f"{seed} {index}")
    return _write(draw_outline(dice.choice), readings, dice)


def days(readings: Readings, limits: Limits) -> "SearchStrategy[list[Command]]":
    from hypothesis import strategies as st  # slow to import

    @st.composite
    def day(draw: st.DrawFn) -> list[Command]:
        outline = draw_outline(lambda choices: choices[draw(st.integers(0, len(choices) - 1))])
        # Hypothesis repeats its favourite seeds, so the outline is mixed in.
        return _write(outline, readings, Dice(f"{draw(st.integers(0, 2**32))} {outline}"))

    return day()


def _write(outline: Outline, readings: Readings, dice: Dice) -> list[Command]:
    draft = Draft(outline, readings, dice)
    daytime(draft)
    endgame(draft)
    return draft.commands
