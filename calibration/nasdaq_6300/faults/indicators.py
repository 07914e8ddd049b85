"""Faults in when the Order Imbalance Indicator goes out and in what it says."""

from decimal import Decimal

from ..base import NOTHING, SECOND, Command, Engine, Fill, Order, Quote, clock
from ..registry import fault


@fault("(b)(2)")
class FirstIndicatorAMinuteLate(Engine):
    """Waits one interval before the first indicator, so sends none at 4:00 p.m."""

    first_indicator = clock(16, 1)


@fault("(b)(2)")
class IndicatorsStartEarly(Engine):
    """Starts the indicators at 3:50 p.m., as the Closing Cross did."""

    first_indicator = clock(15, 50)


@fault("(b)(2)")
class FastIndicatorsAMinuteLate(Engine):
    """Changes to 15 seconds at 4:46 p.m."""

    fast_indicators_from = clock(16, 46)


@fault("(b)(2)")
class IndicatorsEveryFiveSeconds(Engine):
    """Sends an indicator every 5 seconds from 4:45 p.m., as other crosses did."""

    fast_interval = 5 * SECOND


@fault("(b)(2)")
class IndicatorsDrift(Engine):
    """Loses a millisecond between one 15-second indicator and the next."""

    fast_interval = 15 * SECOND + 1


@fault("(b)(2)")
class IndicatorsStopAtFive(Engine):
    """Sends no indicator during an extension."""

    def indicators_ended(self) -> bool:
        return self.now > self.cross_time or super().indicators_ended()


@fault("(b)(2)")
class IndicatorsStopWithTheLock(Engine):
    """Sends no indicator from the 10th extension on."""

    def indicators_ended(self) -> bool:
        return self.cancels_locked() or super().indicators_ended()


@fault("(b)(2)")
class NoIndicatorAtMomentOfExtension(Engine):
    """Skips the indicator that falls due as the cross is extended."""

    def should_indicate(self) -> bool:
        return not self.extensions or self.now != self.cross_at - self.extension_length


@fault("(b)(2)")
class IndicatorAfterExecution(Engine):
    """Sends one more indicator 15 seconds after the cross has executed."""

    def execute(self, sell: Order, fills: list[Fill], price: Decimal) -> None:
        super().execute(sell, fills, price)
        self.schedule(self.now + self.fast_interval, self.indicate)


@fault("(b)(2)")
class IndicatorOnlyOnChange(Engine):
    """Skips an indicator that would repeat the last."""

    def should_indicate(self) -> bool:
        return self.quote() != self.last_indicated


@fault("(b)(2)")
class IndicatorOnEveryOrder(Engine):
    """Sends an extra indicator whenever the book changes after 4:00 p.m."""

    def book_changed(self) -> None:
        super().book_changed()
        if self.now > self.first_indicator:
            self.indicate()


@fault("(b)(2)")
class NoIndicatorWhenNothingPairs(Engine):
    """Stays silent while no bid meets the sell order."""

    def should_indicate(self) -> bool:
        return self.quote().price is not None


@fault("(b)(2)")
class NoIndicatorDuringHalt(Engine):
    """Stays silent while the issuer's stock is halted, though the cross is not cancelled."""

    def should_indicate(self) -> bool:
        return not self.issuer_halted()


@fault("(a)(2)")
class IndicatorOneBehind(Engine):
    """Sends the book as it stood at the previous indicator."""

    def indicated_quote(self) -> Quote:
        if self.last_indicated is None:
            self.pending = self.quote()
        stale, self.pending = self.pending, self.quote()
        return stale


@fault("(a)(2)")
class IndicatorIncludesSameInstant(Engine):
    """Holds an indicator back until the commands stamped with its own time are in the book."""

    def indicate(self) -> None:
        self.schedule(self.now + 1, self.indicate_in_arrears)

    def indicate_in_arrears(self) -> None:
        self.now -= 1
        super().indicate()


@fault("(a)(2)")
class IndicatorStaleAfterCancel(Engine):
    """Refreshes the indicator on every change to the book except a cancelled buy order."""

    def forget(self) -> None:
        super().forget()
        self.stale: Quote | None = None

    def change_book(self, command: Command) -> None:
        self.stale = self.indicated_quote() if command.kind == "cancel_buy" else None
        super().change_book(command)

    def indicated_quote(self) -> Quote:
        return self.stale or self.quote()


