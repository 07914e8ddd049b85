"""One unjudged day, to see that a process follows the moved clock, and how quickly.

Only what could make every later day unfair is looked for. Wrong answers are left to the scenarios.
"""

import time
from datetime import datetime
from statistics import median

from crosscert.adapters.faketime import INSTALL, FakeClock
from crosscert.adapters.relay import Venue
from crosscert.adapters.replies import is_real_time
from crosscert.contract.conditions import Limits
from crosscert.contract.errors import UsageError
from crosscert.contract.messages import Advance, Command, stamp
from crosscert.contract.timetable import Timetable

SLOWEST_TIMER = 1.2  # seconds
MOMENT = 0.03
MOST_VAIN_WAITS = 4
LAGS_WANTED = 9


def unreached(why: str) -> UsageError:
    return UsageError(
        f"the process does not see the moved clock: {why}",
        "libfaketime cannot reach a static binary, most Go programs, a setuid program, or one "
        "started in a container or with LD_PRELOAD cleared. Link it dynamically, or take the time "
        f"from each request's `at` and leave out --system-clock. To install it: {INSTALL}.",
    )


class Rehearsal:
    def __init__(self, venue: Venue, clock: FakeClock, timeout: float, room: int) -> None:
        self._venue = venue
        self._clock = clock
        self._timeout = timeout
        self._room = room
        self._seen: dict[str, datetime] = {}
        self._lags: list[float] = []
        self._waits = MOST_VAIN_WAITS
        self._ahead = False

    def play(self, timetable: Timetable, limits: Limits) -> float:
        """The seconds that its timer takes to notice a move; 0 if a request makes it notice."""
        *opening, last = timetable.rehearsal(limits)
        self._clock.was_read()
        for command in opening:
            self._clock.move(command.at)
            self._clock.await_read(MOMENT)
            self._ask(command)
        self._seen.clear()
        for due in timetable.dues(opening[0], self._seen):
            if due.at > self._clock.now and len(self._lags) < LAGS_WANTED:
                self._stop(due.at, patiently=due.expected and self._waits > 0)
        self._stop(last.at, patiently=not self._seen)
        if not self._clock.was_read() and (self._ahead or not self._seen):
            raise unreached("it did not read that clock once in a whole day")
        if not self._seen:
            raise UsageError(
                "nothing fell due on a whole day of the moved clock, so the process cannot be "
                "shown to follow it",
                "It must look at the clock on each request, or on a timer at least once a second: "
                "the kit cannot wake one that sleeps until a time comes.",
            )
        return median(self._lags) if self._lags else 0.0

    def _stop(self, at: datetime, *, patiently: bool) -> None:
        self._clock.move(at)
        began = time.monotonic()
        if self._ask(Advance(at)) or not patiently:
            return
        while (waited := time.monotonic() - began) < SLOWEST_TIMER:
            self._clock.await_read(min(MOMENT, max(waited, 0.002)))
            if self._ask(Advance(at)):
                self._lags.append(time.monotonic() - began)
                return
        self._waits -= 1

    def _ask(self, command: Command) -> bool:
        """Whether anything happened."""
        events = self._venue.ask(command, self._timeout, self._room).events
        events = [each for each in events if each.kind() != "notice"]
        for event in events:
            if is_real_time(event.at):
                raise unreached(f"at {stamp(command.at)} it stamped an event {stamp(event.at)}")
            self._ahead |= event.at > command.at
            self._seen[event.kind()] = command.at
        return bool(events)
