"""A venue whose orders go through its FIX gateway, and all else by the ordinary protocol.

The two roads are kept in step. An `advance` sets the time before an order is sent, and a
TestRequest's Heartbeat shows that every earlier report has come.
"""

import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from itertools import count, cycle
from threading import Event as Flag
from threading import Lock, Thread

from crosscert.adapters.fix_orders import BUY, ENDED, SELL, Blotter, Request, Unreadable
from crosscert.adapters.fix_session import SOH, Dropped, Fields, Log, Message, Session
from crosscert.adapters.fix_settings import MEMBER, FixSettings
from crosscert.adapters.relay import Answer, Venue
from crosscert.contract.conditions import Limits
from crosscert.contract.errors import AdapterError, NoAnswer
from crosscert.contract.messages import Advance, Command, Notice
from crosscert.contract.nasdaq_6300 import Cancel, ClearingReport, CrossPrint, Fill, Order, Reset

MESSAGES_SHOWN = 4
MINUTE = timedelta(minutes=1)
# Seconds.
RETRY = 0.05
HANG_UPS_FOR = 2.0  # a gateway may hang up while it still holds the last connection
PARTING = 0.5
SOAK_EVERY = 0.02
STRAGGLERS, LEAST_FOR_STRAGGLERS = 1.0, 0.02


