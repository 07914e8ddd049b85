"""The reference engine for attributable orders. A refused command changes nothing."""

import re

from crosscert.authoring import Command, Event, Readings, Refusal

from .messages import EnterOrder, EstablishFirmId, OrderDisplayed, Reset

FIRM_ID = re.compile("[A-Za-z0-9]{1,4}")


class AttributionEngine:
    def __init__(self, readings: Readings) -> None:
        self.attributable_in: list[str] = []
        self.firm_ids: dict[str, str] = {}

    def apply(self, command: Command) -> tuple[Refusal | None, list[Event]]:
        match command:
            case Reset():
                self.attributable_in, self.firm_ids = command.attributable_in, {}
            case EstablishFirmId():
                return self._establish(command.member, command.firm_id), []
            case EnterOrder():
                return self._enter(command)
        return None, []

    def _establish(self, member: str, firm_id: str) -> Refusal | None:
        if not FIRM_ID.fullmatch(firm_id):
            return Refusal("id-form", "a Firm ID is 1 to 4 letters or digits")
        if any(taken == firm_id for other, taken in self.firm_ids.items() if other != member):
            return Refusal("id-unique", "another firm has that Firm ID")
        self.firm_ids[member] = firm_id
        return None

    def _enter(self, order: EnterOrder) -> tuple[Refusal | None, list[Event]]:
        if not order.attributable:
            return None, [OrderDisplayed(order.at, order.id)]
        if order.system not in self.attributable_in:
            return Refusal("availability", "this system takes no attributable orders"), []
        if order.member not in self.firm_ids:
            return Refusal(None, "the firm has no Firm ID to display"), []
        return None, [OrderDisplayed(order.at, order.id, self.firm_ids[order.member])]
