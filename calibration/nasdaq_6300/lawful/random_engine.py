"""A lawful engine that goes its own way on every open point at once, and another way each day."""

from bisect import bisect_left, insort
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import partial
from itertools import groupby, pairwise
from operator import itemgetter
from random import Random

import msgspec

from ..base import (
    MINUTE,
    NOTHING,
    Command,
    Engine,
    Fill,
    Level,
    Message,
    Order,
    Quote,
    Refusal,
    clock,
)
from ..registry import lawful
from .choices import END_OF_DAY, choose

ORDERS = ("enter_", "modify", "cancel")
MANNERS = {
    Refusal.REUSED_ID: "reused_id",
    Refusal.UNKNOWN_ID: "unknown_id",
    Refusal.NOT_POSITIVE: "not_positive",
    Refusal.NOT_OWNER: "not_owner",
}


class Chooser(Engine):
    """Draws the day's choices at each `reset`."""

    def __init__(
        self, readings: Mapping[str, str] | None = None, seed: int = 0, *, declares: bool = True
    ) -> None:
        self.random, self.declares = Random(seed), declares
        super().__init__(readings)

    def respond(self, line: bytes) -> bytes:
        return msgspec.json.encode(self.handle(msgspec.json.decode(line)))

    def hello(self) -> Message:
        return super().hello() | ({} if self.declares else {"readings": {}})

    def forget(self) -> None:
        super().forget()
        self.chosen = choose(self.random)
        self.executed = False

    def execute(self, sell: Order, fills: list[Fill], price: Decimal) -> None:
        self.executed = True
        super().execute(sell, fills, price)


class Levels(Chooser):
    """No choice: the base engine's quote, found without reading a great book again each time."""

    def forget(self) -> None:
        super().forget()
        self.size_at: Counter[Decimal] = Counter()
        self.prices: list[Decimal] = []

    def enter_buy(self, order: Order) -> None:
        if order.id in self.buys:
            self.cancel_buy(self.buys[order.id])
        super().enter_buy(order)
        if order.price not in self.size_at:
            insort(self.prices, order.price)
        self.size_at[order.price] += max(order.quantity, 0)

    def cancel_buy(self, order: Order) -> None:
        super().cancel_buy(order)
        self.size_at[order.price] -= max(order.quantity, 0)
        if not self.size_at[order.price] and order.quantity > 0:
            del self.size_at[order.price], self.prices[bisect_left(self.prices, order.price)]

    def levels(self) -> list[Level]:
        """Only the one that `clearing_level` would pick."""
        limit, offered, sizes = self.limit(), self.offered(), self.size_at
        lowest, demand = None, 0
        for price in reversed(self.prices):
            if price < limit or (demand and demand >= offered):
                break
            if size := sizes[price]:
                lowest, demand = price, demand + size
        return [] if lowest is None else [Level(lowest, demand)]


class Instants(Chooser):
    """The last fraction of a second, the start of a final minute, and 4:45:00.000 p.m."""

    def forget(self) -> None:
        super().forget()
        self.buys_close_before_cross = self.chosen["last_buy"]
        self.watch_length = MINUTE - self.chosen["starts_after_commands"]

    def check_halt(self) -> None:
        before, way = self.issuer_halted(), self.chosen["halted_if"]
        if before and way in ("before", "either"):
            self.cancel_cross()
        elif way != "before" and (before or way != "both"):
            self.schedule(self.now + 1, super().check_halt)


class Indicators(Chooser):
    """Indicators with no cross in view, and those with no price."""

    def plan_day(self) -> None:
        super().plan_day()
        for _ in range(self.chosen["off_schedule"]):
            self.schedule(self.random.randrange(self.now + 1, END_OF_DAY), self.chatter)

    def idleness(self) -> str | None:
        if self.executed:
            return None
        if self.cancelled or self.over:
            return "when_cancelled" if self.cancelled else "when_passed"
        if self.sell is None:
            return "without_sell"
        return None if self.eligible else "when_unpaid"

    def indicators_ended(self) -> bool:
        until = END_OF_DAY if self.chosen["until_midnight"] else self.chosen["idle_until"]
        return self.executed or ((self.over or self.cancelled) and self.now > until)

    def should_indicate(self) -> bool:
        if self.idleness() is None:
            return True
        self.chatter()
        return False

    def chatter(self) -> None:
        idleness = self.idleness()
        often = "never" if idleness is None else self.chosen[idleness]
        if often == "always" or (often == "at random" and self.random.random() < 0.5):
            self.indicate()

    def close(self) -> None:
        if self.idleness() is None:
            for _ in range(self.chosen["at_execution"]):
                self.indicate()
        super().close()

    def indicated_quote(self) -> Quote:
        shows = self.chosen["idle_shows"] if self.idleness() else "the book"
        if shows == "the book":
            return self.quote()
        return (shows == "the last" and self.last_indicated) or NOTHING

    def emit(self, kind: str, **fields: object) -> None:
        if kind == "indicator" and fields["price"] is None:
            fields["imbalance"], fields["side"] = self.empty_imbalance()
        super().emit(kind, **fields)

    def empty_imbalance(self) -> tuple[int | None, str | None]:
        match self.chosen["empty"]:
            case "left out":
                return None, None
            case "a side":
                return 0, "sell"
            case "offer":
                return max(self.offered(), 0), "sell"
            case "bids":
                return len(self.buys), "buy"
            case "anything":
                return self.random.getrandbits(52), self.random.choice(("buy", "sell", None))
        return 0, None


