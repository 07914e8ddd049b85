"""One module per output format, each a function of the result alone. None knows any rule."""

from collections.abc import Callable, Iterator

from crosscert.contract.result import Result

REPORT_FILES: tuple[str, ...] = ()
REPORT_FOLDERS: tuple[str, ...] = ()


def render_all(
    result: Result, evidence: Callable[[str], bytes | None]
) -> Iterator[tuple[str, bytes]]:
    """Each report's name within the output folder, and its content.

    `evidence` reads a file that the result names, or gives None if it is gone.
    """
    yield from ()
