"""Faults in the amount of the fee, who pays it, and its refund."""

from decimal import Decimal

from ..base import PENNY, Engine, Fill, Order
from ..registry import fault


@fault("(d)")
class TwoPercentThroughout(Engine):
    """Charges 2 percent above $10,000,000 too."""

    second_rate = Engine.first_rate


@fault("(d)")
class LowerRateOnWholeOffering(Engine):
    """Charges 1.5 percent of the whole value once it exceeds $10,000,000."""

    def tiered_fee(self, value: Decimal) -> Decimal:
        return value * (self.second_rate if value > self.first_tier else self.first_rate)


@fault("(d)")
class FirstTierOfOneMillion(Engine):
    """Changes to the lower rate at $1,000,000."""

    first_tier = Decimal(1_000_000)


@fault("(d)")
class NoMaximumFee(Engine):
    """Charges more than $1,500,000."""

    fee_cap = Decimal("Infinity")


@fault("(d)")
class MaximumOnSecondTierOnly(Engine):
    """Applies the maximum to (ii) alone, so charges up to $1,700,000."""

    fee_cap = Engine.fee_cap + Engine.first_tier * Engine.first_rate


@fault("(d)")
class FeeInWholeDollars(Engine):
    """Rounds the fee to the dollar."""

    fee_unit = Decimal(1)


@fault("(d)")
class OfferingValueIn32Bits(Engine):
    """Holds the offering's value as unsigned 32-bit cents, which wrap at $42,949,672.96."""

    def fee(self, value: Decimal) -> Decimal:
        return super().fee(value % (2**32 * PENNY))


@fault("(d)")
class FeeChargedToMember(Engine):
    """Charges the fee to the authorized member, not to the issuer."""

    def charge(self, party: str, amount: Decimal) -> None:
        super().charge(self.authorized_member, amount)


@fault("(d)")
class UnpaidIssuerCrosses(Engine):
    """Executes the cross though no fee was paid."""

    def close(self) -> None:
        self.eligible = True
        super().close()


@fault("(d)")
class NoRefundOnWithdrawal(Engine):
    """Keeps the fee when the issuer withdraws."""

    def withdraw(self) -> None:
        self.refunded = True
        super().withdraw()


@fault("(d)")
class NoRefundOnHalt(Engine):
    """Keeps the fee when a halt cancels the cross."""

    def check_halt(self) -> None:
        self.refunded |= self.issuer_halted()
        super().check_halt()


@fault("(d)")
class NoRefundWithoutSellOrder(Engine):
    """Keeps the fee when there is no sell order at the time of the cross."""

    def lapse(self) -> None:
        if self.cancelled or self.sell:
            super().lapse()


@fault("(d)")
class NoRefundWhenNothingPairs(Engine):
    """Keeps the fee when the cross is held and no bid pairs."""

    def lapse(self) -> None:
        if self.cancelled or not self.sell:
            super().lapse()


@fault("(d)")
class RefundForEachCause(Engine):
    """Refunds twice when the issuer withdraws and its stock is also halted at 4:45 p.m."""

    def check_halt(self) -> None:
        if self.cancelled and self.issuer_halted():
            self.refunded = False
            self.lapse()
        super().check_halt()


@fault("(d)")
class RefundIgnoresMaximum(Engine):
    """Works the refund out afresh without the maximum, so returns more than was paid."""

    def pay_fee(self, offering_value: Decimal) -> None:
        super().pay_fee(offering_value)
        self.uncapped = self.tiered_fee(offering_value).quantize(PENNY, self.fee_rounding)

    def refund(self, party: str, amount: Decimal) -> None:
        super().refund(party, self.uncapped)


@fault("(d)")
class RefundPaidToMember(Engine):
    """Returns the fee to the authorized member, not to the issuer."""

    def refund(self, party: str, amount: Decimal) -> None:
        super().refund(self.authorized_member, amount)


@fault("(d)")
class RebateForPartialSale(Engine):
    """Returns the share of the fee that falls on the unsold part of the offering."""

    def fill_sell(self, fill: Fill, price: Decimal) -> None:
        super().fill_sell(fill, price)
        unsold = self.offered() - fill.quantity
        if unsold and self.fee_paid:
            self.refund(self.issuer, (self.fee_paid * unsold / self.offered()).quantize(PENNY))


@fault("(d)")
class BuyersPayExecutionFee(Engine):
    """Charges each buyer a dollar for a fill."""

    def fill_buy(self, fill: Fill, price: Decimal) -> None:
        super().fill_buy(fill, price)
        self.charge(fill.order.member, Decimal(1))


@fault("(d)")
class MembersPayToCancel(Engine):
    """Charges a member 25 cents for cancelling a buy order."""

    def cancel_buy(self, order: Order) -> None:
        super().cancel_buy(order)
        self.charge(order.member, 25 * PENNY)


@fault("(d)")
class IssuerPaysForExtensions(Engine):
    """Charges the issuer $100 for each extension, though the fee covers all processing."""

    def extend(self) -> None:
        super().extend()
        self.charge(self.issuer, Decimal(100))
