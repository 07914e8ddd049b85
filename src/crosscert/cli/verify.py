"""Commands that read a stored result: `verify` and `known-failures`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from crosscert import __version__
from crosscert.certify.known_failures import HEADER
from crosscert.cli.screen import console
from crosscert.contract.result import load_result
from crosscert.contract.verdict import EXIT_CODES
from crosscert.contract.words import clip, count

Stored = Annotated[Path, Argument(metavar="DIR", show_default=False)]

MOST_PROBLEMS = 30
LIMITS = (
    "This does not prove who produced the transcripts, or when, or that they were not replaced "
    "wholesale with another engine's. It does not check the report files: crosscert report writes "
    "them again from the result."
)


def verify(folder: Stored) -> None:
    """Check a result's digests, and derive its verdict again from its transcripts.

    Exits 0 if the evidence bears the result out, whatever the verdict; 1 if it does not; and 3 if
    another version of the kit is needed to tell.
    """
    from crosscert.reports.terminal import indented, plain
    from crosscert.verify.derivation import NeedsOtherKit, Verification

    result, screen = load_result(folder), console()
    check = Verification(folder if folder.is_dir() else folder.parent, result)
    check.check_digests()
    derived = True
    try:
        check.derive_again()
    except NeedsOtherKit:
        derived = False
        check.caveats.append(
            f"It was made with other features than those installed here (crosscert {__version__}). "
            f"To derive its verdict again, install crosscert {clip(result.kit_version, 40)} with "
            "its features unchanged."
        )
    files = count(len(result.digests.files), "file")
    if check.problems:
        screen.print(plain(f"Not verified: {count(len(check.problems), 'problem')}.", "bold red"))
        # The last lines are about the verdict, and matter most.
        for problem in check.problems[:MOST_PROBLEMS] + check.problems[MOST_PROBLEMS:][-3:]:
            screen.print(indented(plain(clip(problem))))
    elif derived:
        words = f"Verified: the digests of {files} match, and the evidence bears out the verdict."
        screen.print(plain(words, "bold"))
        screen.print(indented(plain(result.summary)))
    else:
        screen.print(plain(f"Not verified, though the digests of {files} match.", "bold yellow"))
    for line in (*check.caveats, LIMITS):
        screen.print(plain(line))
    raise Exit(1 if check.problems else 0 if derived else EXIT_CODES["inconclusive"])


def known_failures(folder: Stored) -> None:
    """Print a result's failures as a first draft of a --known-failures file."""
    print(HEADER)
    for scenario in load_result(folder).scenarios:
        if scenario.status == "fail" and scenario.kind != "advisory":
            print(f"{clip(scenario.id)}  {clip(scenario.excuse or scenario.name)}")


COMMANDS = (verify, known_failures)
