"""Checking a stored result against its own evidence, without the implementation.

Digests catch accidents. An edit that recomputes them is caught by playing every scenario again
with its transcript standing in for the implementation, and comparing what comes out.
"""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from msgspec.structs import replace

from crosscert import __version__
from crosscert.adapters.recording import Diverged, Recording
from crosscert.certify.blame import settle
from crosscert.certify.days import day_id, day_results, find_breaches, play_day
from crosscert.certify.selection import Scope
from crosscert.certify.shrink import present
from crosscert.certify.trial import Outcome, play_case, transcript_file
from crosscert.contract.errors import UsageError
from crosscert.contract.messages import Command
from crosscert.contract.result import Result, ScenarioResult
from crosscert.contract.transcript import Transcript, read_transcript
from crosscert.contract.verdict import STATUS_WORDS, summarize
from crosscert.days import seeding
from crosscert.evidence.assemble import decide, features_digest, readings_in_force, rule_digest
from crosscert.evidence.folder import inside
from crosscert.rulebooks import Rulebook, load_rulebook


class NeedsOtherKit(Exception):
    """The result was made with other features, so this kit cannot derive it again."""


class Verification:
    def __init__(self, root: Path, result: Result) -> None:
        self._root, self._result = root, result
        self._readings = {each.name: each.value for each in result.readings}
        self.problems: list[str] = []
        self.caveats: list[str] = []

    def check_digests(self) -> None:
        for name, recorded in self._result.digests.files.items():
            path = inside(self._root, name)
            if path is None or not path.is_file():
                self.problems.append(f"{name} is missing")
                continue
            with path.open("rb") as file:
                if hashlib.file_digest(file, "sha256").hexdigest() != recorded:
                    self.problems.append(f"{name} does not match its digest")

    def derive_again(self) -> None:
        result, rulebook = (
            self._result,
            load_rulebook(self._result.rulebook).under(self._result.conditions),
        )
        recorded = (result.digests.rule, result.digests.features)
        if recorded != (rule_digest(rulebook), features_digest(rulebook)):
            raise NeedsOtherKit
        try:
            self._check_rule(rulebook)
            derived = self._audit() if result.mode == "audit" else self._certification(rulebook)
        except UsageError as error:
            self.problems.append(error.cause)
            return
        differences = list(self._compare(rulebook, derived))
        if differences and result.kit_version != __version__:
            self.caveats.append(
                f"The result was made by crosscert {result.kit_version}, and this is "
                f"{__version__}. Verify it with that version before concluding anything."
            )
        self.problems += differences

    def _check_rule(self, rulebook: Rulebook) -> None:
        result, rule = self._result, rulebook.rule
        rule.check_readings(self._readings)
        declared = {each.name: each.declared for each in result.readings if each.declared}
        overrides = {each.name: each.value for each in result.readings if each.source == "override"}
        observed = {each.name: each.value for each in result.readings if each.source == "observed"}
        if result.readings != readings_in_force(rule, declared, overrides, observed):
            raise UsageError("the readings do not follow from what was declared and overridden")
        if (result.about, result.points) != (rule.about, list(rule.points)):
            self.problems.append("the rule's source or its points of interpretation were edited")

    def _audit(self) -> list[ScenarioResult]:
        from crosscert.audit.audit import rejudge

        return rejudge(self._root, self._result)

    def _path(self, name: str) -> Path:
        path = inside(self._root, name)
        if name not in self._result.digests.files or path is None or not path.is_file():
            raise UsageError(f"{name} is not among the evidence")
        return path

    def _load(self, rulebook: Rulebook, id: str) -> Transcript:
        name = transcript_file(id)
        return read_transcript(self._path(name).read_bytes().split(b"\n"), rulebook.codec, name)

    def _certification(self, rulebook: Rulebook) -> list[ScenarioResult]:
        result = self._result
        features = [self._path(name) for name in result.selection.features]
        scope = Scope(rulebook, result.selection, features)
        recording = Recording(lambda id: self._load(rulebook, id))
        played: dict[str, Outcome] = {}
        for case in scope.to_play(self._readings):
            if result.interrupted and transcript_file(case.id) not in result.digests.files:
                continue
            try:
                played[case.id] = play_case(case, rulebook, self._readings, recording)
            except (Diverged, UsageError) as error:
                self.problems.append(f"scenario {case.id}: {error}")
        outcomes = scope.outcomes(played, self._readings)
        settle(outcomes, rulebook.rule)
        fixed = [outcome.result for outcome in outcomes]
        if not scope.plays_days:
            return fixed
        try:
            return fixed + self._days(rulebook, scope, fixed, recording)
        except Diverged as error:
            raise UsageError(f"a generated day is not the one its seed gives: {error}") from None

    def _days(
        self, rulebook: Rulebook, scope: Scope, fixed: list[ScenarioResult], recording: Recording
    ) -> list[ScenarioResult]:
        made = self._result.generation
        assert rulebook.days is not None
        assert rulebook.judge is not None
        if made is None:
            raise UsageError("the result has no generated days, though none were left out")
        days = [
            play_day(day_id(index), commands, rulebook, self._readings, recording)[0]
            for index, commands in enumerate(self._commands(rulebook))
        ]
        breaches = find_breaches(days, fixed, rulebook.rule)
        results = day_results(days, made.planned, breaches, scope.clauses_for_days(self._readings))
        for each in results:
            if each.status == "fail":
                # Shrinking needs the implementation, so the day it arrived at is judged as stored.
                shrunk = transcript_file(each.id) in self._result.digests.files
                day = self._load(rulebook, each.id if shrunk else breaches[each.clauses[0]].day.id)
                for finding in rulebook.judge(day.rows(), self._readings).findings:
                    if finding.clause in each.clauses:
                        present(each, day, finding, rulebook)
        return results

    def _commands(self, rulebook: Rulebook) -> Sequence[Sequence[Command]]:
        made, days = self._result.generation, rulebook.days
        assert made is not None
        assert days is not None
        if made.planned not in (days.count, days.count * seeding.THOROUGH_FACTOR):
            raise UsageError(f"{made.planned} is not a number of days that the kit plans")
        if (made.generator, self._result.kit_version) == (days.generator, __version__):
            draw = days.drawer(self._readings, made.seed, made.planned)
            return [draw(index) for index in range(made.played)]
        self.caveats.append(
            f"The days came from {made.generator} under crosscert {self._result.kit_version}. They "
            "were judged again as stored, but not checked against the seed, which needs those "
            "versions."
        )
        return [self._load(rulebook, day_id(index)).commands() for index in range(made.played)]

    def _compare(self, rulebook: Rulebook, derived: list[ScenarioResult]) -> Iterator[str]:
        result = self._result
        stored = {each.id: each for each in result.scenarios}
        if len(stored) < len(result.scenarios):
            yield "a scenario is listed twice"
        for ours in derived:
            theirs = stored.pop(ours.id, None)
            if theirs is None:
                yield f"scenario {ours.id} is missing from the result"
            elif theirs.status != ours.status:
                yield f"scenario {ours.id} {_says(theirs.status, ours.status)}"
            elif _substance(theirs) != _substance(ours):
                yield f"scenario {ours.id} is not described as its evidence shows"
        yield from (f"scenario {id} has no evidence behind it" for id in stored)
        clauses, verdict = decide(
            rulebook, derived, result.selection, interrupted=result.interrupted
        )
        statuses = {clause.id: clause.status for clause in result.clauses}
        wrong = [each for each in clauses if statuses.get(each.id, each.status) != each.status]
        yield from (f"clause {each.id} {_says(statuses[each.id], each.status)}" for each in wrong)
        if not wrong and clauses != result.clauses:
            yield "the clauses are not those of the rule"
        if verdict != result.verdict:
            yield f"the verdict is given as {result.verdict}, but the evidence shows {verdict}"
        elif summarize(verdict, clauses) != result.summary:
            yield "the summary does not follow from the clauses"


def _says(stored: str, derived: str) -> str:
    words = {str(status): word for status, word in STATUS_WORDS.items()}
    return f"is given as {words[stored]}, but the evidence shows {words[derived]}"


def _substance(scenario: ScenarioResult) -> ScenarioResult:
    """Without what the evidence cannot show: how long things took, and the user's excuses."""
    steps = [replace(step, start_ms=0, stop_ms=0) for step in scenario.steps]
    return replace(scenario, steps=steps, start_ms=0, stop_ms=0, excuse=None)
