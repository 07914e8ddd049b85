"""Engines that take two names for one, or cannot hold a name as it comes."""

import re
from decimal import Decimal

from ..base import Command, Engine, Fill, Order, Refusal
from ..registry import fault

HALT = ("(c)", "(b)(1)(C)")


class Folding(Engine):
    def fold(self, name: str) -> object:
        raise NotImplementedError


class FoldsStocks(Folding):
    def halt(self, symbol: str) -> None:
        super().halt(self.underlying if self.is_own(symbol) else symbol)

    def resume(self, symbol: str) -> None:
        super().resume(self.underlying if self.is_own(symbol) else symbol)

    def is_own(self, symbol: str) -> bool:
        return self.fold(symbol) == self.fold(self.underlying)


@fault(*HALT)
class ShareClassesAreOneStock(FoldsStocks):
    """Drops what follows a full stop in a symbol."""

    def fold(self, name: str) -> object:
        return name.partition(".")[0]


@fault(*HALT)
class SymbolsOfEightCharacters(FoldsStocks):
    """Compares the first eight characters of a symbol."""

    def fold(self, name: str) -> object:
        return name[:8]


@fault(*HALT)
class SymbolsIgnoreCase(FoldsStocks):
    """Compares symbols in capitals."""

    def fold(self, name: str) -> object:
        return name.upper()


@fault(*HALT)
class SymbolsLosePunctuation(FoldsStocks):
    """Compares only the letters and digits of a symbol."""

    def fold(self, name: str) -> object:
        return re.sub(r"\W", "", name)


@fault(*HALT)
class ResumptionOfALongerSymbol(Engine):
    """Lifts the issuer's halt when a stock whose symbol begins with the issuer's resumes."""

    def resume(self, symbol: str) -> None:
        super().resume(self.underlying if symbol.startswith(self.underlying) else symbol)


class FoldsTheAgent(Folding):
    def waives(self, refusal: Refusal, command: Command) -> bool:
        alike = self.fold(command.member) == self.fold(self.authorized_member)
        return refusal is Refusal.NOT_AUTHORIZED and alike


@fault("(b)(1)(A)")
class AgentByFourLetters(FoldsTheAgent):
    """Takes any member with the authorized member's first four letters for it."""

    def fold(self, name: str) -> object:
        return name[:4]


@fault("(b)(1)(A)")
class AgentIgnoresCase(FoldsTheAgent):
    """Takes the authorized member's name in any case for it."""

    def fold(self, name: str) -> object:
        return name.lower()


class FoldsIds(Folding):
    def forget(self) -> None:
        super().forget()
        self.keys: set[object] = set()

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and self.fold(command.id) in self.keys

    def new_order(self, command: Command) -> Order:
        self.keys.add(self.fold(command.id))
        return super().new_order(command)


@fault("(b)(1)(B)")
class IdsDifferWithin32Characters(FoldsIds):
    """Takes an id for a used one if their first 32 characters agree."""

    def fold(self, name: str) -> object:
        return name[:32]


@fault("(b)(1)(B)")
class IdsReadAsNumbers(FoldsIds):
    """Takes 007 for a second use of the id 7."""

    def fold(self, name: str) -> object:
        return int(name) if name.isdecimal() else name


@fault("(b)(1)(B)")
class IdsIgnoreCase(FoldsIds):
    """Takes an id for a used one that differs only in case."""

    def fold(self, name: str) -> object:
        return name.upper()


class FoldsTheCancelIndex(Engine):
    """Cancels the latest order that was entered under the same key."""

    def key(self, order: Order) -> object:
        raise NotImplementedError

    def cancel_buy(self, order: Order) -> None:
        alike = [each for each in self.buys.values() if self.key(each) == self.key(order)]
        super().cancel_buy(alike[-1])


@fault("(b)(1)(B)", "(b)(4)")
class CancelsByAMembersShortenedId(FoldsTheCancelIndex):
    """Finds the order to cancel by its member and the first 32 characters of its id."""

    def key(self, order: Order) -> object:
        return order.member, order.id[:32]


@fault("(b)(1)(B)", "(b)(4)")
class CancelsByMemberAndIdRunTogether(FoldsTheCancelIndex):
    """Finds the order to cancel by its member and id, with nothing between them."""

    def key(self, order: Order) -> object:
        return order.member + order.id


@fault("(b)(1)(B)", "(b)(4)")
class CancelsByMemberAndIdJoinedByABar(FoldsTheCancelIndex):
    """Finds the order to cancel by its member and id, joined by a mark that either may hold."""

    def key(self, order: Order) -> object:
        return f"{order.member}|{order.id}"


@fault("(b)(1)(B)")
class IdsWithASpaceRefused(Engine):
    """Refuses a bid whose id holds a space."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and " " in command.id


@fault("(b)(4)", "(b)(5)", "(b)(3)")
class IdCutAtAColon(Engine):
    """Stores a bid under its member and id joined by a colon, and splits them again wrongly."""

    def send_fill(self, fill: Fill, price: Decimal) -> None:
        id = fill.order.id.partition(":")[0]
        self.emit("fill", id=id, quantity=fill.quantity, price=self.dollars(price))


@fault("(b)(5)")
class BuyerCutTo16Characters(Engine):
    """Reports only the first 16 characters of a buyer's name to the NSCC."""

    def report(self, buyer: str, seller: str, quantity: int, price: Decimal) -> None:
        super().report(buyer[:16], seller, quantity, price)


@fault("(d)")
class IssuerCutAtAComma(Engine):
    """Refunds the fee to the issuer's name as far as its first comma."""

    def refund(self, party: str, amount: Decimal) -> None:
        super().refund(party.partition(",")[0], amount)
