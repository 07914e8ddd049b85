"""The day's timetable: indicators, the halt check, extensions, the execution and the fee.

A day ends in exactly one of `execute` and `lapse`, and only `lapse` refunds the fee.
"""

from decimal import ROUND_HALF_UP, Decimal

from .book import PENNY, Fill, Order, Quote
from .entry import Entry
from .venue import MINUTE, SECOND, clock


class Engine(Entry):
    first_indicator = clock(16)
    fast_indicators_from = clock(16, 45)
    slow_interval = MINUTE
    fast_interval = 15 * SECOND
    halt_check = clock(16, 45)
    watch_length = MINUTE
    threshold = Decimal("0.01")
    extension_length = 2 * MINUTE
    most_extensions = 30
    first_tier = Decimal(10_000_000)
    first_rate = Decimal("0.02")
    second_rate = Decimal("0.015")
    fee_cap = Decimal(1_500_000)
    fee_unit = PENNY
    fee_rounding = ROUND_HALF_UP

    def forget(self) -> None:
        super().forget()
        self.eligible = False
        self.refunded = False
        # The price at the start of the final minute and after each change since; else empty.
        self.watched: list[Decimal | None] = []
        self.last_indicated: Quote | None = None

    def plan_day(self) -> None:
        self.schedule(self.halt_check, self.check_halt)
        self.schedule(self.first_indicator, self.indicator_due)
        self.plan_cross()

    # Indicators: (a)(1), (a)(2) and (b)(2)

    def indicator_due(self) -> None:
        if self.indicators_ended():
            return
        if self.should_indicate():
            self.indicate()
        self.schedule(self.now + self.indicator_interval(), self.indicator_due)

    def indicators_ended(self) -> bool:
        return self.over or self.cancelled

    def should_indicate(self) -> bool:
        return True

    def indicator_interval(self) -> int:
        return self.slow_interval if self.now < self.fast_indicators_from else self.fast_interval

    def indicated_quote(self) -> Quote:
        return self.quote()

    def side(self, quote: Quote) -> str | None:
        if quote.excess == 0:
            return None
        return "buy" if quote.excess > 0 else "sell"

    def indicate(self) -> None:
        quote = self.last_indicated = self.indicated_quote()
        self.emit(
            "indicator",
            price=None if quote.price is None else self.dollars(quote.price),
            paired=quote.paired,
            imbalance=abs(quote.excess),
            side=self.side(quote),
        )

    # Cancellation: (c)

    def withdraw(self) -> None:
        self.cancel_cross()

    def issuer_halted(self) -> bool:
        return self.underlying in self.halted

    def check_halt(self) -> None:
        if self.issuer_halted():
            self.cancel_cross()

    def cancel_cross(self) -> None:
        if not self.cancelled and not self.over:
            self.cancelled = True
            self.lapse()

    # Extensions: (b)(1)(C)

    def plan_cross(self) -> None:
        self.schedule(self.watch_start(), self.start_watching)
        self.schedule(self.cross_at, self.cross_due)

    def watch_start(self) -> int:
        return self.cross_at - self.watch_length

    def watched_price(self) -> Decimal | None:
        return self.quote().price

    def start_watching(self) -> None:
        self.watched = [self.watched_price()]

    def book_changed(self) -> None:
        super().book_changed()
        if self.watched:
            self.watched.append(self.watched_price())

    def price_moved(self) -> bool:
        if self.reading("change_measure") == "endpoints":
            return self.is_change(self.watched[0], self.watched[-1])
        return any(self.is_change(self.watched[0], price) for price in self.watched[1:])

    def is_change(self, start: Decimal | None, end: Decimal | None) -> bool:
        if start is None or end is None:
            return start != end and self.reading("missing_price") == "extends"
        return self.reaches_threshold(start, end)

    def reaches_threshold(self, start: Decimal, end: Decimal) -> bool:
        return abs(end - start) >= start * self.threshold

    def should_extend(self) -> bool:
        return self.extensions < self.most_extensions and self.price_moved()

    def next_cross_time(self) -> int:
        return self.cross_at + self.extension_length

    def extend(self) -> None:
        self.extensions += 1
        self.cross_at = self.next_cross_time()
        self.watched = []
        self.plan_cross()

    def cross_due(self) -> None:
        if self.cancelled:
            self.over = True
        elif self.should_extend():
            self.extend()
        else:
            self.close()

    # Execution: (b)(3), (b)(4) and (b)(5)

    def cross_quote(self) -> Quote:
        return self.quote()

    def close(self) -> None:
        self.over = True
        price, paired, _ = self.cross_quote()
        fills = [] if price is None else self.allocate(self.queue(price), paired)
        if self.eligible and self.sell and price is not None and fills:
            self.execute(self.sell, fills, price)
        else:
            self.lapse()

    def execute(self, sell: Order, fills: list[Fill], price: Decimal) -> None:
        total = sum(fill.quantity for fill in fills)
        for fill in fills:
            self.fill_buy(fill, price)
        self.fill_sell(Fill(sell, total), price)
        self.report_trades(sell.member, fills, price)
        self.print_cross(total, price)

    def fill_buy(self, fill: Fill, price: Decimal) -> None:
        self.send_fill(fill, price)

    def fill_sell(self, fill: Fill, price: Decimal) -> None:
        self.send_fill(fill, price)

    def send_fill(self, fill: Fill, price: Decimal) -> None:
        self.emit("fill", id=fill.order.id, quantity=fill.quantity, price=self.dollars(price))

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        for fill in fills:
            self.report(fill.order.member, seller, fill.quantity, price)

    def report(self, buyer: str, seller: str, quantity: int, price: Decimal) -> None:
        self.emit(
            "clearing_report",
            buyer=buyer,
            seller=seller,
            quantity=quantity,
            price=self.dollars(price),
        )

    def print_cross(self, quantity: int, price: Decimal) -> None:
        self.emit("cross_print", quantity=quantity, price=self.dollars(price))

    # The fee: (d)

    def tiered_fee(self, value: Decimal) -> Decimal:
        within = min(value, self.first_tier)
        return within * self.first_rate + (value - within) * self.second_rate

    def fee(self, value: Decimal) -> Decimal:
        return min(self.tiered_fee(value), self.fee_cap)

    def pay_fee(self, offering_value: Decimal) -> None:
        fee = self.fee(max(offering_value, Decimal(0))).quantize(self.fee_unit, self.fee_rounding)
        self.fee_paid = (self.fee_paid or 0) + fee
        self.eligible = True
        self.charge(self.issuer, fee)

    def charge(self, party: str, amount: Decimal) -> None:
        self.emit("fee_charged", party=party, amount=self.dollars(amount))

    def lapse(self) -> None:
        """The cross will not execute."""
        if self.fee_paid is not None and not self.refunded:
            self.refunded = True
            self.refund(self.issuer, self.fee_paid)

    def refund(self, party: str, amount: Decimal) -> None:
        self.emit("fee_refunded", party=party, amount=self.dollars(amount))
