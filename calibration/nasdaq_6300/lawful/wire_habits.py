"""Engines that do as the base engine does, but put it on the wire in another lawful way.

Overrides defer to `super()`, so that they can be combined.
"""

from collections import Counter
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial
from itertools import groupby
from random import Random

from ..base import SECOND, Engine, Fill, Message, clock
from ..base.venue import DEFAULT_READINGS
from ..registry import lawful

END_OF_DAY = clock(24) - 1


@lawful
class AnswersInUtc(Engine):
    """Stamps its events in UTC, with a Z."""

    def stamp(self, at: int) -> str:
        instant = datetime.fromisoformat(super().stamp(at)).astimezone(UTC)
        return instant.isoformat(timespec="milliseconds").replace("+00:00", "Z")


@lawful
class TrailingZeros(Engine):
    """Writes prices and money to four places."""

    def dollars(self, amount: Decimal) -> str:
        return f"{amount:.4f}"


@lawful
class NoTrailingZeros(Engine):
    """Writes $10.00 as "10" and $10.50 as "10.5"."""

    def dollars(self, amount: Decimal) -> str:
        return f"{amount.normalize():f}"


@lawful
class LeavesOutWhatItMay(Engine):
    """Leaves out null fields, the reason for a refusal, and readings that are the default."""

    def hello(self) -> Message:
        chosen = dict(self.declared.items() - DEFAULT_READINGS.items())
        return {**super().hello(), "readings": dict(sorted(chosen.items()))}

    def reply(self, reason: str | None) -> Message:
        return {key: value for key, value in super().reply(reason).items() if key != "reason"}

    def emit(self, kind: str, **fields: object) -> None:
        super().emit(kind, **{key: value for key, value in fields.items() if value is not None})


@lawful
class AddsUnknownFields(Engine):
    """Adds fields of its own to every reply and event."""

    def handle(self, request: Message) -> Message:
        return {**super().handle(request), "gateway": {"port": 7, "flags": [None, True]}}

    def emit(self, kind: str, **fields: object) -> None:
        super().emit(kind, **fields, symbol=self.symbol, feed_sequence=next(self.sequence))


@lawful
class SendsNotices(Engine):
    """Announces the day, each extension and each cancellation, in text that looks like markup."""

    def plan_day(self) -> None:
        super().plan_day()
        self.emit("notice", text=f"<b>{self.symbol}</b> [red]scheduled[/red] & open \N{CHECK MARK}")

    def extend(self) -> None:
        super().extend()
        self.emit("notice", text=f"=extension {self.extensions}")

    def cancel_cross(self) -> None:
        super().cancel_cross()
        self.emit("notice", text='cross "cancelled"\nno execution')


@lawful
class SplitsEvents(Engine):
    """Sends each fill, clearing report and print in two parts."""

    def send_fill(self, fill: Fill, price: Decimal) -> None:
        for part in _halves(fill.quantity):
            super().send_fill(Fill(fill.order, part), price)

    def report(self, buyer: str, seller: str, quantity: int, price: Decimal) -> None:
        for part in _halves(quantity):
            super().report(buyer, seller, part, price)

    def print_cross(self, quantity: int, price: Decimal) -> None:
        for part in _halves(quantity):
            super().print_cross(part, price)


@lawful
class NetsReportsPerBuyer(Engine):
    """Sends one clearing report for all of a member's fills."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        bought: Counter[str] = Counter()
        for order, quantity in fills:
            bought[order.member] += quantity
        for buyer, quantity in sorted(bought.items()):
            self.report(buyer, seller, quantity, price)


@lawful
class ShufflesEvents(Engine):
    """Sends the events of one instant in an arbitrary, but repeatable, order."""

    def reply(self, reason: str | None) -> Message:
        instants = [list(group) for _, group in groupby(self.events, lambda event: event["at"])]
        for events in instants:
            if len(events) > 1:
                Random(self.now).shuffle(events)
        self.events = [event for events in instants for event in events]
        return super().reply(reason)


@lawful
class RefundsAtEndOfDay(Engine):
    """Refunds the fee in the last millisecond of the day."""

    def refund(self, party: str, amount: Decimal) -> None:
        self.schedule(END_OF_DAY, partial(super().refund, party, amount))


@lawful
class ReportsInTheEvening(Engine):
    """Reports to the NSCC at 9:00 p.m., which is the next day in UTC."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        self.schedule(clock(21), partial(super().report_trades, seller, fills, price))


@lawful
class PrintsLate(Engine):
    """Prints the cross 90 seconds after it executes."""

    def print_cross(self, quantity: int, price: Decimal) -> None:
        self.schedule(self.now + 90 * SECOND, partial(super().print_cross, quantity, price))


def _halves(quantity: int) -> list[int]:
    return [part for part in (quantity // 2, quantity - quantity // 2) if part]
