"""Faults in who is filled when not every bid can be. The price is right in all of them."""

from array import array
from dataclasses import replace
from decimal import Decimal

from ..base import Command, Engine, Fill, Order, Refusal
from ..registry import fault


@fault("(b)(4)")
class ProRata(Engine):
    """Shares the offering among all bids at or above the price, in proportion to size."""

    def sharing(self, queue: list[Order]) -> list[Order]:
        return queue

    def allocate(self, queue: list[Order], quantity: int) -> list[Fill]:
        sharing = self.sharing(queue)
        fills = [Fill(order, order.quantity) for order in queue[: len(queue) - len(sharing)]]
        quantity -= sum(fill.quantity for fill in fills)
        demand = sum(order.quantity for order in sharing)
        for order in sharing:
            share = quantity * order.quantity // demand
            fills.append(Fill(order, share))
            quantity -= share
            demand -= order.quantity
        return [fill for fill in fills if fill.quantity]


@fault("(b)(4)")
class ProRataAtTheMargin(ProRata):
    """Fills better bids first, then shares the rest in proportion to size at the cross price."""

    def sharing(self, queue: list[Order]) -> list[Order]:
        return [order for order in queue if order.price == queue[-1].price]


@fault("(b)(4)")
class TimeAheadOfPrice(Engine):
    """Fills the bids at or above the price in order of arrival alone."""

    def queue(self, price: Decimal) -> list[Order]:
        return sorted(super().queue(price), key=self.time_priority)


@fault("(b)(4)")
class RanksOnSinglePrecision(Engine):
    """Sorts on a 32-bit float, so that high bids a penny apart rank by time alone."""

    def queue(self, price: Decimal) -> list[Order]:
        def rank(order: Order) -> tuple[float, int]:
            return -array("f", [float(order.price)])[0], order.arrival

        return sorted(super().queue(price), key=rank)


@fault("(b)(4)")
class LastInFirstFilled(Engine):
    """Fills the newest order at a price first."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (-order.arrival,)


@fault("(b)(4)")
class SizeAheadOfTime(Engine):
    """Fills the largest order at a price first."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (-order.quantity, order.arrival)


@fault("(b)(4)")
class NoTimeTieBreak(Engine):
    """Ranks the orders at a price by their ids, as text."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (order.id,)


@fault("(b)(4)")
class SameInstantRankedById(Engine):
    """Ranks orders that share a time stamp by their ids, as text, not as they were sent."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (order.at, order.id)


@fault("(b)(4)")
class PriorityLostAfterCancel(Engine):
    """Closes the gap that a cancelled order leaves with the newest order at its price."""

    def cancel_buy(self, order: Order) -> None:
        level = [o for o in self.buys.values() if o.price == order.price]
        newest = max(level, key=self.time_priority)
        self.buys[newest.id] = replace(newest, arrival=order.arrival)
        super().cancel_buy(order)


@fault("(b)(4)", "(b)(1)(B)")
class PriorityLostAfterRefusedModify(Engine):
    """Sends a buy order to the back of the queue when its modification is refused."""

    def perform(self, command: Command) -> Refusal | None:
        refusal = super().perform(command)
        if refusal is Refusal.BUY_MODIFY:
            self.buys[command.id] = replace(self.order(command), arrival=next(self.sequence))
        return refusal


@fault("(b)(4)")
class RepeatMemberKeepsFirstPlace(Engine):
    """Gives a member's later order the time priority of that member's first at the price."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        own = (o for o in self.buys.values() if (o.member, o.price) == (order.member, order.price))
        return (next(own).arrival, order.arrival)


@fault("(b)(4)")
class ExtensionOrdersJumpTheQueue(Engine):
    """Restarts its sequence at 5:00 p.m., so orders entered in an extension rank first."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        return (order.at < self.cross_time, order.arrival)


@fault("(b)(4)", "(b)(3)")
class NoPartialFills(Engine):
    """Passes over an order that it cannot fill whole."""

    def share(self, order: Order, left: int) -> int:
        return order.quantity if order.quantity <= left else 0


@fault("(b)(4)", "(b)(3)")
class PartialFillsInRoundLots(Engine):
    """Rounds a partial fill down to a multiple of 100."""

    def share(self, order: Order, left: int) -> int:
        return order.quantity if order.quantity <= left else left // 100 * 100


@fault("(b)(4)", "(b)(1)(A)")
class MarginalOrderOverfilled(Engine):
    """Fills the last order whole, and so sells more than was offered."""

    def share(self, order: Order, left: int) -> int:
        return order.quantity


@fault("(b)(4)", "(b)(3)")
class SelfTradePrevention(Engine):
    """Passes over bids from the member that entered the sell order, as other venues do."""

    def share(self, order: Order, left: int) -> int:
        return 0 if order.member == self.authorized_member else super().share(order, left)
