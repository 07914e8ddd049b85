"""A scenario on New York time that opens with a reset, and days made of episodes.

The clock never goes back. A step that gives no time happens a second after the last command.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, timezone
from itertools import count
from random import Random
from typing import TYPE_CHECKING, TypeVar
from zoneinfo import ZoneInfo

from crosscert.contract.messages import Advance, Command
from crosscert.contract.words import clock
from crosscert.steps.play import BadStep, Play
from crosscert.steps.terms import Term
from crosscert.steps.vocabulary import Vocabulary

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

NEW_YORK = ZoneInfo("America/New_York")
OPENING = time(9, 45)  # of every reset
SECOND = timedelta(seconds=1)
MILLISECOND = timedelta(milliseconds=1)


def eastern(day: date, at: time = OPENING) -> datetime:
    """With a fixed offset, so that adding to it adds elapsed time."""
    local = datetime.combine(day, at, at.tzinfo or NEW_YORK).astimezone(NEW_YORK)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()))


def local_clock(at: datetime) -> str:
    return clock(at.astimezone(NEW_YORK))


class ClockedPlay(Play):
    usual_reset: Command  # sent unless the scenario's first step sends another

    def begin(self, reset: Command) -> None:
        if self.transcript.exchanges:
            raise BadStep("only the first step of a scenario can say how it opens")
        self.require(reset)

    @property
    def now(self) -> datetime:
        if not self.transcript.exchanges:
            self.begin(self.usual_reset)
        return super().now

    def when(self, at: time | None = None, day: date | None = None) -> datetime:
        now = self.now
        if at is None and day is None:
            return now + SECOND
        return eastern(day or now.date(), at or OPENING)


P = TypeVar("P", bound=ClockedPlay)


def clocked_vocabulary(play: type[P], terms: Mapping[str, Term]) -> Vocabulary[P]:
    vocabulary = Vocabulary(play, terms)
    vocabulary.step("the clock reaches {at:time}[ on {day:date}]")(_reach)
    return vocabulary


def _reach(play: ClockedPlay, at: time, day: date | None = None) -> None:
    play.require(Advance(play.when(at, day)))


class Draft:
    """A generated day being written. A subclass begins it with its reset."""

    def __init__(self, random: Random, reset: Command) -> None:
        self.random = random
        self.commands = [reset]
        self.now = reset.at
        self._numbers = count(1)

    def fresh_id(self, prefix: str) -> str:
        return f"{prefix}{next(self._numbers)}"

    def wait(self, least_ms: int, most_ms: int) -> datetime:
        self.now += self.random.randint(least_ms, most_ms) * MILLISECOND
        return self.now


D = TypeVar("D", bound=Draft)


def episodic(
    start: Callable[[Random], D], episodes: Sequence[Callable[[D], None]], length: int
) -> "SearchStrategy[list[Command]]":
    """Hypothesis chooses a day's episodes, and a seeded `Random` fills in their details."""
    from hypothesis import strategies as st  # slow to import

    def write(chosen: list[int], seed: int) -> list[Command]:
        # Hypothesis repeats its favourite seeds, so the choice is mixed in.
        draft = start(Random(f"{seed} {chosen}"))
        for index in chosen:
            episodes[index](draft)
        return draft.commands

    choices = st.lists(st.sampled_from(range(len(episodes))), min_size=length, max_size=length)
    return st.builds(write, choices, st.integers(0, 2**32))
