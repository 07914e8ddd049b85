"""A generated day up to 4:59 p.m.: the fee, the book, and commands around each deadline."""

from collections.abc import Iterator

from crosscert.contract.messages import Advance, Command
from crosscert.contract.nasdaq_6300 import (
    Cancel,
    EnterBuy,
    EnterSell,
    Halt,
    Modify,
    PayFee,
    Resume,
    Withdraw,
    from_cents,
    to_cents,
)
from crosscert.days.nasdaq_6300.draft import (
    CASTS,
    EIGHT,
    FIVE,
    FOUR,
    HOUR,
    MINUTE,
    QUARTER_TO_FIVE,
    SECOND,
    Draft,
)

LAST = FIVE - MINUTE  # everything here comes before the final minute starts
# In cents, around which the fee changes its rate or reaches its cap.
FEE_EDGES = (10_000_00, 10_000_000_00, 10_000_000_00, 96_666_666_67, 100_000_000_00)
SELL = "S1"
HALTS: tuple[tuple[type[Halt | Resume], ...], ...] = (
    *[(Halt,), (Halt, Resume)] * 2,
    (Halt, Resume, Halt),
    (Halt, Halt, Resume),
    (Halt, Resume, Halt, Resume),
)


def daytime(draft: Draft) -> None:
    bids = _bids(draft)
    commands = [*_fee(draft), *bids, *_cancels(draft, bids)]
    cancelled = {each.id for each in commands if isinstance(each, Cancel)}
    sell, changes = _sell_order(draft, [bid for bid in bids if bid.id not in cancelled])
    commands += [sell, *changes, *_upsets(draft)]
    for _ in range(draft.outline.probes):
        commands.append(_probe(draft, bids, sell))
    if draft.outline.queued:
        commands += _modifications(draft, bids)
    for command in sorted(commands, key=lambda each: each.at):
        draft.add(command)


def _fee(draft: Draft) -> Iterator[Command]:
    random = draft.random
    near_an_edge = random.choice(FEE_EDGES) + random.choice((0, 0, -50, 200, 1, -67, 33))
    anywhere = random.randrange(50, 10 ** random.randint(4, 13))
    if draft.outline.paid:
        value = from_cents(random.choice((near_an_edge, anywhere, anywhere)))
        yield PayFee(draft.at(7 * HOUR + 30 * MINUTE), value)


