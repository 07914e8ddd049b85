"""What the formats say alike. All of it is plain text, which each format escapes in its own way."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from crosscert.contract.attestation import Attestation, Seal
from crosscert.contract.result import (
    ClauseResult,
    Offering,
    ReadingInForce,
    Result,
    ScenarioResult,
    Status,
)
from crosscert.contract.rule import Point
from crosscert.contract.verdict import PRECEDENCE, STATUS_WORDS, evidence_for
from crosscert.contract.words import clip, count
from crosscert.reports import narrowing

Fact = tuple[str, str]
Facts = narrowing.Facts


MEANINGS: dict[Status, str] = {
    "pass": "Every check that applies was met.",
    "fail": "The evidence shows a breach.",
    "error": "The implementation crashed, fell silent or broke the protocol.",
    "blocked": "Could not be judged, because something it depends on went wrong.",
    "not_run": "Left out of this run in whole or in part, or not shown by the record.",
    "not_exercised": "Nothing in the record put it to the test.",
    "not_applicable": "Cannot arise under the readings and limits in force.",
    "out_of_scope": "Left out at the tester's request, so nothing is claimed of it.",
    "manual": "No test can observe it. A person must attest it.",
}
POINT_KINDS = {
    "settled": "Judged one way",
    "open": "Left open, and not judged",
    "advisory": "Shown, and never counted",
}
ORIGINS = {
    "declared": "declared",
    "observed": "observed, not declared",
    "override": "imposed by the tester",
    "default": "imposed as the default",
}
ADAPTERS = {
    "reference": "",
    "command": "Command",
    "engine": "Python class",
    "url": "Address",
    "record": "File",
}

UNRELEASED = "not a released edition"
ONE_DAY = "This audit judges one recorded day, not the implementation that produced it."
PARAPHRASE = (
    "The source gives no rule text. The clauses are a model-written paraphrase of it, "
    "not quotations."
)
DISCLAIMER = (
    "The scenarios, readings and points of interpretation are model-written and are not legal "
    "advice. No exchange or regulator endorses this kit or this result."
)


def caveats(result: Result) -> list[str]:
    """What must stand beside the verdict, wherever it is shown."""
    return [*(text for _, text in narrowing.narrowings(result)), *remarks(result)]


def remarks(result: Result) -> list[str]:
    noted = any("not the implementation" in note for note in result.notes)
    return [
        *([ONE_DAY] if result.mode == "audit" and not noted else []),
        *([PARAPHRASE] if result.about.paraphrase else []),
        *result.notes,
    ]


def gate_line(result: Result) -> str:
    if result.gate is None:
        return ""
    known = sum(each.status == "fail" and each.excuse is not None for each in result.scenarios)
    return (
        f"The gate {'passed' if result.gate.passed else 'failed'}, with "
        f"{count(known, 'known failure')}. A gate changes the exit code, never the verdict."
    )


def small_print(result: Result) -> list[str]:
    """For a format with one place for all that qualifies the verdict."""
    gate = [gate_line(result), *result.gate.problems] if result.gate else []
    lines = [*caveats(result), *gate, result.about.scope, DISCLAIMER]
    return [line for line in lines if line]


def moment(at: datetime) -> str:
    try:
        utc = at.astimezone(UTC) if at.tzinfo else at
    except OverflowError:  # `verify` shows what a spoilt result claims
        return at.isoformat()
    return f"{utc.date()} {utc.time().isoformat('seconds')} UTC"


def subject_name(result: Result) -> str:
    return f"{result.subject.name} {result.subject.version}".strip()


def particulars(result: Result) -> Facts:
    """What was tested, when and with what."""
    subject, days = result.subject, result.generation
    offering = result.offering or Offering(facts=[])
    facts = [
        ("Record" if result.mode == "audit" else "Name", subject.name),
        ("Day" if result.mode == "audit" else "Version", subject.version),
        (ADAPTERS[subject.adapter], "" if subject.target == subject.name else subject.target),
        *(
            (label, f"{text} (inferred)" if label in offering.inferred else text)
            for label, text in offering.facts
            if (label, text) != ("Day", subject.version)
        ),
        ("Run", moment(result.started)),
        ("Kit", f"crosscert {result.kit_version}"),
    ]
    if days is not None:
        short = "" if days.played == days.planned else f" of {days.planned:,}"
        fresh = "" if days.predictable else ", drawn afresh"
        facts.append(("Days", f"{days.played:,}{short} generated, seed {days.seed}{fresh}"))
    return [(label, text) for label, text in facts if label and text]


def edition(seal: Seal) -> str:
    return f"released with {seal.edition}" if seal.edition else UNRELEASED


def under(label: str, lines: Iterable[str]) -> Facts:
    """Several lines with one label."""
    return [("" if number else label, line) for number, line in enumerate(filter(None, lines))]


def spelt_out(name: str) -> str:
    return name.replace("_", " ").capitalize()


def since_attested(seal: Seal) -> str:
    """The summary was written when the run ended, before anyone could attest."""
    number = len({each.clause for each in seal.attestations})
    verb = "has" if number == 1 else "have"
    return f"Since then {number} {verb} been attested, not tested." if number else ""


def attested_by(attestation: Attestation, longest: int = 1000) -> str:
    role = f", {clip(attestation.role, longest)}," if attestation.role else ""
    return f"Attested by {clip(attestation.person, longest)}{role} on {attestation.date}"


def documents(attestation: Attestation, digits: int = 64) -> str:
    return "; ".join(
        f"{each.name}, SHA-256 {each.digest[:digits]}" for each in attestation.documents
    )


def origin(reading: ReadingInForce) -> str:
    if reading.source == "override" and reading.declared not in (None, reading.value):
        return f"imposed by the tester, overriding the declared {reading.declared}"
    return ORIGINS[reading.source]


def reading_facts(result: Result) -> Facts:
    return [(each.name, f"{each.value} ({origin(each)})") for each in result.readings]


def bearing_on(clause_id: str, points: Sequence[Point]) -> list[Point]:
    return [point for point in points if clause_id in point.clauses]


def tally(statuses: Iterable[Status]) -> str:
    counts = Counter(statuses)
    return ", ".join(
        f"{counts[each]:,} {'in error' if each == 'error' else STATUS_WORDS[each]}"
        for each in PRECEDENCE
        if counts[each]
    )


def id_list(scenarios: Sequence[ScenarioResult]) -> str:
    """The ids, with the consecutive rows of an outline as one range: `C1.5-1 to 12`."""
    runs: list[tuple[str, str, str]] = []  # the first id, then the outline and row of the last
    for scenario in scenarios:
        outline, _, row = scenario.id.rpartition("-")
        if runs and row.isdecimal() and runs[-1][1:] == (outline, str(int(row[:9]) - 1)):
            runs[-1] = (runs[-1][0], outline, row)
        else:
            runs.append((scenario.id, outline, row))
    return ", ".join(
        first if first.rpartition("-")[2] == row else f"{first} to {row}" for first, _, row in runs
    )


def cite(clause: ClauseResult) -> str:
    return f"{clause.citation} {clause.title}"


def advisories(result: Result) -> list[ScenarioResult]:
    return [each for each in result.scenarios if each.kind == "advisory"]


def advisory_word(status: Status) -> str:
    return {"pass": "met", "fail": "not met"}.get(status, STATUS_WORDS[status])


def gravity(scenario: ScenarioResult) -> tuple[int, bool, int, int]:
    """Sorts the worst first, but one that somebody has excused after those that nobody has."""
    harm = scenario.failure and scenario.failure.harm
    cents, quantity = (harm.cents, harm.quantity) if harm else (0, 0)
    return PRECEDENCE.index(scenario.status), scenario.excuse is not None, -cents, -quantity


def breaches(clause: ClauseResult, result: Result) -> list[ScenarioResult]:
    """A clause's failed scenarios, the worst first."""
    failed = [each for each in evidence_for(clause, result.scenarios) if each.status == "fail"]
    return sorted(failed, key=gravity)


