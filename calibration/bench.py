"""Put one engine through the kit's own scenarios and days, in this process and without reports."""

from collections.abc import Iterator, Sequence
from functools import cache

from calibration.catalogue import Build
from crosscert.adapters.responders import Responder, object_responder
from crosscert.certify.blame import settle
from crosscert.certify.days import PlayedDay, day_id, play_day
from crosscert.certify.target import in_process
from crosscert.certify.trial import Outcome, play_case
from crosscert.contract.day import Judgement
from crosscert.contract.messages import Command
from crosscert.contract.result import ScenarioResult
from crosscert.contract.rule import Readings
from crosscert.contract.transcript import read_transcript
from crosscert.days.seeding import DEFAULT_SEED
from crosscert.rulebooks import Rulebook
from crosscert.rulebooks.cases import load_cases


class Bench:
    def __init__(self, rulebook: Rulebook, respond: Responder, readings: Readings) -> None:
        self.rulebook = rulebook
        self.readings = rulebook.rule.with_defaults(readings)
        self.connection = in_process(respond, rulebook)

    @classmethod
    def of(cls, rulebook: Rulebook, build: Build, readings: Readings) -> "Bench":
        engine = build(rulebook.rule.with_defaults(readings))
        return cls(rulebook, object_responder(engine), readings)

    def fixed(self) -> list[ScenarioResult]:
        return [outcome.result for outcome in self.outcomes()]

    def audit(self, outcome: Outcome) -> Judgement:
        """What an audit would make of a scenario's transcript."""
        assert self.rulebook.judge is not None
        lines = outcome.transcript.split(b"\n")
        transcript = read_transcript(lines, self.rulebook.codec, outcome.result.id)
        return self.rulebook.judge(transcript.rows(), self.readings)

    def outcomes(self) -> list[Outcome]:
        """The fixed scenarios that count, with blame settled as in a certification."""
        outcomes = [
            play_case(case, self.rulebook, self.readings, self.connection)
            for case in load_cases(self.rulebook)
            if case.applies(self.readings) and not case.advisory
        ]
        settle(outcomes, self.rulebook.rule)
        return outcomes

    def days(self, seed: int = DEFAULT_SEED, count: int | None = None) -> Iterator[PlayedDay]:
        assert self.rulebook.days is not None
        readings = tuple(self.readings.items())
        made = _generated(self.rulebook, readings, seed, count or self.rulebook.days.count)
        for index, commands in enumerate(made):
            yield play_day(day_id(index), commands, self.rulebook, self.readings, self.connection)[
                0
            ]

    def paragraphs(self, clauses: Sequence[str]) -> list[str]:
        return list(
            dict.fromkeys(c.paragraph for c in self.rulebook.rule.clauses if c.id in clauses)
        )

    def failed(self, results: Sequence[ScenarioResult]) -> list[str]:
        return self.paragraphs(
            [id for each in results if each.status == "fail" for id in each.clauses]
        )


@cache
def _generated(
    rulebook: Rulebook, readings: tuple[tuple[str, str], ...], seed: int, count: int
) -> list[list[Command]]:
    assert rulebook.days is not None
    return list(map(rulebook.days.drawer(dict(readings), seed, count), range(count)))
