"""`report`, `explain` and `diff`."""

import json
import shutil

import pytest
from msgspec.structs import replace

from crosscert.contract.errors import UsageError
from crosscert.contract.result import load_result
from crosscert.reports.changes import Comparison
from crosscert.reports.consistency import load_consistent
from tests.reports import reading


@pytest.fixture
def copy(failing, tmp_path):
    return shutil.copytree(failing, tmp_path / "copy")


def edit(folder, change):
    file = folder / "result.json"
    result = json.loads(file.read_bytes())
    change(result)
    file.write_text(json.dumps(result), encoding="utf-8")


def first(items, status):
    return next(each for each in items if each["status"] == status)


@pytest.mark.parametrize("list_survived", [True, False])
def test_report_writes_the_same_files_again_and_spares_others(cli, failing, copy, list_survived):
    if not list_survived:
        (copy / ".crosscert-files").unlink()
    (copy / "report.html").write_text("edited")
    (copy / "junit.xml").unlink()
    theirs = copy / "allure-results" / "1-result.json"
    theirs.write_text("{}")
    run = cli("report", copy)
    assert (run.code, run.stdout[:13]) == (0, "Nonconformant")
    assert reading.stored(copy) == reading.stored(failing)
    assert theirs.read_text() == "{}"


def test_report_needs_nothing_but_the_result(cli, failing, tmp_path):
    shutil.copy(failing / "result.json", tmp_path)
    assert cli("report", "result.json").code == 0
    assert (tmp_path / "report.html").read_bytes() == (failing / "report.html").read_bytes()


def test_report_refuses_an_edited_verdict_and_writes_nothing(cli, failing, copy):
    edit(copy, lambda result: result.update(verdict="conformant"))
    run = cli("report", copy)
    assert run.code == 2
    assert "the verdict is given as conformant, but the clauses make it nonconformant" in run.stderr
    assert reading.stored(copy) == reading.stored(failing)


def test_report_does_not_write_through_a_link(cli, copy, tmp_path):
    outside = tmp_path / "outside"
    outside.write_text("mine")
    (copy / "summary.md").unlink()
    (copy / "summary.md").symlink_to(outside)
    assert cli("report", copy).code == 2
    assert outside.read_text() == "mine"


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda r: first(r["clauses"], "fail").update(status="pass"), "is given as passed"),
        (lambda r: first(r["clauses"], "fail").update(status="manual", manual="x"), "as manual"),
        (lambda r: first(r["scenarios"], "fail").update(status="pass"), "records a failure"),
        (lambda r: first(r["scenarios"], "fail").update(clauses=[]), "cites no clause"),
        (lambda r: r["clauses"].remove(first(r["clauses"], "fail")), "is not there"),
        (lambda r: r["clauses"].append(r["clauses"][0]), "listed twice"),
        (lambda r: r["scenarios"].append(r["scenarios"][0]), "listed twice"),
        (lambda r: r.update(summary="Conformant."), "does not say nonconformant"),
        (lambda r: r.update(started="0001-01-01T00:00:00+14:00"), "impossible"),
        (lambda r: r.update(clauses=7), "not a crosscert result"),
    ],
)
def test_a_result_that_contradicts_itself_is_refused(failing, tmp_path, change, complaint):
    shutil.copy(failing / "result.json", tmp_path)
    edit(tmp_path, change)
    with pytest.raises(UsageError, match=complaint):
        load_consistent(tmp_path)


def test_an_odd_but_consistent_result_is_rendered(cli, copy):
    def spoil(result):
        result.update(started="2020-01-01T00:00:00", generation=None, rulebook="")
        result["readings"][0].update(value="unheard of", values={}, clauses=["nowhere"])
        result["points"][0].update(clauses=["nowhere"])
        bare, odd, *_ = (each for each in result["scenarios"] if each["status"] == "fail")
        del bare["failure"]
        odd.update(
            id="x-\u0663" + "9" * 5000, blocked_by="nowhere", transcript="../\0", feature="/"
        )
        odd.update(start_ms=2**63, stop_ms=-(2**63))
        odd["steps"][0].update(table=[["a", "b"], [], ["c", "d", "e"]])
        odd["failure"]["charts"][0]["y"]["ticks"] = []

    edit(copy, spoil)
    assert cli("report", copy).code == 0
    assert "unheard of" in reading.page(reading.stored(copy)).text


def test_explain_prints_a_paragraph_and_writes_nothing(cli, tmp_path):
    run = cli("explain", "(b)(1)(C)")
    words = " ".join(run.stdout.split())
    assert run.code == 0
    assert (
        '"The time of execution of the EVI Cross shall be extended no more than 30 times."' in words
    )
    for expected in ("Reading: change_measure", "Exactly 1 percent extends.", "| C2.1-2 |"):
        assert expected in words
    assert "The maximum fee" not in words
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], "(d)(iii) fee-cap The maximum fee"),
        (["C2.1-2"], "When a buy order moves it to $101.00 at 4:59:30 p.m."),
        (["G-fee-cap"], "The maximum fee shall be $1,500,000."),
        (["a5"], "To attest: The issuer set the number"),
        (["--rulebook", "nasdaq-imbalance-cross", "para. 1"], "paraphrase of it, not quotations"),
    ],
)
def test_explain_takes_other_names(cli, arguments, expected):
    assert expected in " ".join(cli("explain", *arguments).stdout.split())


def test_explain_suggests_a_name(cli):
    run = cli("explain", "C2.99")
    assert run.code == 2
    assert "(b)(1)(C)" in run.stderr
    assert "Did you mean C2.9" in run.stderr


def test_diff_exits_1_on_a_regression_alone(cli, passing, failing):
    worse, better = cli("diff", passing, failing), cli("diff", failing, passing)
    assert (worse.code, better.code) == (1, 0)
    assert "C2.1-2 passed failed regression" in " ".join(worse.stdout.split())
    assert "extension failed passed" in " ".join(better.stdout.split())
    assert "did not cover the same ground" in worse.stdout


def test_diff_says_what_else_differs(cli, failing, copy):
    def change(result):
        result["readings"][0]["value"] = "closed"
        result["digests"]["features"] = "0"

    edit(copy, change)
    run = cli("diff", failing, copy)
    assert run.code == 0
    assert "entry_during_extension was open, and is now closed" in run.stdout
    assert "The features differ" in run.stdout
    assert "No status changed." in run.stdout
    edit(copy, lambda result: result.update(rulebook="another"))
    refused = cli("diff", failing, copy)
    assert refused.code == 2
    assert "different rulebooks" in refused.stderr


@pytest.mark.parametrize(
    ("old", "new", "regressed"),
    [
        *(("pass", new, True) for new in ("fail", "error", "not_run", "not_applicable", None)),
        *((old, "fail", True) for old in ("blocked", "not_run", None)),
        *(("fail", new, False) for new in ("pass", "fail", "blocked", None)),
        (None, "pass", False),
    ],
)
def test_what_a_regression_is(result, old, new, regressed):
    def having(status, kind):
        scenarios = [replace(result.scenarios[0], status=status, kind=kind)] if status else []
        return replace(result, scenarios=scenarios)

    assert Comparison(having(old, "fixed"), having(new, "fixed")).regressed == regressed
    assert not Comparison(having(old, "advisory"), having(new, "advisory")).regressed


def test_losing_the_verdict_is_a_regression(passing):
    old = load_result(passing)
    assert Comparison(old, replace(old, verdict="inconclusive")).regressed