def in_order(clause: ClauseResult, result: Result) -> list[ScenarioResult]:
    """A clause's scenarios: the worst breach, the smallest, the other breaches, then the rest."""
    failed = breaches(clause, result)
    first = [*failed[:1], *filter(None, [smallest(failed)]), *failed]
    return list(
        {each.id: each for each in (*first, *evidence_for(clause, result.scenarios))}.values()
    )


def smallest(failed: Sequence[ScenarioResult]) -> ScenarioResult | None:
    """Of a clause's breaches, the one that did least harm, unless that is as much as the worst."""
    measured = [each for each in failed if each.failure and each.failure.harm]
    least = max(measured, key=lambda each: gravity(each)[2:], default=None)
    return least if least and gravity(least)[2:] > gravity(failed[0])[2:] else None


def say_smallest(failed: Sequence[ScenarioResult]) -> Facts:
    least = smallest(failed)
    if least is None or least.failure is None or least.failure.harm is None:
        return []
    return [("Smallest", f"{least.failure.harm.text} [{least.id}] {least.name}")]


def in_brief(clause: ClauseResult, result: Result) -> list[str]:
    """A sentence on a clause's worst breach, and one on its smallest."""
    failed = breaches(clause, result)
    worst = failed[0].failure if failed else None
    if worst is None:
        return []
    if worst.harm is None:
        return [f"Expected: {worst.expected.rstrip('.')}.", f"Observed: {worst.observed}"]
    least = smallest(failed)
    harm = least and least.failure and least.failure.harm
    return [worst.harm.text, *([f"Smallest: {harm.text}"] if harm else [])]


def evidence_place(scenario: ScenarioResult, result: Result) -> str:
    if scenario.failure and scenario.failure.place:
        return scenario.failure.place
    audit = result.mode == "audit"
    source = result.subject.target if audit else scenario.transcript or ""
    row = scenario.failure.row if scenario.failure else None
    return f"{source}, {'row' if audit else 'line'} {row}" if source and row else source


def outcome(scenario: ScenarioResult, result: Result, beside: Sequence[Fact] = ()) -> Facts:
    """Why a scenario has its status, and where to look. `beside` follows the harm."""
    failure, trouble = scenario.failure, scenario.trouble
    blocker = next((cite(each) for each in result.clauses if each.id == scenario.blocked_by), None)
    facts = [
        ("Blocked by", blocker or scenario.blocked_by),
        ("Expected", failure and failure.expected),
        ("Observed", failure and failure.observed),
        ("Harm", failure and failure.harm and failure.harm.text),
        *beside,
        ("Note", failure and failure.note),
        ("Cause", trouble and trouble.cause),
        ("Hint", trouble and trouble.hint),
        ("Known failure", scenario.excuse),
        ("Evidence", evidence_place(scenario, result)),
        ("Saved as", scenario.feature),
    ]
    return [(label, text) for label, text in facts if text]


def table_lines(table: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*table, strict=False)]
    return [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in table]
