"""A certification from start to finish: handshake, fixed scenarios, generated days, result.

Whatever happens after the options have been checked, a result comes out, and no process stays.
"""

import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Protocol

from crosscert.adapters.connection import Broken, Connection
from crosscert.certify.blame import settle
from crosscert.certify.days import PlayedDay, day_id, day_results, find_breaches, play_day
from crosscert.certify.interrupts import interruptible
from crosscert.certify.selection import Scope
from crosscert.certify.session import Plan, run_scenarios
from crosscert.certify.shrink import MOST_SECONDS, present, shrink
from crosscert.certify.target import Target
from crosscert.certify.trial import Outcome, now_ms, play_case, transcript_file
from crosscert.contract.errors import UsageError
from crosscert.contract.result import (
    Generation,
    Result,
    ScenarioResult,
    Selection,
    Subject,
    Trouble,
)
from crosscert.contract.transcript import read_transcript
from crosscert.contract.words import clip, printable
from crosscert.days import seeding
from crosscert.evidence.assemble import assemble, readings_in_force
from crosscert.evidence.folder import Folder
from crosscert.evidence.publish import open_folder
from crosscert.records.text import read_text
from crosscert.rulebooks import Rulebook


@dataclass(frozen=True, kw_only=True)
class Options:
    rulebook: Rulebook
    target: Target
    out: Path
    overrides: Mapping[str, str] = field(default_factory=dict)
    only: Sequence[str] = ()
    scenarios: Sequence[str] = ()
    features: Sequence[Path] = ()
    fixed_only: bool = False
    seed: int | None = None
    thorough: bool = False
    jobs: int = 1


class Progress(Protocol):
    def begin(self, stage: str, total: int) -> None: ...

    def advance(self) -> None: ...


def certify(options: Options, progress: Progress) -> tuple[Result, Folder]:
    options.rulebook.rule.check_readings(options.overrides)
    if options.jobs > 1 and options.target.adapter == "url":
        raise UsageError(
            "--jobs cannot be used with --url: one endpoint holds one day at a time, and parallel "
            "scenarios would reset each other's",
            "Leave out --jobs, or use --command, which starts a process for each job.",
        )
    connection = options.target.connect(options.rulebook, options.overrides)
    with ExitStack() as stack:
        stack.callback(connection.close, patiently=False)
        connection.start()  # it warms up while the features are read
        features = _copy_features(options.features, Path(stack.enter_context(TemporaryDirectory())))
        run = _Run(options, connection, features, progress)
        return run.to_the_end(), run.folder


def _copy_features(paths: Sequence[Path], scratch: Path) -> list[Path]:
    """As UTF-8, and out of the way: they may lie in the folder that this run will clear."""
    copies = [scratch / path.name for path in paths]
    if len(set(copies)) < len(copies):
        raise UsageError("two --feature files have the same name")
    for path, copy in zip(paths, copies, strict=True):
        copy.write_text(read_text(path), encoding="utf-8")
    return copies


