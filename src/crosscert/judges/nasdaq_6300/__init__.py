"""The judge of a whole day, generated or recorded.

It holds each answer and event against the rule, and after a breach it follows what the
implementation did, not what it should have done. So one fault yields one finding, and a second,
unrelated fault is still seen. On an open point it follows the implementation and says nothing.
What a record cannot show is not established: neither a finding nor a pass.
"""

from collections.abc import Sequence

from crosscert.contract.conditions import Conditions
from crosscert.contract.day import Judgement, Row
from crosscert.contract.rule import Readings
from crosscert.judges.nasdaq_6300.assessment import assess
from crosscert.judges.nasdaq_6300.explanations import explain
from crosscert.judges.nasdaq_6300.record import Record, Theory


def judge(rows: Sequence[Row], readings: Readings, conditions: Conditions) -> Judgement:
    record = Record(rows, conditions)
    judgement = assess(record, Theory(readings))
    if judgement.findings and not record.is_a_feed_alone():
        judgement.findings = explain(record, readings, judgement.findings)
    return judgement
