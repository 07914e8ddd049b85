"""Engines with a table of a fixed size. Each is lawful until a day outgrows it."""

from collections import Counter
from decimal import Decimal

from ..base import Command, Engine, Fill, Level, Order
from ..registry import fault

# A bid that is lost, or counted though it has gone, spoils whatever is made from the book.
LOST_BID = ("(b)(1)(B)", "(a)(2)", "(a)(1)", "(a)(4)", "(b)(3)", "(b)(4)")


class BookIsFull(Engine):
    size: int

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and len(self.buys) >= self.size


@fault("(b)(1)(B)")
class BookOf10000Orders(BookIsFull):
    """Refuses a bid while 10,000 stand."""

    size = 10_000


@fault("(b)(1)(B)", thorough=True)
class BookOf100000Orders(BookIsFull):
    """Refuses a bid while 100,000 stand."""

    size = 100_000


@fault(*LOST_BID)
class OldestOrderOverwritten(Engine):
    """Keeps bids in a ring of 8,192, and writes over the oldest."""

    def enter_buy(self, order: Order) -> None:
        if len(self.buys) == 8_192:
            del self.buys[next(iter(self.buys))]
        super().enter_buy(order)


class Tally(Engine):
    def forget(self) -> None:
        super().forget()
        self.tally: Counter[object] = Counter()


@fault("(b)(1)(B)")
class MemberLimitOf5000Orders(Tally):
    """Takes no more than 5,000 bids from one member."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and self.tally[command.member] >= 5_000

    def enter_buy(self, order: Order) -> None:
        self.tally[order.member] += 1
        super().enter_buy(order)


@fault("(b)(1)(B)")
class TableOf1024Members(Tally):
    """Refuses the bids of any member beyond the first 1,024."""

    def forbids(self, command: Command) -> bool:
        new = command.kind == "enter_buy" and command.member not in self.tally
        return new and len(self.tally) >= 1_024

    def enter_buy(self, order: Order) -> None:
        self.tally[order.member] += 1
        super().enter_buy(order)


@fault(*LOST_BID)
class QueueOf4096AtOnePrice(Tally):
    """Accepts a bid at a price where 4,096 wait, and loses it."""

    def enter_buy(self, order: Order) -> None:
        self.tally[order.price] += 1
        if self.tally[order.price] <= 4_096:
            super().enter_buy(order)


@fault(*LOST_BID)
class CancelsIgnoredAfter2000(Tally):
    """Accepts every cancel, and carries out only the first 2,000."""

    def cancel_buy(self, order: Order) -> None:
        self.tally["cancels"] += 1
        if self.tally["cancels"] <= 2_000:
            super().cancel_buy(order)


@fault("(a)(2)", "(b)(3)")
class SearchOf8192Levels(Engine):
    """Looks for the price among the best 8,192 levels only."""

    def levels(self) -> list[Level]:
        return super().levels()[:8_192]


@fault("(b)(4)", "(b)(5)", "(b)(3)")
class FillsStopAt4096(Engine):
    """Fills no more than 4,096 bids."""

    def allocate(self, queue: list[Order], quantity: int) -> list[Fill]:
        return super().allocate(queue, quantity)[:4_096]


@fault("(b)(5)")
class ClearingBatchOf10000(Engine):
    """Reports only the first 10,000 trades to the NSCC."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        super().report_trades(seller, fills[:10_000], price)


@fault("(b)(4)")
class ArrivalIn14Bits(Engine):
    """Ranks bids by a counter that wraps after 16,384."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (order.arrival % 2**14,)


@fault("(b)(4)", thorough=True)
class ArrivalIn16Bits(Engine):
    """Ranks bids by a counter that wraps after 65,536."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (order.arrival % 2**16,)


@fault("(b)(1)(C)")
class WatchesOnly1000Changes(Engine):
    """Keeps the first 1,000 prices of a final minute, and misses a move that comes later."""

    def price_moved(self) -> bool:
        del self.watched[1_000:]
        return super().price_moved()
