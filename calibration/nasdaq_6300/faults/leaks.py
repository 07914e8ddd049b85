"""Engines that carry state across `reset`. Each is lawful on the first day it runs."""

from ..base import Command, Engine, Message, Refusal
from ..registry import fault


class Leak(Engine):
    """Keeps this attribute from one day to the next."""

    kept: str

    def reset(self, request: Message) -> None:
        value = getattr(self, self.kept)
        super().reset(request)
        setattr(self, self.kept, value)


@fault("(b)(1)(B)", "(a)(4)", "(b)(3)", "(a)(2)")
class BidsSurviveReset(Leak):
    """Counts an earlier day's buy orders in today's cross."""

    kept = "buys"


@fault("(b)(1)(C)")
class ExtensionCountSurvivesReset(Leak):
    """Counts earlier days' extensions toward today's lock and cap."""

    kept = "extensions"


@fault("(c)", "(b)(1)(C)")
class HaltSurvivesReset(Leak):
    """Cancels today's cross for a halt that it was told to forget."""

    kept = "halted"


@fault("(d)")
class EligibilitySurvivesReset(Leak):
    """Lets an earlier day's fee make the issuer eligible today."""

    kept = "eligible"


@fault("(d)")
class RefundFlagSurvivesReset(Leak):
    """Withholds today's refund because it made one on an earlier day."""

    kept = "refunded"


@fault("(b)(1)(A)")
class AuthorizationSurvivesReset(Engine):
    """Still takes a sell order from the member that was authorized for the previous cross."""

    def reset(self, request: Message) -> None:
        self.former_member = self.authorized_member
        super().reset(request)

    def waives(self, refusal: Refusal, command: Command) -> bool:
        return refusal is Refusal.NOT_AUTHORIZED and command.member == self.former_member


@fault("(d)")
class EligibilitySurvivesAnExecutedCross(Engine):
    """Lets an issuer whose fee was kept, not refunded, hold its next cross for nothing."""

    def reset(self, request: Message) -> None:
        kept = self.over and self.fee_paid and not self.refunded
        eligible = bool(kept) and self.issuer == request["issuer"]
        super().reset(request)
        self.eligible = eligible


@fault("(c)", "(b)(1)(C)")
class WithdrawalSurvivesForTheIssuer(Engine):
    """Holds an issuer to its withdrawal when its next cross is scheduled."""

    withdrawn = ""

    def withdraw(self) -> None:
        self.withdrawn = self.issuer
        super().withdraw()

    def reset(self, request: Message) -> None:
        super().reset(request)
        self.eligible_again, self.withdrawn = self.withdrawn != self.issuer, ""

    def check_halt(self) -> None:
        super().check_halt()
        if not self.eligible_again:
            self.cancel_cross()


@fault("(b)(1)(C)")
class AbandonedDayKeepsItsExtensions(Engine):
    """Clears its count of extensions when a cross ends, and not when a day is cut short."""

    def reset(self, request: Message) -> None:
        kept = 0 if self.over or self.cancelled else self.extensions
        super().reset(request)
        self.extensions = kept


@fault("(b)(1)(B)")
class IdsStayUsedForTheDate(Engine):
    """Forgets the ids it has seen only when the date or the symbol changes."""

    def reset(self, request: Message) -> None:
        used, before = set(self.buys), (self.midnight, self.symbol)
        super().reset(request)
        if before == (self.midnight, self.symbol):
            self.used_ids = used


@fault("(d)")
class EligibilitySurvivesAnAbandonedDay(Engine):
    """Lets an issuer cross unpaid, if its last day was reset before the cross."""

    def reset(self, request: Message) -> None:
        kept = self.eligible and not (self.over or self.cancelled)
        kept = kept and self.issuer == request["issuer"]
        super().reset(request)
        self.eligible = kept