def _bids(draft: Draft) -> list[EnterBuy]:
    random, outline = draft.random, draft.outline
    tick = random.choice((1, 1, max(outline.price // 100, 1), max(outline.price // 20, 1)))
    levels = outline.depth * 2 if outline.depth > 100 else random.choice((0, 1, 2, outline.depth))
    if outline.queued:
        levels = random.randint(0, 4)
    crowded = [draft.between(EIGHT, LAST) for _ in range(2)]
    return [
        draft.bid(
            random.choice(
                (
                    *crowded,
                    draft.between(EIGHT, FOUR),
                    draft.between(FOUR, LAST),
                    random.choice((EIGHT, FOUR, FOUR + 1, QUARTER_TO_FIVE, LAST - 1)),
                )
            ),
            draft.quantity(),
            outline.price + tick * (random.randint(0, levels) - levels // 2),
        )
        for _ in range(outline.depth)
    ]


def _ms(draft: Draft, command: Command) -> int:
    since = command.at - draft.at(0)
    return since.seconds * SECOND + since.microseconds // 1000


def _cancels(draft: Draft, bids: list[EnterBuy]) -> Iterator[Command]:
    share = draft.random.choice((0, 0.15, 0.3))
    prices = [to_cents(bid.price or "0") or 0 for bid in bids]
    # A level at either end of the book is sometimes emptied, for engines that keep its price.
    emptied = draft.random.choice((0, 0, 0, min(prices, default=0), max(prices, default=0)))
    for bid, price in zip(bids, prices, strict=True):
        if draft.random.random() < share or (price == emptied and len(set(prices)) > 1):
            entered = _ms(draft, bid)
            yield draft.cancel(
                draft.between(max(entered, draft.random.choice((0, FOUR))), LAST), bid
            )


def _terms(draft: Draft, bids: list[EnterBuy]) -> tuple[int, str | None]:
    """A quantity and a limit that stand to the bids as the outline says."""
    random, outline = draft.random, draft.outline
    book = sorted(((to_cents(bid.price or "0") or 0, bid.quantity) for bid in bids), reverse=True)
    book = book or [(outline.price, outline.lot)]
    edge = random.choice(book)[0]
    through_edge = sum(quantity for price, quantity in book if price >= edge)
    quantity = {
        "over": random.choice((random.randint(1, through_edge), max(through_edge - 1, 1))),
        "exact": through_edge + random.choice((0, 0, 1)),
        "under": sum(quantity for _, quantity in book) + random.choice((1, draft.quantity())),
    }[outline.cover]
    limit = {
        "below": book[-1][0] - random.randint(1, outline.price // 4 + 1),
        "at a bid": random.choice(book)[0],
        "between": random.choice(book)[0] + random.choice((-1, 1)),
        "above": book[0][0] + 1,
    }.get(outline.limit)
    return quantity, None if limit is None else draft.spell(max(limit, 1))


def _sell_order(draft: Draft, bids: list[EnterBuy]) -> tuple[EnterSell, list[Command]]:
    member, story = draft.scheduled.authorized_member, draft.outline.sell
    entered = {
        "at the deadline": draft.around(FOUR, 0, 0, -1),
        "late": draft.around(FOUR, 1, SECOND, 20 * MINUTE),
    }.get(story) or draft.between(EIGHT, 12 * HOUR)
    changed = draft.at(draft.around(FOUR, 0, -1, -HOUR))
    terms = _terms(draft, bids)
    first = _any_terms(draft) if story == "modified" else terms
    changes: dict[str, list[Command]] = {
        "modified": [Modify(changed, SELL, member, *terms)],
        "cancelled": [Cancel(changed, SELL, member)],
    }
    return EnterSell(draft.at(entered), SELL, member, *first), changes.get(story, [])


def _any_terms(draft: Draft) -> tuple[int, str | None]:
    limit = draft.spell(draft.outline.price + draft.random.choice((0, 1, draft.outline.price)))
    return draft.quantity(), draft.random.choice((None, limit))


def _upsets(draft: Draft) -> Iterator[Command]:
    random, stock = draft.random, draft.scheduled.underlying

    def moment() -> int:
        ms = random.choice(
            (
                draft.between(EIGHT - 20 * MINUTE, EIGHT + 10 * MINUTE),
                draft.between(EIGHT, QUARTER_TO_FIVE),
                draft.between(FOUR, LAST),
                draft.around(QUARTER_TO_FIVE, -1, 1, -SECOND, SECOND),
            )
        )
        return ms + (ms == QUARTER_TO_FIVE)

    if draft.outline.upset == "lifted halt":
        begins, ends = sorted(draft.between(EIGHT, QUARTER_TO_FIVE) for _ in range(2))
        yield from (Halt(draft.at(begins), stock), Resume(draft.at(ends), stock))
    if "halts" in draft.outline.upset:
        news = random.choice(HALTS)
        for kind, ms in zip(news, sorted(moment() for _ in news), strict=True):
            yield kind(draft.at(ms), stock)
        for other in random.sample(("OTHR", f"{stock}W"), random.randint(0, 2)):
            yield random.choice((Halt, Halt, Resume))(draft.at(moment()), other)
    if "withdrawal" in draft.outline.upset:
        edge = draft.around(QUARTER_TO_FIVE, 0, -1)
        yield Withdraw(draft.at(random.choice((moment(), edge))))


def _probe(draft: Draft, bids: list[EnterBuy], sell: EnterSell) -> Command:
    """A command that the rule forbids, or that only looks at the clock."""
    random, price = draft.random, draft.outline.price
    agent = draft.scheduled.authorized_member
    stranger = random.choice(["ZULU", *(cast[-1] for cast in CASTS if cast[-1] != agent)])
    anytime = draft.between(EIGHT, LAST)
    after_four = draft.at(draft.around(FOUR, 1, 1, SECOND, 30 * MINUTE, 50 * MINUTE))
    by_four = max(sell.at, draft.at(draft.between(EIGHT, FOUR)))
    probes: list[Command] = [
        draft.bid(draft.around(EIGHT, -1, -SECOND, -10 * MINUTE), draft.quantity(), price + 1),
        draft.bid(anytime, draft.quantity(), draft.sub_penny(price)),
        draft.bid(anytime, draft.quantity(), None),
        EnterSell(draft.at(EIGHT), draft.fresh_id(), stranger, *_any_terms(draft)),
        EnterSell(
            draft.at(EIGHT), draft.fresh_id(), agent, draft.quantity(), draft.sub_penny(price)
        ),
        Withdraw(draft.at(draft.around(QUARTER_TO_FIVE, 0, 1, 10 * MINUTE))),
        Advance(draft.at(draft.around(FOUR, 0, -1, 44 * MINUTE, 45 * MINUTE))),
    ]
    if draft.outline.sell not in ("late", "cancelled"):
        probes += [
            EnterSell(by_four, draft.fresh_id(), agent, *_any_terms(draft)),
            Modify(by_four, SELL, agent, draft.quantity(), draft.sub_penny(price)),
            Modify(after_four, SELL, agent, *_any_terms(draft)),
            Modify(after_four, SELL, agent, sell.quantity, draft.spell(max(price // 2, 1))),
            Cancel(after_four, SELL, agent),
        ]
    return random.choice([*probes, *_modifications(draft, bids)])


def _modifications(draft: Draft, bids: list[EnterBuy]) -> Iterator[Command]:
    random, price = draft.random, draft.outline.price
    for bid in random.sample(bids, min(len(bids), 2)):
        quantity, terms = random.choice(
            (
                (max(bid.quantity // 2, 1), bid.price),
                (bid.quantity * 2, bid.price),
                (bid.quantity, draft.spell(price + 2)),
            )
        )
        at = max(bid.at, draft.at(draft.between(EIGHT, LAST)))
        yield Modify(at, bid.id, bid.member, quantity, terms)
