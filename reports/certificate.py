"""`certificate.html`: one printed page to file. Whatever is too long for it is in the report."""

from collections.abc import Iterator, Mapping

from crosscert.contract.attestation import Seal
from crosscert.contract.result import Result
from crosscert.contract.words import clip, count, listed
from crosscert.reports import narrowing, wording
from crosscert.reports.pages import render_page

# Together these keep the fullest certificate to one page, in the smallest type.
LONGEST = 240
MOST_BREACHES, MOST_NOTES = 4, 3
SIZES = (11, 10, 9, 8, 7)  # of the type, in points; the style sheet has a class for each
# Within the margins, in points: as narrow as A4, and as short as US Letter.
WIDTH, HEIGHT = 493, 712

Sections = Mapping[str, wording.Facts]


def render(result: Result, seal: Seal) -> bytes:
    audit = result.mode == "audit"
    sections = {
        "What was audited" if audit else "What was tested": _subject(result, seal),
        "The worst breaches": list(_breaches(result)),
        "What narrows the verdict": _narrowings(result),
        "Not tested: left to attestation": _attestations(result, seal),
    }
    sections = {heading: facts for heading, facts in sections.items() if facts}
    fitting = (size for size in SIZES if _height(result, sections, size) <= HEIGHT)
    return render_page(
        "certificate.html",
        ("status.css", "certificate.css"),
        title=f"Certificate, {result.verdict}: {result.subject.name}",
        result=result,
        seal=seal,
        sections=sections,
        size=next(fitting, SIZES[-1]),
        wording=wording,
    )


def _height(result: Result, sections: Sections, size: int) -> float:
    """A little more than the page will take on paper. The figures are the style sheet's, in rem."""
    width = WIDTH / size
    frame = 15 + 2.3 * _lines(result.about.title, width / 1.85)
    frame += 1.55 * (_lines(result.summary, width) + 1)
    rows = (
        0.2 + 1.18 * max(_lines(label, 8.5 / 0.84), _lines(text, (width - 9.5) / 0.84))
        for facts in sections.values()
        for label, text in facts
    )
    return size * (frame + 2.5 * len(sections) + sum(rows))


def _lines(text: str, ems: float) -> int:
    """Capitals, figures and other scripts are wider than small letters."""
    widths = (1 if not c.isascii() or c in "MWmw" else 0.72 if c.isupper() else 0.5 for c in text)
    return int(sum(widths) / ems) + 1


def _subject(result: Result, seal: Seal) -> wording.Facts:
    facts = [*wording.particulars(result), ("Edition", wording.edition(seal))]
    return [(label, clip(text, LONGEST // 2)) for label, text in facts]


def _breaches(result: Result) -> Iterator[wording.Fact]:
    failed = [each for each in result.clauses if each.status == "fail"]
    failed.sort(key=lambda each: wording.gravity(wording.breaches(each, result)[0]))
    for clause in failed[:MOST_BREACHES]:
        words = (f"{clause.title}.", *wording.in_brief(clause, result))
        yield clause.citation, " ".join(clip(each, LONGEST // 2) for each in words)
    if rest := failed[MOST_BREACHES:]:
        paragraphs = listed(list(dict.fromkeys(each.paragraph for each in rest)))
        yield "Also", f"{count(len(rest), 'more clause')}, in {paragraphs}."


def _narrowings(result: Result) -> wording.Facts:
    readings = [
        f"{wording.spelt_out(each.name)}: {each.value} ({wording.origin(each)})"
        for each in result.readings
    ]
    notes = wording.remarks(result)
    if notes[MOST_NOTES + 1 :]:
        notes[MOST_NOTES:] = [f"The report has {len(notes) - MOST_NOTES:,} more notes."]
    return [
        *((label, clip(text, LONGEST + 100)) for label, text in narrowing.narrowings(result)),
        *wording.under("Readings", readings),
        *wording.under("Gate", [wording.gate_line(result)]),
        *wording.under("Notes", (clip(each, LONGEST) for each in notes)),
    ]


def _attestations(result: Result, seal: Seal) -> wording.Facts:
    facts = []
    for clause in (each for each in result.clauses if each.manual):
        made = [each for each in seal.attestations if each.clause == clause.id]
        words = ["not attested."]
        if made:
            words = [
                f"\u201c{clip(made[-1].statement, LONGEST)}\u201d",
                f"{wording.attested_by(made[-1], 60)}.",
                clip(wording.documents(made[-1], 16), LONGEST // 2),
                f"(The report has {len(made) - 1:,} more.)" if made[1:] else "",
            ]
        facts.append((clause.citation, " ".join(filter(None, (f"{clause.title}:", *words)))))
    return facts
