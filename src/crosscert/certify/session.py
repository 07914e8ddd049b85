"""Running the fixed scenarios through pytest-bdd, in this process or on pytest-xdist workers.

A case that pytest does not report on, for whatever reason, is left `not_run`.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import msgspec
import pytest
from msgspec import Struct

from crosscert.adapters.connection import Connection
from crosscert.certify.binding import as_module, bind, current_scenario, find_case
from crosscert.certify.isolation import run_pytest
from crosscert.certify.jobs import Assignment
from crosscert.certify.trial import Outcome, Trial
from crosscert.contract.errors import UsageError
from crosscert.rulebooks.cases import load_cases

NAME = "crosscert-session"


class Plan(Struct):
    assignment: Assignment
    ids: list[str]


class Session:
    """The pytest plugin. The controller's has `deliver`; a worker's sends its outcomes there."""

    def __init__(
        self, plan: Plan, connection: Connection, deliver: Callable[[Outcome], None] | None
    ) -> None:
        self.plan = plan
        self.connection = connection
        self.error: BaseException | None = None
        self.interrupted = False
        self._deliver = deliver

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> pytest.Module:
        assignment, wanted = self.plan.assignment, set(self.plan.ids)
        rulebook = assignment.book()
        cases = load_cases(rulebook, [Path(each) for each in assignment.features])
        unplayed = [case for case in cases if case.id in wanted]

        @pytest.fixture
        def crosscert_trial(request: pytest.FixtureRequest) -> Iterator[Trial]:
            case = find_case(current_scenario(request), unplayed)
            if case is None:
                pytest.skip("not selected")
            unplayed.remove(case)  # two rows of an outline may read alike
            trial = Trial(case, rulebook, assignment.readings, self.connection)
            yield trial
            self._end(trial.conclude(), request)

        names = {**bind(unplayed, _take), "crosscert_trial": crosscert_trial}
        return as_module(file_path, parent, names)

    def _end(self, outcome: Outcome, request: pytest.FixtureRequest) -> None:
        if self._deliver is None:
            request.node.user_properties.append((NAME, msgspec.json.encode(outcome)))
        else:
            self._pass_on(outcome)

    def _pass_on(self, outcome: Outcome) -> None:
        assert self._deliver is not None
        try:
            self._deliver(outcome)
        except UsageError as error:  # such as a full disk, which pytest would only note
            self.error = self.error or error

    def pytest_bdd_step_error(self, request: pytest.FixtureRequest, exception: Exception) -> None:
        if isinstance(exception, UsageError):
            request.node.user_properties.append(("usage_error", exception.cause))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when != "teardown" or self._deliver is None:
            return
        for name, value in report.user_properties:
            if name == NAME and isinstance(value, bytes):
                self._pass_on(msgspec.json.decode(value, type=Outcome))
            elif name == "usage_error":
                self.error = self.error or UsageError(str(value))
        report.user_properties.clear()

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.error = RuntimeError(
                f"the scenarios could not be collected: {report.longreprtext}"
            )

    def pytest_internalerror(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.error = self.error or excinfo.value

    def pytest_keyboard_interrupt(self) -> None:
        self.interrupted = True

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput[NAME] = msgspec.json.encode(self.plan)

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self.connection.stderr += getattr(node, "workeroutput", {}).get(NAME, "")

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._deliver is None:
            self.connection.close(patiently=not self.interrupted)
            session.config.workeroutput[NAME] = self.connection.stderr  # type: ignore[attr-defined]


def _take(trial: Trial) -> None:
    if not trial.step():
        pytest.skip()  # the trial holds the outcome, and a failure would cost a traceback


def pytest_configure(config: pytest.Config) -> None:
    """On a worker, which loads this module as a plugin, set up a session from the plan."""
    if hasattr(config, "workerinput"):
        plan = msgspec.json.decode(config.workerinput[NAME], type=Plan)
        config.pluginmanager.register(Session(plan, plan.assignment.connect(), None), NAME)


def run_scenarios(
    assignment: Assignment,
    ids: list[str],
    connection: Connection,
    jobs: int,
    deliver: Callable[[Outcome], None],
) -> None:
    session = Session(Plan(assignment, ids), connection, deliver)
    options = ["-p", "pytest_bdd.plugin", "-p", __name__]
    if jobs > 1:
        options += ["-p", "xdist.plugin", "-n", str(jobs), "--max-worker-restart=0"]
    else:
        options += ["-pno:terminal"]  # xdist needs it, and we do not
    run_pytest(assignment.book().features / "rule.toml", options, session)
    if session.error is not None:
        raise session.error
    if session.interrupted:
        raise KeyboardInterrupt
