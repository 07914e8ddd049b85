"""Generated days: reproducible, varied, clear of the open points, and short when they fail."""

import re
import time
from collections import Counter
from datetime import timedelta
from functools import partial
from itertools import pairwise

import pytest

from crosscert.certify.replay import load_transcript
from crosscert.certify.shrink import MOST_ATTEMPTS, minimize
from crosscert.certify.target import in_process
from crosscert.certify.trial import new_transcript
from crosscert.contract import nasdaq_6300 as evi
from crosscert.days.seeding import generate
from crosscert.host import reference_responder
from crosscert.reference_engine.nasdaq_6300.cross import EviEngine
from crosscert.rulebooks import DEFAULT, load_rulebook
from tests.conftest import ROOT

RULEBOOK = load_rulebook(DEFAULT)
DEFAULTS = RULEBOOK.rule.with_defaults({})


@pytest.fixture(scope="module")
def days():
    return [RULEBOOK.days.write(DEFAULTS, 1, n) for n in range(RULEBOOK.days.count)]


def test_a_seed_gives_the_same_days_in_another_process(days, reference_run):
    for index in (0, 17, 249):
        path = reference_run.folder / f"transcripts/day-{index + 1:04d}.jsonl"
        assert load_transcript(path)[1].commands() == days[index]
    assert generate(RULEBOOK.days.strategy(DEFAULTS), 2, 20)[1:] != days[1:20]


def test_the_default_days_reach_the_extremes(days):
    bids = [each for day in days for each in day if isinstance(each, evi.EnterBuy) and each.price]
    prices = {evi.to_cents(bid.price) for bid in bids} - {None}
    levels = [len({each.price for each in day if isinstance(each, evi.EnterBuy)}) for day in days]
    assert min(prices) == 1
    assert max(prices) > 5_000_00
    assert 2**32 < max(bid.quantity for bid in bids) < 2**50
    assert min(levels) == 0
    assert max(levels) > 200
    assert {day[0].at.month for day in days} == set(range(1, 13))
    assert any(bid.id.isdecimal() for bid in bids)


def test_many_default_days_execute_with_a_queue_at_the_price(days):
    sides = Counter()
    for day in days:
        engine = EviEngine(DEFAULTS)
        events = [event for command in day for event in engine.apply(command)[1]]
        if any(isinstance(event, evi.Fill) for event in events):
            book = engine.cross.book
            queue = [bid for bid in book.bids.values() if bid.price == book.price()]
            sides[book.pairing().side] += len(queue) > 1
    assert sides["buy"] >= 60
    assert sides["sell"] >= 10
    assert sides[None] >= 4


def test_some_default_days_are_extended_by_cancels_alone(days):
    def extended_by_cancels(day):
        engine, kinds = EviEngine(DEFAULTS), set()
        for command in day:
            engine.apply(command)
            timetable = engine.cross.timetable
            if timetable.extensions:
                return evi.Cancel in kinds and evi.EnterBuy not in kinds
            if timetable.cross_time - command.at < timedelta(minutes=1):
                kinds.add(type(command))
        return False

    assert sum(map(extended_by_cancels, days)) >= 3


def test_no_command_falls_on_an_open_instant_or_out_of_order(days):
    for day in days:
        assert [each.at for each in day] == sorted(each.at for each in day)
        engine = EviEngine(DEFAULTS)
        for command in day:
            engine.apply(command)
            timetable = engine.cross.timetable
            before = timetable.cross_time - command.at
            if isinstance(command, evi.Halt | evi.Resume):
                assert command.at != timetable.cancellation_deadline
            if isinstance(command, evi.EnterBuy | evi.Cancel):
                assert before != timedelta(minutes=1)
            if isinstance(command, evi.EnterBuy):
                assert not timedelta(0) < before < timedelta(seconds=1)


def test_every_command_can_be_told_in_the_vocabulary(days):
    connection = in_process(reference_responder(RULEBOOK, {}), RULEBOOK)
    for day in days[:60]:
        transcript = new_transcript(RULEBOOK, "told", DEFAULTS)
        play = RULEBOOK.vocabulary.play(partial(connection.send, transcript), transcript, None)
        for command in day:
            RULEBOOK.vocabulary.bind(RULEBOOK.days.narrate(command), [])(play)
        # An `advance` to the present time is no step at all.
        assert without_idle_advances(transcript.commands()) == without_idle_advances(day)


def without_idle_advances(day):
    return [b for a, b in pairwise(day) if b.kind() != "advance" or b.at != a.at]


def test_a_failure_is_shrunk_saved_and_fails_again(cli, tmp_path):
    planted = ("--engine", "examples.wall_clock:Planted")
    run = cli(
        "certify", *planted, "--only=extension", "--seed=7", "--out", tmp_path / "a", cwd=ROOT
    )
    saved = run.folder / "failures/G-extension.feature"
    assert run.result["generation"]["seed"] == 7
    assert len(re.findall(r"^ +(Given|When|And) ", saved.read_text(), re.M)) <= 9

    again = cli("certify", *planted, "--feature", saved, "--out", tmp_path / "b", cwd=ROOT)
    assert [each["id"] for each in again.scenarios("fail")] == ["saved-extension"]
    assert cli("verify", again.folder).code == 0
    mended = cli("certify", "--feature", saved)
    assert [each["id"] for each in mended.scenarios("pass")] == ["saved-extension"]


def test_shrinking_keeps_what_matters_and_is_bounded():
    forever = time.monotonic() + 1000
    assert minimize(range(400), lambda day: {7, 311} <= set(day), forever) == [0, 7, 311]

    attempts = []
    assert len(minimize(range(4000), attempts.append, forever)) == 4000
    assert len(attempts) == MOST_ATTEMPTS
    assert len(minimize(range(400), lambda day: True, time.monotonic() - 1)) == 400
