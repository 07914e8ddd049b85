"""Playing a plan. Each transcript is written as soon as it is whole, so an interrupt loses none."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Protocol

from crosscert.adapters.connection import Connection
from crosscert.certify.days import PlayedDay
from crosscert.certify.interrupts import interruptible
from crosscert.certify.jobs import Assignment, play_days
from crosscert.certify.planning import Hearing, Plan
from crosscert.certify.session import run_scenarios
from crosscert.certify.trial import Outcome, earlier_id, now_ms, play_case, transcript_file
from crosscert.contract.result import Trouble
from crosscert.evidence.folder import Folder


class Progress(Protocol):
    def begin(self, stage: str, total: int) -> None: ...

    def advance(self) -> None: ...


def worst_delay(outcomes: Iterable[Outcome], days: Iterable[PlayedDay]) -> int:
    delays = [each.worst_delay_ns for each in outcomes]
    return max([*delays, *(day.judgement.worst_delay_ns for day in days)], default=0)


@dataclass
class Player:
    """The implementation, the folder that takes its transcripts, and what has been played."""

    connection: Connection
    folder: Folder
    progress: Progress
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    days: list[PlayedDay] = field(default_factory=list)
    days_began: int = field(default_factory=now_ms)
    interrupted: bool = False

    def play(self, plan: Plan, hearing: Hearing, assignment: Assignment, jobs: int) -> None:
        for name, path in zip(plan.selection.features, plan.features, strict=True):
            self.folder.write(name, path.read_bytes(), evidence=True)
        for probe in hearing.probes:
            self.folder.write(transcript_file(probe.result.id), probe.transcript, evidence=True)
        with self.until_interrupted():
            if hearing.interrupted:
                raise KeyboardInterrupt
            self._play_fixed(plan, hearing.unheard, assignment, jobs)
            self.days_began = now_ms()
            self._play_days(plan, assignment, jobs)

    @contextmanager
    def until_interrupted(self) -> Iterator[None]:
        try:
            with interruptible():
                yield
        except KeyboardInterrupt:
            self.interrupted = True
            self.connection.close(patiently=False)
            self.connection.gave_up = Trouble(cause="not attempted: the run was interrupted")

    def _play_fixed(
        self, plan: Plan, unheard: Trouble | None, assignment: Assignment, jobs: int
    ) -> None:
        cases = plan.scope.to_play(plan.readings)
        self.progress.begin("Scenarios", len(cases))
        if unheard is not None:
            self.connection.gave_up = unheard
            for case in cases:
                self._keep(play_case(case, plan.rulebook, plan.readings, self.connection))
                self.connection.gave_up = Trouble(cause="not attempted: the handshake failed")
        elif cases:
            if jobs > 1:
                self.connection.close()
            ids = [case.id for case in cases]
            run_scenarios(assignment, ids, self.connection, jobs, self._keep)
            results = [outcome.result for outcome in self.outcomes.values()]
            if all(each.kind == "advisory" for each in results if each.trouble):
                self.connection.forgive()  # an advisory must not cost the days their turn

    def _keep(self, outcome: Outcome) -> None:
        if outcome.result.transcript is not None:
            self.folder.write(outcome.result.transcript, outcome.transcript, evidence=True)
            if outcome.earlier:
                name = transcript_file(earlier_id(outcome.result.id))
                self.folder.write(name, outcome.earlier, evidence=True)
            outcome.transcript = outcome.earlier = b""
            self.outcomes[outcome.result.id] = outcome
            self.progress.advance()

    def _play_days(self, plan: Plan, assignment: Assignment, jobs: int) -> None:
        if plan.generation is None or self.connection.gave_up:
            return
        seed, count = plan.generation.seed, plan.generation.planned
        self.progress.begin("Generated days", count)
        for day, transcript in play_days(assignment, seed, count, self.connection, jobs):
            self.folder.write(transcript_file(day.id), transcript, evidence=True)
            self.days.append(day)
            self.progress.advance()
