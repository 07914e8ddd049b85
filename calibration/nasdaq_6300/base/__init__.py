"""A plain, lawful Rule 6300 engine, cut into small parts so that a subclass can change just one.

Each layer extends the one before: `Venue` (wire and clock), `Book` (price and allocation), `Entry`
(commands) and `Engine` (timetable, execution and fee). None shares code with the kit it measures.
"""

from .book import NOTHING, PENNY, Fill, Level, Order, Quote
from .engine import Engine
from .entry import Command, Refusal
from .venue import MINUTE, SECOND, Message, clock

__all__ = [
    "MINUTE",
    "NOTHING",
    "PENNY",
    "SECOND",
    "Command",
    "Engine",
    "Fill",
    "Level",
    "Message",
    "Order",
    "Quote",
    "Refusal",
    "clock",
]
