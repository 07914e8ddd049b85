"""A generated day being written. Times are milliseconds from the venue's midnight."""

from datetime import datetime, time, timedelta

from crosscert.contract.messages import Command
from crosscert.contract.nasdaq_6300 import Cancel, EnterBuy, Reset, from_cents, venue_zone
from crosscert.contract.rule import Readings
from crosscert.days.dice import Dice
from crosscert.days.nasdaq_6300.outline import Outline
from crosscert.reference_engine.nasdaq_6300.book import Bid
from crosscert.reference_engine.nasdaq_6300.cross import Cross

SECOND, MINUTE, HOUR = 1_000, 60_000, 3_600_000
EIGHT, FOUR, FIVE = 8 * HOUR, 16 * HOUR, 17 * HOUR
QUARTER_TO_FIVE = FIVE - 15 * MINUTE
END_OF_DAY = 24 * HOUR - 1

CASTS = (
    ("EVIA", "ACME-CORP", "ACME", "AGNT"),
    ("EVIB", "BOLT-INC", "BOLT", "BRKR"),
    ("ZEVI", "ZED-PLC", "Z", "MBRC"),
)
MEMBERS = ("MBRA", "MBRB", "MBRC", "MBRD", "ZULU", "AGNT")


class Draft:
    def __init__(self, outline: Outline, readings: Readings, random: Dice) -> None:
        self.outline, self.readings, self.random = outline, readings, random
        zone = venue_zone(outline.day, readings["time_zone"])
        self._midnight = datetime.combine(outline.day, time(), zone)
        self.scheduled = Reset(self.at(7 * HOUR), *random.choice(CASTS))
        self.commands: list[Command] = [self.scheduled]
        self.cross = Cross(self.scheduled, readings)
        self.book = self.cross.book
        self._ids: set[str] = set()
        self._prefixes = random.choice((["B"], [""], ["B", "b", "K-", "", "0"]))

    def at(self, ms: int) -> datetime:
        return self._midnight + timedelta(milliseconds=ms)

    def add(self, command: Command) -> None:
        self.commands.append(command)
        self.cross.apply(command)

    def fresh_id(self) -> str:
        """Ids whose order, as text or as numbers, says nothing of their arrival."""
        while True:
            number = self.random.randrange(0, 10 ** self.random.randint(1, 4))
            id = f"{self.random.choice(self._prefixes)}{number}"
            if id not in self._ids:
                self._ids.add(id)
                return id

    def spell(self, cents: int) -> str:
        price, chance = from_cents(cents), self.random.random()
        if chance < 0.04:
            return price + "00"
        return price.rstrip("0").rstrip(".") if chance < 0.08 else price

    def bid(self, ms: int, quantity: int, price: int | str | None) -> EnterBuy:
        spelt = self.spell(max(price, 1)) if isinstance(price, int) else price
        return EnterBuy(self.at(ms), self.fresh_id(), self.random.choice(MEMBERS), quantity, spelt)

    def cancel(self, ms: int, order: Bid | EnterBuy) -> Cancel:
        return Cancel(self.at(ms), order.id, order.member)

    def quantity(self) -> int:
        return self.outline.lot * self.random.randint(1, 9)

    def around(self, deadline: int, *offsets: int) -> int:
        return deadline + self.random.choice(offsets)

    def between(self, start: int, end: int) -> int:
        """A time from `start` up to but not at `end`, often on a second or an indicator's time."""
        ms = self.random.randrange(start, end)
        return max(ms - ms % self.random.choice((1, SECOND, SECOND, 15 * SECOND)), start)

    def sub_penny(self, cents: int) -> str:
        return from_cents(cents) + self.random.choice(("5", "1", "9", "01", "00001"))
