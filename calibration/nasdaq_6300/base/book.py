"""The orders, the price at which they pair, and who is filled.

The quote is worked out once per state of the book: whatever changes an order calls `book_changed`.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from .venue import Venue

PENNY = Decimal("0.01")


@dataclass(frozen=True)
class Order:
    id: str
    member: str
    quantity: int
    # Zero on a sell order that has no limit.
    price: Decimal
    at: int
    arrival: int


class Level(NamedTuple):
    price: Decimal
    # Buy interest at this price or above.
    demand: int


class Quote(NamedTuple):
    price: Decimal | None
    paired: int
    # Demand less the offered quantity: positive on the buy side, negative on the sell side.
    excess: int


class Fill(NamedTuple):
    order: Order
    quantity: int


NOTHING = Quote(None, 0, 0)


class Book(Venue):
    def forget(self) -> None:
        super().forget()
        self.sell: Order | None = None
        self.buys: dict[str, Order] = {}
        self.known_quote: Quote | None = None

    def book_changed(self) -> None:
        self.known_quote = None

    def offered(self) -> int:
        return self.sell.quantity if self.sell else 0

    def limit(self) -> Decimal:
        return max(self.sell.price, PENNY) if self.sell else PENNY

    def meets_limit(self, price: Decimal) -> bool:
        return price >= self.limit()

    def bids(self) -> list[Order]:
        """The buy orders that could pair, in order of arrival."""
        return [o for o in self.buys.values() if o.quantity > 0 and self.meets_limit(o.price)]

    def best_bid(self) -> Decimal | None:
        return max((order.price for order in self.bids()), default=None)

    # The price: (a)(2)(A) and (b)(3)

    def sizes(self) -> dict[Decimal, int]:
        sizes: dict[Decimal, int] = {}
        for order in self.bids():
            sizes[order.price] = sizes.get(order.price, 0) + order.quantity
        return sizes

    def best_first(self, prices: list[Decimal]) -> list[Decimal]:
        return sorted(prices, reverse=True)

    def levels(self) -> list[Level]:
        sizes = self.sizes()
        levels, demand = [], 0
        for price in self.best_first(list(sizes)):
            demand += sizes[price]
            levels.append(Level(price, demand))
        return levels

    def covers(self, demand: int) -> bool:
        return demand >= self.offered()

    def clearing_level(self, levels: list[Level]) -> Level:
        """The highest price that sells everything, or else the lowest bid, which sells the most."""
        return next((level for level in levels if self.covers(level.demand)), levels[-1])

    def work_out_quote(self) -> Quote:
        levels, offered = self.levels(), self.offered()
        if not levels or offered <= 0:
            return NOTHING
        price, demand = self.clearing_level(levels)
        return Quote(price, min(demand, offered), demand - offered)

    def quote(self) -> Quote:
        if self.known_quote is None:
            self.known_quote = self.work_out_quote()
        return self.known_quote

    # The allocation: (b)(4)

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (order.arrival,)

    def queue(self, price: Decimal) -> list[Order]:
        willing = [order for order in self.bids() if order.price >= price]
        return sorted(willing, key=lambda order: (-order.price, self.time_priority(order)))

    def share(self, order: Order, left: int) -> int:
        return min(order.quantity, left)

    def allocate(self, queue: list[Order], quantity: int) -> list[Fill]:
        fills = []
        for order in queue:
            if quantity > 0 and (share := self.share(order, quantity)):
                fills.append(Fill(order, share))
                quantity -= share
        return fills
