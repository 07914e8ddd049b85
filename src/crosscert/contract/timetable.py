"""When a rule makes things happen unasked, for an engine that reads the system clock."""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from crosscert.contract.conditions import Limits
from crosscert.contract.messages import Command


class Due(NamedTuple):
    """An instant at which something could fall due."""

    at: datetime
    decisive: bool = False  # more could happen than one routine message
    expected: bool = False  # by the day so far, silence would be a surprise


# The time on the clock when each type of event last came. It is kept up to date as a day goes on.
Seen = Mapping[str, datetime]


class Timetable(NamedTuple):
    # From the `reset` that begins a day. Each instant is drawn once the one before has passed.
    dues: Callable[[Command, Seen], Iterator[Due]]
    # A short lawful day on which something falls due, from its `reset` to its last `advance`.
    rehearsal: Callable[[Limits], list[Command]]
