"""Faults in who may enter, modify or cancel a buy order, when, and at what prices."""

from dataclasses import replace
from decimal import Decimal

from ..base import PENNY, SECOND, Command, Engine, Message, Order, Refusal, clock
from ..registry import fault


@fault("(b)(1)(B)")
class BuyRefusedAtEightSharp(Engine):
    """Reads "beginning at 8:00 a.m." as "after 8:00 a.m."."""

    buys_open = clock(8) + 1


@fault("(b)(1)(B)")
class BuyTimeRoundsUpToEight(Engine):
    """Rounds to the nearest second, so takes a buy order from 7:59:59.500 a.m."""

    buys_open = clock(8) - SECOND // 2


@fault("(b)(1)(B)")
class BuyRefusedAtLastSecond(Engine):
    """Refuses a buy order at 4:59:59.000 p.m."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and self.now == clock(16, 59, 59)


@fault("(b)(1)(B)")
class BuyTakenAtFiveSharp(Engine):
    """Follows the statement of purpose, "end at 5:00 pm", and takes a buy order at that instant."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        late = refusal in (Refusal.LATE_BUY, Refusal.CROSS_OVER)
        return late and command.kind == "enter_buy" and self.now <= self.cross_time


@fault("(b)(1)(B)")
class BuyTakenAfterExtendedCross(Engine):
    """Reopens entry for an extension and never closes it again."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        late = refusal in (Refusal.LATE_BUY, Refusal.CROSS_OVER)
        return late and command.kind == "enter_buy" and self.over and self.extensions > 0


@fault("(b)(1)(B)")
class LockAlsoStopsEntry(Engine):
    """Refuses new buy orders, as well as cancellations, from the 10th extension."""

    def buys_closed(self) -> bool:
        return super().buys_closed() or self.cancels_locked()


@fault("(b)(1)(B)")
class BuysWaitForTheSellOrder(Engine):
    """Refuses buy orders until the sell order is in."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and self.sell is None


@fault("(b)(1)(B)")
class BuysRefusedDuringHalt(Engine):
    """Refuses buy orders while the issuer's stock is halted, though the cross is not cancelled."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and self.issuer_halted()


@fault("(b)(1)(B)", "(a)(4)")
class BidBelowLimitRefused(Engine):
    """Refuses a buy order priced below the issuer's limit."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and not self.meets_limit(self.booked_price(command))


@fault("(b)(1)(B)", "(a)(4)")
class OddLotsRefused(Engine):
    """Refuses a buy order for fewer than 100."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "enter_buy" and command.quantity < 100


@fault("(b)(1)(B)", "(a)(4)")
class RepeatMemberReplacesBid(Engine):
    """Keeps one buy order per member: a new one silently replaces the last."""

    def enter_buy(self, order: Order) -> None:
        self.buys = {o.id: o for o in self.buys.values() if o.member != order.member}
        super().enter_buy(order)


@fault("(b)(1)(B)")
class BuySizeDown(Engine):
    """Lets a buy order be reduced in size, as other venues do."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        return (
            refusal is Refusal.BUY_MODIFY
            and command.quantity < self.order(command).quantity
            and command.price == self.order(command).price
        )


@fault("(b)(1)(B)")
class BuyPriceImprovement(Engine):
    """Lets a buy order be modified to a higher price."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        return (
            refusal is Refusal.BUY_MODIFY and self.booked_price(command) > self.order(command).price
        )


@fault("(b)(1)(B)")
class RefusedModifyCancelsBuy(Engine):
    """Treats a modification as cancel and replace, and refuses only the replacement."""

    def perform(self, command: Command) -> Refusal | None:
        refusal = super().perform(command)
        if refusal is Refusal.BUY_MODIFY:
            self.apply(replace(command, kind="cancel_buy"))
        return refusal


@fault("(b)(1)(B)")
class CancelsFrozenInFinalMinute(Engine):
    """Refuses cancellations from 4:59 to 5:00 p.m., as closing auctions do."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "cancel_buy" and clock(16, 59) <= self.now < clock(17)


@fault("(b)(1)(B)")
class CancelTakesAllOfMembersOrders(Engine):
    """Cancels every buy order of the member, not just the one named."""

    def cancel_buy(self, order: Order) -> None:
        self.buys = {o.id: o for o in self.buys.values() if o.member != order.member}


@fault("(b)(1)(B)")
class CancelTakesFirstAtPrice(Engine):
    """Cancels the oldest order at the price of the one named."""

    def cancel_buy(self, order: Order) -> None:
        super().cancel_buy(next(o for o in self.buys.values() if o.price == order.price))


@fault("(a)(4)")
class MarketOrdersTaken(Engine):
    """Takes an unpriced buy order and pegs it to the best bid."""

    waived = (Refusal.UNPRICED_BUY,)

    def booked_price(self, command: Command) -> Decimal:
        if command.kind == "enter_buy" and command.price is None:
            return self.best_bid() or self.limit()
        return super().booked_price(command)


@fault("(a)(3)")
class SubPenniesUnderADollar(Engine):
    """Allows hundredths of a cent below $1.00, as Regulation NMS does."""

    def on_tick(self, price: Decimal) -> bool:
        return price % (PENNY / 100 if price < 1 else PENNY) == 0


@fault("(a)(3)")
class SubPennyBidRounded(Engine):
    """Rounds a sub-penny bid down instead of refusing it."""

    def parse(self, request: Message) -> Command:
        command = super().parse(request)
        if command.kind == "enter_buy" and command.price:
            return replace(command, price=command.price // PENNY * PENNY)
        return command


@fault("(a)(3)")
class SubPennyLimitTaken(Engine):
    """Does not check the increment of a new sell order's limit."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        return refusal is Refusal.SUB_PENNY and command.kind == "enter_sell"


@fault("(a)(3)")
class SubPennyModifyTaken(Engine):
    """Does not check the increment when the sell order is modified."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        return refusal is Refusal.SUB_PENNY and command.kind == "modify_sell"


@fault("(a)(3)", "(b)(1)(B)")
class PennyCheckInFloats(Engine):
    """Checks a bid's increment in floating point, and so refuses whole pennies such as $1.15."""

    def forbids(self, command: Command) -> bool:
        cents = float(self.booked_price(command)) * 100
        return command.kind == "enter_buy" and not cents.is_integer()


@fault("(b)(1)(B)")
class LongIdsCutShort(Engine):
    """Compares only the first 20 characters of ids, and so refuses a new order as a repeat."""

    def forbids(self, command: Command) -> bool:
        return (
            command.kind == "enter_buy"
            and len(command.id) > 20
            and any(id[:20] == command.id[:20] for id in self.used_ids)
        )


@fault("(b)(1)(B)")
class CollarInExtensions(Engine):
    """Refuses, in an extension, a bid at under a tenth of the Current Reference Price."""

    def forbids(self, command: Command) -> bool:
        if command.kind != "enter_buy" or not self.extensions or command.price is None:
            return False
        return command.price * 10 < (self.quote().price or 0)


@fault("(b)(1)(B)")
class ExtensionBidsCannotBeCancelled(Engine):
    """Cannot find, to cancel it, a bid that was entered after 5:00 p.m."""

    def forbids(self, command: Command) -> bool:
        return command.kind == "cancel_buy" and self.order(command).at >= self.cross_time
