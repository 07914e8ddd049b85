"""The certificate, what narrows a verdict in every format, and the worst breach first."""

import csv
import io
import json
from datetime import date

import pytest

from crosscert.contract.attestation import FORMAT, Attestation, Document, Seal
from crosscert.contract.result import load_result
from crosscert.reports import REPORT_FILES, render_all
from tests.reports.hostile_engine import HOSTILE

DIGEST = "0123456789abcdef" * 2


def sealed(words="It was published in time."):
    attestations = [
        Attestation(
            format=FORMAT,
            clause=clause,
            person=words,
            role=words,
            date=date(2026, 1, 5),
            statement=words,
            documents=(Document(words, "f" * 64),),
            run=DIGEST,
        )
        for clause in ("disclosure", "in-writing") * 3
    ]
    return Seal(digest=DIGEST, edition="crosscert 9.9", attestations=tuple(attestations))


def texts(result, seal=None):
    files = render_all(result, lambda name: None, seal or Seal(digest=DIGEST))
    return {name: data.decode("utf-8-sig") for name, data in files}


def test_every_format_says_what_was_left_out_and_none_says_conformant(partial):
    files = texts(load_result(partial))
    for name in set(REPORT_FILES) - {"allure-results/categories.json"}:
        text = files[name].replace("\\ ", " ")
        assert "without billing and clearing" in text, name
        assert "Conformant" not in text, name
        assert ">conformant" not in text, name
    assert "partial, without billing and clearing</text>" in files["badge.svg"]


@pytest.mark.parametrize("name", ["report.html", "certificate.html", "summary.md", "junit.xml"])
def test_limits_tolerance_and_a_known_seed_stand_beside_the_verdict(partial, name):
    text = texts(load_result(partial))[name]
    for words in ("at most 999,999 in an order", "up to 50 ms late", "could be known beforehand"):
        assert words in text


def test_a_fresh_seed_is_not_called_predictable(passing):
    page = texts(load_result(passing))["certificate.html"]
    assert "drawn afresh" in page
    assert "beforehand" not in page


def test_an_audits_certificate_names_the_issuer_the_offering_and_the_day(audited):
    result = load_result(audited)
    page = texts(result)["certificate.html"]
    assert {"Issuer", "Offered", "Offering value"} <= dict(result.offering.facts).keys()
    for words in (dict(result.offering.facts)["Issuer"], result.subject.version, DIGEST):
        assert words in page


@pytest.mark.parametrize("name", ["report.html", "certificate.html"])
def test_an_attestation_is_shown_as_attested_and_stays_text(result, name):
    assert "Attested by" not in texts(result)[name]
    page = texts(result, sealed(HOSTILE))[name]
    assert "Attested by" in page
    assert HOSTILE[:20] not in page
    assert "\x1b" not in page


def test_the_worst_breach_comes_first_with_the_smallest_beside_it(uncapped):
    result = load_result(uncapped.folder)
    files, worst, least = texts(result), "overcharged by $748,550,000.00", "overcharged by $0.01"
    files["terminal"] = " ".join(uncapped.stdout.split())
    files["summary.md"] = files["summary.md"].replace("\\$", "$")
    for name in (
        "terminal",
        "summary.md",
        "report.html",
        "certificate.html",
        "junit.xml",
        "matrix.csv",
    ):
        assert files[name].index("overcharged by") == files[name].index(worst), name
        assert files[name].index(least) > files[name].index(worst), name
    in_full = files["report.html"].partition('id="clause-fee-cap"')[2]
    assert in_full.index(least) < in_full.index('class="messages"')
    rows = [
        row for row in csv.DictReader(io.StringIO(files["matrix.csv"])) if row["status"] == "fail"
    ]
    assert least in rows[1]["remarks"]
    allure = [json.loads(text) for name, text in files.items() if name.endswith("-result.json")]
    [clause] = [each for each in allure if each["fullName"].endswith("clause/fee-cap")]
    assert worst in clause["descriptionHtml"]