class Gateway:
    def __init__(
        self, venue: Venue, settings: FixSettings, moved_clock: Callable[[], datetime] | None
    ) -> None:
        self._venue = venue
        self._settings = settings
        default = "real" if moved_clock is None else "scenario"
        self._sent_on_time = (settings.sending_time or default) == "scenario"
        self._at: datetime | None = None
        self._moved_clock = moved_clock
        self._version = settings.version
        self._log = Log()
        self._sessions: dict[str, Session] = {}
        self._session_date: date | None = None
        self._limits = Limits()
        self._blotter = Blotter(settings, "-", None)
        self._barriers = count(1)
        self._answer, self._timeout, self._room = Answer(True, []), 0.0, 0
        self._executed: dict[type, int] = {}  # by what the ordinary protocol has said
        self._stragglers = STRAGGLERS
        # A gateway may block on a large cross's reports before the ordinary reply is written.
        self._busy, self._closed = Lock(), Flag()
        Thread(target=self._soak, daemon=True).start()

    def greet(self, hello: bytes, timeout: float, room: int) -> tuple[bytes, Limits]:
        greeting, self._limits = self._venue.greet(hello, timeout, room)
        self._timeout, self._log.room = timeout, room
        # Without a time, the first order logs on.
        if MEMBER not in self._settings.sender and (self._moved_clock or not self._sent_on_time):
            with self._busy:
                self._session("")
        return greeting, self._limits

    def ask(self, command: Command, timeout: float, room: int, *, flush: bool = True) -> Answer:
        self._answer, self._timeout = Answer(True, []), timeout
        self._room = self._log.room = room
        moved, self._at = command.at != self._at, command.at
        with self._busy:
            if self._sent_on_time and self._session_date != self._now().date():
                self._roll_over(isinstance(command, Reset))
            if isinstance(command, Order | Cancel):
                if moved:
                    self._ordinary(Advance(command.at))
                    if MEMBER in self._settings.sender:  # the order's own barrier is on one session
                        self._barrier()
                self._order(command)
                self._ordinary(Advance(command.at))
            elif isinstance(command, Reset):
                self._reset(command)
            else:
                answer = self._ordinary(command)
                self._answer.accepted, self._answer.reason = answer.accepted, answer.reason
                if flush:
                    self._barrier()
            if flush:
                self._await_stragglers()
        answer, self._answer.fix = self._answer, self._log.take()
        answer.events.sort(key=lambda event: event.at)
        answer.reason = answer.reason and self._log.hide(answer.reason)
        return answer

    def close(self, *, patiently: bool) -> str:
        self._closed.set()
        # After a breakdown, the messages that led to it have reached no transcript.
        entries = [] if patiently else self._log.take()[-MESSAGES_SHOWN:]
        last = [f"FIX {way}: {raw[:400]}\n" for each in entries for way, raw in each.items()]
        try:
            with self._busy:
                self._hang_up(politely=patiently)
        finally:
            stderr = self._venue.close(patiently=patiently)
        return self._log.hide(stderr) + "".join(last).replace(SOH, "|")

    # Sessions

    def _now(self) -> datetime:
        """The gateway's own idea of the time, by which it checks SendingTime."""
        if not self._sent_on_time:
            return datetime.now(UTC)
        at = self._moved_clock() if self._moved_clock else self._at
        assert at is not None
        return at.astimezone(UTC)

    def _session(self, member: str, *, once: bool = False) -> Session:
        member = member if MEMBER in self._settings.sender else ""
        if member not in self._sessions:
            self._sessions[member] = self._log_on(member, once=once)
            self._session_date = self._now().date()
        return self._sessions[member]

    def _log_on(self, member: str, *, once: bool) -> Session:
        deadline, pause = time.monotonic() + self._timeout, RETRY / 32
        versions = cycle([self._version] if self._version else ["4.2", "4.4"])
        while True:
            session = Session(self._settings, member, self._log, self._now)
            try:
                session.log_on(next(versions), deadline)
            except BaseException as error:
                session.close()
                if isinstance(error, Dropped):
                    deadline = min(deadline, time.monotonic() + HANG_UPS_FOR)
                elif not isinstance(error, OSError | UnicodeError):
                    raise
                if once or time.monotonic() + RETRY >= deadline:
                    raise self._unreachable(error) from None
                time.sleep(pause := min(2 * pause, RETRY))
            else:
                self._version = "4.4" if session.version == "4.4" else "4.2"
                return session

    def _unreachable(self, error: BaseException) -> AdapterError:
        if isinstance(error, AdapterError):
            return NoAnswer(error.cause, error.hint)  # so that the kit soon gives up
        return NoAnswer(
            f"cannot connect to the FIX gateway at {self._settings.address}: "
            f"{getattr(error, 'strerror', None) or error}",
            "Check that it listens there. If it is only slow to start, raise --timeout.",
        )

    def _roll_over(self, new_day: bool) -> None:
        """Most gateways end a session at midnight UTC, and may stay shut for the night."""
        members = list(self._sessions)
        self._hang_up(politely=True)
        for member in [] if new_day else members:
            with suppress(NoAnswer):
                self._session(member, once=True)

    def _hang_up(self, *, politely: bool) -> None:
        sessions, self._sessions = self._sessions, {}
        deadline = time.monotonic() + PARTING
        for session in sessions.values():
            if politely:
                session.log_out(deadline)
            session.close()

    def _soak(self) -> None:
        while not self._closed.wait(SOAK_EVERY):
            with self._busy:
                for session in self._sessions.values():
                    session.soak()

    # Commands

    def _ordinary(self, command: Command) -> Answer:
        self._busy.release()
        try:
            answer = self._venue.ask(command, self._timeout, self._room)
        except AdapterError as error:  # it may quote a log line
            raise type(error)(self._log.hide(error.cause), error.hint) from None
        finally:
            self._busy.acquire()
        for event in answer.events:
            if isinstance(event, Fill | ClearingReport | CrossPrint):
                self._executed[type(event)] = self._executed.get(type(event), 0) + event.quantity
            if isinstance(event, Notice):
                event.text = self._log.hide(event.text)
            if not isinstance(event, Fill):  # a member knows only what the gateway tells it
                self._answer.events.append(event)
        return answer

    def _reset(self, reset: Reset) -> None:
        answer = self._ordinary(reset)
        self._barrier(heed=False)  # the last day's orders may be cancelled, or worse
        self._blotter = Blotter(self._settings, reset.symbol, self._limits.max_id_length)
        self._answer.accepted, self._answer.reason = answer.accepted, answer.reason
        self._executed = {}

    def _order(self, command: Order | Cancel) -> None:
        session = self._session(command.member)
        request, fields = self._blotter.write(command)
        deadline, (token, test) = time.monotonic() + self._timeout, self._test_request()
        session.send(deadline, (request.kind, fields), test)
        accepted, flushed = None, False
        while accepted is None or not flushed:
            awaited = (
                "a Heartbeat" if accepted is not None else f"the answer to {request.client_id}"
            )
            message = self._receive(session, deadline, awaited)
            flushed |= message.get("112") == token
            if accepted is None or (accepted and _is_turned_back(request, message)):
                accepted = self._judge(session, request, message)
                self._answer.reason = message.get("58") if accepted is False else None
        self._answer.accepted = accepted
        if accepted:
            self._blotter.settle(request)

    def _judge(self, session: Session, request: Request, message: Message) -> bool | None:
        try:
            return self._blotter.answer(request, message)
        except Unreadable as error:
            raise AdapterError(f"{error.cause}: {session.last}", error.hint) from None

    # Reports

    def _test_request(self) -> tuple[str, tuple[str, Fields]]:
        token = f"T{next(self._barriers)}"
        return token, ("1", [(112, token)])

    def _barrier(self, *, heed: bool = True) -> None:
        deadline, (token, test) = time.monotonic() + self._timeout, self._test_request()
        for session in self._sessions.values():
            session.send(deadline, test)
        for session in self._sessions.values():
            while self._receive(session, deadline, "a Heartbeat", heed=heed).get("112") != token:
                pass

    def _await_stragglers(self) -> None:
        """A gateway that reports from a queue of its own may answer the barrier ahead of it."""
        if not self._owed():
            return
        deadline, filled = time.monotonic() + self._timeout, self._blotter.filled
        quiet_since = time.monotonic()
        while self._owed() and time.monotonic() < min(quiet_since + self._stragglers, deadline):
            before = dict(filled)
            time.sleep(0.001)
            self._barrier()
            if filled != before:
                quiet_since = time.monotonic()
        if not any(filled.values()) and self._executed.get(Fill):
            raise AdapterError(
                "fills came by the ordinary protocol, and none from the FIX gateway",
                "With --fix, send each fill as an execution report.",
            )
        if self._owed():  # they are missing, which is for the judge. It must not take all day
            self._stragglers = max(self._stragglers / 2, LEAST_FOR_STRAGGLERS)
            self._executed, filled[BUY], filled[SELL] = {}, 0, 0

    def _owed(self) -> bool:
        said, filled = self._executed, self._blotter.filled
        volume = max(said.get(Fill, 0) // 2, said.get(ClearingReport, 0), said.get(CrossPrint, 0))
        return min(filled.values()) < max(volume, *filled.values())

    def _receive(
        self, session: Session, deadline: float, awaited: str, *, heed: bool = True
    ) -> Message:
        message = session.receive(deadline, awaited)
        if not heed:
            return message
        try:
            for fill in self._blotter.fills(message, sent_on_time=self._sent_on_time):
                self._check_time(fill)
                self._answer.events.append(fill)
        except Unreadable as error:
            raise AdapterError(f"{error.cause}: {session.last}", error.hint) from None
        return message

    def _check_time(self, fill: Fill) -> None:
        assert self._at is not None
        if abs(fill.at - datetime.now(UTC)) < MINUTE < abs(fill.at - self._at):
            raise Unreadable(
                "a fill is stamped by the real clock",
                "Take TransactTime from the engine's clock, or use --system-clock.",
            )


def _is_turned_back(request: Request, message: Message) -> bool:
    """A gateway may acknowledge an order that its engine then will not have."""
    ended = message["35"] == "8" and message.get("150") in ENDED
    return request.kind == "D" and ended and message.get("11") == request.client_id
