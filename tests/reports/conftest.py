from pathlib import Path

import pytest

from crosscert.certify.target import Target
from crosscert.contract.conditions import Conditions, Limits
from crosscert.contract.result import load_result
from crosscert.rulebooks import DEFAULT, load_rulebook
from tests.conftest import ROOT, python_command, run_cli
from tests.verify import forging

HOSTILE_ENGINE = Path(__file__).with_name("hostile_engine.py")


def certified(tmp_path_factory, *arguments):
    folder = tmp_path_factory.mktemp("run")
    return run_cli("certify", *arguments, cwd=folder, env={"PYTHONPATH": str(ROOT)}).folder


@pytest.fixture(scope="session")
def passing(reference_run):
    return reference_run.folder


@pytest.fixture(scope="session")
def failing(tmp_path_factory):
    """Fails `extension` and `further-extension`, passes three clauses and runs no other."""
    command = python_command("-m", "calibration.serve", "exactly-one-percent-does-not-extend")
    return certified(tmp_path_factory, "--command", command, "--only", "b1C", "--fixed-only")


@pytest.fixture(scope="session")
def narrowed(tmp_path_factory):
    """Every clause passes or was not run, and nothing fails."""
    return certified(tmp_path_factory, "--only", "(d)", "--fixed-only")


@pytest.fixture(scope="session")
def dead(tmp_path_factory):
    return certified(tmp_path_factory, "--command", python_command("-c", "pass"))


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    command = python_command(HOSTILE_ENGINE)
    return certified(tmp_path_factory, "--command", command, "--only", "(d)", "--fixed-only")


@pytest.fixture(scope="session")
def audited(tmp_path_factory):
    record = ROOT / "examples" / "days" / "violation.csv"
    return run_cli("audit", record, cwd=tmp_path_factory.mktemp("audit")).folder


@pytest.fixture
def result(failing):
    """A copy to edit."""
    return load_result(failing)


@pytest.fixture(scope="session")
def uncapped(tmp_path_factory):
    command = python_command("-m", "calibration.serve", "no-maximum-fee")
    arguments = ("certify", "--command", command, "--only", "(d)", "--fixed-only")
    return run_cli(*arguments, cwd=tmp_path_factory.mktemp("run"), env={"PYTHONPATH": str(ROOT)})


@pytest.fixture(scope="session")
def partial(tmp_path_factory):
    """Narrowed in every way that leaves exit 0."""
    conditions = Conditions(
        limits=Limits(max_quantity=999_999),
        without=("billing", "clearing"),
        tolerance_ns=50 * 10**6,
    )
    with forging.few_days():
        rulebook = load_rulebook(DEFAULT).under(conditions)
        folder = forging.certified(tmp_path_factory.mktemp("run"), Target(), rulebook)
    assert load_result(folder).verdict == "partial"
    return folder
