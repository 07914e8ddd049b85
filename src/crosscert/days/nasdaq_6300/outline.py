"""The outline of a generated day. A value repeated in a list is drawn more often."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

# In cents: the bottom, either side of each power of ten, and prices that floats cannot hold.
PRICES = (100_00, 10_00, 1_00, 3_00, 12_00, 1_000_00, 3, 29, 99, 10_03, 9_99, 99_99, 4_999_99)
LOTS = (100, 1, 1, 7, 100, 1_000, 1_500_000_001)
DEPTHS = (3, 2, 4, 5, 6, 8, 12, 20, 1, 0, 3, 5, 8, 40, 6, 4, 10, 130, 7, 320)
LONG_QUEUE = 1_500  # more than a sequence number of ten bits can rank
CHAINS = (*[0] * 13, 1, 1, 1, 1, 2, 2, 2, 3, 5, 9, 10, 11, 13, 31, 31)
COVERS = ("over", "over", "over", "exact", "exact", "under", "under")
LIMITS = ("none", "none", "below", "below", "at a bid", "at a bid", "between", "below", "above")
SELLS = (*["plain"] * 9, "at the deadline", *["modified"] * 4, "cancelled", "late")
UPSETS = (*["none"] * 9, *["halts"] * 7, "withdrawal", "withdrawal", "halts and withdrawal")


class Outline(NamedTuple):
    day: date
    price: int  # about where the bids lie
    lot: int
    depth: int  # bids before the final minute
    cover: str  # how the bids compare with the offer
    limit: str
    sell: str
    upset: str
    chain: int  # final minutes in a row with a move that should extend the cross
    probes: int  # commands that test a deadline or a prohibition
    paid: bool
    queued: bool  # several bids wait at each of a few prices, so that their order matters
    long_queue: bool


def draw_outline(pick: Callable[[Sequence[Any]], Any]) -> Outline:
    day = date(2008, 1, 1) + timedelta(days=pick(range(7305)))
    if pick((False, True)):
        day = _near_a_clock_change(day.year, pick((3, 11)), pick((1, -2, 0)))
    drawn = Outline(
        day=day,
        price=pick(pick((PRICES, range(1, 5_000_00)))),
        lot=pick(LOTS),
        depth=pick(DEPTHS),
        cover=pick(COVERS),
        limit=pick(LIMITS),
        sell=pick(SELLS),
        upset=pick(UPSETS),
        chain=pick(CHAINS),
        probes=pick((1, 0, 2, 2, 3, 5)),
        paid=pick((*[True] * 17, False)),
        queued=pick((False, True, False)),
        long_queue=pick((*[False] * 24, True)),
    )
    return _clear_the_way(drawn)


def _clear_the_way(outline: Outline) -> Outline:
    """A long chain of extensions, or a queue, is wasted on a day that ends before it."""
    sell = "plain" if outline.sell in ("late", "cancelled") else outline.sell
    if outline.queued:
        return outline._replace(
            depth=LONG_QUEUE if outline.long_queue else 6 + outline.depth % 15,
            limit="at a bid" if outline.limit == "above" else outline.limit,
            sell=sell,
            upset="lifted halt" if "halts" in outline.upset else "none",
            chain=outline.chain if outline.chain < 3 else 0,
            paid=True,
        )
    if not outline.depth and outline.chain < 3:  # so that some books stay empty
        return outline._replace(chain=0, probes=0)
    if outline.chain < 9:
        return outline
    return outline._replace(sell=sell, upset="none", limit="below", depth=outline.depth or 1)


def _near_a_clock_change(year: int, month: int, days_after: int) -> date:
    """The clocks change on the second Sunday in March and the first in November."""
    earliest = date(year, month, 8 if month == 3 else 1)
    return earliest + timedelta(days=6 - earliest.weekday() + days_after)
