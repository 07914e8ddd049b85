"""Engines that tire of something lawful."""

from decimal import Decimal

from ..base import Command, Engine, Refusal
from ..registry import fault
from .capacity import Tally

HALT = ("(c)", "(b)(1)(C)")


@fault("(b)(1)(A)")
class SellOrderHas256Versions(Tally):
    """Refuses a change to the sell order once it has had 255."""

    def forbids(self, command: Command) -> bool:
        self.tally[command.kind] += 1
        return command.kind == "modify_sell" and self.tally[command.kind] > 255


@fault("(b)(1)(A)", "(a)(2)", "(a)(1)", "(b)(3)")
class SellChangesIgnoredAfterTen(Tally):
    """Accepts every change to the sell order, and carries out only the first ten."""

    def change_book(self, command: Command) -> None:
        self.tally[command.kind] += 1
        if command.kind != "modify_sell" or self.tally[command.kind] <= 10:
            super().change_book(command)


@fault(*HALT)
class HaltsIgnoredAfter100(Tally):
    """Stops listening to halts of a stock after its hundredth."""

    def halt(self, symbol: str) -> None:
        self.tally[symbol] += 1
        if self.tally[symbol] <= 100:
            super().halt(symbol)


@fault(*HALT)
class ResumptionsIgnoredAfter100(Tally):
    """Stops listening to resumptions of a stock after its hundredth."""

    def resume(self, symbol: str) -> None:
        self.tally[symbol] += 1
        if self.tally[symbol] <= 100:
            super().resume(symbol)


@fault(*HALT)
class TableOf1000Halts(Engine):
    """Has no room for the issuer's halt while 1,000 other stocks are halted."""

    def halt(self, symbol: str) -> None:
        if len(self.halted) < 1_000:
            super().halt(symbol)


@fault(*HALT)
class RemembersTheLast64Halts(Engine):
    """Forgets the issuer's halt once 64 others have followed it."""

    def forget(self) -> None:
        super().forget()
        self.recent: list[str] = []

    def halt(self, symbol: str) -> None:
        self.recent = [*self.recent[-63:], symbol]
        super().halt(symbol)

    def issuer_halted(self) -> bool:
        return super().issuer_halted() and self.underlying in self.recent


@fault("(b)(1)(B)")
class MemberLockedOutAfter500Refusals(Tally):
    """Refuses every bid of a member that has been refused 500 times."""

    def perform(self, command: Command) -> Refusal | None:
        refusal = super().perform(command)
        self.tally[command.member] += refusal is not None
        return refusal

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and self.tally[command.member] >= 500


@fault("(b)(1)(B)")
class ThrottleOf1000ASecond(Tally):
    """Refuses a member's bids beyond 1,000 in one second."""

    def forbids(self, command: Command) -> bool:
        key = (command.kind, command.member, self.now // 1_000)
        self.tally[key] += 1
        return command.kind == "enter_buy" and self.tally[key] > 1_000


class TiresOfExtending(Engine):
    """Does not extend for the last move of a row that is as long as `pattern`, and like it."""

    pattern: str

    def forget(self) -> None:
        super().forget()
        self.moves = self.cause = ""

    def change_book(self, command: Command) -> None:
        self.cause = "order" if command.kind == "enter_buy" else "cancel"
        super().change_book(command)

    def letter(self, start: Decimal, end: Decimal) -> str:
        return "u" if end > start else "d"

    def should_extend(self) -> bool:
        start, end = self.watched[0], self.watched[-1]
        if not super().should_extend():
            return False
        self.moves += "-" if start is None or end is None else self.letter(start, end)
        return not self.moves.endswith(self.pattern)


@fault("(b)(1)(C)")
class TwentyFallsInARow(TiresOfExtending):
    """Does not extend for the twentieth fall in a row."""

    pattern = "d" * 20


@fault("(b)(1)(C)")
class EightTurnsInARow(TiresOfExtending):
    """Takes a price that goes up and down four times for noise, and executes."""

    pattern = "ud" * 4


@fault("(b)(1)(C)")
class RiseAfterTwelveFalls(TiresOfExtending):
    """Misses a rise that follows twelve falls."""

    pattern = "d" * 12 + "u"


@fault("(b)(1)(C)")
class EightRisesByCancel(TiresOfExtending):
    """Does not extend for the eighth rise in a row that a cancel brings about."""

    pattern = "u" * 8

    def letter(self, start: Decimal, end: Decimal) -> str:
        return super().letter(start, end) if self.cause == "cancel" else "-"


@fault("(b)(1)(C)")
class NineFallsByCancel(EightRisesByCancel):
    """Does not extend for the ninth fall in a row that a cancel brings about."""

    pattern = "d" * 9


@fault("(b)(1)(B)")
class CancelsThrottled(Tally):
    """Refuses a member's cancels beyond 1,000 in one second."""

    def forbids(self, command: Command) -> bool:
        key = f"{command.kind} {command.member} {self.now // 1000}"
        self.tally[key] += 1
        return command.kind == "cancel_buy" and self.tally[key] > 1_000
