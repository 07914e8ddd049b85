"""`certificate.html`: one printed page to file. Whatever is too long for it is in the report."""

from crosscert.contract.attestation import Seal
from crosscert.contract.result import Result
from crosscert.contract.words import clip, count, listed
from crosscert.reports import narrowing, wording
from crosscert.reports.pages import render_page

# Together these keep the fullest certificate to one page.
LONGEST = 240
MOST_BREACHES, MOST_NOTES = 4, 3
LINE, MOST_LINES = 85, 30  # letters in a line of facts, and lines before the type must shrink


def render(result: Result, seal: Seal) -> bytes:
    audit = result.mode == "audit"
    sections = {
        "What was audited" if audit else "What was tested": _subject(result, seal),
        "The worst breaches": _breaches(result),
        "What narrows the verdict": _narrowings(result),
        "Not tested: left to attestation": _attestations(result, seal),
    }
    lines = sum(len(text) // LINE + 1 for facts in sections.values() for _, text in facts)
    return render_page(
        "certificate.html",
        ("status.css", "certificate.css", *(["dense.css"] if lines > MOST_LINES else [])),
        title=f"Certificate, {result.verdict}: {result.subject.name}",
        result=result,
        seal=seal,
        sections=sections,
        wording=wording,
    )


def _subject(result: Result, seal: Seal) -> wording.Facts:
    facts = [*wording.particulars(result), ("Edition", wording.edition(seal))]
    return [(label, clip(text, LONGEST // 2)) for label, text in facts]


def _breaches(result: Result) -> wording.Facts:
    failed = [each for each in result.clauses if each.status == "fail"]
    failed.sort(key=lambda each: wording.gravity(wording.breaches(each, result)[0]))
    facts = []
    for clause in failed[:MOST_BREACHES]:
        failure = wording.breaches(clause, result)[0].failure
        what = "" if failure is None else f"Expected {failure.expected}; {failure.observed}"
        what = failure.harm.text if failure and failure.harm else what
        facts.append((clause.citation, clip(f"{clause.title}. {what}", LONGEST * 2 // 3)))
    if rest := failed[MOST_BREACHES:]:
        paragraphs = listed(list(dict.fromkeys(each.paragraph for each in rest)))
        facts.append(("Also", f"{count(len(rest), 'more clause')}, in {paragraphs}."))
    return facts


def _narrowings(result: Result) -> wording.Facts:
    readings = "; ".join(f"{name}: {text}" for name, text in wording.reading_facts(result))
    notes = wording.remarks(result)
    facts = [
        *((label, clip(text, LONGEST + 100)) for label, text in narrowing.narrowings(result)),
        ("Readings", readings),
        ("Gate", wording.gate_line(result)),
        *(("Note", clip(each, LONGEST)) for each in notes[:MOST_NOTES]),
    ]
    if notes[MOST_NOTES:]:
        facts.append(("Note", f"The report has {count(len(notes) - MOST_NOTES, 'more note')}."))
    return [(label, text) for label, text in facts if text]


def _attestations(result: Result, seal: Seal) -> wording.Facts:
    facts = []
    for clause in (each for each in result.clauses if each.manual):
        made = [each for each in seal.attestations if each.clause == clause.id]
        words = ["Not attested."]
        if made:
            words = [
                f"{wording.attested_by(made[-1], 60)}:",
                f"\u201c{clip(made[-1].statement, LONGEST)}\u201d",
                clip(wording.documents(made[-1], 16), LONGEST // 2),
                f"The report has {len(made) - 1:,} more." if made[1:] else "",
            ]
        facts.append((clause.citation, " ".join(filter(None, (f"{clause.title}.", *words)))))
    return facts
