"""A pytest session out of reach of the user's plugins, conftest, ini file and variables."""

import io
import os
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path

import pytest

UNNEEDED = (
    *("cacheprovider", "doctest", "faulthandler", "junitxml", "logging", "pastebin", "stepwise"),
    *("threadexception", "unittest", "unraisableexception", "warnings"),
    *("debugging", "skipping"),
    # pytest-bdd looks through every fixture at every step, so those that only add some go too.
    *("capture", "legacypath", "monkeypatch", "recwarn", "setuponly", "setupplan", "subtests"),
    "tmpdir",
)


def run_pytest(file: Path, options: Sequence[str], plugin: object) -> int:
    """Run in silence the tests that `plugin` makes of a file. Name other plugins in `options`."""
    saved = dict(os.environ)
    for name in saved:
        if name.startswith(("PYTEST_", "ALLURE_")):
            del os.environ[name]
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    folder = str(file.parent)
    arguments = [
        str(file),
        *("-c", os.devnull, "--rootdir", folder, "--confcutdir", folder, "--noconftest"),
        *("--import-mode=importlib", "--assert=plain"),
        *(f"-pno:{name}" for name in UNNEEDED),
        *options,
    ]
    try:
        with redirect_stdout(io.StringIO()):
            return int(pytest.main(arguments, plugins=[plugin]))
    finally:
        os.environ.clear()
        os.environ.update(saved)
