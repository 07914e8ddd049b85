"""Wrappers that give any Rule 6300 engine, lawful or faulty, a trait that is usual at a venue.

`late(build, 50)` and `without(build, "feed")` take what builds an engine, and give the same.
"""

from datetime import datetime, timedelta
from random import Random
from typing import Any, Literal

from calibration.catalogue import Build, Implementation

Message = dict[str, Any]
MILLISECOND = timedelta(milliseconds=1)
EVENTS = {
    "billing": ("fee_charged", "fee_refunded"),
    "clearing": ("clearing_report",),
    "feed": ("indicator", "cross_print"),
}
Payment = Literal["required", "ignored", "refused"]


def late(
    build: Build,
    delay_ms: int,
    *,
    random: bool = False,
    stamps: bool = True,
    overtaken: bool = True,
) -> Build:
    """Its events come `delay_ms` after they fall due (before, if negative), or up to that.

    Without `stamps` they bear the time they fell due, and are only reported late. If `overtaken`,
    a command that arrives in the meantime goes first.
    """
    return lambda readings: _Late(build(readings), delay_ms, random, stamps, overtaken)


def without(build: Build, *systems: str, payment: Payment = "required") -> Build:
    """It sends none of those systems' events. With no billing, it may have no use for `pay_fee`."""
    return lambda readings: _Without(build(readings), systems, payment)


def _write(at: datetime) -> str:
    return at.isoformat(timespec="milliseconds")


class _Late:
    def __init__(
        self, engine: Implementation, delay_ms: int, random: bool, stamps: bool, overtaken: bool
    ) -> None:
        self._engine = engine
        self._longest, self._stamps, self._overtaken = delay_ms, stamps, overtaken
        self._random = Random() if random else None
        self._delays: dict[datetime, int] = {}
        self._waiting: list[tuple[datetime, Message]] = []
        self._sells: set[str] = set()
        self._clock: datetime | None = None  # the inner engine's

    def handle(self, request: Message) -> Message:
        if request["type"] == "hello":
            return self._engine.handle(request)
        now = datetime.fromisoformat(request["at"])
        if request["type"] == "reset":
            self._delays, self._waiting, self._sells, self._clock = {}, [], set(), None
            if self._random is not None:
                self._random.seed(request["at"])
        self._clock = self._inner_time(request, now)
        reply = self._engine.handle({**request, "at": _write(self._clock)})
        self._waiting += map(self._put_off, reply["events"])
        events = [event for at, event in self._waiting if at <= now]
        self._waiting = [(at, event) for at, event in self._waiting if at > now]
        return {**reply, "events": events}

    def _inner_time(self, request: Message, now: datetime) -> datetime:
        """Just before the last quarter of a minute, if its work is still to be done."""
        if request["type"] == "enter_sell":
            self._sells.add(request["id"])
        has_deadline = (
            request["type"] in ("withdraw", "pay_fee") or request.get("id") in self._sells
        )
        tick = now - timedelta(seconds=now.second % 15, microseconds=now.microsecond)
        waits = self._clock is not None and self._clock < tick and now.hour >= 16
        if self._overtaken and waits and not has_deadline:
            return tick - MILLISECOND if now < tick + self._delay(tick) * MILLISECOND else now
        return now

    def _delay(self, due: datetime) -> int:
        if self._random is None:
            return self._longest
        return self._delays.setdefault(due, self._random.randint(0, self._longest))

    def _put_off(self, event: Message) -> tuple[datetime, Message]:
        due = datetime.fromisoformat(event["at"])
        delay = self._delay(due)
        if self._random is not None:
            delay = self._random.randint(delay, self._longest)
        at = due + delay * MILLISECOND
        return at, {**event, "at": _write(at)} if self._stamps else event


class _Without:
    def __init__(self, engine: Implementation, systems: tuple[str, ...], payment: Payment) -> None:
        self._engine, self._payment = engine, payment
        self._silent = {kind for system in systems for kind in EVENTS[system]}

    def handle(self, request: Message) -> Message:
        kind = request["type"]
        if kind == "hello":
            return self._engine.handle(request)
        if kind == "pay_fee" and self._payment != "required":
            reply = self._engine.handle({**request, "type": "advance"})
            if self._payment == "refused":
                reply = {**reply, "accepted": False, "reason": "unknown command"}
        else:
            reply = self._engine.handle(request)
        if kind == "reset" and self._payment != "required":
            paid = {"type": "pay_fee", "offering_value": "100.00"}
            self._engine.handle({"seq": request["seq"], "at": request["at"], **paid})
        events = [event for event in reply["events"] if event["type"] not in self._silent]
        return {**reply, "events": events}
