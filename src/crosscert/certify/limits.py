"""Finding a venue's limits by trial, to tell it what to declare."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial

import msgspec
from msgspec.structs import replace

from crosscert.adapters.connection import Broken, Channel
from crosscert.certify.limit_hints import WHERE
from crosscert.certify.trial import new_transcript
from crosscert.contract.conditions import Limits
from crosscert.contract.nasdaq_6300 import from_cents
from crosscert.contract.rule import Readings
from crosscert.rulebooks import Rulebook
from crosscert.steps.nasdaq_6300.commands import bid, offer, pay
from crosscert.steps.nasdaq_6300.play import USUAL_DAY, EviPlay
from crosscert.steps.play import Mismatch

A_SATURDAY = date(2008, 12, 6)
A_THURSDAY = date(2008, 12, 4)


def how_to_declare(limits: Limits) -> str:
    return f"Declare {msgspec.json.format(msgspec.json.encode(limits), indent=0).decode()} {WHERE}."


def discover_limits(rulebook: Rulebook, readings: Readings, channel: Channel) -> Limits:
    """The limits, beyond those declared, at which the implementation begins to refuse a bid."""
    known = rulebook.conditions.limits
    if rulebook.fit is None or known.too_tight():
        return Limits()

    def takes(day: date = USUAL_DAY, quantity: int = 1, cents: int = 100, id: str = "B1") -> bool:
        transcript = new_transcript(rulebook, "limits", readings)
        play = EviPlay(partial(channel.send, transcript), transcript, None)
        try:
            play.schedule(day)
            pay(play, firm=False)
            offer(play, 1)
            bid(play, play.cast.owner(id), True, quantity, from_cents(cents), id)
        except Mismatch:
            return False
        if day != USUAL_DAY:
            play.finish()
        return day == USUAL_DAY or bool(play.fills())

    found = Limits()
    with suppress(Broken):  # what was learnt before it broke down still stands
        if not takes(A_THURSDAY):
            return found
        if known.max_quantity is None:
            found = replace(found, max_quantity=_most(lambda n: takes(quantity=n), 1, 2**46))
        if known.max_price is None and (top := _most(lambda n: takes(cents=n), 100, 10**11)):
            found = replace(found, max_price=from_cents(top))
        if known.max_id_length is None:
            found = replace(found, max_id_length=_most(lambda n: takes(id="B" * n), 2, 256))
        if not known.trading_days_only:
            found = replace(found, trading_days_only=True)  # if even the reset is refused
            found = replace(found, trading_days_only=not takes(A_SATURDAY))
    return found


def _most(takes: Callable[[int], bool], taken: int, refused: int) -> int | None:
    if takes(refused):
        return None
    while refused - taken > 1:
        middle = (taken + refused) // 2
        taken, refused = (middle, refused) if takes(middle) else (taken, middle)
    return taken
