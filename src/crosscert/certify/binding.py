"""Cases as pytest-bdd tests, for our own run and for a vendor's suite.

pytest-bdd tries every step definition on every step, at a cost that would outweigh the run. So it
is given one definition that fits any text, and the rulebook's vocabulary does the matching.
"""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pytest
from pytest_bdd import parsers, scenario, step
from pytest_bdd.utils import CONFIG_STACK

from crosscert.certify.trial import Outcome, Trial
from crosscert.contract.result import ScenarioResult
from crosscert.rulebooks.cases import Case, tags_of

Begin = Callable[[Case], Trial]


def bind(
    cases: Sequence[Case],
    begin: Begin,
    end: Callable[[Outcome, pytest.FixtureRequest], None] | None = None,
) -> dict[str, Any]:
    """The tests, steps and fixture for a test module's namespace. `begin` may skip a case."""
    by_test: dict[str, dict[tuple[str, ...], Case]] = {}
    namespace: dict[str, Any] = {}
    for case in cases:
        name = "test_" + re.sub(r"[^A-Za-z0-9.]", lambda c: f"_{ord(c[0]):x}", case.outline_id)
        name = name.replace(".", "_")
        if name not in by_test:
            namespace[name] = _test(case)
        by_test.setdefault(name, {})[tuple(case.example.values())] = case

    @pytest.fixture
    def crosscert_trial(request: pytest.FixtureRequest) -> Iterator[Trial]:
        params = request.node.callspec.params if hasattr(request.node, "callspec") else {}
        example = tuple(params.get("_pytest_bdd_example", {}).values())
        case = by_test[request.node.originalname].get(example)
        if case is None:
            pytest.skip("not selected")
        trial = begin(case)
        yield trial
        if end is not None:
            end(trial.conclude(), request)

    return {**namespace, **_steps(), "crosscert_trial": crosscert_trial}


def explain(result: ScenarioResult) -> str:
    lines = [f"[{result.id}] {result.name}: {result.status} ({', '.join(result.clauses)})"]
    if failure := result.failure:
        lines += [f"Expected: {failure.expected}", f"Observed: {failure.observed}", failure.note]
    if trouble := result.trouble:
        lines += [trouble.cause, trouble.hint, trouble.stderr]
    return "\n".join(filter(None, lines))


def _test(case: Case) -> Callable[..., None]:
    config = CONFIG_STACK[-1]
    for tag in tags_of(case.template):
        if (marker := f"{tag}: a crosscert tag") not in config.getini("markers"):
            config.addinivalue_line("markers", marker)
    file = Path(case.template.feature.filename)
    return scenario(file.name, case.template.name, features_base_dir=str(file.parent))(lambda: None)


def _take(crosscert_trial: Trial, text: str, datatable: Sequence[Sequence[str]] = ()) -> None:
    if not crosscert_trial.step(text, datatable):
        result = crosscert_trial.result
        if result.kind == "advisory":
            pytest.xfail(explain(result))
        pytest.fail(explain(result), pytrace=False)


# pytest-bdd asks for the signature twice at every step.
_take.__signature__ = inspect.signature(_take)  # type: ignore[attr-defined]


def _steps() -> dict[str, Any]:
    class Steps:
        # A class body, because pytest-bdd writes a step's fixture into its caller's names.
        step(parsers.re("(?P<text>.*)"))(_take)

    return {name: each for name, each in vars(Steps).items() if not name.startswith("__")}
