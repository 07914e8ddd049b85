"""The engine, and its side of the ordinary protocol."""

from datetime import UTC, datetime
from threading import Lock

import msgspec

from crosscert.adapters.responders import engine_responder
from crosscert.contract.nasdaq_6300 import CODEC, Fill, Reset
from crosscert.reference_engine.nasdaq_6300.cross import EviEngine

READINGS = {
    "entry_during_extension": "open",
    "change_measure": "endpoints",
    "missing_price": "no_extension",
    "time_zone": "eastern",
}


class Venue:
    def __init__(self, *, system_clock):
        self._engine = EviEngine(READINGS)
        self._system_clock = system_clock
        self._at = None
        self._lock = Lock()
        self._outbox = []  # events that wait for the next ordinary reply
        self._respond = engine_responder(self, CODEC, "nasdaq-6300", "1.0", READINGS)
        self.gateway = None

    def now(self):
        return datetime.now(UTC) if self._system_clock else self._at

    def respond(self, line):
        reply = self._respond(line)
        if b'"protocol"' not in reply[:40]:
            return reply
        return msgspec.json.encode(msgspec.json.decode(reply) | {"name": "quickfix-example"})

    def apply(self, command):
        """A command of the ordinary protocol."""
        self._at = command.at
        command.at = self.now()
        if isinstance(command, Reset):
            self._outbox = []
            self.gateway.forget()
        refusal = self.submit(command)
        events, self._outbox = self._outbox, []
        return refusal, events

    def submit(self, command):
        """A command from either side. Gives its refusal, if any."""
        with self._lock:
            refusal, events = self._engine.apply(command)
        for event in events:
            if not (isinstance(event, Fill) and self.gateway.report(event)):
                self._outbox.append(event)
        return refusal
