"""Transcripts and bare logs of the protocol."""

import pytest

from crosscert.contract.errors import UsageError
from tests.records.saving import meaning, read

HELLO = """\
{"seq":1,"type":"hello","protocol":1,"rulebook":"nasdaq-6300"}
{"seq":1,"protocol":1,"name":"x","version":"1","readings":{"missing_price":"extends"}}
"""
HEADER = (
    '{"type":"transcript","format":1,"rulebook":"nasdaq-6300","scenario":"s",'
    '"readings":{"missing_price":"extends"}}\n'
)
LOG = """\
{"seq":2,"type":"advance","at":"2008-10-01T16:00:00.000-04:00"}
{"seq":2,"accepted":true,"events":[]}
{"seq":3,"type":"cancel","at":"2008-10-01T16:01:00.000-04:00","id":"B1","member":"M"}
{"seq":3,"accepted":false,"events":[{"type":"indicator","at":"2008-10-01T20:00:00Z","paired":0}]}
"""
LINES = LOG.splitlines(keepends=True)


def prefixed(log):
    return "".join(f"    {'><'[n % 2]} {line}" for n, line in enumerate(log.splitlines(True)))


def test_rows_cite_their_lines(tmp_path):
    rows = read(tmp_path, HEADER + LOG).rows
    assert [(row.number, row.message.kind(), row.accepted, row.late) for row in rows] == [
        (2, "advance", True, False),
        (4, "cancel", False, False),
        (5, "indicator", None, True),
    ]


@pytest.mark.parametrize(
    "content",
    [
        HEADER + LOG,
        HELLO + LOG,
        "# a day\n\n" + prefixed(HELLO + LOG),
        (HELLO + LOG).replace("\n", "\r\n").encode("utf-16"),
        HELLO + LINES[0] + LINES[2] + LINES[1] + LINES[3],
        HELLO + LOG.replace('"accepted"', '"type":"reply","at":0,"accepted"'),
    ],
    ids=["transcript", "hello", "prefixed", "PowerShell", "pipelined", "unknown fields"],
)
def test_every_form_declares_its_readings(content, tmp_path):
    day = read(tmp_path, content)
    assert day.declared == {"missing_price": "extends"}
    assert meaning(day) == meaning(read(tmp_path, LOG))


def test_a_last_request_with_no_reply_is_left_out(tmp_path):
    breakdown = '{"type":"breakdown","trouble":{"cause":"it exited"}}'
    day = read(tmp_path, HEADER + "".join(LINES[:3]) + breakdown)
    assert len(day.rows) == 1
    assert day.notes == [
        "The implementation broke down: it exited",
        "From line 4 on, no request has a reply, or was judged.",
    ]


REFUSED = {
    "line 4: it is not JSON": LOG[:-20],
    "line 3: this reply has seq 3.*line 1": LINES[0] + LINES[2] + LINES[3],
    "line 1: this reply has no request": "".join(LINES[1:]),
    "line 1: no request has a reply": LINES[0] + LINES[2],
    "line 3: this command.*earlier": LOG.replace("16:01", "15:01"),
    "line 2: `advance` was refused": LOG.replace("true", "false"),
    "line 4: an event.*later than its request": LOG.replace("T20:00", "T21:00"),
    "line 4: a whole number has more than 40": LOG.replace('"paired":0', f'"paired":{10**40}'),
    "line 1: a time is not between": LOG.replace("2008", "9999"),
    "line 3: it does not fit.*member": LOG.replace('"member"', '"firm"'),
    "line 2: missing_price is declared as 'x'": HELLO.replace("extends", "x") + LOG,
    "line 6: missing_price is declared too late": LOG + HELLO,
    "line 1: this is a day under other": HEADER.replace("nasdaq-6300", "other") + LOG,
    "transcript format 2": HEADER.replace('"format":1', '"format":2') + LOG,
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_broken_log_is_refused_by_line(message, tmp_path):
    with pytest.raises(UsageError, match=message):
        read(tmp_path, REFUSED[message])
