"""The fixed scenarios as tests in a vendor's own pytest suite.

    from crosscert.testing import scenario_tests

    globals().update(scenario_tests(engine="my_venue.cross:Engine"))

This is for daily work. Only `crosscert certify` plays the generated days and gives a verdict.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pytest

from crosscert.adapters.connection import Broken
from crosscert.adapters.transport import DEFAULT_TIMEOUT
from crosscert.certify.binding import bind
from crosscert.certify.selection import Scope
from crosscert.certify.target import choose_target
from crosscert.certify.trial import Trial
from crosscert.contract.errors import UsageError
from crosscert.contract.result import Selection
from crosscert.rulebooks import DEFAULT, load_rulebook
from crosscert.rulebooks.cases import Case

__all__ = ["scenario_tests"]


def scenario_tests(
    *,
    command: str | None = None,
    engine: str | None = None,
    url: str | None = None,
    headers: Sequence[str] = (),
    timeout: float = DEFAULT_TIMEOUT,
    rulebook: str = DEFAULT,
    readings: Mapping[str, str] | None = None,
    only: Sequence[str] = (),
) -> dict[str, Any]:
    """Names for one test module. The arguments are those of `crosscert certify`."""
    if command is None and engine is None and url is None:
        # Falling back on the reference engine would give a green suite that tests nothing.
        raise UsageError("name an implementation: command, engine or url")
    book, overrides = load_rulebook(rulebook), dict(readings or {})
    book.rule.check_readings(overrides)
    target = choose_target(
        command=command, engine=engine, url=url, headers=headers, timeout=timeout
    )
    connection = target.connect(book, overrides)
    scope = Scope(book, Selection(only=list(only)), ())
    in_force: dict[str, str] = {}

    @pytest.fixture(scope="module", autouse=True)
    def crosscert_connection() -> Iterator[None]:
        problem = None
        try:
            in_force.update(book.rule.with_defaults({**connection.greet(), **overrides}))
        except Broken as broken:
            problem = f"{broken.trouble.cause}\n{broken.trouble.hint}\n{broken.trouble.stderr}"
        except UsageError as error:
            problem = f"{error.cause}\n{error.hint}"
        try:
            if problem is not None:
                pytest.fail(problem, pytrace=False)
            yield
        finally:
            connection.close()

    def begin(case: Case) -> Trial:
        if not case.applies(in_force):
            pytest.skip("not applicable under the readings in force")
        return Trial(case, book, in_force, connection)

    tests = bind([case for case in scope.cases if scope.includes(case)], begin)
    return {**tests, "crosscert_connection": crosscert_connection}
