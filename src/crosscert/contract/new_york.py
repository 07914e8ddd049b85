"""New York time, for the rules that have no other reading of their clock."""

from datetime import date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from crosscert.contract.words import clock

NEW_YORK = ZoneInfo("America/New_York")
OPENING = time(9, 45)  # of every reset
SECOND = timedelta(seconds=1)
MILLISECOND = timedelta(milliseconds=1)


def eastern(day: date, at: time = OPENING) -> datetime:
    """With a fixed offset, so that adding to it adds elapsed time."""
    local = datetime.combine(day, at, at.tzinfo or NEW_YORK).astimezone(NEW_YORK)
    return local.replace(tzinfo=timezone(local.utcoffset() or timedelta()))


def zone_on(day: date) -> timezone:
    return timezone(eastern(day).utcoffset() or timedelta())


def local_clock(at: datetime) -> str:
    return clock(at.astimezone(NEW_YORK))
