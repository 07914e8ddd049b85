"""A certification against a suite of empty pytest-bdd scenarios: python -m benchmarks.certify"""

import compileall
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import crosscert
from benchmarks.measure import medians, report, run_python

BASELINE = 504  # it stays fixed as scenarios are added
EMPTY_SUITE = """
from freezegun import freeze_time
from pytest_bdd import given, scenarios

scenarios("empty.feature")

@given("the clock is frozen")
def _():
    with freeze_time("2008-12-03"):
        yield
"""


def main() -> None:
    # As pip has done for the libraries on both sides, and would for an ordinary install.
    compileall.compile_dir(Path(crosscert.__file__).parent, quiet=1)
    with TemporaryDirectory() as name:
        folder = Path(name)
        empty = (f"Scenario: {n}\nGiven the clock is frozen\n" for n in range(BASELINE))
        (folder / "empty.feature").write_text("Feature: Empty\n" + "".join(empty))
        (folder / "test_empty.py").write_text(EMPTY_SUITE)

        def seconds(expected: int, *arguments: str) -> float:
            usage = run_python(["-m", *arguments], folder, {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"})
            if usage.code != expected:
                sys.exit(f"{' '.join(arguments)} exited with {usage.code}")
            return usage.seconds

        baseline, fixed, whole = medians(
            5,
            lambda: seconds(0, "pytest", "-q", "-p", "pytest_bdd.plugin", "test_empty.py"),
            lambda: seconds(3, "crosscert", "certify", "--fixed-only", "--out", "fixed"),
            lambda: seconds(0, "crosscert", "certify", "--out", "whole"),
        )
    print(f"Baseline: {BASELINE} empty scenarios take {baseline:.2f} s")
    met = [
        report(
            label,
            f"{taken:.2f} s, {taken / baseline:.2f} x",
            f"{most} x",
            met=taken <= most * baseline,
        )
        for label, taken, most in (
            ("Fixed scenarios and reports", fixed, 1),
            ("Default certify", whole, 3),
        )
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
