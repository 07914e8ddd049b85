"""A generated day from 4:59 p.m.: moves at the 1 percent edge, extensions, and what comes after."""

from crosscert.contract.messages import Advance
from crosscert.contract.nasdaq_6300 import Cancel, Halt, Modify, Withdraw
from crosscert.days.nasdaq_6300.daytime import SELL
from crosscert.days.nasdaq_6300.draft import END_OF_DAY, FIVE, MINUTE, SECOND, Draft

MOST_CANCELS = 6  # to bring the price down in one minute


def endgame(draft: Draft) -> None:
    chain, close = draft.outline.chain, FIVE
    if chain > 1 and draft.readings["entry_during_extension"] == "closed":
        _stack_bids(draft, min(chain, 11))
    elif chain and not draft.outline.queued and draft.random.random() < 0.5:
        _stack_bids(draft, 1)
    for minute in range(31):
        _FinalMinute(draft, close).play(extend=minute < chain)
        if draft.random.random() < 0.5:
            draft.add(Advance(draft.at(close - 1)))
        draft.add(Advance(draft.at(close)))
        if draft.random.random() < 0.5:
            draft.commands.pop()  # so that something else is the first to reach the time
        if draft.cross.ended:
            break
        _first_minute(draft, close)
        close += 2 * MINUTE
    if draft.random.random() < 0.3:
        late = draft.around(close, 0, 0, 1, SECOND, 3 * MINUTE)
        draft.add(draft.bid(late, draft.quantity(), draft.outline.price + 1))
    draft.add(Advance(draft.at(END_OF_DAY)))


def _stack_bids(draft: Draft, steps: int) -> None:
    """Bids whose cancels will move the price. With entry closed, nothing else can."""
    offer = draft.book.offer
    if offer is not None:
        price = max([offer.limit or 1, *(bid.price for bid in draft.book.bids.values())])
        for _ in range(steps):
            price = price * 102 // 100 + 1
            draft.add(draft.bid(FIVE - MINUTE - 1, offer.quantity, price))


