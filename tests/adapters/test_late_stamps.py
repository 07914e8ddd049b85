"""An engine whose clock runs on while it answers stamps events after the request's time."""

import json
from datetime import datetime, timedelta

import pytest

from crosscert.adapters.recording import Recording
from crosscert.certify.target import in_process
from crosscert.contract.conditions import Conditions
from crosscert.contract.transcript import read_transcript
from crosscert.host import reference_responder
from tests.adapters.playing import RULEBOOK, play, statuses

TOLERANT = RULEBOOK.under(Conditions(tolerance_ns=50 * 10**6))
TIMED = ("C1.1", "I1.7", "F2.2", "X1.1-1")


def shift(text, milliseconds):
    return (datetime.fromisoformat(text) + timedelta(milliseconds=milliseconds)).isoformat()


def played(rulebook, *ids, stamps_ahead, acts_early=0):
    respond = reference_responder(RULEBOOK, {})

    def late(line):
        request = json.loads(line)
        if request["type"] == "advance":
            request["at"] = shift(request["at"], acts_early)
        reply = json.loads(respond(json.dumps(request).encode()))
        for event in reply.get("events", ()):
            event["at"] = shift(event["at"], stamps_ahead)
        return json.dumps(reply).encode()

    return play(in_process(late, rulebook), *ids, rulebook=rulebook)


def test_within_the_tolerance_it_passes_and_the_evidence_keeps_its_stamps():
    outcomes = played(TOLERANT, *TIMED, stamps_ahead=50)
    assert set(statuses(outcomes)) == {"pass"}

    lines = outcomes[0].transcript.splitlines()
    asked, reply = json.loads(lines[3]), json.loads(lines[4])
    assert reply["events_as_sent"][0]["at"] == shift(asked["at"], 50)
    stored = Recording(lambda name: read_transcript(lines, RULEBOOK.codec, name))
    assert statuses(play(stored, "C1.1", rulebook=TOLERANT)) == ["pass"]


@pytest.mark.parametrize("rulebook", [RULEBOOK, TOLERANT])
def test_beyond_it_the_error_names_the_flag(rulebook):
    [outcome] = played(rulebook, "C1.1", stamps_ahead=51)
    assert outcome.result.status == "error"
    assert "by 51 ms, allow for that with --tolerance" in outcome.result.trouble.hint


def test_an_early_cross_cannot_hide_behind_a_late_stamp():
    [outcome] = played(TOLERANT, "C1.1", stamps_ahead=20, acts_early=1)
    assert outcome.result.status == "fail"
    assert "4:59:59.999 p.m." in outcome.result.failure.observed
