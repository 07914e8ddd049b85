"""Pictures of a day, drawn from the orders the implementation accepted.

Coordinates are integers: cents, quantities, and milliseconds from 4:00 p.m.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from itertools import accumulate, count

from crosscert.contract.day import Row
from crosscert.contract.nasdaq_6300 import Fill, Indicator, from_cents, to_cents
from crosscert.contract.result import Area, Axis, Chart, Mark, Series
from crosscert.contract.rule import Readings
from crosscert.contract.words import count as counted
from crosscert.contract.words import dollars
from crosscert.steps.nasdaq_6300.clauses import TIMING
from crosscert.steps.nasdaq_6300.judge.assessment import walk
from crosscert.steps.nasdaq_6300.judge.record import Record, Theory
from crosscert.steps.nasdaq_6300.judge.state import State

MS = timedelta(milliseconds=1)
MINUTE = 60_000
FIVE = 60 * MINUTE
MOST_POINTS = 150
# Beyond this, a price or a quantity is no more than a fault, and would flatten the picture.
LARGEST = 10**15
ABOUT_TIME = (*TIMING, "cancel-lock")
ABOUT_THE_BOOK = ("cross-price", "priority")


def charts(rows: Sequence[Row], readings: Readings, clauses: Sequence[str]) -> list[Chart]:
    over_time = any(clause in ABOUT_TIME for clause in clauses)
    of_demand = any(clause in ABOUT_THE_BOOK for clause in clauses)
    if not (over_time or of_demand):
        return []
    state = State(Record(rows), Theory(readings))
    prices = _prices(state, len(rows) // MOST_POINTS**2 + 1 if over_time else len(rows))
    drawn = (
        _price_over_time(state, prices) if over_time else None,
        _demand(state) if of_demand else None,
    )
    return [chart for chart in drawn if chart is not None]


def _since_four(state: State, at: datetime) -> int:
    return (at - state.four) // MS


def _prices(state: State, every: int) -> list[tuple[int, int | None]]:
    """Walk the day, and note the price at each indicator and after one command in `every`."""
    after = [
        (_since_four(state, row.message.at), state.book.price())
        for index, (row, _) in enumerate(walk(state))
        if not index % every and not state.ended
    ]
    due = [
        (_since_four(state, at), pairing and pairing.price)
        for at, pairing in state.indicators_due.items()
    ]
    return sorted([*due, *after], key=lambda point: point[0])


def _price_over_time(state: State, prices: list[tuple[int, int | None]]) -> Chart | None:
    executed_at = state.record.executed_at
    executed = None if executed_at is None else _since_four(state, executed_at)
    scheduled = _since_four(state, state.cross_time)
    start, end = FIVE - 3 * MINUTE, min(max(scheduled, executed or 0), 2 * FIVE + 4 * MINUTE)
    ours = _steps([point for point in prices if start <= point[0] <= end], end)
    shown = _steps(
        [
            (at, None if each.price is None else to_cents(each.price))
            for each in state.record.messages(Indicator)
            if start <= (at := _since_four(state, each.at)) <= end
        ],
        end,
    )
    areas = [Area("Extension", x=(FIVE, scheduled))] if state.extensions else []
    for close in range(FIVE, scheduled + 1, 2 * MINUTE):
        areas.append(Area("Final minute", x=(close - MINUTE, close)))
        pairing = state.indicators_due.get(state.four + (close - MINUTE) * MS)
        if pairing is not None:
            low, high = pairing.price * 99 // 100, -(-pairing.price * 101 // 100)
            areas.append(Area("Within 1%", x=(close - MINUTE, close), y=(low, high)))
    values = [y for _, y in (*ours, *shown) if y is not None]
    values += [y for area in areas for y in area.y or ()]
    if not values or max(map(abs, values)) > LARGEST:
        return None
    step = next(n * MINUTE for n in (1, 2, 5, 10, 15) if end - start < 7 * n * MINUTE)
    marks = [Mark("Executed", x=executed)] if executed and start <= executed <= end else []
    ticks = range(start // step * step, end + step + 1, step)
    ending = (
        "Nothing executed." if executed_at is None else f"It executed at {state.local(executed_at)}"
    )
    return Chart(
        title="The Current Reference Price over time",
        caption=f"The price that the accepted orders give, and the price in the indicators. The "
        f"cross was rightly extended {counted(state.extensions, 'time')}. {ending}",
        x=Axis("Time (p.m.)", [(t, f"{4 + t // FIVE}:{t // MINUTE % 60:02d}") for t in ticks]),
        y=_axis("Price", min(values), max(values), _money),
        series=[Series("From the orders", ours), Series("In the indicators", shown)],
        areas=areas,
        marks=marks,
    )


def _demand(state: State) -> Chart | None:
    offer, pairing = state.book.offer, state.book.pairing()
    levels: Counter[int] = Counter()
    for bid in state.book.bids.values():
        levels[bid.price] += bid.quantity
    if offer is None or not levels or not state.book_known:
        return None
    prices = sorted(levels, reverse=True)
    totals = [0, *accumulate(levels[price] for price in prices)]
    width = min(max(totals[-1], offer.quantity), 3 * offer.quantity)
    curve = _steps([(x, y) for x, y in zip(totals, prices, strict=False) if x < width], None)
    curve.append((min(totals[-1], width), curve[-1][1]))
    marks = [Mark(f"Offered: {offer.quantity:,}", x=offer.quantity)]
    caption = "Each step is the quantity bid at a price. Nothing pairs."
    if offer.limit is not None:
        marks.append(Mark(f"Limit: {_money(offer.limit)}", y=offer.limit))
    if pairing is not None:
        marks.append(
            Mark(f"The rule's price: {_money(pairing.price)}", pairing.paired, pairing.price)
        )
        caption = (
            f"Each step is the quantity bid at a price. The most that can execute is "
            f"{pairing.paired:,}, and the highest price that does so is {_money(pairing.price)}."
        )
    fill = next(state.record.messages(Fill), None)
    theirs = None if fill is None else to_cents(fill.price)
    if theirs is not None and theirs != state.book.price():
        marks.append(Mark(f"Executed at {_money(theirs)}", y=theirs))
    values = [y for y in (*(y for _, y in curve), *(mark.y for mark in marks)) if y is not None]
    if max(width, *map(abs, values)) > LARGEST:
        return None
    return Chart(
        title="Demand against the offer",
        caption=caption,
        x=_axis("Quantity bid at or above the price", 0, width, lambda n: f"{n:,}"),
        y=_axis("Price", min(values), max(values), _money),
        series=[Series("Bids", curve)],
        marks=marks,
    )


def _steps(
    points: Sequence[tuple[int, int | None]], end: int | None
) -> list[tuple[int, int | None]]:
    """The changes alone, thinned to a number a page can draw, and carried on to `end`."""
    changes = [point for n, point in enumerate(points) if not n or point[1] != points[n - 1][1]]
    kept = changes[:: len(changes) // MOST_POINTS + 1]
    if changes and kept[-1] != changes[-1]:
        kept.append(changes[-1])
    return [*kept, (end, kept[-1][1])] if kept and end is not None else kept


def _axis(title: str, low: int, high: int, label: Callable[[int], str]) -> Axis:
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    step = next(step for step in steps if high - low <= 4 * step)
    first = max((low - 1) // step * step, min(low, 0))
    return Axis(title, [(tick, label(tick)) for tick in range(first, high + step + 1, step)])


def _money(cents: int) -> str:
    return dollars(from_cents(cents))
