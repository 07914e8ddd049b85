"""The kit's sessions with one gateway: one for all members, or one each."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime
from itertools import cycle
from threading import Event, Lock, Thread

from crosscert.adapters.fix_session import Dropped, Log, LoggedOut, Session
from crosscert.adapters.fix_settings import MEMBER, FixSettings
from crosscert.contract.errors import AdapterError, NoAnswer

MOST_REFUSALS = 3  # more could lock an account
# Seconds.
RETRY = 0.05
HANG_UPS_FOR = 2.0  # a gateway may hang up while it still holds the last connection
PARTING = 0.5
SOAK_EVERY = 0.02


class Initiator:
    def __init__(self, settings: FixSettings, log: Log, now: Callable[[], datetime]) -> None:
        """`now` is the gateway's own idea of the time, in UTC."""
        self._settings = settings
        self._log = log
        self._now = now
        self._version = settings.version
        self._date: date | None = None
        self.shared = MEMBER not in settings.sender
        self.sessions: dict[str, Session] = {}
        self._away, self._soaking, self._closed = False, Lock(), Event()
        Thread(target=self._soak, daemon=True).start()

    def session(self, member: str, timeout: float) -> Session:
        """Logs on if need be. With no `timeout`, it tries just once."""
        member = "" if self.shared else member
        if member not in self.sessions:
            self.sessions[member] = self._log_on(member, timeout)
            self._date = self._now().date()
        return self.sessions[member]

    def follow_the_date(self, *, log_on_again: bool) -> None:
        """Most gateways end a session at midnight UTC, and some stay shut for the night."""
        if self.sessions and self._date != self._now().date():
            members = list(self.sessions)
            self._hang_up(politely=True)
            for member in members if log_on_again else ():
                with suppress(NoAnswer):
                    self.session(member, 0)

    @contextmanager
    def away(self) -> Iterator[None]:
        """Go on reading meanwhile, since a gateway may block on the reports of a large cross."""
        self._away = True
        try:
            yield
        finally:
            with self._soaking:
                self._away = False

    def close(self, *, politely: bool) -> None:
        self._closed.set()
        self._hang_up(politely=politely)

    def _log_on(self, member: str, timeout: float) -> Session:
        deadline, pause, refusals = time.monotonic() + (timeout or PARTING), RETRY / 32, 0
        versions = cycle([self._version] if self._version else ["4.2", "4.4"])
        last_try, reached = deadline, False
        while True:
            session = Session(self._settings, member, self._log, self._now)
            # Some gateways ignore a Logon in another version, so time is kept for the second.
            kept = 0 if self._version or reached else (deadline - time.monotonic()) / 2
            try:
                session.log_on(next(versions), deadline - kept)
            except (Dropped, NoAnswer, OSError, UnicodeError) as error:
                session.close()
                refusals += isinstance(error, LoggedOut)
                reached |= isinstance(error, AdapterError)
                if isinstance(error, Dropped):
                    last_try = min(last_try, time.monotonic() + HANG_UPS_FOR)
                if not timeout or refusals == MOST_REFUSALS or time.monotonic() + RETRY >= last_try:
                    raise self._unreachable(error) from None
                time.sleep(pause := min(2 * pause, RETRY))
            except BaseException:
                session.close()
                raise
            else:
                self._version = "4.4" if session.version == "4.4" else "4.2"
                return session

    def _unreachable(self, error: Exception) -> NoAnswer:
        """It counts as a time-out, so that the kit soon gives up."""
        if isinstance(error, AdapterError):
            return NoAnswer(error.cause, error.hint)
        return NoAnswer(
            f"cannot connect to the FIX gateway at {self._settings.address}: "
            f"{getattr(error, 'strerror', None) or error}",
            "Check that it listens there. If it is only slow to start, raise --timeout.",
        )

    def _hang_up(self, *, politely: bool) -> None:
        sessions, self.sessions = self.sessions, {}
        for session in sessions.values():
            if politely:
                session.log_out(time.monotonic() + PARTING)
            session.close()

    def _soak(self) -> None:
        while not self._closed.wait(SOAK_EVERY):
            with self._soaking:
                for session in self.sessions.values() if self._away else ():
                    session.soak()
