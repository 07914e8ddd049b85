"""Faults in when the cross occurs: the threshold, the extensions, their cap and the lock."""

from decimal import Decimal

from ..base import MINUTE, PENNY, SECOND, Command, Engine, Refusal, clock
from ..registry import fault


@fault("(b)(1)(C)")
class CrossUpToASecondLate(Engine):
    """Polls its clock, and so executes 750 milliseconds after the time of the cross."""

    def close(self) -> None:
        self.over = True
        self.schedule(self.now + 750, super().close)


@fault("(b)(1)(C)")
class ExactlyOnePercentDoesNotExtend(Engine):
    """Follows the statement of purpose: extends only on a change "greater than" 1 percent."""

    def reaches_threshold(self, start: Decimal, end: Decimal) -> bool:
        return abs(end - start) > start * self.threshold


@fault("(b)(1)(C)")
class OnlyRisesExtend(Engine):
    """Does not extend when the price falls."""

    def reaches_threshold(self, start: Decimal, end: Decimal) -> bool:
        return end - start >= start * self.threshold


@fault("(b)(1)(C)")
class ChangeAgainstEndPrice(Engine):
    """Measures the change as a percentage of the new price."""

    def reaches_threshold(self, start: Decimal, end: Decimal) -> bool:
        return abs(end - start) >= end * self.threshold


@fault("(b)(1)(C)")
class ThresholdInFloats(Engine):
    """Works out the change in floating point, where $10.00 to $10.10 falls short of 1 percent."""

    def reaches_threshold(self, start: Decimal, end: Decimal) -> bool:
        return abs(float(end) - float(start)) / float(start) >= 0.01


@fault("(b)(1)(C)")
class ChangeRoundedToBasisPoints(Engine):
    """Rounds the change to a basis point, so 0.995 percent extends."""

    threshold = Decimal("0.00995")


