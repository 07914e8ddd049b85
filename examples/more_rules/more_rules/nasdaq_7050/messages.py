"""The commands and events of routing fees. Every amount is a total, not a rate per contract."""

from typing import ClassVar

from crosscert.authoring import Amount, Codec, Command, Event, dollars


class Reset(Command, tag="reset"):
    """Forget everything."""

    always_accepted: ClassVar[bool] = True


class ExecutedAway(Command, tag="executed_away"):
    """A routed order executed on another market at this cost. The reply carries the charge."""

    always_accepted: ClassVar[bool] = True
    id: str
    away_fee: Amount
    clearing_fee: Amount

    def describe(self) -> str:
        fees = f"{dollars(self.away_fee)} and a clearing fee of {dollars(self.clearing_fee)}"
        return f"{self.id} executes away for a fee of {fees}"


class FeeCharged(Event, tag="fee_charged"):
    """A charge on an order. Several add up."""

    id: str
    amount: Amount

    def describe(self) -> str:
        return f"{self.id} is charged {dollars(self.amount)}"


CODEC = Codec(commands=(Reset, ExecutedAway), events=(FeeCharged,))
