"""Commands that read a stored result: `verify` and `known-failures`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from crosscert.certify.known_failures import HEADER
from crosscert.cli.screen import console
from crosscert.contract.conditions import say_duration
from crosscert.contract.result import Result, load_result
from crosscert.contract.words import clip, count, listed

if TYPE_CHECKING:
    from crosscert.verify.received import Checked

Stored = Annotated[Path, Argument(metavar="DIR", show_default=False)]

MOST_PROBLEMS = 30
UNSIGNED = (
    "This does not prove who produced the evidence, or when, or that it was not replaced wholesale "
    "with another engine's."
)
SIGNED = (
    "The signature proves that the holder of that key vouched for these very files. It does not "
    "prove when, that the run was made honestly, or that what was tested is what is in production."
)


def verify(
    folder: Stored,
    signers: Annotated[
        Path | None,
        Option(metavar="FILE", help="Require a signature by a key in this allowed-signers file."),
    ] = None,
) -> None:
    """Check a folder or a packed result against its own evidence.

    Exits 0 if the evidence bears out the result and its reports, whatever the verdict; 1 if it
    does not; and 3 if this kit cannot tell.
    """
    from crosscert.verify import verification

    try:
        checked = verification.verify(folder, signers)
    except verification.Tampered as error:
        print(f"Not verified: {clip(error.cause)}.\n{clip(error.hint, 600)}")
        raise Exit(1) from None
    show(checked)
    raise Exit(checked.exit_code)


def show(checked: "Checked") -> None:
    from crosscert.reports.terminal import indented, labelled, plain

    screen, problems = console(), list(dict.fromkeys(checked.problems))
    if problems:
        screen.print(plain(f"Not verified: {count(len(problems), 'problem')}.", "bold red"))
        # The last lines are about the verdict, and matter most.
        for problem in problems[:MOST_PROBLEMS] + problems[MOST_PROBLEMS:][-3:]:
            screen.print(indented(plain(clip(problem, 600))))
    elif checked.doubts:
        screen.print(plain("Not verified: this kit cannot tell.", "bold yellow"))
    else:
        reports = ", and the reports say the same" if checked.reports_checked else ""
        screen.print(plain(f"Verified: the evidence bears out the result{reports}.", "bold"))
    for line in (*checked.doubts, *(() if problems else checked.caveats)):
        screen.print(indented(plain(clip(line, 600))))
    screen.print()
    if checked.exit_code:
        screen.print(plain("What the folder claims:"))
    screen.print(labelled(*((label, clip(text, 2600)) for label, text in _facts(checked))))
    if not checked.exit_code:
        screen.print()
        screen.print(plain(SIGNED if checked.signer and checked.signer.name else UNSIGNED))


def _facts(checked: "Checked") -> Iterator[tuple[str, str]]:
    from crosscert.reports import wording
    from crosscert.verify.signatures import say_signer

    result = checked.result
    yield "Record" if result.mode == "audit" else "Tested", wording.subject_name(result)
    yield from result.offering.facts[:10] if result.offering else ()
    yield "Rule", result.about.title
    yield "Edition", checked.edition
    yield "Run", f"{wording.moment(result.started)}, by crosscert {result.kit_version}"
    yield "Verdict", result.summary
    for number, line in enumerate(_scope(result)):
        yield " " if number else "Scope", line
    readings = wording.reading_facts(result)
    for number, (name, value) in enumerate(readings):
        yield " " if number else "Readings", f"{name}={value}"
    citations = {clause.id: wording.cite(clause) for clause in result.clauses}
    for made, vouched in checked.attestations:
        who = ", ".join(filter(None, (made.person, made.role)))
        yield "Attested", f"{citations[made.clause]}, not tested: {who}, on {made.date}"
        yield " ", f'"{made.statement}"'
        yield from ((" ", f"{each.name}, SHA-256 {each.digest}") for each in made.documents)
        yield " ", f"This statement is {vouched}."
    if checked.signer is not None:
        yield "Signed", say_signer(checked.signer)
    elif not checked.exit_code:
        yield "Signed", "no"
    yield "Folder digest", f"{checked.folder_digest} (of every file but the signature)"
    yield "Evidence digest", f"{checked.seal.digest} (of the result and its evidence)"


def _scope(result: Result) -> Iterator[str]:
    conditions, days = result.conditions, result.generation
    if conditions.without:
        yield f"Without {listed(conditions.without)}."
    if limits := conditions.limits.describe():
        yield f"Within limits: {'; '.join(limits)}."
    if conditions.tolerance_ns:
        yield f"An event may be late by {say_duration(conditions.tolerance_ns)}."
    if days is not None:
        known = "which could be known beforehand" if days.predictable else "said to be fresh"
        yield f"{count(days.played, 'generated day')} from seed {days.seed}, {known}."
    yield from result.notes[:12]


def known_failures(folder: Stored) -> None:
    """Print a result's failures as a first draft of a --known-failures file."""
    from crosscert.evidence.packed import unpacked

    with unpacked(folder) as place:
        result = load_result(place)
    print(HEADER)
    for scenario in result.scenarios:
        if scenario.status == "fail" and scenario.kind != "advisory":
            print(f"{clip(scenario.id)}  {clip(scenario.excuse or scenario.name)}")


COMMANDS = (verify, known_failures)
