"""Rule 6300, under the default readings, by an engine that reads the wall clock.

It never looks at a request's `at`: the kit sets the clock that `datetime.now()` reads.

    crosscert certify --engine examples.wall_clock:Engine     # conformant
    crosscert certify --engine examples.wall_clock:Planted    # one violation, in (b)(1)(C)
"""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")
PENNY = Decimal("0.01")
MINUTE = timedelta(minutes=1)


@dataclass
class Order:
    id: str
    member: str
    quantity: int
    price: Decimal | None


def read_order(request):
    """None unless its quantity and price, if it has one, make sense."""
    price = None if request.get("price") is None else Decimal(request["price"])
    if request["quantity"] <= 0 or (price is not None and (price <= 0 or price % PENNY)):
        return None
    return Order(request["id"], request["member"], request["quantity"], price)


class Engine:
    def handle(self, request):
        if request["type"] == "hello":
            return {"protocol": 1, "name": f"wall-clock {type(self).__name__}", "version": "1.0"}
        self.now, self.events = datetime.now(NEW_YORK), []
        if request["type"] != "reset":
            self.catch_up()
        accepted = getattr(self, request["type"])(request)
        return {"accepted": accepted, "events": self.events}

    def today(self, hour, minute=0):
        return self.now.replace(hour=hour, minute=minute, second=0, microsecond=0)

    def emit(self, type, at, **fields):
        self.events.append({"type": type, "at": at, **fields})

    # The commands. Each returns whether it was accepted.

    def reset(self, request):
        self.day = request
        self.fee, self.sell, self.bids, self.ids = None, None, {}, set()
        self.halted, self.over = False, False
        self.tick, self.close, self.extensions = self.today(16), self.today(17), 0
        return True

    def advance(self, request):
        return True

    def halt(self, request):
        self.halted |= request["symbol"] == self.day["underlying"]
        return True

    def resume(self, request):
        self.halted &= request["symbol"] != self.day["underlying"]
        return True

    def pay_fee(self, request):
        value = Decimal(request["offering_value"])
        if self.fee is not None or self.over or value <= 0:
            return False
        first_tier = min(value, Decimal(10_000_000))
        fee = first_tier * Decimal("0.02") + (value - first_tier) * Decimal("0.015")
        self.fee = min(fee, Decimal(1_500_000)).quantize(PENNY)
        self.emit("fee_charged", self.now, party=self.day["issuer"], amount=self.fee)
        return True

    def withdraw(self, request):
        if self.over or self.now >= self.today(16, 45):
            return False
        self.end_with_refund(self.now)
        return True

    def enter_sell(self, request):
        order = read_order(request)
        if not order or self.sell or order.id in self.ids or not self.may_sell(order.member):
            return False
        self.sell = order
        self.ids.add(order.id)
        return True

    def enter_buy(self, request):
        order = read_order(request)
        in_time = self.today(8) <= self.now and not self.over
        if not order or order.price is None or order.id in self.ids or not in_time:
            return False
        self.bids[order.id] = order
        self.ids.add(order.id)
        return True

    def modify(self, request):
        order = read_order(request)
        if not (order and self.sell and order.id == self.sell.id and self.may_sell(order.member)):
            return False
        self.sell = order
        return True

    def cancel(self, request):
        if self.sell and request["id"] == self.sell.id and self.may_sell(request["member"]):
            self.sell = None
            return True
        bid = self.bids.get(request["id"])
        if not bid or bid.member != request["member"] or self.extensions >= 10 or self.over:
            return False
        del self.bids[bid.id]
        return True

    def may_sell(self, member):
        authorized = member == self.day["authorized_member"]
        return authorized and self.fee is not None and self.now <= self.today(16)

    # What happens as time passes.

    def catch_up(self):
        price, fills = self.match() if self.tick <= self.now and not self.over else (None, [])
        while not self.over and self.tick <= self.now:
            if self.tick == self.today(16, 45) and self.halted:
                self.end_with_refund(self.tick)
            elif self.tick == self.close and not self.extend(price):
                self.execute(price, fills)
            else:
                if self.tick == self.close - MINUTE:
                    self.baseline = price
                self.indicate(price, fills)
                self.tick += MINUTE if self.tick < self.today(16, 45) else MINUTE / 4

    def extend(self, price):
        if None in (price, self.baseline) or self.extensions == 30:
            return False
        if not self.is_large(abs(price - self.baseline) / self.baseline):
            return False
        self.extensions += 1
        self.close += 2 * MINUTE
        return True

    def is_large(self, change):
        return change >= Decimal("0.01")

    def match(self):
        """The price, and each bid's share, if the cross were to execute now."""
        if self.sell is None:
            return None, []
        price, fills, left = None, [], self.sell.quantity
        for bid in sorted(self.bids.values(), key=lambda bid: -bid.price):
            if left and bid.price >= (self.sell.price or 0):
                price = bid.price
                fills.append((bid, min(bid.quantity, left)))
                left -= fills[-1][1]
        return price, fills

    def indicate(self, price, fills):
        surplus = 0
        if fills:
            interest = sum(bid.quantity for bid in self.bids.values() if bid.price >= price)
            surplus = interest - self.sell.quantity
        side = "buy" if surplus > 0 else "sell" if surplus < 0 else None
        paired = sum(share for _, share in fills)
        self.emit(
            "indicator", self.tick, price=price, paired=paired, imbalance=abs(surplus), side=side
        )

    def execute(self, price, fills):
        if not fills:
            self.end_with_refund(self.tick)
            return
        self.over = True
        for bid, share in fills:
            trade = {"quantity": share, "price": price}
            self.emit("fill", self.tick, id=bid.id, **trade)
            self.emit("fill", self.tick, id=self.sell.id, **trade)
            self.emit(
                "clearing_report", self.tick, buyer=bid.member, seller=self.sell.member, **trade
            )
            self.emit("cross_print", self.tick, **trade)

    def end_with_refund(self, at):
        self.over = True
        if self.fee is not None:
            self.emit("fee_refunded", at, party=self.day["issuer"], amount=self.fee)


class Planted(Engine):
    """The rule says "1 percent or more"."""

    def is_large(self, change):
        return change > Decimal("0.01")
