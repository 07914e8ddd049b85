"""Nasdaq Rule 6300, put together."""

from functools import cache, partial
from typing import TYPE_CHECKING

from crosscert.contract.conditions import Conditions, Limits
from crosscert.contract.messages import Command
from crosscert.contract.nasdaq_6300 import CODEC, venue_zone
from crosscert.contract.rule import Readings
from crosscert.judges.nasdaq_6300 import judge
from crosscert.judges.nasdaq_6300.harm import harm
from crosscert.reference_engine.nasdaq_6300.cross import EviEngine
from crosscert.reports.nasdaq_6300_charts import charts
from crosscert.rulebooks.nasdaq_6300_limits import fit
from crosscert.rulebooks.nasdaq_6300_timetable import TIMETABLE
from crosscert.rulebooks.rulebook import Days, Rulebook, built_in_features

# Importing these fills the vocabulary.
from crosscert.steps.nasdaq_6300 import books, commands, executions, fees, indicators  # noqa: F401
from crosscert.steps.nasdaq_6300.generated import cite
from crosscert.steps.nasdaq_6300.play import vocabulary

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def _strategy(readings: Readings, limits: Limits) -> "SearchStrategy[list[Command]]":
    from crosscert.days.nasdaq_6300 import days

    return days(readings, limits)


def _write(readings: Readings, seed: int, index: int, limits: Limits) -> list[Command]:
    from crosscert.days.nasdaq_6300 import write_day

    return write_day(readings, seed, index, limits)


@cache
def _rulebook(conditions: Conditions) -> Rulebook:
    return Rulebook(
        name="nasdaq-6300",
        features=built_in_features("nasdaq_6300"),
        codec=CODEC,
        engine=EviEngine,
        vocabulary=vocabulary,
        judge=partial(judge, conditions=conditions),
        days=Days(
            strategy=partial(_strategy, limits=conditions.limits),
            write=partial(_write, limits=conditions.limits),
            narrate=commands.narrate,
            cite=cite,
            count=400,
        ),
        charts=partial(charts, conditions=conditions),
        harm=partial(harm, conditions=conditions),
        zone=lambda day, readings: venue_zone(day, readings["time_zone"]),
        fit=fit,
        timetable=TIMETABLE,
        conditions=conditions,
        remake=_rulebook,
    )


RULEBOOK = _rulebook(Conditions())
