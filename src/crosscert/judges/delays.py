"""How late an event is, for any rulebook. Lengths of time are whole nanoseconds.

An event may be stamped late, and in a transcript it may also be held back: left out of the reply
to a command that came at or after its time.
"""

from collections.abc import Iterable
from datetime import datetime, timedelta

from crosscert.contract.conditions import say_duration
from crosscert.contract.day import Row

MICROSECOND = timedelta(microseconds=1)


def nanoseconds(length: timedelta) -> int:
    return length // MICROSECOND * 1000


def since(due: datetime, row: Row) -> int:
    return nanoseconds(row.message.at - due) + row.nanos


def held_back(rows: Iterable[Row]) -> dict[int, datetime]:
    """For each event that was, by position: the time of the last command answered without it."""
    held: dict[int, datetime] = {}
    previous = carrier = None
    for position, row in enumerate(rows):
        if row.accepted is not None:
            previous, carrier = carrier, row
        elif row.late and previous is not None:
            held[position] = previous.message.at
    return held


def say_cure(delay: int) -> str:
    """For a failure that the largest tolerance would cure."""
    seen = (
        f"An event came {say_duration(delay)} after it fell due."
        if delay
        else "An event was reported only after the clock had moved past its time."
    )
    return f"{seen} If such a delay is allowed, give --tolerance: this failure would not arise."
