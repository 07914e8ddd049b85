"""The wire format, the declared readings and the clock.

A time is a count of milliseconds since the venue's midnight. What is scheduled for one instant runs
in the order it was scheduled, and before any command stamped with that instant.
"""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from functools import lru_cache
from itertools import count
from typing import Any
from zoneinfo import ZoneInfo

Message = dict[str, Any]

SECOND = 1000
MINUTE = 60 * SECOND
DEFAULT_READINGS = {
    "entry_during_extension": "open",
    "change_measure": "endpoints",
    "missing_price": "no_extension",
    "time_zone": "eastern",
}
ZONES: dict[str, tzinfo] = {
    "eastern": ZoneInfo("America/New_York"),
    "fixed_est": timezone(timedelta(hours=-5)),
}


def clock(hour: int, minute: int = 0, second: int = 0) -> int:
    return (hour * 60 + minute) * MINUTE + second * SECOND


@lru_cache(maxsize=8192)
def _iso(midnight: datetime, zone: tzinfo, at: int) -> str:
    instant = midnight + timedelta(milliseconds=at)
    return instant.astimezone(zone).isoformat(timespec="milliseconds")


class Venue(ABC):
    def __init__(self, readings: Mapping[str, str] | None = None) -> None:
        self.declared = {**DEFAULT_READINGS, **(readings or {})}
        self.events: list[Message] = []
        self.symbol = self.issuer = self.underlying = self.authorized_member = ""
        self.zone: tzinfo = UTC
        self.midnight = datetime.fromtimestamp(0, UTC)
        self.forget()

    def forget(self) -> None:
        """Clear all that one day may have changed. Each layer adds its own state."""
        self.now = 0
        self.agenda: list[tuple[int, int, Callable[[], None]]] = []
        self.sequence = count()

    @abstractmethod
    def plan_day(self) -> None: ...

    @abstractmethod
    def answer(self, request: Message) -> str | None:
        """Carry out a command, or return the reason for refusing it."""

    def reading(self, name: str) -> str:
        return self.declared[name]

    # Requests and replies

    def handle(self, request: Message) -> Message:
        if request["type"] == "hello":
            return {"seq": request["seq"], **self.hello()}
        self.events = []
        reason = None
        if request["type"] == "reset":
            self.reset(request)
        else:
            self.run_until(self.venue_time(request["at"]))
            reason = self.answer(request)
        return {"seq": request["seq"], **self.reply(reason)}

    def hello(self) -> Message:
        return {
            "protocol": 1,
            "name": "calibration",
            "version": "1",
            "readings": dict(self.declared),
        }

    def reply(self, reason: str | None) -> Message:
        if reason is None:
            return {"accepted": True, "events": self.events}
        return {"accepted": False, "reason": str(reason), "events": self.events}

    def reset(self, request: Message) -> None:
        self.forget()
        self.symbol = request["symbol"]
        self.issuer = request["issuer"]
        self.underlying = request["underlying"]
        self.authorized_member = request["authorized_member"]
        instant = datetime.fromisoformat(request["at"])
        day = instant.astimezone(ZONES[self.declared["time_zone"]]).date()
        self.zone = timezone(self.utc_offset(day))
        self.midnight = datetime.combine(day, time(), self.zone)
        self.now = self.venue_time(request["at"])
        self.plan_day()

    def emit(self, kind: str, **fields: object) -> None:
        self.events.append({"type": kind, "at": self.stamp(self.now), **fields})

    def stamp(self, at: int) -> str:
        return _iso(self.midnight, self.zone, at)

    def dollars(self, amount: Decimal) -> str:
        text = f"{amount:.2f}"
        return text if Decimal(text) == amount else f"{amount:f}"

    # The clock

    def utc_offset(self, day: date) -> timedelta:
        # Clocks change at night, so the offset at noon holds for every time the rule names.
        noon = datetime.combine(day, time(12), ZONES[self.reading("time_zone")])
        return noon.utcoffset() or timedelta()

    def venue_time(self, text: str) -> int:
        return (datetime.fromisoformat(text) - self.midnight) // timedelta(milliseconds=1)

    def schedule(self, at: int, action: Callable[[], None]) -> None:
        heapq.heappush(self.agenda, (max(at, self.now), next(self.sequence), action))

    def run_until(self, at: int) -> None:
        while self.agenda and self.agenda[0][0] <= at:
            self.now, _, action = heapq.heappop(self.agenda)
            action()
        self.now = at
