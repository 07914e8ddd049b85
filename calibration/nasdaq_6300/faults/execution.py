"""Faults in the fills, the clearing reports and the print of a rightly priced cross."""

from decimal import Decimal

from ..base import Engine, Fill
from ..registry import fault


@fault("(b)(5)", "(b)(4)")
class PayAsBid(Engine):
    """Fills each buy order at its own price."""

    def fill_buy(self, fill: Fill, price: Decimal) -> None:
        super().fill_buy(fill, fill.order.price)


@fault("(b)(5)", "(b)(4)")
class SellFilledAtItsLimit(Engine):
    """Fills the sell order at its limit, not at the cross price."""

    def fill_sell(self, fill: Fill, price: Decimal) -> None:
        super().fill_sell(fill, fill.order.price or price)


@fault("(b)(5)", "(b)(4)")
class SellAlwaysFilledWhole(Engine):
    """Fills the whole sell order even when the offering is undersubscribed."""

    def fill_sell(self, fill: Fill, price: Decimal) -> None:
        super().fill_sell(Fill(fill.order, fill.order.quantity), price)


@fault("(b)(5)")
class NoClearingReports(Engine):
    """Reports nothing to the NSCC."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        pass


@fault("(b)(5)")
class ReportedAtBidPrice(Engine):
    """Reports each trade to the NSCC at the price that was bid."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        for fill in fills:
            super().report_trades(seller, [fill], fill.order.price)


@fault("(b)(5)")
class PartialFillReportedWhole(Engine):
    """Reports the size of the order to the NSCC, not the size of its fill."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        super().report_trades(seller, [Fill(o, o.quantity) for o, _ in fills], price)


@fault("(b)(5)")
class RepeatMemberReportedOnce(Engine):
    """Reports only the last fill of a member that has several."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        last = {fill.order.member: fill for fill in fills}
        super().report_trades(seller, list(last.values()), price)


@fault("(b)(5)")
class OnlyFirst100TradesReported(Engine):
    """Sends the NSCC one batch of 100 trades and drops the rest."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        super().report_trades(seller, fills[:100], price)


@fault("(b)(5)")
class ReportNamesIssuerAsSeller(Engine):
    """Reports the issuer to the NSCC as the seller, not the member that acts for it."""

    def report(self, buyer: str, seller: str, quantity: int, price: Decimal) -> None:
        super().report(buyer, self.issuer, quantity, price)


@fault("(b)(5)")
class NoPrintAfterExtension(Engine):
    """Leaves an extended cross off the data feed."""

    def print_cross(self, quantity: int, price: Decimal) -> None:
        if not self.extensions:
            super().print_cross(quantity, price)


@fault("(b)(5)")
class PrintCountsBothSides(Engine):
    """Prints the quantity bought plus the quantity sold."""

    def print_cross(self, quantity: int, price: Decimal) -> None:
        super().print_cross(2 * quantity, price)


@fault("(b)(5)")
class PrintOmitsOddLot(Engine):
    """Prints only round lots, as the consolidated tape then did."""

    def print_cross(self, quantity: int, price: Decimal) -> None:
        if quantity >= 100:
            super().print_cross(quantity // 100 * 100, price)


@fault("(b)(5)")
class PrintIn32Bits(Engine):
    """Caps the printed quantity at the largest signed 32-bit integer."""

    def print_cross(self, quantity: int, price: Decimal) -> None:
        super().print_cross(min(quantity, 2**31 - 1), price)


@fault("(b)(5)")
class OddLotsNotPrinted(Engine):
    """Leaves fills of fewer than 100 out of the print, as the stock tape once did."""

    def report_trades(self, seller: str, fills: list[Fill], price: Decimal) -> None:
        super().report_trades(seller, fills, price)
        self.odd_lots = sum(fill.quantity for fill in fills if fill.quantity < 100)

    def print_cross(self, quantity: int, price: Decimal) -> None:
        super().print_cross(quantity - self.odd_lots, price)


@fault("(b)(5)")
class PrintAtThePriceOfTheLastExtension(Engine):
    """Prints an extended cross at the price that extended it."""

    def extend(self) -> None:
        self.extended_at = self.quote().price
        super().extend()

    def print_cross(self, quantity: int, price: Decimal) -> None:
        super().print_cross(quantity, (self.extended_at if self.extensions else None) or price)
