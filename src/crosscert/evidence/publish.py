"""Writing a result and its reports into the output folder."""

from collections.abc import Collection
from pathlib import Path

from crosscert.contract.result import RESULT_FILE, Result, encode_result
from crosscert.evidence.folder import Folder, inside
from crosscert.reports import REPORT_FILES, REPORT_FOLDERS, render_all


def open_folder(root: Path, keep: Collection[Path] = ()) -> Folder:
    """An output folder with no earlier run in it."""
    folder = Folder(root)
    folder.check_free([RESULT_FILE, *REPORT_FILES])
    folder.clear(keep=keep)
    return folder


def publish(result: Result, folder: Folder) -> None:
    folder.write(RESULT_FILE, encode_result(result))
    write_reports(result, folder)


def write_reports(result: Result, folder: Folder) -> None:
    def evidence(name: str) -> bytes | None:
        path = inside(folder.root, name)
        if path is None or path.is_symlink() or not path.is_file():
            return None
        return path.read_bytes()

    for name in REPORT_FOLDERS:
        folder.clear(only=f"{name}/")
    for name, data in render_all(result, evidence):
        folder.write(name, data)
