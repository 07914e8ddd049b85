"""Scenarios, the rule's or a vendor's own, as pytest shows them: outcomes, and Allure's details."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import allure
import pytest
from pytest_bdd.parser import Scenario, Step

from crosscert.certify.binding import bind, current_scenario, find_case, listen
from crosscert.certify.selection import Scope
from crosscert.certify.trial import Trial
from crosscert.contract.result import ScenarioResult, Selection
from crosscert.contract.words import printable
from crosscert.rulebooks.cases import Case, load_cases
from crosscert.testing.implementation import Implementation, say_trouble

_OPEN_STEP = pytest.StashKey[AbstractContextManager[Any]]()


def rule_tests(
    implementation: Implementation, only: Sequence[str] = (), file: Path | None = None
) -> dict[str, Any]:
    """The names of a test module that plays the rule's scenarios, or those of one feature file."""
    scope = Scope(implementation.rulebook, Selection(only=list(only)), ())
    cases = [
        case
        for case in scope.cases
        if scope.includes(case) and (file is None or file.samefile(case.template.feature.filename))
    ]

    @pytest.fixture
    def crosscert_trial(request: pytest.FixtureRequest) -> Iterator[Trial]:
        rulebook, readings, _ = implementation.meet()
        case = find_case(current_scenario(request), load_cases(rulebook))
        if case is None:
            raise RuntimeError("pytest-bdd is running a scenario that the kit did not load")
        if not case.applies(readings):
            pytest.skip("not applicable under the readings and limits in force")
        yield from try_case(case, implementation, request)

    listen(AllureSteps)
    return {**bind(cases, take_step), "crosscert_trial": crosscert_trial}


def try_case(
    case: Case, implementation: Implementation, request: pytest.FixtureRequest
) -> Iterator[Trial]:
    """The body of a fixture. The transcript goes with the test's own result, not the fixture's."""
    rulebook, readings, connection = implementation.meet()
    trial = Trial(case, rulebook, readings, connection)
    request.node.stash[AllureSteps.TRIAL] = trial
    clauses = [rulebook.rule.clause(id) for id in case.clauses]
    request.node.stash[AllureSteps.LABELS] = [
        ("epic", rulebook.rule.about.title),
        *(("feature", each) for each in dict.fromkeys(each.paragraph for each in clauses)),
        *(("story", f"{each.citation} {each.title}") for each in clauses),
    ]
    yield trial


def take_step(trial: Trial) -> None:
    if not trial.step():
        if trial.result.kind == "advisory":
            pytest.xfail(explain(trial.result))
        pytest.fail(explain(trial.result), pytrace=False)


def explain(result: ScenarioResult) -> str:
    clauses = f" ({', '.join(result.clauses)})" if result.clauses else ""
    lines = [f"{f'[{result.id}] ' if result.id else ''}{result.name}: {result.status}{clauses}"]
    if failure := result.failure:
        lines += [f"Expected: {failure.expected}", f"Observed: {failure.observed}", failure.note]
    if result.trouble:
        lines.append(say_trouble(result.trouble))
    return printable("\n".join(filter(None, lines)))


class AllureSteps:
    """Tells Allure of each Gherkin step, which allure-pytest would not know of by itself."""

    TRIAL = pytest.StashKey[Trial]()
    LABELS = pytest.StashKey[list[tuple[str, str]]]()

    def pytest_bdd_before_step(self, request: pytest.FixtureRequest, step: Step) -> None:
        shown: AbstractContextManager[Any] = nullcontext()
        if not request.config.pluginmanager.has_plugin("allure_pytest_bdd"):
            shown = allure.step(printable(f"{step.keyword} {step.name}"))
        request.node.stash[_OPEN_STEP] = shown
        shown.__enter__()

    def pytest_bdd_after_step(self, request: pytest.FixtureRequest) -> None:
        _close_step(request, None)

    def pytest_bdd_step_error(self, request: pytest.FixtureRequest, exception: Exception) -> None:
        _close_step(request, exception)

    def pytest_bdd_after_scenario(self, request: pytest.FixtureRequest, scenario: Scenario) -> None:
        _close_step(request, pytest.skip.Exception())  # no hook is called for a step that skips
        trial = request.node.stash.get(self.TRIAL, None)
        if trial is not None:
            dynamic: Any = allure.dynamic
            dynamic.title(printable(scenario.name))
            for name, value in request.node.stash[self.LABELS]:
                dynamic.label(name, value)
            allure.attach(trial.transcript.encode(), "transcript", allure.attachment_type.TEXT)


def _close_step(request: pytest.FixtureRequest, error: BaseException | None) -> None:
    if _OPEN_STEP in request.node.stash:
        shown = request.node.stash[_OPEN_STEP]
        del request.node.stash[_OPEN_STEP]
        shown.__exit__(None if error is None else type(error), error, None)
