"""The initiator's side of one FIX session, with no recovery.

A certification cannot go on from a message that may be lost, so whatever a real initiator would
repair (a gap, a resend, a dropped line) is an error here. Messages are framed by hand, since
simplefix reads them at a fifteenth of the speed and checks neither length nor checksum.
"""

import re
import select
import socket
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import UTC, datetime

from crosscert.adapters.fix_settings import SECRET_TAGS, FixSettings, expand, split_address
from crosscert.adapters.transport import too_long
from crosscert.contract.errors import AdapterError, NoAnswer
from crosscert.contract.words import clip

Fields = Iterable[tuple[int, object]]
Message = dict[str, str]  # by tag. Of a repeating group, the last entry stands

SOH = "\x01"
HIDDEN = "[redacted]"
# These go before the body, or a gateway that validates will refuse the message.
HEADER_TAGS = frozenset({50, 57, 115, 116, 128, 129, 142, 143, 144, 145, 347})
OPENING = re.compile(rb"8=FIX[^\x01]{1,8}\x019=([0-9]{1,7})\x01")
LONGEST_OPENING = 24
TRAILER = len(b"10=000\x01")
MOST_UNREAD = 256 * 2**20
SETTINGS_HINT = "Check the version, CompIDs, credentials and tags in [tool.crosscert.fix]."
SLOW_HINT = "If it is only slow, raise --timeout."


class Dropped(AdapterError):
    """The gateway closed the connection."""


class LoggedOut(Dropped):
    """It said so first."""


def fix_time(at: datetime) -> str:
    text = at.astimezone(UTC).isoformat(timespec="milliseconds")
    return f"{text[:4]}{text[5:7]}{text[8:10]}-{text[11:23]}"


class Log:
    """Raw messages for the evidence, with no secret in them."""

    def __init__(self) -> None:
        self.secrets: set[str] = set()
        self.entries: list[dict[str, str]] = []
        self.room = 0
        self._size = 0

    def add(self, direction: str, raw: str) -> None:
        self._size += len(raw)
        if self._size > self.room:
            raise too_long(self.room)
        self.entries.append({direction: self.show(raw)})

    def take(self) -> list[dict[str, str]]:
        entries, self.entries, self._size = self.entries, [], 0
        return entries

    def show(self, raw: str) -> str:
        if f"{SOH}35=A{SOH}" in raw:
            tags = "|".join(map(str, SECRET_TAGS))
            raw = re.sub(f"(?<={SOH})({tags})=[^{SOH}]*", rf"\1={HIDDEN}", raw)
        return self.hide(raw)

    def hide(self, text: str) -> str:
        for secret in sorted(self.secrets, key=len, reverse=True):
            text = text.replace(secret, HIDDEN)
        return text