def _first_minute(draft: Draft, start: int) -> None:
    """Orders, cancels and forbidden commands in the minute of an extension that does not count."""
    random, agent = draft.random, draft.scheduled.authorized_member
    extensions = draft.cross.timetable.extensions
    anytime = draft.between(start, start + MINUTE - SECOND)
    ms = random.choice((start, start + 1, anytime, anytime, start + MINUTE - 1))
    at, bids = draft.at(ms), list(draft.book.bids.values())
    price = draft.book.price() or draft.outline.price
    chance = random.random() * (1 if extensions in (1, 9, 10, 11, 30) else 2.5)
    if chance < 0.45 and bids:
        draft.add(draft.cancel(ms, random.choice(bids)))
    elif chance < 0.8:
        rise = random.choice((0, 0, 1, price // 20))
        whole = draft.book.offer.quantity if draft.book.offer and rise > 1 else 0
        draft.add(draft.bid(ms, whole + draft.quantity(), price + rise))
    elif chance < 0.92:
        forbidden = [
            Withdraw(at),
            Halt(at, draft.scheduled.underlying),
            Cancel(at, SELL, agent),
            Modify(at, SELL, agent, draft.quantity(), None),
            *(Modify(at, bid.id, bid.member, 1, draft.spell(price)) for bid in bids[:1]),
            draft.bid(ms, draft.quantity(), random.choice((None, draft.sub_penny(price)))),
        ]
        draft.add(random.choice(forbidden))


class _FinalMinute:
    def __init__(self, draft: Draft, close: int) -> None:
        self._draft, self._random, self._book = draft, draft.random, draft.book
        self._start, self._close = close - MINUTE, close
        self._now = self._start + 1

    def play(self, *, extend: bool) -> None:
        random, outline, price = self._random, self._draft.outline, self._book.price()
        if self._book.offer is None or self._draft.cross.ended or not outline.paid:
            return
        if price is None:
            if extend or (outline.depth and random.random() < 0.5):
                self._raise_to(self._book.offer.limit or outline.price)
            return
        up, down = -(-price * 101 // 100), price * 99 // 100
        if extend:
            self._trigger(price, up, down)
            return
        choice = random.random()
        if outline.queued:
            if choice < 0.4:
                self._jostle(price)
        elif choice < 0.1:
            self._move_to(up - 1, price)
            self._move_to(down + 1, up - 1)
        elif choice < 0.35:
            self._move_to(random.choice((up - 1, down + 1)), price)
        elif choice < 0.5:
            self._excursion(random.choice((up - 1, up, up + price // 20)))
        elif choice < 0.62 and len(self._book.bids) <= MOST_CANCELS:
            self._vanish(price)
        elif choice < 0.85:
            self._jostle(price)

    def _trigger(self, price: int, up: int, down: int) -> None:
        """A move that should extend the cross."""
        random, outline, timetable = self._random, self._draft.outline, self._draft.cross.timetable
        if self._may_vanish() and random.random() < 0.25:
            self._vanish(price)
            return
        if self._may_fall_to(down) and random.random() < 0.3:
            self._cancel_down_to(down)
            return
        whole_dollar = -(-up // 100) * 100  # so that the next move can be exactly 1 percent
        moves = [up, up, whole_dollar, whole_dollar, up + 1, down, down, down - 1]
        if timetable.entry_closed or (outline.queued and outline.cover == "under"):
            moves = [down]
        elif timetable.cancels_locked:
            moves = moves[:5]
        elif outline.chain > 5:
            moves = [*moves[:5], *moves[:6]]
        self._move_to(random.choice(moves), price)
        if self._book.price() == price and not timetable.entry_closed:
            self._raise_to(up)

    def _may_vanish(self) -> bool:
        """Whether cancels could take the price away, and that would extend the cross."""
        timetable = self._draft.cross.timetable
        return (
            self._draft.readings["missing_price"] == "extends"
            and not (timetable.cancels_locked or timetable.entry_closed)
            and len(self._book.bids) <= MOST_CANCELS
        )

    def _may_fall_to(self, target: int) -> bool:
        """Whether cancels alone could bring the price down this far."""
        assert self._book.offer is not None
        prices = [bid.price for bid in self._book.bids.values()]
        return (
            not self._draft.cross.timetable.cancels_locked
            and sum(price > target for price in prices) <= MOST_CANCELS
            and any((self._book.offer.limit or 0) <= price <= target for price in prices)
        )

    def _next(self, *, buying: bool) -> int:
        """A later time in the minute, often at an edge, and never a buy in its last fraction."""
        last = self._close - (SECOND if buying else 1)
        if self._now <= last:
            soon = self._draft.between(self._now, min(self._now + 20 * SECOND, last + 1))
            self._now = self._random.choice((self._now, soon, soon, soon, soon, last))
        return self._now

    def _bid(self, quantity: int, price: int) -> str | None:
        if self._now > self._close - SECOND:
            return None
        order = self._draft.bid(self._next(buying=True), quantity, price)
        self._draft.add(order)
        return order.id

    def _cancel(self, id: str | None) -> None:
        if id in self._book.bids:
            self._draft.add(self._draft.cancel(self._next(buying=False), self._book.bids[id]))

    def _raise_to(self, price: int) -> str | None:
        assert self._book.offer is not None
        short = self._book.offer.quantity - self._book.demand.at_or_above(price)
        for _ in range(self._random.randint(1, 3) if self._draft.outline.queued else 0):
            share = max(short // 3, 1)
            self._bid(share, price)
            short -= share
        return self._bid(max(short, 1) + self._random.choice((0, self._draft.quantity())), price)

    def _move_to(self, target: int, price: int) -> None:
        offer, pairing = self._book.offer, self._book.pairing()
        assert offer is not None
        assert pairing is not None
        if target >= price:
            self._raise_to(target)
        elif pairing.side == "sell" and not self._draft.cross.timetable.entry_closed:
            self._bid(1, target)
        else:
            if not self._draft.cross.timetable.entry_closed:
                self._bid(offer.quantity, target)
            self._cancel_down_to(target)

    def _cancel_down_to(self, target: int) -> None:
        above = [bid for bid in self._book.bids.values() if bid.price > target]
        for bid in sorted(above, key=lambda bid: (-bid.quantity, -bid.price))[:MOST_CANCELS]:
            if (self._book.price() or 0) > target:
                self._cancel(bid.id)

    def _excursion(self, target: int) -> None:
        self._cancel(self._raise_to(target))

    def _vanish(self, price: int) -> None:
        for id in list(self._book.bids):
            self._cancel(id)
        if self._random.random() < 0.5:
            self._raise_to(price)

    def _jostle(self, price: int) -> None:
        for _ in range(self._random.randint(1, 4)):
            if self._random.random() < 0.4 and self._book.bids:
                self._cancel(self._random.choice(list(self._book.bids)))
            else:
                self._bid(self._draft.quantity(), price + self._random.choice((0, 0, 1, -1)))
