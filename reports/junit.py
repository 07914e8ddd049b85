"""`junit.xml`: a suite for the verdict, one for each clause, and one for the advisories."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from crosscert.contract.result import Result
from crosscert.contract.words import printable
from crosscert.reports import wording
from crosscert.reports.entries import VERDICT, Entry, entries

TAGS = {"failed": "failure", "broken": "error", "skipped": "skipped"}


def render(result: Result) -> bytes:
    cases = list(entries(result))
    durations = _durations(cases)
    root = Element("testsuites", _totals(cases, durations), name=printable(result.about.title))
    for (group, clause), members in groupby(cases, lambda each: (each.group, each.clause)):
        own = list(members)
        name = wording.cite(clause) if clause else group
        suite = _add(root, "testsuite", name=name, **_totals(own, durations))
        if clause is not None:
            facts = [("clause", clause.id), ("paragraph", group), ("status", clause.status)]
            _properties(suite, facts)
        elif group == VERDICT:
            suite.set("timestamp", result.started.isoformat())
            facts = [*wording.particulars(result), *wording.reading_facts(result)]
            _properties(suite, [("verdict", result.verdict), *facts])
        classname = f"{result.rulebook}.{clause.id if clause else group}"
        for entry in own:
            _case(suite, entry, classname, _seconds([entry], durations))
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _add(parent: Element, tag: str, lines: Sequence[str] = (), **attributes: str) -> Element:
    element = SubElement(parent, tag, {key: printable(text) for key, text in attributes.items()})
    element.text = printable("\n".join(lines))
    return element


def _properties(suite: Element, facts: wording.Facts) -> None:
    properties = _add(suite, "properties")
    for name, value in facts:
        _add(properties, "property", name=name, value=value)


def _case(suite: Element, entry: Entry, classname: str, time: str) -> None:
    case = _add(suite, "testcase", classname=classname, name=entry.name, time=time)
    lines = list(entry.details)
    if entry.outcome in ("failed", "broken"):
        for step in entry.scenario.steps if entry.scenario else ():
            mark = " " if step.status in ("pass", "not_run") else ">"
            lines.append(f"{mark} {step.keyword} {step.text}")
            lines += [f"    {line}" for line in wording.table_lines(step.table)]
        _add(case, TAGS[entry.outcome], lines, type=entry.status, message=entry.message)
    elif entry.outcome == "skipped":
        _add(case, "skipped", lines, message=entry.message)
    elif entry.group == VERDICT:
        _add(case, "system-out", [entry.message, *lines])


def _totals(cases: Sequence[Entry], durations: Mapping[str, int]) -> dict[str, str]:
    outcomes = Counter(each.outcome for each in cases)
    return {
        "tests": str(len(cases)),
        "failures": str(outcomes["failed"]),
        "errors": str(outcomes["broken"]),
        "skipped": str(outcomes["skipped"]),
        "time": _seconds(cases, durations),
    }


def _durations(cases: Sequence[Entry]) -> dict[str, int]:
    """Readers add these up, so cases that ran as one, like the generated days, share their time."""
    spans = {e.key: (e.scenario.start_ms, e.scenario.stop_ms) for e in cases if e.scenario}
    sharing = Counter(spans.values())
    return {
        key: max(stop - start, 0) // sharing[start, stop] for key, (start, stop) in spans.items()
    }


def _seconds(cases: Sequence[Entry], durations: Mapping[str, int]) -> str:
    whole, fraction = divmod(sum(durations.get(each.key, 0) for each in cases), 1000)
    return f"{whole}.{fraction:03d}"
