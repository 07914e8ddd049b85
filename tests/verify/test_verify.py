"""`crosscert verify` finds an edit, even by someone who recomputes the digests."""

import hashlib
import json
import shutil

import pytest

from crosscert.certify.replay import load_transcript
from crosscert.contract.result import load_result
from tests.conftest import ROOT, run_cli

SAMPLES = ROOT / "tests/samples"


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    arguments = ("--engine", "examples.wall_clock:Planted", "--only", "extension")
    return run_cli("certify", *arguments, "--out", tmp_path_factory.mktemp("planted"), cwd=ROOT)


class Forgery:
    def __init__(self, run, folder):
        self.folder = shutil.copytree(run.folder, folder, ignore=shutil.ignore_patterns("allure*"))
        self.result = run.result

    def scenario(self, id):
        return next(each for each in self.result["scenarios"] if each["id"] == id)

    def transcript(self, id):
        return self.folder / "transcripts" / f"{id}.jsonl"

    def edit(self, id, old, new):
        text = self.transcript(id).read_text()
        assert old in text
        self.transcript(id).write_text(text.replace(old, new))

    def save(self):
        self.result["digests"]["files"] = {
            name: hashlib.sha256((self.folder / name).read_bytes()).hexdigest()
            for name in self.result["digests"]["files"]
            if (self.folder / name).exists()
        }
        (self.folder / "result.json").write_text(json.dumps(self.result))
        return self.folder


def pass_a_scenario(forgery):
    forgery.scenario("C2.1-2")["status"] = "pass"


def pass_a_clause(forgery):
    next(each for each in forgery.result["clauses"] if each["id"] == "extension")["status"] = "pass"


def change_the_verdict(forgery):
    forgery.result["verdict"] = "conformant"


def reword_the_summary(forgery):
    forgery.result["summary"] = "All is well."


def reword_a_clause(forgery):
    forgery.result["clauses"][0]["text"] = "Anything goes."


def soften_a_failure(forgery):
    forgery.scenario("C2.1-2")["failure"]["observed"] = "it was very nearly on time"


def remove_a_scenario(forgery):
    forgery.result["scenarios"].remove(forgery.scenario("C2.1-2"))
    forgery.transcript("C2.1-2").unlink()


def remove_the_generated_failure(forgery):
    forgery.result["scenarios"].remove(forgery.scenario("G-extension"))


def invent_a_scenario(forgery):
    forgery.result["scenarios"].append({**forgery.scenario("C2.1-1"), "id": "C9.9"})


def spoil_a_passing_transcript(forgery):
    forgery.edit("C2.1-3", '"fill", "at": "2008-12-03T17:02', '"fill", "at": "2008-12-03T17:01')


def borrow_a_passing_transcript(forgery):
    shutil.copy(forgery.transcript("C2.1-3"), forgery.transcript("C2.1-2"))
    forgery.edit("C2.1-2", "C2.1-3", "C2.1-2")
    pass_a_scenario(forgery)


def swap_a_generated_day(forgery):
    shutil.copy(forgery.transcript("day-0001"), forgery.transcript("day-0002"))
    forgery.edit("day-0002", "day-0001", "day-0002")


def drop_generated_days(forgery):
    forgery.result["generation"] |= {"planned": 3, "played": 3}


def change_a_reading(forgery):
    forgery.result["readings"][1] |= {"value": "any_excursion", "source": "override"}


def hide_the_narrowing(forgery):
    forgery.result["selection"] = {}


@pytest.mark.parametrize(
    ("forge", "problem"),
    [
        (pass_a_scenario, "C2.1-2 is given as passed, but the evidence shows failed"),
        (pass_a_clause, "clause extension is given as passed"),
        (change_the_verdict, "the verdict is given as conformant"),
        (reword_the_summary, "the summary does not follow"),
        (reword_a_clause, "the clauses are not those of the rule"),
        (soften_a_failure, "C2.1-2 is not described as its evidence shows"),
        (remove_a_scenario, "C2.1-2 is missing from the result"),
        (remove_the_generated_failure, "G-extension is missing from the result"),
        (invent_a_scenario, "C9.9 has no evidence"),
        (spoil_a_passing_transcript, "C2.1-3 is given as passed, but the evidence shows failed"),
        (borrow_a_passing_transcript, "line 10 of its transcript is not"),
        (swap_a_generated_day, "not the one its seed gives"),
        (drop_generated_days, "3 is not a number of days"),
        (change_a_reading, "other readings"),
        (hide_the_narrowing, "is not among the evidence"),
    ],
)
def test_a_forgery_is_found(cli, planted, tmp_path, forge, problem):
    forgery = Forgery(planted, tmp_path / "forged")
    forge(forgery)
    run = cli("verify", forgery.save())
    assert run.code == 1
    assert problem in " ".join(run.stdout.split())


def test_honest_results_verify_and_the_limits_are_stated(cli, planted, reference_run, tmp_path):
    for folder in (Forgery(planted, tmp_path / "copy").save(), reference_run.folder):
        run = cli("verify", folder)
        assert run.code == 0, run.stdout
        assert "does not prove who produced" in run.stdout


def test_a_changed_transcript_misses_its_digest(cli, planted, tmp_path):
    forgery = Forgery(planted, tmp_path / "forged")
    forgery.edit("C2.1-1", '"accepted": true', '"accepted":  true')
    run = cli("verify", forgery.folder)
    assert run.code == 1
    assert "transcripts/C2.1-1.jsonl does not match its digest" in run.stdout


def test_a_result_from_other_features_opens_and_names_the_kit_it_needs(cli, planted, tmp_path):
    forgery = Forgery(planted, tmp_path / "old")
    forgery.result["digests"]["features"] = "0" * 64
    forgery.result["kit_version"] = "0.0.7"
    run = cli("verify", forgery.save())
    assert run.code == 3
    assert "install crosscert 0.0.7" in " ".join(run.stdout.split())
    assert cli("report", forgery.folder).code == 0


@pytest.mark.parametrize("content", ["", "[]", '{"format": 1}', '{"format": 99}'])
def test_what_is_not_a_result_is_a_usage_error(cli, tmp_path, content):
    (tmp_path / "result.json").write_text(content)
    run = cli("verify", tmp_path)
    assert run.code == 2
    assert "result.json" in run.stderr


def test_format_1_of_the_result_and_the_transcript_still_open(cli, tmp_path):
    folder = shutil.copytree(SAMPLES / "result-1", tmp_path / "stored")
    result = load_result(folder)
    [failed] = [each for each in result.scenarios if each.status == "fail"]
    assert (result.verdict, failed.id) == ("nonconformant", "C2.1-2")
    assert failed.failure.observed == "it executed at 5:00:00 p.m."
    assert len(load_transcript(folder / failed.transcript)[1].exchanges) == 8
    assert cli("report", folder).code == 0
    assert "does not match its digest" not in cli("verify", folder).stdout