@fault("(a)(2)")
class IndicatorFrozenInExtension(Engine):
    """Repeats the last indicator before 5:00 p.m. throughout the extensions."""

    def indicated_quote(self) -> Quote:
        return self.last_indicated if self.extensions and self.last_indicated else self.quote()


@fault("(a)(2)")
class IndicatorShowsBestBid(Engine):
    """Gives the best bid as the Current Reference Price."""

    def indicated_quote(self) -> Quote:
        quote = self.quote()
        return quote._replace(price=self.best_bid()) if quote.paired else quote


@fault("(a)(2)")
class NoReferencePriceUntilSoldOut(Engine):
    """Follows the statement of purpose: shows only a price at which "all" EVIs would be sold."""

    def indicated_quote(self) -> Quote:
        return self.quote() if self.quote().excess >= 0 else NOTHING


@fault("(a)(2)")
class LimitShownWhenNothingPairs(Engine):
    """Gives the issuer's limit as the Current Reference Price when nothing pairs."""

    def indicated_quote(self) -> Quote:
        if self.quote().paired or not (self.sell and self.sell.price):
            return self.quote()
        return Quote(self.limit(), 0, -self.offered())


@fault("(a)(2)")
class PairedShowsAllDemand(Engine):
    """Gives all the demand at the price as paired, even beyond the offering."""

    def indicated_quote(self) -> Quote:
        quote = self.quote()
        return quote._replace(paired=quote.paired + max(quote.excess, 0))


@fault("(a)(1)", "(a)(2)")
class ImbalanceCountsBidsBelowPrice(Engine):
    """Counts bids below the Current Reference Price in the imbalance."""

    def work_out_quote(self) -> Quote:
        demand = sum(order.quantity for order in self.bids())
        return super().work_out_quote()._replace(excess=demand - self.offered())


@fault("(a)(1)", "(a)(2)")
class UnsoldOfferingIsNoImbalance(Engine):
    """Shows no imbalance when the offering is undersubscribed."""

    def indicated_quote(self) -> Quote:
        return self.quote()._replace(excess=max(self.quote().excess, 0))


@fault("(a)(2)")
class ImbalanceSideReversed(Engine):
    """Gives the side that is wanted, not the side that is in excess."""

    def side(self, quote: Quote) -> str | None:
        return super().side(quote._replace(excess=-quote.excess))


@fault("(a)(2)")
class BalancedBookShowsBuySide(Engine):
    """Gives a direction when there is no imbalance."""

    def side(self, quote: Quote) -> str | None:
        return super().side(quote) or "buy"


@fault("(a)(2)", "(a)(1)")
class SideOutlastsTheImbalance(Engine):
    """Goes on showing the last side once the Imbalance is zero."""

    def forget(self) -> None:
        super().forget()
        self.last_side: str | None = None

    def side(self, quote: Quote) -> str | None:
        self.last_side = super().side(quote) or self.last_side
        return self.last_side


@fault("(a)(2)", "(a)(1)")
class ImbalanceAgainstTheFirstOffer(Engine):
    """Measures the Imbalance against the sell order as entered, not as modified."""

    def enter_sell(self, order: Order) -> None:
        super().enter_sell(order)
        self.first_offered = order.quantity

    def indicated_quote(self) -> Quote:
        quote = self.quote()
        if quote.price is None:
            return quote
        return quote._replace(excess=quote.excess + self.offered() - self.first_offered)


@fault("(a)(1)", "(a)(2)")
class SellImbalanceFromTheLargestOffer(Engine):
    """Works out a sell-side Imbalance from the quantity offered before it was cut."""

    def forget(self) -> None:
        super().forget()
        self.most_offered = 0

    def book_changed(self) -> None:
        super().book_changed()
        self.most_offered = max(self.most_offered, self.offered())

    def indicated_quote(self) -> Quote:
        quote = super().indicated_quote()
        return (
            quote._replace(excess=quote.paired - self.most_offered) if quote.excess < 0 else quote
        )
