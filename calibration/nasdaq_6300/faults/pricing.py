"""Faults in finding the price.

Most reach the indicator and the cross alike; those that change `cross_quote` spare the indicator.
"""

from decimal import Decimal

from ..base import NOTHING, PENNY, Engine, Level, Order, Quote
from ..registry import fault


@fault("(b)(3)", "(a)(2)")
class LowestMaximizingPrice(Engine):
    """Takes the lowest bid, not the highest, among those that execute the most."""

    def clearing_level(self, levels: list[Level]) -> Level:
        return levels[-1]


@fault("(b)(3)", "(a)(2)")
class UndersubscribedClearsAtLimit(Engine):
    """Clears an undersubscribed offering at the issuer's limit, not at the lowest bid."""

    def clearing_level(self, levels: list[Level]) -> Level:
        level = super().clearing_level(levels)
        if self.covers(level.demand) or not (self.sell and self.sell.price):
            return level
        return level._replace(price=self.limit())


@fault("(b)(3)", "(a)(2)")
class MidpointPrice(Engine):
    """Takes the penny midway between the limit and the highest price that executes the most."""

    def clearing_level(self, levels: list[Level]) -> Level:
        level = super().clearing_level(levels)
        if not (self.sell and self.sell.price):
            return level
        return level._replace(price=((level.price + self.limit()) / 2).quantize(PENNY))


@fault("(b)(3)", "(a)(2)")
class ExactFillClearsOneLevelLow(Engine):
    """Looks for demand greater than the offering, so passes over a level that matches it."""

    def covers(self, demand: int) -> bool:
        return demand > self.offered()


@fault("(b)(3)", "(a)(2)")
class LeastImbalancePrice(Engine):
    """Takes the price with the least imbalance, even where a lower one executes more."""

    def clearing_level(self, levels: list[Level]) -> Level:
        return min(levels, key=lambda level: abs(level.demand - self.offered()))


@fault("(b)(3)", "(a)(2)")
class GreatestProceedsPrice(Engine):
    """Maximizes the dollars raised, not the quantity executed."""

    def clearing_level(self, levels: list[Level]) -> Level:
        return max(levels, key=lambda level: level.price * min(level.demand, self.offered()))


@fault("(b)(3)", "(a)(2)")
class BidAtLimitExcluded(Engine):
    """Pairs only bids above the issuer's limit, not those at it."""

    def meets_limit(self, price: Decimal) -> bool:
        return self.sell is not None and price > self.sell.price


@fault("(b)(3)", "(a)(2)", "(b)(1)(A)")
class LimitIgnored(Engine):
    """Sells below the issuer's limit."""

    def limit(self) -> Decimal:
        return PENNY


@fault("(b)(3)", "(a)(2)")
class PricesSortedAsText(Engine):
    """Sorts prices as text, so ranks $9.99 above $10.00."""

    def best_first(self, prices: list[Decimal]) -> list[Decimal]:
        return sorted(prices, key=self.dollars, reverse=True)


@fault("(b)(3)", "(a)(2)")
class OnlyTop100Levels(Engine):
    """Looks no deeper than the best 100 price levels."""

    def levels(self) -> list[Level]:
        return super().levels()[:100]


@fault("(b)(3)", "(a)(2)")
class LevelHoldsLastOrderOnly(Engine):
    """Overwrites the size of a price level with each order, where it should add to it."""

    def sizes(self) -> dict[Decimal, int]:
        return {order.price: order.quantity for order in self.bids()}


@fault("(b)(3)", "(a)(2)")
class EmptiedLevelStays(Engine):
    """Keeps a level whose orders were all cancelled, so an undersubscribed cross sinks to it."""

    def forget(self) -> None:
        super().forget()
        self.vacated: set[Decimal] = set()

    def cancel_buy(self, order: Order) -> None:
        super().cancel_buy(order)
        self.vacated.add(order.price)

    def sizes(self) -> dict[Decimal, int]:
        sizes = super().sizes()
        return dict.fromkeys(filter(self.meets_limit, self.vacated), 0) | sizes if sizes else {}


@fault("(b)(3)", "(a)(2)")
class DemandIn32Bits(Engine):
    """Adds up demand in an unsigned 32-bit integer, which wraps."""

    def levels(self) -> list[Level]:
        return [Level(price, demand % 2**32) for price, demand in super().levels()]


@fault("(b)(3)", "(a)(2)")
class FloatResidueLosesAPenny(Engine):
    """Truncates a floating-point price to cents, so $1.15 comes out as $1.14."""

    def clearing_level(self, levels: list[Level]) -> Level:
        level = super().clearing_level(levels)
        return level._replace(price=int(float(level.price) * 100) * PENNY)


@fault("(b)(3)", "(a)(2)", "(a)(4)")
class HaltPurgesBids(Engine):
    """Drops the resting buy orders when a halt in the issuer's stock is lifted."""

    def resume(self, symbol: str) -> None:
        if symbol == self.underlying and self.issuer_halted():
            self.buys.clear()
            self.book_changed()
        super().resume(symbol)


@fault("(b)(3)")
class AllOrNoneOffering(Engine):
    """Executes nothing unless the whole offering is sold."""

    def cross_quote(self) -> Quote:
        return self.quote() if self.quote().excess >= 0 else NOTHING


@fault("(b)(3)")
class CrossAtStaleIndicativePrice(Engine):
    """Crosses on the last indicator, missing whatever changed in the final 15 seconds."""

    def cross_quote(self) -> Quote:
        return self.last_indicated or NOTHING


@fault("(b)(3)")
class CrossAtFiveOClockPrice(Engine):
    """Fixes the price at 5:00 p.m. and keeps it however long the cross is extended."""

    def extend(self) -> None:
        if not self.extensions:
            self.first_quote = self.quote()
        super().extend()

    def cross_quote(self) -> Quote:
        return self.first_quote if self.extensions else self.quote()


@fault("(a)(2)", "(b)(3)")
class KeepsTheLastPriceOnATie(Engine):
    """Stays at the last price it published, if that pairs all and leaves no Imbalance either."""

    def forget(self) -> None:
        super().forget()
        self.published: Decimal | None = None

    def indicate(self) -> None:
        super().indicate()
        self.published = self.quote().price

    def work_out_quote(self) -> Quote:
        quote, last = super().work_out_quote(), self.published
        if last is None or quote.price is None or last > quote.price or last < self.limit():
            return quote
        demand = sum(order.quantity for order in self.bids() if order.price >= last)
        return quote._replace(price=last) if demand == self.offered() else quote
