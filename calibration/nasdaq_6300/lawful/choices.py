"""Every way that a lawful engine may go on each open point and advisory of rule.toml.

The first value of a choice is its strictest or quietest extreme, and the last is the other.
"""

from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_UP
from random import Random
from typing import Any

from ..base import MINUTE, SECOND, clock

END_OF_DAY = clock(24) - 1
EITHER = (False, True)
ANSWERS = ("refuse", "as usual", "at random", "accept")
CHATTER = ("never", "at random", "always")
# A print two minutes late falls on the time of a later cross.
DELAYS = (0, 0, 1, 15 * SECOND, 2 * MINUTE, "at random", END_OF_DAY)
MANNERS = ("refuse", "ignore", "apply")

CHOICES: dict[str, dict[str, tuple[Any, ...]]] = {
    "last-fraction": {"last_buy": (SECOND, SECOND - 1, SECOND // 2, 2, 1)},
    "halt-instant": {"halted_if": ("either", "before", "after", "both")},
    "minute-start": {"starts_after_commands": EITHER},
    "idle-indicators": {
        "at_execution": (0, 1, 2),
        "when_cancelled": CHATTER,
        "when_passed": CHATTER,
        "without_sell": CHATTER,
        "when_unpaid": CHATTER,
        # Past 6:00 p.m. they look like a 31st extension.
        "idle_until": (clock(17), clock(17, 0, 15), clock(17, 2), clock(17, 21), clock(18, 4)),
        "until_midnight": (*[False] * 15, True),
        "off_schedule": (0, 0, 0, 3),
        "idle_shows": ("nothing", "the last", "the book"),
    },
    "empty-imbalance": {"empty": ("left out", "zero", "a side", "offer", "bids", "anything")},
    "fee-rounding": {"rounding": (ROUND_DOWN, ROUND_HALF_EVEN, ROUND_UP)},
    "report-times": {
        "refund_delay": DELAYS,
        "clearing_delay": DELAYS,
        "print_delay": DELAYS,
        "refunds_without_sell": EITHER,
    },
    "splitting": {
        "netted": (True, False),
        "pieces": (1, 1, 2, 3, 9),
        "event_order": ("kept", "reversed", "shuffled"),
    },
    "idle-orders": {
        "unpaid_buy": EITHER,
        "unpaid_sell": EITHER,
        "unpaid_change": EITHER,
        "cancelled_orders": ANSWERS,
        "no_sell_orders": ANSWERS,
        "passed_orders": ANSWERS,
    },
    "after-the-cross": {"late_cancel": EITHER, "second_withdrawal": EITHER},
    "early-sell": {"early_sell": EITHER, "replacement_sell": EITHER},
    "odd-payments": {
        "second_payment": ("refuse", "ignore", "void", "charge"),
        "worthless_payment": ("refuse", "ignore", "void", "charge"),
        "late_payment": ("refuse", "ignore", "void", "charge"),
    },
    "manners": {
        "reused_id": MANNERS,
        "unknown_id": ("refuse", "ignore"),
        "not_positive": MANNERS,
        "not_owner": MANNERS,
    },
}


def choose(random: Random) -> dict[str, Any]:
    """A value for every choice: all at one extreme, each at either, or each anywhere."""
    manner = random.choice(("first", "last", "ends", "ends", "any", "any", "any", "any"))
    chosen = {}
    for choices in CHOICES.values():
        for name, values in choices.items():
            among = {"first": values[:1], "last": values[-1:], "ends": (values[0], values[-1])}
            chosen[name] = random.choice(among.get(manner, values))
    # A whole evening of indicators is slow to play, so it is rare even at the extremes.
    chosen["until_midnight"] &= random.random() < 0.1
    return chosen
