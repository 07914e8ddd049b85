"""Engines that do not keep to a reading they declared, or get the venue's time wrong."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

from ..base import Engine, Message
from ..registry import fault

# A wrong clock breaks every paragraph that names a time.
TIMED = ("(b)(1)(C)", "(b)(1)(A)", "(b)(1)(B)", "(b)(2)", "(c)")


class Undeclared(Engine):
    """Follows this reading, whatever it declared."""

    follows: tuple[str, str]

    def reading(self, name: str) -> str:
        return self.follows[1] if name == self.follows[0] else super().reading(name)


@fault("(b)(1)(B)")
class UndeclaredClosedEntry(Undeclared):
    """Declares that entry stays open during an extension, and closes it."""

    follows = ("entry_during_extension", "closed")


@fault("(b)(1)(B)", entry_during_extension="closed")
class UndeclaredOpenEntry(Undeclared):
    """Declares that entry is closed during an extension, and leaves it open."""

    follows = ("entry_during_extension", "open")


@fault("(b)(1)(C)")
class UndeclaredAnyExcursion(Undeclared):
    """Declares that it compares the ends of the minute, and extends on any excursion."""

    follows = ("change_measure", "any_excursion")


@fault("(b)(1)(C)", change_measure="any_excursion")
class UndeclaredEndpoints(Undeclared):
    """Declares that any excursion extends, and compares only the ends of the minute."""

    follows = ("change_measure", "endpoints")


@fault("(b)(1)(C)")
class UndeclaredMissingPriceExtends(Undeclared):
    """Declares that a price that appears or vanishes does not extend, and extends."""

    follows = ("missing_price", "extends")


@fault("(b)(1)(C)", missing_price="extends")
class UndeclaredMissingPriceIgnored(Undeclared):
    """Declares that a price that appears or vanishes extends, and does not extend."""

    follows = ("missing_price", "no_extension")


@fault(*TIMED)
class UndeclaredFixedEst(Undeclared):
    """Declares eastern time, and keeps standard time all summer."""

    follows = ("time_zone", "fixed_est")


@fault(*TIMED, time_zone="fixed_est")
class UndeclaredEasternTime(Undeclared):
    """Declares standard time all year, and observes daylight saving time."""

    follows = ("time_zone", "eastern")


@fault("(b)(1)(C)", change_measure="any_excursion")
class ExcursionFromOrderToOrder(Engine):
    """Compares each price with the one before, so misses 1 percent reached in small steps."""

    def price_moved(self) -> bool:
        return any(self.is_change(*step) for step in pairwise(self.watched))


@fault("(b)(1)(C)", change_measure="any_excursion")
class ExcursionFromLowToHigh(Engine):
    """Extends when the minute's range is 1 percent, though no price is that far from the start."""

    def price_moved(self) -> bool:
        prices = [price for price in self.watched if price is not None]
        wide = self.watched[0] is not None and self.reaches_threshold(min(prices), max(prices))
        return wide or super().price_moved()


@fault("(b)(1)(C)", missing_price="extends")
class VanishingPriceDoesNotExtend(Engine):
    """Extends when a price appears, as declared, but not when one vanishes."""

    def is_change(self, start: Decimal | None, end: Decimal | None) -> bool:
        return end is not None and super().is_change(start, end)


@fault("(b)(1)(C)")
class AppearingPriceIsARiseFromZero(Engine):
    """Takes a missing starting price for zero, so extends when a price appears."""

    def is_change(self, start: Decimal | None, end: Decimal | None) -> bool:
        return (start is None and end is not None) or super().is_change(start, end)


@fault(*TIMED)
class DaylightTimeAllYear(Engine):
    """Is fixed at four hours behind UTC, so runs an hour early in winter."""

    def utc_offset(self, day: date) -> timedelta:
        return timedelta(hours=-4)


@fault(*TIMED)
class DaylightSavingDatesOf2006(Engine):
    """Keeps daylight saving time from April's first Sunday to October's last, as before 2007."""

    def utc_offset(self, day: date) -> timedelta:
        last_sunday = day - timedelta(days=day.isoweekday() % 7)
        summer = (4, 1) <= (last_sunday.month, last_sunday.day) < (10, 25)
        return timedelta(hours=-4 if summer else -5)


class Silent(Engine):
    """Declares no reading, so the kit has to observe them."""

    def hello(self) -> Message:
        return {**super().hello(), "readings": {}}


@fault("(b)(1)(B)")
class SilentAndClosesEntryMidway(Silent):
    """Declares nothing, and takes bids in the first two extensions only."""

    def buys_closed(self) -> bool:
        return self.extensions > 2 or super().buys_closed()


@fault("(b)(1)(C)")
class SilentAndHeedsOnlyUpwardExcursions(Silent):
    """Declares nothing, and extends for a rise that is undone but not for such a fall."""

    def price_moved(self) -> bool:
        start, prices = self.watched[0], [each for each in self.watched if each is not None]
        return super().price_moved() or (start is not None and self.is_change(start, max(prices)))


@fault("(b)(1)(C)")
class SilentAndExtendsOnlyForAnAppearingPrice(Silent, AppearingPriceIsARiseFromZero):
    """Declares nothing, and extends when a price appears but not when one vanishes."""


@fault(*TIMED)
class SilentAndOnTheDatesOf2006(Silent, DaylightSavingDatesOf2006):
    """Declares nothing, and keeps neither eastern time nor standard time all year."""


@fault("(b)(1)(C)", entry_during_extension="closed", time_zone="fixed_est")
class SilentLiteralistWithAWrongThreshold(Silent):
    """Declares nothing, follows the rule's very words, and wants a move of 2 percent."""

    threshold = Decimal("0.02")
