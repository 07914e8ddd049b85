"""`certificate.html`: one printed page to file. Whatever is too long for it is in the report."""

from crosscert.contract.attestation import Seal
from crosscert.contract.result import Result
from crosscert.contract.words import clip, count, listed
from crosscert.reports import narrowing, wording
from crosscert.reports.pages import render_page

# Together these keep the fullest certificate to one page.
LONGEST = 240
MOST_BREACHES, MOST_NOTES, MOST_ATTESTATIONS = 4, 3, 4


def render(result: Result, seal: Seal) -> bytes:
    manual = [each for each in result.clauses if each.manual]
    return render_page(
        "certificate.html",
        ("status.css", "certificate.css"),
        title=f"Certificate, {result.verdict}: {result.subject.name}",
        result=result,
        seal=seal,
        subject=_subject(result, seal),
        breaches=_breaches(result),
        narrowings=_narrowings(result),
        manual=manual,
        attestations=seal.attestations[:MOST_ATTESTATIONS],
        clip=clip,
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
