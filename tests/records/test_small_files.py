"""The known-failures file and the configuration, as people save and type them."""

import re

import pytest

from crosscert.certify.known_failures import read_known_failures
from crosscert.cli.config import Config, read_config
from crosscert.contract.errors import UsageError
from tests.conftest import ROOT

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "cp1252"]


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "file").write_bytes(text.replace("\n", "\r\n").encode(encoding))
        return tmp_path / "file"

    return save


def test_format_1_of_known_failures_is_still_read():
    assert read_known_failures(ROOT / "tests/samples/known-failures-1.txt") == {
        "C2.1-2": "exactly 1% does not extend yet",
        "G-extension": "the same fault, on generated days",
    }


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    "start",
    ["C2.1-2 ", " C2.1-2\t", "C2.1-2: ", "C2.1-2\xa0# ", "- [C2.1-2] ", "C2.1\u20132 \u2014 "],
)
def test_a_known_failure(start, encoding, saved):
    assert read_known_failures(saved(f"\n{start}déjà vu \n", encoding)) == {"C2.1-2": "déjà vu"}


def test_only_a_comment_may_be_in_an_unknown_code_page(saved):
    assert read_known_failures(saved("# известно\nA1 why\n", "cp1251")) == {"A1": "why"}
    with pytest.raises(UsageError, match=r"line 2.*code page"):
        read_known_failures(saved("\nA1 известно\n", "cp1251"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("C2.1-2\n", "line 1: expected a scenario's id and a reason"),
        ("C2.1-2 -\n", "line 1: expected"),
        ("C2.1/2 why\n", "line 1: expected"),
        ("A1 why\nA1 again\n", "line 2: A1 is listed twice"),
        ("#Crosscert known failures, format 2\n", "reads format 1"),
    ],
)
def test_bad_known_failures(text, message, saved):
    with pytest.raises(UsageError, match=message):
        read_known_failures(saved(text))


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize(
    "text",
    [
        '[tool.crosscert]\nknown-failures = "é"\nseed = 3\nonly = ["(d)"]\nreading = {a = "b"}',
        '[tool.CrossCert]\nKnown_Failures = "é"\nseed = "3"\nonly = "(d)"\nreading = ["a = b"]',
    ],
)
def test_a_configuration(text, encoding, saved):
    expected = Config(known_failures="é", seed=3, only=["(d)"], reading={"a": "b"})
    assert read_config(saved(text, encoding)) == expected


def test_someone_elses_configuration_need_not_parse(saved):
    assert read_config(saved("имя = = =", "cp1251")) == Config()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (r'out = "reports\new"', "control character.*single quotes"),
        (r'command = "target\release\engine"', "line 2.*single quotes"),
        (r'command = "out\bin"', "control character"),
        ("out = \u201cx\u201d", "line 2.*curly quotes"),
        ("seed\xa0= 3", "line 2.*no-break"),
        ('command = "node\xa0x.js"', "unusual space"),
        ("sead = 3", "sead.*The keys are"),
        ("seed = 3\nSeed = 4", "given twice"),
        ('reading = ["a"]', "NAME=VALUE"),
    ],
)
def test_a_bad_configuration(line, message, saved):
    with pytest.raises(UsageError) as raised:
        read_config(saved(f"[tool.crosscert]\n{line}\n"))
    assert re.search(message, f"{raised.value.cause} {raised.value.hint}")