class Session:
    def __init__(
        self, settings: FixSettings, member: str, log: Log, now: Callable[[], datetime]
    ) -> None:
        self._settings = settings
        self._member = member
        self._log = log
        self._now = now
        self._names = (expand(settings.sender, member), expand(settings.target, member))
        self._sent = self._received = 0
        self._unread = bytearray()
        self._last = ""
        self._ended = False
        self._socket: socket.socket | None = None
        self.version = ""
        log.secrets |= settings.secrets(member)

    def log_on(self, version: str, deadline: float) -> None:
        """Raises `OSError` if nothing listens, and `Dropped` if the gateway hangs up."""
        settings, self.version = self._settings, version
        address = split_address(settings.address or "")
        self._socket = socket.create_connection(address, max(deadline - time.monotonic(), 0.01))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.setblocking(False)
        # With a heartbeat interval, each jump of the clock would look like a dead line.
        fields: dict[int, object] = {98: 0, 108: 0, 141: "Y"}
        if settings.username:
            fields[553] = expand(settings.username, self._member)
        if settings.password:
            password = expand(settings.password, self._member)
            # FIX 4.2 has no Password field, only RawData.
            fields |= {95: len(password), 96: password} if version == "4.2" else {554: password}
        fields |= {tag: expand(value, self._member) for tag, value in settings.logon_tags.items()}
        self.send(deadline, ("A", fields.items()))
        answer = self.receive(deadline, "a Logon")
        if answer["35"] != "A":
            raise AdapterError(f"the FIX gateway answered the Logon with {self.last}")
        if settings.version is None and answer["8"] in ("FIX.4.2", "FIX.4.4"):
            self.version = answer["8"].removeprefix("FIX.")

    def log_out(self, deadline: float) -> None:
        """Wait for the line to close too, since a gateway takes one connection for a session."""
        with suppress(AdapterError, OSError):
            self.send(deadline, ("5", ()))
            while self._next(deadline, "a Logout")["35"] != "5":
                pass
            self._connected().shutdown(socket.SHUT_WR)
            while True:
                self._next(deadline, "the end of the connection")

    def close(self) -> None:
        if self._socket is not None:
            self._socket.close()

    def send(self, deadline: float, *messages: tuple[str, Fields]) -> None:
        unsent = b"".join(self._encode(kind, fields) for kind, fields in messages)
        line = self._connected()
        while unsent:
            try:
                unsent = unsent[line.send(unsent) :]
            except BlockingIOError:
                if not select.select([], [line], [], max(deadline - time.monotonic(), 0))[1]:
                    raise NoAnswer("the FIX gateway has stopped reading") from None
            except OSError:
                return  # what it sent before hanging up may say why

    def receive(self, deadline: float, awaited: str) -> Message:
        """The next message that is not the session's own housekeeping, but for a Heartbeat."""
        while True:
            message = self._next(deadline, awaited)
            kind, number = message["35"], message.get("34", "")
            if kind == "5":
                raise LoggedOut(f"the FIX gateway logged out: {self.last}", SETTINGS_HINT)
            if kind == "3":
                raise AdapterError(
                    f"the FIX gateway sent a session-level Reject: {self.last}",
                    f"{SETTINGS_HINT} Refuse an order with an execution report.",
                )
            if number.lstrip("0") != str(self._received + 1):
                if message.get("43") == "Y" and _is_below(number, self._received + 1):
                    continue
                raise AdapterError(
                    f"a gap in the FIX sequence: expected {self._received + 1}, got {self.last}",
                    "Start from 1 at a Logon with ResetSeqNumFlag, and skip no number.",
                )
            self._received += 1
            if kind in ("2", "4"):
                raise AdapterError(f"a gap in the FIX sequence: the gateway sent {self.last}")
            if kind != "1":
                return message
            self.send(deadline, ("0", [(112, message.get("112") or "-")]))

    def soak(self) -> None:
        """Take in what has come, without waiting."""
        try:
            while not self._ended and len(self._unread) < MOST_UNREAD:
                chunk = self._connected().recv(2**16)
                self._unread += chunk
                self._ended = not chunk
                if len(chunk) < 2**16:
                    return
        except BlockingIOError:
            return
        except OSError:
            self._ended = True

    @property
    def last(self) -> str:
        """The last message received, fit to be shown."""
        return clip(self._log.show(self._last).replace(SOH, "|"), 400)

    def _connected(self) -> socket.socket:
        assert self._socket is not None
        return self._socket

    def _encode(self, kind: str, fields: Fields) -> bytes:
        self._sent += 1
        sender, target = self._names
        pairs = [(35, kind), (34, self._sent), (49, sender), (52, fix_time(self._now()))]
        pairs += [(56, target), *sorted(fields, key=lambda field: field[0] not in HEADER_TAGS)]
        parts = [f"{tag}={value}" for tag, value in pairs]
        if not ((whole := "".join(parts)).isascii() and whole.isprintable()):
            tag = next(part for part in parts if re.search("[^ -~]", part)).partition("=")[0]
            raise AdapterError(f"FIX tag {tag} cannot carry text that is not plain ASCII")
        body = SOH.join(parts) + SOH
        raw = f"8=FIX.{self.version}{SOH}9={len(body)}{SOH}{body}"
        raw += f"10={sum(raw.encode()) % 256:03d}{SOH}"
        self._log.add("sent", raw)
        return raw.encode()

    def _next(self, deadline: float, awaited: str) -> Message:
        while (raw := self._frame()) is None:
            if self._ended:
                raise Dropped(
                    f"the FIX gateway closed the connection while the kit waited for {awaited}",
                    SETTINGS_HINT if not self._received else "Look for the reason in its log.",
                )
            if sys.platform == "linux":
                # By default a gateway holds its next message until the last is acknowledged,
                # which Linux puts off for 40 ms.
                self._connected().setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            left = deadline - time.monotonic()
            if left <= 0 or not select.select([self._connected()], [], [], left)[0]:
                raise NoAnswer(
                    f"the FIX gateway was silent while the kit waited for {awaited}",
                    f"{'' if self._received else SETTINGS_HINT} {SLOW_HINT}".strip(),
                )
            self.soak()
        self._last = raw.decode("latin-1")
        self._log.add("received", self._last)
        message = {}
        for field in self._last[:-1].split(SOH):
            tag, _, value = field.partition("=")
            message[tag] = value
        if raw[-TRAILER:] != b"10=%03d\x01" % (sum(raw[:-TRAILER]) % 256) or "35" not in message:
            raise AdapterError(f"a FIX message has a wrong length or checksum: {self.last}")
        return message

    def _frame(self) -> bytes | None:
        opening = OPENING.match(self._unread)
        if opening is None:
            if len(self._unread) < LONGEST_OPENING:
                return None
            self._last = self._unread[:1000].decode("latin-1")
            raise AdapterError(f"what the gateway sent is not FIX: {self.last}")
        length = opening.end() + int(opening[1]) + TRAILER
        if len(self._unread) < length:
            return None
        raw = bytes(self._unread[:length])
        del self._unread[:length]
        return raw


def _is_below(number: str, limit: int) -> bool:
    return number.isascii() and number.isdecimal() and len(number) < 19 and int(number) < limit
