"""The output folder. It may hold other people's files, and none of those is ever touched.

Each file is named in a list before it is written, so even a run that was killed can be cleared.
"""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

from crosscert.contract.errors import UsageError
from crosscert.contract.result import RESULT_FILE, load_result
from crosscert.evidence.manifest import is_signed
from crosscert.reports import REPORT_FILES, REPORT_PATTERN

LIST = ".crosscert-files"


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def inside(root: Path, name: str) -> Path | None:
    """Where `name` is, unless it leads out of `root`: lists of names can be edited."""
    path = root.joinpath(*PurePosixPath(name).parts)
    with suppress(OSError, ValueError, RuntimeError):
        if (
            root.resolve() in (path.parent.resolve() / path.name).parents
            and ".." not in path.parts[len(root.parts) :]
        ):
            return path
    return None


class Folder:
    def __init__(self, root: Path, *, over_signature: bool = False) -> None:
        if is_signed(root) and not over_signature:
            raise UsageError(
                f"{root} is signed, and writing in it would break the signature",
                "Name another folder with --out.",
            )
        self.root = root
        self.digests: dict[str, str] = {}
        self._made: set[Path] = set()
        try:
            root.mkdir(parents=True, exist_ok=True)
            listed = self._unlinked(LIST)
            text = listed.read_text(encoding="utf-8", errors="replace") if listed.exists() else ""
        except OSError as error:
            raise UsageError(f"cannot use {root} for output: {error.strerror}") from None
        self._ours = set(text.splitlines())
        if not self._ours and (root / RESULT_FILE).is_file():
            self._adopt()

    def check_free(self, names: Collection[str]) -> None:
        for name in names:
            path = self._unlinked(name)
            if name not in self._ours and path.exists():
                raise UsageError(
                    f"{path} is in the way, and crosscert did not write it",
                    "Move it, or choose another --out.",
                )

    def clear(self, *, only: str = "", keep: Collection[Path] = ()) -> None:
        """Remove our files whose names begin with `only`, but for inputs of the present run."""
        kept, root = {path.resolve() for path in keep}, self.root.resolve()
        real = cache(Path.resolve)  # thousands of files share three folders
        names = [name for name in self._ours if name.startswith(only)]
        for name in sorted(names, key=lambda each: each != RESULT_FILE):
            with suppress(OSError, ValueError, RuntimeError):
                folder, file = real((root / name).parent), Path(name).name
                if folder / file in kept:
                    continue
                if folder.is_relative_to(root):
                    (folder / file).unlink()
            self._ours.remove(name)
        self._save_list()

    def write(self, name: str, data: bytes, *, evidence: bool = False) -> None:
        path = self.claim(name)
        try:
            path.write_bytes(data)
        except OSError as error:
            raise UsageError(f"cannot write {path}: {error.strerror}") from None
        except KeyboardInterrupt:
            path.unlink(missing_ok=True)  # no result will account for it
            raise
        if evidence:
            self.digests[name] = digest(data)

    def claim(self, name: str) -> Path:
        """Where to write a file, which is ours from now on."""
        self.check_free([name])
        path = self.root / name
        try:
            if name not in self._ours:
                self._ours.add(name)
                with (self.root / LIST).open("a", encoding="utf-8") as listing:
                    listing.write(name + "\n")
            if path.parent not in self._made:
                self._unlinked(str(PurePosixPath(name).parent)).mkdir(exist_ok=True)
                self._made.add(path.parent)
        except OSError as error:
            raise UsageError(f"cannot write {path}: {error.strerror}") from None
        return path

    def _unlinked(self, name: str) -> Path:
        """The folder may be a stranger's, and writing through a link would reach outside it."""
        path = self.root / name
        if path != self.root and path.is_symlink():
            raise UsageError(f"{path} is a symbolic link", "Remove it, or choose another --out.")
        return path

    def _adopt(self) -> None:
        """Recognize an earlier run's files by its result, since copying often drops the list."""
        with suppress(UsageError):
            more = (
                path.relative_to(self.root).as_posix() for path in self.root.glob(REPORT_PATTERN)
            )
            self._ours = {RESULT_FILE, *REPORT_FILES, *load_result(self.root).digests.files, *more}
            self._save_list()

    def _save_list(self) -> None:
        try:
            text = "".join(f"{name}\n" for name in sorted(self._ours))
            (self.root / LIST).write_text(text, encoding="utf-8")
        except OSError as error:
            raise UsageError(f"cannot write in {self.root}: {error.strerror}") from None
