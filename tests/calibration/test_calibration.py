"""A quick slice of `python -m calibration`: a fault of each family, and odd lawful engines."""

from dataclasses import replace

import pytest

from calibration.bench import Bench
from calibration.faults import score
from calibration.lawful import complaints
from calibration.nasdaq_6300 import FAULTS, LAWFUL
from crosscert.rulebooks import DEFAULT, load_rulebook

RULEBOOK = load_rulebook(DEFAULT)
COMBINATIONS = list(RULEBOOK.rule.combinations())
BY_NAME = {each.name: each for each in (*FAULTS, *LAWFUL)}


@pytest.mark.parametrize(
    "name",
    [
        "pro-rata",
        "midpoint-price",
        "prices-sorted-as-text",
        "threshold-in-floats",
        "cross-up-to-a-second-late",
        "lock-at-eleventh-extension",
        "cap-cancels-the-cross",
        "pay-as-bid",
        "indicator-one-behind",
        "indicators-stop-at-five",
        "no-maximum-fee",
        "any-stocks-halt-cancels",
        "buy-modify-refused-but-applied",
        "buy-cancel-accepted-but-ignored",
        "undeclared-closed-entry",
    ],
)
def test_a_fault_fails_its_own_paragraphs_and_no_others(name):
    scored = score(RULEBOOK, BY_NAME[name], days=80)
    assert scored.fixed
    assert scored.days
    assert set(scored.both) <= set(scored.right)


@pytest.mark.parametrize("readings", [COMBINATIONS[0], COMBINATIONS[6], COMBINATIONS[15]])
@pytest.mark.parametrize("name", ["lenient-and-talkative", "strict-and-terse"])
def test_a_lawful_engine_is_never_failed(name, readings):
    assert complaints(Bench.of(RULEBOOK, BY_NAME[name].build, readings), seed=3, days=60) == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("exactly-one-percent-does-not-extend", "statement of purpose"),
        ("lock-at-eleventh-extension", "statement of purpose"),
        ("cancels-end-at-five", "statement of purpose"),
        ("undeclared-closed-entry", "entry_during_extension=closed, but"),
        ("undeclared-open-entry", "entry_during_extension=open, but"),
        ("undeclared-any-excursion", "change_measure=any_excursion, but"),
        ("undeclared-endpoints", "change_measure=endpoints, but"),
        ("undeclared-missing-price-extends", "missing_price=extends, but"),
        ("undeclared-missing-price-ignored", "missing_price=no_extension, but"),
        ("undeclared-fixed-est", "time_zone=fixed_est, but"),
        ("undeclared-eastern-time", "time_zone=eastern, but"),
    ],
)
def test_the_failure_says_which_other_reading_the_engine_follows(name, words):
    results = Bench.of(RULEBOOK, BY_NAME[name].build, BY_NAME[name].readings).fixed()
    notes = [each.failure.note for each in results if each.status == "fail"]
    assert any(words in note for note in notes)


@pytest.mark.parametrize("first", ["two-percent-throughout", "indicator-shows-best-bid"])
@pytest.mark.parametrize("second", ["last-in-first-filled", "only-rises-extend"])
def test_a_wrong_fee_or_indicator_does_not_hide_a_second_fault(first, second):
    faults = BY_NAME[first], BY_NAME[second]
    both = type("Both", tuple(type(fault.build({})) for fault in faults), {})
    scored = score(RULEBOOK, replace(faults[0], build=both), days=80)
    expected = {fault.paragraphs[0] for fault in faults}
    assert set(scored.fixed) == set(scored.days) == expected
