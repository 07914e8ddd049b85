"""The one-fault engines, by subject. Importing a module registers its faults."""

from . import (
    allocation,
    buy_orders,
    cancellation,
    execution,
    extensions,
    fees,
    indicators,
    leaks,
    pricing,
    readings,
    replies,
    sell_order,
)

__all__ = [
    "allocation",
    "buy_orders",
    "cancellation",
    "execution",
    "extensions",
    "fees",
    "indicators",
    "leaks",
    "pricing",
    "readings",
    "replies",
    "sell_order",
]
