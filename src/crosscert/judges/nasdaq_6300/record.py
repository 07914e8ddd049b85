"""A day's rows sorted by kind, and a theory of how the implementation ran that day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import Enum
from typing import TypeVar, cast

from crosscert.contract.day import Row
from crosscert.contract.errors import UsageError
from crosscert.contract.messages import Command, Message
from crosscert.contract.nasdaq_6300 import FeeCharged, FeeRefunded, Fill, Indicator, Reset
from crosscert.contract.rule import Readings

M = TypeVar("M", bound=Message)


class Habit(Enum):
    """What other venues do with buy orders, to the loss of some that should have stayed."""

    REPLACE = "a member's new bid replaced its earlier ones"
    MASS_CANCEL = "a cancel removed all of its member's bids"
    CANCEL_BY_PRICE = "a cancel removed the first bid at its price"
    CANCEL_REPLACE = "a refused modification cancelled the bid"


@dataclass(frozen=True)
class Theory:
    """The rule as read, or one departure from it that might account for a day."""

    readings: Readings
    exact_percent_extends: bool = True
    cancel_lock: int = 10
    # Rows, by number, that were refused but applied, or accepted but ignored.
    belied: frozenset[int] = frozenset()
    # The row of a halt that the implementation took for a cancellation.
    cancelling_halt: int | None = None
    habit: Habit | None = None


class Record:
    def __init__(self, rows: Sequence[Row]) -> None:
        self.commands: list[Row] = []
        self._by_kind: dict[type[Message], list[Row]] = defaultdict(list)
        for row in rows:
            message = row.message
            if isinstance(message, Command):
                self.commands.append(row)
            elif _is_nothing(message):
                continue
            self._by_kind[type(message)].append(row)
        self.scheduled = self._the_reset()
        self.last = max(reversed(rows), key=lambda row: row.message.at)
        self.end = self.last.message.at
        self.first_fill = min(self.rows(Fill), key=lambda row: row.message.at, default=None)
        self.executed_at = self.first_fill.message.at if self.first_fill else None
        self.indicators = {event.at: event for event in self.messages(Indicator)}
        self.last_indicator_at = max(self.indicators, default=self.scheduled.at)

    def rows(self, kind: type[Message]) -> list[Row]:
        return self._by_kind[kind]

    def messages(self, kind: type[M]) -> Iterator[M]:
        return (cast(M, row.message) for row in self.rows(kind))

    def each(self, kind: type[M]) -> Iterator[tuple[Row, M]]:
        return zip(self.rows(kind), self.messages(kind), strict=True)

    def command_from(self, at: datetime) -> Row:
        """Where something due at `at` should have shown, to point at when it is missing."""
        return next((row for row in self.commands if row.message.at >= at), self.last)

    def _the_reset(self) -> Reset:
        resets = self.rows(Reset)
        if not resets or resets[0] is not self.commands[0]:
            raise UsageError(
                "the day does not begin with a `reset` command",
                "It names the symbol, the issuer, the underlying stock and the authorized member.",
            )
        if len(resets) > 1:
            raise UsageError(
                f"row {resets[1].number} begins a second day", "Give each day a file of its own."
            )
        return cast(Reset, resets[0].message)


def _is_nothing(event: Message) -> bool:
    if isinstance(event, Fill):
        return not event.quantity
    return isinstance(event, FeeCharged | FeeRefunded) and not Decimal(event.amount)
