"""Faults in cancelling the cross for a withdrawal or a halt.

Cancelling without cause also breaks (b)(1)(C), by which the cross "shall occur".
"""

from ..base import Command, Engine, Refusal, clock
from ..registry import fault


@fault("(c)", "(b)(1)(C)")
class WithdrawalTakenAtDeadline(Engine):
    """Reads "prior to 4:45 p.m." as including 4:45:00.000."""

    withdrawal_deadline = clock(16, 45)


@fault("(c)")
class WithdrawalRefusedInLastSecond(Engine):
    """Ends withdrawals at 4:44:59.000 p.m."""

    withdrawal_deadline = clock(16, 44, 59)


@fault("(c)")
class WithdrawalsEndAtFour(Engine):
    """Applies the sell order's 4:00 p.m. deadline to withdrawals."""

    withdrawal_deadline = clock(16)


@fault("(c)", "(b)(1)(C)")
class ExtensionReopensWithdrawal(Engine):
    """Lets the issuer withdraw during an extension."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        return refusal is Refusal.LATE_WITHDRAWAL and self.extensions > 0


@fault("(c)")
class WithdrawalOnlyPullsSellOrder(Engine):
    """Treats a withdrawal as cancelling the sell order, so one entered afterwards executes."""

    def withdraw(self) -> None:
        self.sell = None
        self.book_changed()


@fault("(c)", "(b)(1)(C)")
class HaltCheckedASecondEarly(Engine):
    """Looks at the stock's state at 4:44:59 p.m."""

    halt_check = clock(16, 44, 59)


@fault("(c)", "(b)(1)(C)")
class HaltCheckedASecondLate(Engine):
    """Looks at the stock's state at 4:45:01 p.m."""

    halt_check = clock(16, 45, 1)


@fault("(c)", "(b)(1)(C)")
class LateHaltCancels(Engine):
    """Also cancels if the stock is halted at the time of the cross."""

    def cross_due(self) -> None:
        self.check_halt()
        super().cross_due()


@fault("(c)", "(b)(1)(C)")
class AnyStocksHaltCancels(Engine):
    """Cancels when any stock is halted at 4:45 p.m."""

    def issuer_halted(self) -> bool:
        return bool(self.halted)


@fault("(c)", "(b)(1)(C)")
class HaltMatchedByPrefix(Engine):
    """Cancels for a halt in any symbol that begins with that of the issuer's common stock."""

    def issuer_halted(self) -> bool:
        return any(symbol.startswith(self.underlying) for symbol in self.halted)


@fault("(c)")
class AnyResumptionLiftsTheHalt(Engine):
    """Takes another stock's resumption for the issuer's."""

    def resume(self, symbol: str) -> None:
        self.halted.clear()


@fault("(c)")
class OnlyLatestHaltRemembered(Engine):
    """Forgets that the issuer's stock is halted when another stock halts."""

    def halt(self, symbol: str) -> None:
        self.halted = {symbol}


@fault("(c)")
class SecondHaltMissed(Engine):
    """Overlooks a halt in a stock that has already halted and resumed that day."""

    def forget(self) -> None:
        super().forget()
        self.resumed: set[str] = set()

    def resume(self, symbol: str) -> None:
        self.resumed |= self.halted & {symbol}
        super().resume(symbol)

    def issuer_halted(self) -> bool:
        return self.underlying in self.halted - self.resumed


@fault("(c)")
class HaltBeforeOpeningMissed(Engine):
    """Overlooks a halt that began before 8:00 a.m."""

    def halt(self, symbol: str) -> None:
        if self.now >= self.buys_open:
            super().halt(symbol)


@fault("(c)")
class ResumptionRevivesTheCross(Engine):
    """Holds a cancelled cross after all if the issuer's stock resumes before 5:00 p.m."""

    def resume(self, symbol: str) -> None:
        if symbol == self.underlying and self.issuer_halted():
            self.cancelled = False
        super().resume(symbol)

    def indicators_ended(self) -> bool:
        return self.over

    def lapse(self) -> None:
        if self.over:
            super().lapse()

    def cross_due(self) -> None:
        super().cross_due()
        if self.cancelled:
            self.lapse()


@fault("(c)")
class HaltCheckedAtEachExtension(Engine):
    """Cancels an extended cross for a halt that began after 4:45 p.m."""

    def extend(self) -> None:
        super().extend()
        self.check_halt()
