"""The calibration catalogue is well formed, and its base engine follows the protocol."""

import re

import pytest

from calibration.nasdaq_6300 import FAULTS, LAWFUL, Engine

PARAGRAPHS = {
    *("(a)(1)", "(a)(2)", "(a)(3)", "(a)(4)"),
    *("(b)(1)(A)", "(b)(1)(B)", "(b)(1)(C)", "(b)(2)", "(b)(3)", "(b)(4)", "(b)(5)"),
    *("(c)", "(d)"),
}
OTHER_READINGS = {
    "entry_during_extension": "closed",
    "change_measure": "any_excursion",
    "missing_price": "extends",
    "time_zone": "fixed_est",
}
HELLO = {"seq": 1, "type": "hello", "protocol": 1, "rulebook": "nasdaq-6300"}


def message(kind, time, **fields):
    return {"type": kind, "at": f"2008-10-01T{time}.000-04:00", **fields}


SAMPLE_DAY = [
    message(
        "reset",
        "07:00:00",
        symbol="EVIA",
        issuer="ACME-CORP",
        underlying="ACME",
        authorized_member="AGNT",
    ),
    message("pay_fee", "07:30:00", offering_value="10000.00"),
    message("enter_sell", "09:00:00", id="S1", member="AGNT", quantity=1000, price="10.00"),
    message("enter_buy", "10:00:00", id="B1", member="MBRA", quantity=600, price="11.00"),
    message("advance", "16:00:00"),
]


def play(engine, commands):
    return [engine.handle({"seq": seq, **command}) for seq, command in enumerate(commands, 2)]


def test_names_are_unique_and_kebab_case():
    names = [entry.name for entry in [*FAULTS, *LAWFUL]]
    assert len(set(names)) == len(names)
    assert [name for name in names if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", name)] == []


def test_every_entry_has_a_description_of_its_own():
    descriptions = [entry.description for entry in [*FAULTS, *LAWFUL]]
    assert all(descriptions)
    assert len(set(descriptions)) == len(descriptions)


def test_faults_cite_real_paragraphs_and_readings():
    for fault in FAULTS:
        assert fault.paragraphs, fault.name
        assert set(fault.paragraphs) <= PARAGRAPHS, fault.name
        assert fault.readings.items() <= OTHER_READINGS.items(), fault.name


def test_every_paragraph_is_the_plainest_breach_of_some_fault():
    assert {fault.paragraphs[0] for fault in FAULTS} == PARAGRAPHS


def test_every_engine_declares_the_readings_it_is_built_with():
    for entry in [*FAULTS, *LAWFUL]:
        declared = {} if entry in FAULTS and entry.name.startswith("silent-") else OTHER_READINGS
        assert entry.build(OTHER_READINGS).handle(HELLO)["readings"] == declared, entry.name


def test_base_engine_plays_the_sample_day():
    fee = message("fee_charged", "07:30:00", party="ACME-CORP", amount="200.00")
    indicator = message(
        "indicator", "16:00:00", price="11.00", paired=600, imbalance=400, side="sell"
    )
    assert play(Engine({}), SAMPLE_DAY) == [
        {"seq": seq, "accepted": True, "events": events}
        for seq, events in enumerate([[], [fee], [], [], [indicator]], 2)
    ]


def test_base_engine_executes_the_sample_day_at_five():
    events = play(Engine({}), [*SAMPLE_DAY, message("advance", "23:00:00")])[-1]["events"]
    trade = {"quantity": 600, "price": "11.00"}
    assert [event["type"] for event in events[:-4]] == ["indicator"] * (44 + 60)
    assert events[-4:] == [
        message("fill", "17:00:00", id="B1", **trade),
        message("fill", "17:00:00", id="S1", **trade),
        message("clearing_report", "17:00:00", buyer="MBRA", seller="AGNT", **trade),
        message("cross_print", "17:00:00", **trade),
    ]


@pytest.mark.parametrize(("price", "crosses_at"), [("11.10", "17:00:00"), ("11.11", "17:02:00")])
def test_base_engine_extends_on_exactly_one_percent(price, crosses_at):
    bid = message("enter_buy", "16:59:30", id="B2", member="MBRB", quantity=1000, price=price)
    replies = play(Engine({}), [*SAMPLE_DAY, bid, message("advance", "23:00:00")])
    assert replies[-1]["events"][-1] == message(
        "cross_print", crosses_at, quantity=1000, price=price
    )
