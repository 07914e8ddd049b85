"""The reference engine on stdio, with one habit: python broken_adapter.py HABIT [PID_FILE]

A habit sets in at `pay_fee` on a large offering, so that earlier scenarios get their results.
"""

import json
import os
import subprocess
import sys
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from crosscert.host import reference_responder
from crosscert.rulebooks import DEFAULT, load_rulebook

habit = sys.argv[1]
out = sys.stdout.buffer


def say(data):
    out.write(data)
    out.flush()


def note_processes():
    """Start a child too, as a wrapper script would."""
    child = subprocess.Popen(
        [sys.executable, "-c", "import time; time.sleep(120)"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
    )
    with Path(sys.argv[2]).open("a") as file:
        file.write(f"{os.getpid()} {child.pid} ")


def misbehave(request, reply):
    event = reply["events"][0]
    match habit:
        case "exit" | "exit-then-never-start":
            Path("crashed").touch()
            sys.exit(7)
        case "hang":
            time.sleep(120)
        case "log-on-stdout":
            say(b"INFO fee paid\n")
        case "stderr-flood-and-hang":
            while True:
                sys.stderr.write("last words " * 1000)
        case "invalid-json":
            return say(b'{"seq": \n')
        case "invalid-utf8":
            return say(json.dumps({**reply, "x": "?"}).encode().replace(b"?", b"\xff") + b"\n")
        case "endless-line":
            while True:
                say(b"x" * 65536)
        case "endless-blank-lines":
            while True:
                say(b"\n" * 65536)
        case "deep-nesting":
            return say(b'{"x":' + b"[" * 200_000 + b"\n")
        case "not-an-object":
            reply = [reply]
        case "wrong-seq":
            reply["seq"] += 1
        case "no-accepted":
            del reply["accepted"]
        case "accepted-as-text":
            reply["accepted"] = "false"
        case "no-events":
            del reply["events"]
        case "no-amount":
            del event["amount"]
        case "amount-as-list":
            event["amount"] = [event["amount"]]
        case "amount-nan":
            event["amount"] = "NaN"
        case "amount-huge":
            event["amount"] = "1e999999999"
        case "time-without-offset":
            event["at"] = event["at"][:19]
        case "time-at-year-one":
            event["at"] = "0001-01-01T00:00:00+14:00"
        case "event-from-the-future":
            later = datetime.fromisoformat(request["at"]) + timedelta(milliseconds=1)
            event["at"] = later.isoformat()
        case "unknown-event":
            event["type"] = "fee"
    return say(json.dumps(reply).encode() + b"\n")


def be_untidy(reply):
    """Everything that the protocol tolerates."""
    for event in reply.get("events", ()):
        event["at"] = datetime.fromisoformat(event["at"]).astimezone(UTC).isoformat()
        event["venue"] = {"name": "Zürich"}
        for field in list(event):
            if event[field] is None:
                del event[field]
            elif field in ("price", "amount"):
                event[field] += "000"
    sys.stderr.write("chatter " * 20_000)
    say(b"\r\n  \r\n" + json.dumps({**reply, "type": "reply"}, ensure_ascii=False).encode())
    say(b"\r\n")


def main():
    if len(sys.argv) > 2:
        note_processes()
    print("last words", file=sys.stderr, flush=True)
    if habit == "exit-at-start" or (habit == "exit-then-never-start" and Path("crashed").exists()):
        sys.exit(7)
    if habit == "never-reads":
        time.sleep(120)
    if habit == "untidy":
        say(b"\xef\xbb\xbf")
    respond = reference_responder(load_rulebook(DEFAULT), {})
    for line in sys.stdin.buffer:
        request, reply = json.loads(line), json.loads(respond(line))
        if request["type"] == "hello":
            reply |= {
                "wrong-protocol": {"protocol": 2},
                "no-such-reading": {"readings": {"time_zone": "mars"}},
                "nameless": {"name": None},
            }.get(habit, {})
        if habit == "refuses-reset" and request["type"] == "reset":
            reply["accepted"] = False
        if habit == "untidy":
            be_untidy(reply)
        elif request["type"] == "pay_fee" and float(request["offering_value"]) > 5e7:
            misbehave(request, reply)
        else:
            say(json.dumps(reply).encode() + b"\n")
    if habit == "ignores-end-of-input":
        time.sleep(120)


main()
