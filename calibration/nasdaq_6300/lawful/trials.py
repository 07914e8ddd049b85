"""The random lawful engine, certified and audited. Each function gives the alarms it raised."""

from collections.abc import Iterator
from functools import cache
from random import Random

from crosscert.certify.days import day_id, play_day
from crosscert.certify.target import in_process
from crosscert.contract.day import Judgement, Row
from crosscert.contract.rule import Readings
from crosscert.rulebooks import DEFAULT, load_rulebook

from .odd_days import odd_day
from .random_engine import RandomChoices
from .records import forms

# A run's last days are its longest. They are met in the certifications.
LONG_DAYS = 30


@cache
def _combinations() -> list[dict[str, str]]:
    return list(load_rulebook(DEFAULT).rule.combinations())


def played_day(number: int) -> tuple[list[Row], Readings, Judgement]:
    """One odd day, which follows from its number alone."""
    rulebook, random = load_rulebook(DEFAULT), Random(number)
    assert rulebook.days is not None
    readings = random.choice(_combinations())
    draw = rulebook.days.drawer(readings, number, rulebook.days.count)
    commands = draw(random.randrange(rulebook.days.count - LONG_DAYS))
    commands = odd_day(commands, readings["time_zone"], random)
    connection = in_process(RandomChoices(readings, number).respond, rulebook)
    day, transcript = play_day(day_id(number), commands, rulebook, readings, connection)
    assert day.trouble is None, day.trouble
    return transcript.rows(), readings, day.judgement


def audit_alarms(number: int) -> Iterator[str]:
    """Any finding in any form of the day, or any doubt about its whole transcript."""
    rulebook = load_rulebook(DEFAULT)
    rows, readings, played = played_day(number)
    if played.undecided:
        yield f"day {number} was not decided: {sorted(played.undecided)}"
    judged = [("as played", played)]
    for form in forms(rows, Random(number)):
        judge = rulebook.under(form.conditions).judge
        assert judge is not None
        judged.append((form.name, judge(form.rows, readings)))
    for name, judgement in judged:
        for each in judgement.findings:
            yield f"day {number}, {name}, {each.clause}: expected {each.expected}; {each.observed}"