@fault("(b)(1)(C)")
class ThresholdTruncatedToCents(Engine):
    """Rounds 1 percent of the price down to whole cents, so 10 cents on $10.50 extends."""

    def reaches_threshold(self, start: Decimal, end: Decimal) -> bool:
        return abs(end - start) >= max(start * self.threshold // PENNY, Decimal(1)) * PENNY


@fault("(b)(1)(C)")
class ThresholdAtLeastFiftyCents(Engine):
    """Extends on the greater of 1 percent and 50 cents, after the habit of other crosses."""

    def reaches_threshold(self, start: Decimal, end: Decimal) -> bool:
        return abs(end - start) >= max(start * self.threshold, 50 * PENNY)


@fault("(b)(1)(C)")
class WatchesBestBid(Engine):
    """Measures the change in the best bid, not in the Current Reference Price."""

    def watched_price(self) -> Decimal | None:
        return self.best_bid()


@fault("(b)(1)(C)")
class CancelsDoNotExtend(Engine):
    """Looks for a change only if a buy order arrived in the final minute."""

    def price_moved(self) -> bool:
        arrived = any(order.at >= self.watch_start() for order in self.buys.values())
        return arrived and super().price_moved()


@fault("(b)(1)(C)")
class WatchStartsASecondEarly(Engine):
    """Counts the final minute back from the close of entry, so starts it at 4:58:59 p.m."""

    watch_length = MINUTE + SECOND


@fault("(b)(1)(C)")
class WatchStartsASecondLate(Engine):
    """Takes the starting price a second into the final minute."""

    watch_length = MINUTE - SECOND


@fault("(b)(1)(C)")
class WatchEndsAtLastIndicator(Engine):
    """Takes the closing price from the last indicator, missing the final 15 seconds."""

    def indicate(self) -> None:
        super().indicate()
        self.seen = len(self.watched)

    def price_moved(self) -> bool:
        del self.watched[max(self.seen, 1) :]
        return super().price_moved()


@fault("(b)(1)(C)")
class WatchesWholeExtension(Engine):
    """Measures the change over both minutes of an extension."""

    def watch_start(self) -> int:
        return self.now if self.extensions else super().watch_start()


@fault("(b)(1)(C)")
class StartPriceNeverRenewed(Engine):
    """Measures every extension against the price at 4:59 p.m."""

    def start_watching(self) -> None:
        super().start_watching()
        if not self.extensions:
            self.first_price = self.watched[0]
        self.watched.insert(0, self.first_price)


@fault("(b)(1)(C)")
class FiveMinuteExtensions(Engine):
    """Extends by 5 minutes."""

    extension_length = 5 * MINUTE


@fault("(b)(1)(C)")
class ExtensionLengthsAddUp(Engine):
    """Extends by 2 minutes, then by 4, then by 6."""

    def next_cross_time(self) -> int:
        return self.cross_at + self.extensions * self.extension_length


@fault("(b)(1)(C)")
class TwelfthExtensionCutShort(Engine):
    """Extends by only 1 minute from the 12th extension on."""

    def next_cross_time(self) -> int:
        return self.cross_at + MINUTE if self.extensions >= 12 else super().next_cross_time()


@fault("(b)(1)(C)")
class NoExtensionAfterLiftedHalt(Engine):
    """Switches off the volatility check for a halt, and not on again when the stock resumes."""

    def forget(self) -> None:
        super().forget()
        self.was_halted = False

    def halt(self, symbol: str) -> None:
        super().halt(symbol)
        self.was_halted |= self.issuer_halted()

    def should_extend(self) -> bool:
        return not self.was_halted and super().should_extend()


@fault("(b)(1)(C)")
class NeverExtends(Engine):
    """Crosses at 5:00 p.m. whatever the price did."""

    most_extensions = 0


@fault("(b)(1)(C)")
class OnlyOneExtension(Engine):
    """Never extends a second time."""

    most_extensions = 1


@fault("(b)(1)(C)")
class CapOf29(Engine):
    """Extends no more than 29 times."""

    most_extensions = 29


@fault("(b)(1)(C)")
class CapOf31(Engine):
    """Extends up to 31 times."""

    most_extensions = 31


@fault("(b)(1)(C)", "(c)")
class CapCancelsTheCross(Engine):
    """Cancels the cross if the price is still moving at the end of the 30th extension."""

    def cross_due(self) -> None:
        if self.extensions == self.most_extensions and self.price_moved():
            self.cancel_cross()
        super().cross_due()


@fault("(b)(1)(C)")
class LockAtNinthExtension(Engine):
    """Prohibits cancellation from the 9th extension."""

    lock_extension = 9


@fault("(b)(1)(C)")
class LockAtEleventhExtension(Engine):
    """Follows the statement of purpose: prohibits cancellation after "more than 10" extensions."""

    lock_extension = 11


@fault("(b)(1)(C)", "(b)(1)(B)")
class CancelsEndAtFive(Engine):
    """Follows the statement of purpose: buy orders can be cancelled only "until 5:00 pm"."""

    lock_extension = 1


@fault("(b)(1)(C)")
class LockStartsAnInstantLate(Engine):
    """Still takes a cancellation at 5:18:00.000 p.m., the moment of the 10th extension."""

    def cancels_locked(self) -> bool:
        return self.now > clock(17, 18)


@fault("(b)(1)(C)")
class LockLiftsAfterTenthExtension(Engine):
    """Prohibits cancellation in the 10th extension only."""

    def cancels_locked(self) -> bool:
        return self.extensions == self.lock_extension


@fault("(b)(1)(C)")
class LockSparesNewOrders(Engine):
    """Lets an order that was entered after the 10th extension be cancelled."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        return refusal is Refusal.CANCELS_LOCKED and self.order(command).at >= clock(17, 18)


@fault("(b)(1)(C)", missing_price="extends")
class ExtensionForAMissingPriceNotCounted(Engine):
    """Does not count an extension for a price that appeared or vanished toward the lock or cap."""

    def extend(self) -> None:
        self.extensions -= None in (self.watched[0], self.watched[-1])
        super().extend()
