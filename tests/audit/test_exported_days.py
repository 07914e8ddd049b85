"""Generated days in each form, with delays, and with each system left out in turn."""

import os
from functools import cache
from random import Random

import pytest

from calibration.catalogue import catalogue
from crosscert.adapters.responders import object_responder
from crosscert.certify.days import play_day
from crosscert.certify.target import in_process
from crosscert.contract.conditions import Conditions, Limits
from crosscert.days.nasdaq_6300 import write_day
from tests.audit.exports import BOOK, FORMS, SYSTEMS, delayed, heard, save, system_of

FAULTS, LAWFUL = catalogue(BOOK.name)
READINGS = list(BOOK.rule.combinations())
DEFAULTS = BOOK.rule.with_defaults({})
# What an ITCH message has room for.
LIMITS = Limits(symbols=("EVIA", "ACME", "OTHR"), max_price="199999.99", max_quantity=10**8)
ORDINARY = range(120, 240)  # the numbers of days that are neither very long nor cut short
ROUNDS = int(os.environ.get("CROSSCERT_ROUNDS", "1"))
ABSENT = (None, *SYSTEMS)


def played(build, readings, commands):
    connection = in_process(object_responder(build(readings)), BOOK)
    return play_day("day", commands, BOOK, readings, connection)[1].rows()


def audited(rows, form, absent, rng, folder):
    """Only some of the flags that stand in for a `reset` are given, and no reading."""
    reset = rows[0].message
    names = ["symbol", *rng.sample(["issuer", "underlying", "authorized_member"], rng.randrange(4))]
    kept = [row for row in delayed(rows, rng) if system_of(row) != absent]
    facts = {name: getattr(reset, name) for name in names}
    without = [absent] if absent and rng.random() < 0.5 else []
    return heard(save(folder, form(kept, rng)), without=without, facts=facts).judgement


@pytest.mark.parametrize("round", range(ROUNDS))
@pytest.mark.parametrize("form", FORMS)
def test_no_lawful_day_is_accused(form, round, tmp_path):
    for absent in ABSENT:
        rng = Random(f"{form.__name__} {round} {absent}")
        readings, lawful = rng.choice(READINGS), rng.choice(LAWFUL)
        commands = write_day(readings, round, rng.choice(ORDINARY), LIMITS)
        judgement = audited(played(lawful.build, readings, commands), form, absent, rng, tmp_path)
        assert judgement.findings == [], (lawful.name, readings, absent)


def paragraphs(findings):
    return {BOOK.rule.clause(id).paragraph for f in findings for id in (f.clause, *f.suspects)}


@cache
def ordinary_day(number):
    return write_day(DEFAULTS, 0, number, LIMITS)


def showing(fault, absent):
    """A day whose rows, less those of the absent system, break the rule under any readings."""
    partial = BOOK.under(Conditions(complete=False))
    for number in ORDINARY[:12]:
        rows = played(fault.build, DEFAULTS, ordinary_day(number))
        kept = [row for row in rows if system_of(row) != absent]
        if not any(row.late for row in rows) and all(
            partial.judge(kept, r).findings for r in READINGS
        ):
            return rows
    return None