class Paperwork(Chooser):
    """When reports go out, in how many pieces and in what order."""

    def forget(self) -> None:
        super().forget()
        self.fee_rounding = self.chosen["rounding"]

    def plan_day(self) -> None:
        super().plan_day()
        if self.chosen["refunds_without_sell"]:
            self.schedule(self.sell_entry_deadline + 1, lambda: self.sell or self.lapse())

    def later(self, choice: str, action: Callable[[], None]) -> None:
        delay = self.chosen[choice]
        if delay == "at random":
            delay = self.random.randrange(END_OF_DAY - self.now + 1)
        at = min(self.now + delay, END_OF_DAY)
        if at > self.now:
            self.schedule(at, action)
        else:
            action()

    def pieces(self, quantity: int) -> Iterator[int]:
        # A great book's replies would pass the protocol's limit on size.
        count = min(self.chosen["pieces"] if len(self.buys) < 100 else 1, quantity)
        cuts = sorted(self.random.sample(range(1, quantity), count - 1)) if count > 1 else ()
        return (end - start for start, end in pairwise((0, *cuts, quantity)))

    def send_fill(self, fill: Fill, price: Decimal) -> None:
        for piece in self.pieces(fill.quantity):
            super().send_fill(Fill(fill.order, piece), price)

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        if not self.chosen["netted"]:
            return super().report_trades(seller, fills, price)
        bought: Counter[str] = Counter()
        for order, quantity in fills:
            bought[order.member] += quantity
        for buyer, quantity in bought.items():
            self.report(buyer, seller, quantity, price)
        return None

    def report(self, buyer: str, seller: str, quantity: int, price: Decimal) -> None:
        for piece in self.pieces(quantity):
            self.later("clearing_delay", partial(super().report, buyer, seller, piece, price))

    def print_cross(self, quantity: int, price: Decimal) -> None:
        for piece in self.pieces(quantity):
            self.later("print_delay", partial(super().print_cross, piece, price))

    def refund(self, party: str, amount: Decimal) -> None:
        self.later("refund_delay", partial(super().refund, party, amount))

    def reply(self, reason: str | None) -> Message:
        order = self.chosen["event_order"]
        if order != "kept" and len(self.events) > 1:
            instants = [list(group) for _, group in groupby(self.events, itemgetter("at"))]
            for events in instants:
                if len(events) > 1:
                    events.reverse() if order == "reversed" else self.random.shuffle(events)
            self.events = [event for events in instants for event in events]
        return super().reply(reason)


class Answers(Chooser):
    """Commands that may be taken or refused. One that is taken may be left without effect."""

    def forget(self) -> None:
        super().forget()
        self.had_sell = self.withdrawn = self.offered_fee = False

    def perform(self, command: Command) -> Refusal | None:
        kind = command.kind
        if kind == "pay_fee":
            return self.take_payment(command)
        if kind == "withdraw" and self.withdrawn:
            return self.answer_by("second_withdrawal")
        if kind == "cancel_buy" and self.executed:
            return self.answer_by("late_cancel")
        if not kind.startswith(ORDERS):
            refusal = super().perform(command)
            self.withdrawn |= kind == "withdraw" and refusal is None
            return refusal
        way = self.idle_way(command)
        if way == "at random":
            way = self.random.choice(("refuse", "accept"))
        if way != "as usual":
            return None if way == "accept" else Refusal.HOUSE_RULE
        return self.take_order(command)

    def answer_by(self, choice: str) -> Refusal | None:
        return None if self.chosen[choice] else Refusal.HOUSE_RULE

    def idle_way(self, command: Command) -> str:
        if self.cancelled:
            return str(self.chosen["cancelled_orders"])
        if self.over and not self.executed:
            return str(self.chosen["passed_orders"])
        # A late sell order is out of time, whatever else is open.
        late = self.now > self.sell_entry_deadline and command.kind != "enter_sell"
        return str(self.chosen["no_sell_orders"]) if late and self.sell is None else "as usual"

    def take_order(self, command: Command) -> Refusal | None:
        refusals = self.refusals(command)
        ways = [self.chosen[MANNERS[each]] if each in MANNERS else "refuse" for each in refusals]
        if "refuse" in ways:
            return refusals[ways.index("refuse")]
        if "ignore" not in ways:
            self.apply(command)
            self.had_sell |= command.kind == "enter_sell"
        return None

    def forbids(self, command: Command) -> bool:
        kind, chosen = command.kind, self.chosen
        if not kind.startswith(ORDERS):
            return False
        unpaid = {"enter_buy": "unpaid_buy", "enter_sell": "unpaid_sell"}.get(kind, "unpaid_change")
        if not (self.eligible or chosen[unpaid]):
            return True
        return kind == "enter_sell" and (
            (self.now < self.buys_open and not chosen["early_sell"])
            or (self.had_sell and not chosen["replacement_sell"])
        )

    def take_payment(self, command: Command) -> Refusal | None:
        if self.offered_fee:
            way = self.chosen["second_payment"]
        elif command.offering_value <= 0:
            way = self.chosen["worthless_payment"]
        elif self.had_sell or self.cancelled or self.now > clock(16):
            way = self.chosen["late_payment"]
        else:
            way = "charge"
        if way == "refuse" or self.executed:
            return Refusal.HOUSE_RULE
        self.offered_fee = True
        if way != "ignore":
            self.pay_fee(command.offering_value)
            self.eligible = way == "charge"
        return None


@lawful
class RandomChoices(Levels, Instants, Indicators, Paperwork, Answers):
    """Takes each open point's choices at random and to their extremes, all combined."""
