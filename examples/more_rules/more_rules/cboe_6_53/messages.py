"""The commands and events of attributable orders. An order's price and size play no part."""

from typing import ClassVar

from crosscert.authoring import Codec, Command, Event


class Reset(Command, tag="reset"):
    """Forget everything. Attributable orders are available in these systems and no others."""

    always_accepted: ClassVar[bool] = True
    attributable_in: list[str]

    def describe(self) -> str:
        return f"Attributable orders are available in {' and '.join(self.attributable_in)}"


class EstablishFirmId(Command, tag="establish_firm_id"):
    """A member firm chooses its Firm ID."""

    member: str
    firm_id: str

    def describe(self) -> str:
        return f'{self.member} establishes the Firm ID "{self.firm_id}"'


class EnterOrder(Command, tag="enter_order"):
    """A member enters an order in one of the exchange's systems. The reply carries its display."""

    id: str
    member: str
    system: str
    attributable: bool

    def describe(self) -> str:
        kind = "attributable" if self.attributable else "ordinary"
        return f"{self.member} enters {kind} order {self.id} in {self.system}"


class OrderDisplayed(Event, tag="order_displayed"):
    """An order as other users see it. `firm_id` is null when they see none."""

    id: str
    firm_id: str | None = None

    def describe(self) -> str:
        shown = "no Firm ID" if self.firm_id is None else f'the Firm ID "{self.firm_id}"'
        return f"{self.id} is displayed with {shown}"


CODEC = Codec(commands=(Reset, EstablishFirmId, EnterOrder), events=(OrderDisplayed,))
