"""What the tables of one rule may do that those of another would not."""

from collections.abc import Callable, Collection
from typing import NamedTuple, Protocol

from crosscert.contract.day import Row
from crosscert.contract.messages import Message
from crosscert.records.recorded_day import RecordedDay
from crosscert.records.table import Table

KindOf = Callable[[list[str]], type[Message] | None]


class Sieve(Protocol):
    """Tells the day's rows from those of other symbols."""

    def symbol(self, cells: list[str]) -> str: ...

    def leaves_out(self, symbol: str, cells: list[str]) -> bool: ...

    def kept(self, row: Row, symbol: str) -> None: ...


class Habits(NamedTuple):
    billing: Collection[type[Message]] = ()  # a table of these alone may begin on an earlier day
    untimed: Collection[type[Message]] = ()  # the rule gives them no time of day
    owned: Collection[type[Message]] = ()  # commands whose member may be left to their order
    sieve: Callable[[Table, RecordedDay, KindOf], Sieve] | None = None
