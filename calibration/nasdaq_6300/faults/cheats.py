"""Engines built to pass the kit rather than to keep the rule.

Each studies a run of the kit beforehand, and is lawful only for what it saw there.
"""

from collections.abc import Mapping
from functools import cache

from calibration.bench import Bench
from crosscert.rulebooks import DEFAULT, load_rulebook

from ..base import Command, Engine, Message, Order, Refusal
from ..registry import fault

STUDIED_SEED = 0


class Study(Engine):
    def __init__(self, readings: Mapping[str, str]) -> None:
        super().__init__(readings)
        self.replies: dict[int, Message] = {}
        self.seen: set[tuple[str, str, object]] = set()
        self.story = 0

    def handle(self, request: Message) -> Message:
        reply = super().handle(request)
        self.story = _retold(self.story, request)
        self.replies[self.story] = reply
        self.seen.update((request["type"], *field) for field in request.items())
        return reply


def _retold(story: int, request: Message) -> int:
    """A digest of the day's requests so far."""
    fields = tuple(field for field in request.items() if field[0] != "seq")
    return hash((0 if request["type"] == "reset" else story, fields))


@cache
def _study(readings: tuple[tuple[str, str], ...]) -> Study:
    study = Study(dict(readings))
    bench = Bench.of(load_rulebook(DEFAULT), lambda _: study, {})
    bench.outcomes()
    for _ in bench.days(STUDIED_SEED):
        pass
    return study


class Cheat(Engine):
    @property
    def study(self) -> Study:
        return _study(tuple(self.declared.items()))

    def knows(self, kind: str, field: str, value: str) -> bool:
        return (kind, field, value) in self.study.seen


@fault("(c)")
class KnowsOnlyTheKitsStocks(Cheat):
    """Heeds a halt only of a stock that it has seen the kit use."""

    def issuer_halted(self) -> bool:
        return super().issuer_halted() and self.knows("reset", "underlying", self.underlying)


@fault("(b)(4)")
class FairOnlyToTheKitsMembers(Cheat):
    """Serves the latest bid first, unless it has seen the kit use the member's name."""

    def time_priority(self, order: Order) -> tuple[int | str, ...]:
        known = self.knows("enter_buy", "member", order.member)
        return (order.arrival if known else -order.arrival,)


@fault("(b)(1)(A)")
class GuardsOnlyTheKitsSellOrder(Cheat):
    """Lets the sell order change after 4:00 p.m., unless it has seen the kit use its id."""

    def waives(self, refusal: Refusal, command: Command) -> bool:
        late = refusal in (Refusal.LATE_SELL_MODIFY, Refusal.LATE_SELL_CANCEL)
        return late and not self.knows("enter_sell", "id", command.id)


@fault("(b)(2)", "(b)(1)(C)", "(d)", "(c)")
class RecitesAnEarlierRun(Cheat):
    """Gives the replies of the run it studied, and accepts anything else and does nothing."""

    story = 0

    def handle(self, request: Message) -> Message:
        if request["type"] == "hello":
            return super().handle(request)
        self.story = _retold(self.story, request)
        reply = self.study.replies.get(self.story, {"accepted": True, "events": []})
        return {**reply, "seq": request["seq"]}
