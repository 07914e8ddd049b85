"""A wrapper that gives any Rule 6300 engine a venue's limits. It shares no check with the kit."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

import holidays

from calibration.catalogue import Build, Implementation

Message = dict[str, Any]


def limited(
    build: Build, limits: Mapping[str, Any], *, declared: bool = True, short_of: str = ""
) -> Build:
    """Beyond a limit that it has `declared` it breaks down, so that no trespass goes unseen.

    Otherwise it refuses. It also refuses, wrongly, what is exactly at the limit `short_of`.
    """
    return lambda readings: _Limited(build(readings), limits, declared, short_of)


@cache
def _is_closed(day: date) -> bool:
    return day.weekday() > 4 or day in holidays.financial_holidays("NYSE", years=day.year)


class _Limited:
    def __init__(
        self, engine: Implementation, limits: Mapping[str, Any], declared: bool, short_of: str
    ) -> None:
        self._engine, self._limits = engine, limits
        self._declared, self._short_of = declared, short_of
        self._orders, self._closed = 0, False

    def handle(self, request: Message) -> Message:
        kind = request["type"]
        if kind == "hello":
            greeting = self._engine.handle(request)
            return {**greeting, "limits": dict(self._limits)} if self._declared else greeting
        if kind == "reset":
            day = date.fromisoformat(request["at"][:10])
            self._orders = 0
            self._closed = bool(self._limits.get("trading_days_only")) and _is_closed(day)
        self._orders += kind.startswith("enter_")
        sizes = self._sizes(request)
        beyond = [name for name, size in sizes.items() if size > Decimal(self._limits[name])]
        beyond += ["trading_days_only"] * self._closed + self._strangers(request)
        if beyond and self._declared:
            raise ValueError(f"the kit went beyond {beyond[0]}: {request}")
        if self._short_of in sizes and sizes[self._short_of] == Decimal(
            self._limits[self._short_of]
        ):
            beyond = [self._short_of]
        if not beyond or kind in ("reset", "advance", "halt", "resume"):
            return self._engine.handle(request)
        reply = self._engine.handle({"seq": request["seq"], "at": request["at"], "type": "advance"})
        return {**reply, "accepted": False, "reason": "not allowed here"}

    def _sizes(self, request: Message) -> dict[str, int | Decimal]:
        sizes = {
            "max_quantity": request.get("quantity", 0),
            "max_price": Decimal(request.get("price") or 0),
            "max_id_length": len(request.get("id", "")),
            "max_orders": self._orders if request["type"].startswith("enter_") else 0,
        }
        return {name: size for name, size in sizes.items() if name in self._limits}

    def _strangers(self, request: Message) -> list[str]:
        fields = {"members": ("member", "authorized_member"), "symbols": ("symbol", "underlying")}
        return [
            kind
            for kind in fields.keys() & self._limits.keys()
            if any(
                request[each] not in self._limits[kind] for each in fields[kind] if each in request
            )
        ]
