"""The reference engine for routing fees. A charge depends on its own order alone."""

from decimal import Decimal

from crosscert.authoring import Command, Event, Readings, Refusal

from .messages import ExecutedAway, FeeCharged


class RoutingFeeEngine:
    def __init__(self, readings: Readings) -> None:
        self.readings = readings

    def apply(self, command: Command) -> tuple[Refusal | None, list[Event]]:
        if not isinstance(command, ExecutedAway):
            return None, []
        total = Decimal(command.away_fee) + Decimal(command.clearing_fee)
        return None, [FeeCharged(command.at, command.id, f"{total:f}")]
