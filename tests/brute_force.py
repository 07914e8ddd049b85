"""Rule 6300 said again as slowly as possible: every penny, every EVI, every minute from scratch.

It shares nothing with the reference engine. Times are seconds from 5:00 p.m., and an action is
`(time, id, quantity, price)` for a bid or `(time, id)` for a cancel.
"""

from fractions import Fraction


def executable(bids, offer, price):
    quantity, limit = offer
    demand = sum(size for size, bid in bids.values() if bid >= price)
    return min(demand, quantity if price >= (limit or 0) else 0)


def reference_price(bids, offer):
    pennies = range(1, max((price for _, price in bids.values()), default=0) + 2)
    amount, price = max((executable(bids, offer, price), price) for price in pennies)
    return price if amount else None


def indicator(bids, offer):
    price = reference_price(bids, offer)
    if price is None:
        return None
    surplus = sum(size for size, bid in bids.values() if bid >= price) - offer[0]
    side = {1: "buy", 0: None, -1: "sell"}[(surplus > 0) - (surplus < 0)]
    return price, executable(bids, offer, price), abs(surplus), side


def fills(bids, offer, price):
    filled = dict.fromkeys(bids, 0)
    for _ in range(executable(bids, offer, price)):
        waiting = [id for id in bids if filled[id] < bids[id][0]]
        best = max(bids[id][1] for id in waiting)
        filled[next(id for id in waiting if bids[id][1] == best)] += 1
    return {id: quantity for id, quantity in filled.items() if quantity}


def changed(start, end, readings):
    if (start is None) != (end is None):
        return readings["missing_price"] == "extends"
    return start is not None and abs(Fraction(end, start) - 1) >= Fraction(1, 100)


def books(actions, readings):
    """The book after each action that the rule allows, supposing the cross is still to come."""
    bids = {}
    for time, id, *terms in actions:
        if terms and (time < 0 or readings["entry_during_extension"] == "open"):
            bids = {**bids, id: tuple(terms)}
        elif not terms and time < 18 * 60:
            bids = {other: bid for other, bid in bids.items() if other != id}
        yield time, bids


def book_before(actions, readings, moment):
    return [{}, *(bids for time, bids in books(actions, readings) if time < moment)][-1]


def time_of_cross(actions, offer, readings):
    for close in range(0, 60 * 60, 120):
        start = reference_price(book_before(actions, readings, close - 60), offer)
        seen = [book_before(actions, readings, close)]
        if readings["change_measure"] == "any_excursion":
            seen += [bids for time, bids in books(actions, readings) if close - 60 < time < close]
        if not any(changed(start, reference_price(bids, offer), readings) for bids in seen):
            return close
    return 60 * 60


def fee(cents):
    """In cents, exactly."""
    above = max(cents - 1_000_000_000, 0)
    return min(Fraction(cents * 20 - above * 5, 1000), 150_000_000)
