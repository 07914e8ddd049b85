"""The list of every file in a folder with its digest, in the form that `sha256sum -c` checks."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path

from crosscert.contract.errors import UsageError
from crosscert.contract.words import clip

MANIFEST = "manifest.sha256"
SIGNATURE = f"{MANIFEST}.sig"
IRREGULAR = "not a regular file"  # in place of a digest; a link is never followed

Files = Mapping[str, str]  # digests, by name within the folder


def is_signed(root: Path) -> bool:
    """Or was: half of a signature is not to be passed over."""
    return any(os.path.lexists(root / name) for name in (MANIFEST, SIGNATURE))


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise UsageError(f"cannot read {clip(str(path))}: {error.strerror}") from None


def inventory(root: Path) -> dict[str, str]:
    """Everything under `root` that is not a folder, hidden or not."""
    files, folders = {}, [""]
    try:
        while folders:
            prefix = folders.pop()
            for entry in list(os.scandir(root / prefix)):
                if entry.is_dir(follow_symlinks=False):
                    folders.append(f"{prefix}{entry.name}/")
                elif entry.is_file(follow_symlinks=False):
                    files[prefix + entry.name] = file_digest(Path(entry.path))
                else:
                    files[prefix + entry.name] = IRREGULAR
    except OSError as error:
        raise UsageError(f"cannot read {clip(str(error.filename))}: {error.strerror}") from None
    return dict(sorted(files.items()))


def is_portable(name: str) -> bool:
    """Whether a name stays within its folder, and on one line of a manifest, on any system."""
    parts = set(name.split("/"))
    return name.isprintable() and "\\" not in name and parts.isdisjoint({"", ".", ".."})


def check_portable(root: Path, files: Files) -> None:
    for name, digest in files.items():
        if digest == IRREGULAR:
            raise UsageError(
                f"{root / clip(name)} is a link, or otherwise not a regular file",
                "Remove it, or put the file itself in its place.",
            )
        if not is_portable(name):
            raise UsageError(
                f"the name of {root / clip(name)} holds a backslash or an unprintable character",
                "Rename it.",
            )


def write_manifest(files: Files) -> bytes:
    lines = (
        f"{digest}  {name}\n" for name, digest in files.items() if name not in (MANIFEST, SIGNATURE)
    )
    return "".join(lines).encode(errors="surrogateescape")


def read_manifest(data: bytes) -> dict[str, str]:
    lines = (line.partition("  ") for line in data.decode(errors="replace").split("\n") if line)
    return {name: digest for digest, _, name in lines}
