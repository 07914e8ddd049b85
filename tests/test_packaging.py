"""The wheel holds the whole kit, and the layers keep to their places."""

import ast
import re
import shutil
import subprocess
import sys
import zipfile

from crosscert.rulebooks import BUILT_IN
from tests.conftest import ROOT

LAYERS = ("adapters", "contract", "features", "reference_engine", "reports", "steps")


def files(folder):
    found = (ROOT / folder).rglob("*")
    return [path for path in found if path.is_file() and "__pycache__" not in path.parts]


def test_a_built_wheel_holds_every_file_and_certifies(cli, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for path in (ROOT / "pyproject.toml", ROOT / "README.md", ROOT / "LICENSE"):
        source.mkdir(exist_ok=True)
        shutil.copy(path, source)
    expected = set()
    for folder in ("kit", *LAYERS):
        for path in files(folder):
            name = path.relative_to(ROOT)
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, source / name)
            expected.add(f"crosscert/{name.as_posix().removeprefix('kit/')}")
    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=source, capture_output=True, check=True)

    with zipfile.ZipFile(next((source / "dist").glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(site)
    assert cli("certify", env={"PYTHONPATH": str(site)}).code == 0


def our_imports(folder):
    return {
        node.module.split(".")[1]
        for path in files(folder)
        if path.suffix == ".py"
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("crosscert.")
    }


def test_the_inner_layers_import_nothing_from_the_outer():
    assert our_imports("contract") == {"contract"}
    assert our_imports("reference_engine") == {"contract", "reference_engine"}
    assert our_imports("adapters") == {"contract", "adapters"}


def test_adapters_runner_and_reports_name_no_rule():
    names = re.compile("|".join(("nasdaq", "6300", r"\bEVI\b", *BUILT_IN)), re.I)
    for folder in ("adapters", "kit/runner", "kit/inputs", "reports"):
        assert [path.name for path in files(folder) if names.search(path.read_text("utf-8"))] == []
