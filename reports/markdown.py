"""`summary.md`: the verdict, each breach and every clause, short enough for a pull request.

Words that an implementation chose go in code spans, where even a bare address or an @name stays
text. All other words are escaped.
"""

import re
from collections.abc import Iterator

from crosscert.contract.result import ClauseResult, Result
from crosscert.contract.verdict import STATUS_WORDS, UNDECIDED, evidence_for
from crosscert.contract.words import clip, count
from crosscert.reports import wording
from crosscert.reports.narrowing import verdict_with_scope

MOST_BREACHES = 20  # a comment on GitHub holds 65,536 characters
MOST_NOTES = 12
_SPECIAL = re.compile(r"[\\`*_\[\]<>&|~#$]")
_LINKED = re.compile(r"(\S*(?:@|://|www\.)\S*)", re.IGNORECASE)


def render(result: Result) -> bytes:
    return ("\n\n".join(filter(None, _blocks(result))) + "\n").encode()


def _text(words: str) -> str:
    parts = _LINKED.split(clip(words, 600))
    return "".join(
        _code(part.replace("|", r"\|")) if index % 2 else _SPECIAL.sub(r"\\\g<0>", part)
        for index, part in enumerate(parts)
    )


def _code(words: str) -> str:
    line = clip(words)
    fence = "`" * (max(map(len, re.findall("`+", line)), default=0) + 1)
    space = " " if "`" in line or not line else ""
    return f"{fence}{space}{line}{space}{fence}"


def _facts(facts: wording.Facts) -> str:
    return "\n".join(f"- {_text(label)}: {_code(text)}" for label, text in facts)


def _blocks(result: Result) -> Iterator[str]:
    yield f"## {_text(result.about.title)}: {_text(verdict_with_scope(result))}"
    yield f"**{_text(result.summary)}**"
    yield from map(_text, wording.caveats(result)[:MOST_NOTES])
    if result.gate is not None:
        yield wording.gate_line(result)
        yield "\n".join(f"- {_text(each)}" for each in result.gate.problems[:MOST_NOTES])
    yield "### What was tested"
    yield _facts([*wording.particulars(result), *wording.reading_facts(result)])
    yield from _breaches(result)
    troubled = [each for each in result.scenarios if each.trouble and each.kind != "advisory"]
    if troubled:
        yield f"### Could not be heard in {count(len(troubled), 'scenario')}"
        yield _facts([("Scenario", troubled[0].id), *wording.outcome(troubled[0], result)])
    yield f"<details><summary>All {count(len(result.clauses), 'clause')}</summary>"
    head = ["| Paragraph | Clause | Status | Scenarios |", "|---|---|---|---|"]
    yield "\n".join(head + [_row(clause, result) for clause in result.clauses])
    yield "</details>"
    if unmet := [each.id for each in wording.advisories(result) if each.status == "fail"]:
        yield f"Advisories not met, which are never counted: {_text(', '.join(unmet))}."
    yield f"Source: {_text(result.about.source)}. {_text(result.about.scope)}".rstrip()
    yield f"{wording.DISCLAIMER} The evidence and its limits are in `report.html`."


def _breaches(result: Result) -> Iterator[str]:
    failed = [clause for clause in result.clauses if clause.status == "fail"]
    for clause in failed[:MOST_BREACHES]:
        first, *others = wording.breaches(clause, result)
        yield f"### Failed: {_text(wording.cite(clause))}"
        words = _text(clause.text)
        yield f"In paraphrase: {words}" if result.about.paraphrase else f'> "{words}"'
        if first.kind != "audit":
            more = f", and {len(others):,} more" if others else ""
            yield f"Scenario {_text(first.id)} ({_text(first.name)}){more}:"
        yield _facts(wording.outcome(first, result, wording.say_smallest([first, *others])))
    if len(failed) > MOST_BREACHES:
        yield f"The table lists {count(len(failed) - MOST_BREACHES, 'more failed clause')}."


def _row(clause: ClauseResult, result: Result) -> str:
    status = STATUS_WORDS[clause.status]
    cells = (
        _text(clause.citation),
        _text(clause.title),
        f"**{status}**" if clause.status in ("fail", *UNDECIDED) else status,
        wording.tally(each.status for each in evidence_for(clause, result.scenarios)),
    )
    return f"| {' | '.join(cells)} |"
