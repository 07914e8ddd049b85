"""Engines whose outcome depends on how the clock is driven, or on the date."""

from datetime import date, timedelta
from decimal import Decimal

from ..base import MINUTE, SECOND, Engine, clock
from ..registry import fault
from .readings import TIMED


class Driven(Engine):
    """Knows where the clock stood before this request, and where it is going."""

    before = after = 0

    def run_until(self, at: int) -> None:
        self.before, self.after = self.now, at
        super().run_until(at)


@fault("(b)(2)")
class IndicatorRepeatsWithTheInstant(Driven):
    """Sends an indicator again when the clock is set to its time once more."""

    def run_until(self, at: int) -> None:
        due = at >= self.first_indicator and at % MINUTE == 0 and not self.indicators_ended()
        if due and at == self.now:
            self.indicate()
        super().run_until(at)


@fault("(b)(2)")
class SmallTickSkipsTheIndicator(Driven):
    """Misses a quarter-minute's indicator if the clock came from less than two seconds away."""

    def should_indicate(self) -> bool:
        return (
            self.now % MINUTE == 0 or self.after - self.before >= 2 * SECOND or self.extensions > 0
        )


@fault("(b)(2)")
class CatchesUpOnly100Indicators(Driven):
    """Sends no more than 100 indicators in one reply."""

    def should_indicate(self) -> bool:
        return len(self.events) < 100


@fault("(c)")
class HaltCheckSkippedByATick(Driven):
    """Misses the halt if the clock stopped in the last millisecond before 4:45 p.m., and at it."""

    def check_halt(self) -> None:
        if (self.before, self.after) != (self.halt_check - 1, self.halt_check):
            super().check_halt()


@fault("(b)(1)(C)")
class ExtensionCountedAgainWithTheInstant(Driven):
    """Counts an extension once more each time the clock is set again to its start."""

    def run_until(self, at: int) -> None:
        if self.extensions and at == self.now == self.cross_at - self.extension_length:
            self.extensions = min(self.extensions + 1, self.most_extensions)
        super().run_until(at)


@fault("(b)(1)(C)")
class BaselineRenewedByTicks(Driven):
    """Takes a new starting price whenever the clock ticks a second or less in a final minute."""

    def run_until(self, at: int) -> None:
        super().run_until(at)
        if self.watched and at - self.before == SECOND:
            self.start_watching()


@fault("(d)")
class RefundRepeatsWithTheInstant(Driven):
    """Refunds the fee again when the clock is set to 4:45 p.m. twice on a halted day."""

    def run_until(self, at: int) -> None:
        if at == self.now == self.halt_check and self.issuer_halted():
            self.refunded = False
            self.lapse()
        super().run_until(at)


@fault("(b)(1)(C)", "(b)(2)", "(c)", "(d)")
class NoCrossOnALeapDay(Engine):
    """Schedules nothing on February 29."""

    def plan_day(self) -> None:
        if (self.midnight.month, self.midnight.day) != (2, 29):
            super().plan_day()


@fault(*TIMED)
class OffsetOfTheDayBefore(Engine):
    """Takes its offset at midnight, so is an hour out on the days the clocks change."""

    def utc_offset(self, day: date) -> timedelta:
        return super().utc_offset(day - timedelta(days=1))


@fault("(b)(1)(A)", "(b)(1)(B)", "(d)", "(b)(1)(C)", "(c)")
class FeeCountsOnlyBeforeEight(Engine):
    """Takes a fee paid after 8:00 a.m., and does not let it make the issuer eligible."""

    def pay_fee(self, offering_value: Decimal) -> None:
        super().pay_fee(offering_value)
        self.eligible = self.now <= clock(8)
