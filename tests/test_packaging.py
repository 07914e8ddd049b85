"""The wheel holds the whole kit, and the layers keep to their places."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

from crosscert.rulebooks import BUILT_IN
from tests.conftest import LINKED, PACKAGE, ROOT, UNWANTED


def files(folder):
    found = folder.rglob("*")
    return [path for path in found if path.is_file() and "__pycache__" not in path.parts]


def test_the_wheel_holds_every_file_and_certifies(cli, tmp_path, wheel):
    folders = (PACKAGE, *(PACKAGE / name for name in LINKED))
    expected = {
        path.relative_to(PACKAGE.parent).as_posix() for each in folders for path in files(each)
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected
        archive.extractall(tmp_path / "site")
    assert cli("certify", env={"PYTHONPATH": str(tmp_path / "site")}).code == 0


def test_an_import_against_the_layers_fails_the_check(tmp_path):
    package = shutil.copytree(PACKAGE, tmp_path / "crosscert", ignore=UNWANTED)
    (package / "reports/wrong.py").write_text("import crosscert.certify.trial\n")
    check = "from importlinter.cli import lint_imports_command as main; main()"
    done = subprocess.run(
        [sys.executable, "-c", check, "--config", ROOT / "pyproject.toml"],
        cwd=tmp_path,
        env={**os.environ, "COLUMNS": "200"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 1
    assert "crosscert.reports.wrong -> crosscert.certify.trial" in done.stdout


def test_what_belongs_to_one_rule_is_named_after_it():
    """A general module may only hand work to such a module, or be the list of them."""
    names = re.compile("|".join(("6300", r"\bEVI\b", *BUILT_IN)), re.I)
    handing_over = re.compile(r"^from crosscert\.certify\.nasdaq_6300\b.*", re.M)
    handing, listing = set(), set()
    for folder in ("adapters", "audit", "certify", "evidence", "records", "reports", "verify"):
        for path in (path for path in files(PACKAGE / folder) if "nasdaq_" not in str(path)):
            rest, imports = handing_over.subn("", path.read_text("latin-1"))
            if imports:
                handing.add(f"{folder}/{path.name}")
            if names.search(rest):
                listing.add(f"{folder}/{path.name}")
    assert handing == {"certify/certification.py", "certify/smoke.py", "verify/derivation.py"}
    assert listing == {
        "audit/cases.py",
        "certify/target.py",
        "evidence/index.json",
        "records/formats.py",
    }