class _Run:
    def __init__(
        self, options: Options, connection: Connection, features: list[Path], progress: Progress
    ) -> None:
        self.options, self.connection, self.progress = options, connection, progress
        self.rulebook, self.features = options.rulebook, features
        self.started = datetime.now(UTC)
        self.selection = Selection(
            only=list(options.only),
            scenarios=list(options.scenarios),
            features=[f"features/{path.name}" for path in features],
            fixed_only=options.fixed_only and self.rulebook.days is not None,
        )
        self.scope = Scope(self.rulebook, self.selection, features)
        usual_seed = seeding.fresh_seed() if options.thorough else seeding.DEFAULT_SEED
        self.seed = usual_seed if options.seed is None else options.seed
        self.planned = 0
        if self.rulebook.days is not None and self.scope.plays_days:
            factor = seeding.THOROUGH_FACTOR if options.thorough else 1
            self.planned = self.rulebook.days.count * factor
        self.declared: dict[str, str] = {}
        self.played: dict[str, Outcome] = {}
        self.days: list[PlayedDay] = []
        self.interrupted = False

    @property
    def readings(self) -> dict[str, str]:
        return self.rulebook.rule.with_defaults({**self.declared, **self.options.overrides})

    def to_the_end(self) -> Result:
        unheard = self._greet()
        # Only now is an earlier run cleared away: until here, a usage error loses nothing.
        self.folder = open_folder(self.options.out, keep=self.options.features)
        for name, path in zip(self.selection.features, self.features, strict=True):
            self.folder.write(name, path.read_bytes(), evidence=True)
        days_began = now_ms()
        try:
            if not self.interrupted:
                with interruptible():
                    self._play_fixed(unheard)
                    days_began = now_ms()
                    self._play_days()
        except KeyboardInterrupt:
            self._interrupt()
        outcomes = self.scope.outcomes(self.played, self.readings)
        settle(outcomes, self.rulebook.rule)
        scenarios = [outcome.result for outcome in outcomes]
        generated = self._conclude_days(scenarios) if self.planned else []
        days_ended = now_ms()  # once: an identical span tells the reports that they ran as one
        for result in generated:
            result.start_ms, result.stop_ms = days_began, days_ended
        self.connection.close()
        if self.connection.stderr:
            text = printable(self.connection.stderr.replace("\r\n", "\n"))
            self.folder.write("stderr.txt", text.encode(), evidence=True)
        return self._result(scenarios + generated)

    def _interrupt(self) -> None:
        self.interrupted = True
        self.connection.close(patiently=False)
        self.connection.gave_up = Trouble(cause="not attempted: the run was interrupted")

    def _greet(self) -> Trouble | None:
        try:
            with interruptible():
                self.declared = self.connection.greet()
        except Broken as broken:
            return broken.trouble
        except KeyboardInterrupt:
            self._interrupt()
        if self.options.target.adapter == "reference":
            self.declared = {}  # it only repeats what it was told
        return None

    def _play_fixed(self, unheard: Trouble | None) -> None:
        cases = self.scope.to_play(self.readings)
        self.progress.begin("Scenarios", len(cases))
        if unheard is not None:
            self.connection.gave_up = unheard
            for case in cases:
                self._keep(play_case(case, self.rulebook, self.readings, self.connection))
                self.connection.gave_up = Trouble(cause="not attempted: the handshake failed")
        elif cases:
            assert self.connection.declared is not None
            if self.options.jobs > 1:
                self.connection.close()
            plan = Plan(
                rulebook=self.rulebook.name,
                target=self.options.target,
                overrides=dict(self.options.overrides),
                readings=self.readings,
                declared=self.connection.declared,
                features=[str(path) for path in self.features],
                ids=[case.id for case in cases],
            )
            run_scenarios(plan, self.connection, self.options.jobs, self._keep)
            results = [outcome.result for outcome in self.played.values()]
            if all(each.kind == "advisory" for each in results if each.trouble):
                self.connection.forgive()  # an advisory must not cost the days their turn

    def _keep(self, outcome: Outcome) -> None:
        if outcome.result.transcript is not None:
            self.folder.write(outcome.result.transcript, outcome.transcript, evidence=True)
            outcome.transcript = b""
            self.played[outcome.result.id] = outcome
            self.progress.advance()

    def _play_days(self) -> None:
        if not self.planned or self.connection.gave_up:
            return
        assert self.rulebook.days is not None
        self.progress.begin("Generated days", self.planned)
        days = seeding.generate(self.rulebook.days.strategy(self.readings), self.seed, self.planned)
        for index, commands in enumerate(days):
            day, transcript = play_day(
                day_id(index), commands, self.rulebook, self.readings, self.connection
            )
            self.folder.write(transcript_file(day.id), transcript.encode(), evidence=True)
            self.days.append(day)
            self.progress.advance()
            if self.connection.gave_up:
                break

    def _conclude_days(self, fixed: Sequence[ScenarioResult]) -> list[ScenarioResult]:
        breaches = find_breaches(self.days, fixed, self.rulebook.rule)
        clauses = self.scope.clauses_for_days(self.readings)
        results = day_results(self.days, self.planned, breaches, clauses)
        failed = [result for result in results if result.status == "fail"]
        if failed:
            self.progress.begin("Shrinking", len(failed))
        for result in failed:
            breach, smallest = breaches[result.clauses[0]], None
            deadline = time.monotonic() + MOST_SECONDS / len(failed)
            try:
                with interruptible():
                    smallest = shrink(
                        result.id, breach, self.rulebook, self.readings, self.connection, deadline
                    )
            except KeyboardInterrupt:
                self._interrupt()
            if smallest is None:
                name = transcript_file(breach.day.id)
                lines = (self.folder.root / name).read_bytes().splitlines()
                smallest = read_transcript(lines, self.rulebook.codec, name), breach.finding
            feature = present(result, *smallest, self.rulebook)
            assert result.transcript is not None
            assert result.feature is not None
            self.folder.write(result.transcript, smallest[0].encode(), evidence=True)
            self.folder.write(result.feature, feature.encode(), evidence=True)
            self.progress.advance()
        return results

    def _result(self, scenarios: list[ScenarioResult]) -> Result:
        greeting, target = self.connection.greeting, self.options.target
        return assemble(
            mode="certify",
            rulebook=self.rulebook,
            subject=Subject(
                name=clip(greeting.name, 200) if greeting else "(no handshake)",
                version=clip(greeting.version, 100) if greeting else "",
                adapter=target.adapter,
                target=printable(target.shown),
            ),
            started=self.started,
            readings=readings_in_force(self.rulebook.rule, self.declared, self.options.overrides),
            scenarios=scenarios,
            files=self.folder.digests,
            selection=self.selection,
            generation=Generation(
                seed=self.seed,
                planned=self.planned,
                played=len(self.days),
                generator=seeding.generator(),
            )
            if self.planned
            else None,
            interrupted=self.interrupted,
        )
