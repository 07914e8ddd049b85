"""Cases as pytest-bdd tests, for our own run and for a vendor's suite.

pytest-bdd tries every step definition on every step, at a cost that would outweigh the run. So it
is given one definition that fits any text, and the trial takes the case's next step.

No documented name gives pytest's configuration to a module being collected, so this module, and no
other, takes it from pytest-bdd's `CONFIG_STACK`. Were that to go, the import would fail.
"""

import inspect
import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest
from pytest_bdd import parsers, scenario, step
from pytest_bdd.parser import Scenario, ScenarioTemplate
from pytest_bdd.utils import CONFIG_STACK

from crosscert.certify.trial import Trial
from crosscert.rulebooks.cases import Case, tags_of

_SCENARIO = pytest.StashKey[Scenario]()


class Scenarios:
    """Notes on each test which scenario, or which row of an outline, it runs."""

    def pytest_bdd_before_scenario(
        self, request: pytest.FixtureRequest, scenario: Scenario
    ) -> None:
        request.node.stash[_SCENARIO] = scenario


def listen(hooks: type, config: pytest.Config | None = None) -> None:
    plugins, name = (config or CONFIG_STACK[-1]).pluginmanager, f"crosscert-{hooks.__name__}"
    if not plugins.has_plugin(name):
        plugins.register(hooks(), name)


def current_scenario(request: pytest.FixtureRequest) -> Scenario:
    found: Scenario | None = request.node.stash.get(_SCENARIO, None)
    if found is None:
        raise RuntimeError("this fixture serves only the steps of a pytest-bdd scenario")
    return found


def find_case(running: Scenario, cases: Sequence[Case]) -> Case | None:
    """The first of the cases that reads as the scenario does."""
    wanted = _words(running)
    for case in cases:
        template = case.template
        if (
            template.line_number == running.line_number
            and template.feature.filename == running.feature.filename
            and (not case.example or _rendered(template, tuple(case.example.items())) == wanted)
        ):
            return case
    return None


@cache
def _rendered(template: ScenarioTemplate, example: tuple[tuple[str, str], ...]) -> object:
    return _words(template.render(dict(example)))


def _words(rendered: Scenario) -> object:
    steps = rendered.steps
    return rendered.name, [(each.name, each.datatable and each.datatable.raw()) for each in steps]


def bind(cases: Sequence[Case], take: Callable[[Trial], None]) -> dict[str, Any]:
    """The tests and the step for a test module, which must add a fixture `crosscert_trial`."""
    listen(Scenarios)

    def any_step(crosscert_trial: Trial) -> None:
        take(crosscert_trial)

    # pytest-bdd asks for the signature twice at every step.
    any_step.__signature__ = inspect.signature(any_step)  # type: ignore[attr-defined]

    class Steps:
        # A class body, because pytest-bdd writes a step's fixture into its caller's names.
        step(parsers.re(".*"))(any_step)

    namespace = {name: each for name, each in vars(Steps).items() if not name.startswith("__")}
    for case in cases:
        name = "test_" + re.sub(r"[^A-Za-z0-9.]", lambda c: f"_{ord(c[0]):x}", case.outline_id)
        name = name.replace(".", "_")
        if name not in namespace:
            namespace[name] = _test(case)
    return namespace


def as_module(path: Path, parent: pytest.Collector, names: dict[str, Any]) -> pytest.Module:
    """A collector that shows these tests as those of a file that is not Python."""
    collector = pytest.Module.from_parent(parent, path=path)
    collector.obj = ModuleType(path.stem)
    vars(collector.obj).update(names)
    return collector


def _test(case: Case) -> Callable[..., None]:
    config = CONFIG_STACK[-1]
    for tag in tags_of(case.template):
        if (marker := f"{tag}: a crosscert tag") not in config.getini("markers"):
            config.addinivalue_line("markers", marker)
    file = Path(case.template.feature.filename)
    return scenario(file.name, case.template.name, features_base_dir=str(file.parent))(lambda: None)
