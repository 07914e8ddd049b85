"""How many of the catalogued faults the kit catches, and where it lays the blame."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from statistics import median
from typing import NamedTuple

from calibration.bench import Bench
from calibration.catalogue import Fault, catalogue
from crosscert.certify.days import find_breaches
from crosscert.rulebooks import Rulebook, load_rulebook

LEAST_CAUGHT_BY_DAYS = 0.85
MOST_MEDIAN_PARAGRAPHS = 2


class Score(NamedTuple):
    name: str
    right: tuple[str, ...]
    fixed: list[str]  # the paragraphs failed by the fixed scenarios alone
    days: list[str]  # by the generated days alone
    both: list[str]  # by a whole certification
    shown: int  # days that show it: generated ones, or if none does, failed scenarios
    blamed: int  # of those, days on which it blamed a right paragraph
    named: int  # or at least named one as a suspect

    def is_right(self, failed: Sequence[str]) -> bool:
        return not set(failed).isdisjoint(self.right)

    @property
    def clean(self) -> bool:
        return self.is_right(self.fixed) and set(self.both) <= set(self.right) and bool(self.days)


def score(rulebook: Rulebook, fault: Fault, days: int | None = None) -> Score:
    bench = Bench.of(rulebook, fault.build, fault.readings)
    outcomes = bench.outcomes()
    fixed = [each.result for each in outcomes]
    played = list(Bench.of(rulebook, fault.build, fault.readings).days(count=days))
    troubles = [*(each.trouble for each in fixed), *(day.trouble for day in played)]
    if trouble := next(filter(None, troubles), None):
        raise RuntimeError(f"{fault.name} broke down: {trouble.cause}\n{trouble.stderr}")
    failed = [id for each in fixed if each.status == "fail" for id in each.clauses]
    found = [day.judgement.findings for day in played if day.judgement.findings]
    if not found:
        audits = [bench.audit(each) for each in outcomes if each.result.status == "fail"]
        found = [day.findings for day in audits if day.findings]

    def right(clauses: Sequence[str]) -> bool:
        return not set(bench.paragraphs(clauses)).isdisjoint(fault.paragraphs)

    return Score(
        fault.name,
        fault.paragraphs,
        bench.paragraphs(failed),
        bench.paragraphs(list(find_breaches(played, [], rulebook.rule))),
        bench.paragraphs([*failed, *find_breaches(played, fixed, rulebook.rule)]),
        len(found),
        sum(right([each.clause for each in day]) for day in found),
        sum(right([id for each in day for id in (each.clause, *each.suspects)]) for day in found),
    )


def _score_by_index(rulebook: str, index: int) -> Score:
    book = load_rulebook(rulebook)
    return score(book, catalogue(book.name)[0][index])


def measure_faults(rulebook: Rulebook, pool: Executor, match: str, *, verbose: bool) -> bool:
    chosen = [n for n, fault in enumerate(catalogue(rulebook.name)[0]) if match in fault.name]
    if not chosen:
        print(f"No fault's name holds {match!r}.")
        return False
    scores = []
    for each in pool.map(partial(_score_by_index, rulebook.name), chosen):
        scores.append(each)
        if verbose or not each.clean or each.blamed < each.shown:
            print(
                f"{each.name}: breaks {' '.join(each.right)}; fixed {' '.join(each.fixed) or '-'}; "
                f"days {' '.join(each.days) or '-'}; both {' '.join(each.both) or '-'}; "
                f"blamed on {each.blamed} and named on {each.named} of {each.shown} days",
                flush=True,
            )
    total = len(scores)
    by_fixed = sum(each.is_right(each.fixed) for each in scores)
    by_days = sum(bool(each.days) for each in scores)
    spread = median(len(each.fixed) for each in scores)
    print(f"\nFaulty engines: {total}")
    for label, number in (
        ("Fixed scenarios alone: caught, in a right paragraph", by_fixed),
        (
            "Fixed scenarios alone: in no other paragraph",
            sum(set(e.fixed) <= set(e.right) for e in scores),
        ),
        ("Generated days alone: caught", by_days),
        ("Generated days alone: in a right paragraph", sum(e.is_right(e.days) for e in scores)),
        ("Both together: in no other paragraph", sum(set(e.both) <= set(e.right) for e in scores)),
        ("Audit: some day rightly blamed", sum(bool(e.blamed) for e in scores)),
        ("Audit: every day rightly blamed", sum(0 < e.blamed == e.shown for e in scores)),
    ):
        print(f"  {label}: {number} ({number / total:.1%})")
    together = median(len(each.both) for each in scores)
    print(f"  Median paragraphs failed: {spread:g} by fixed scenarios, {together:g} by both")
    print(
        f"  Single days that show a fault: {sum(each.shown for each in scores):,}; "
        f"rightly blamed {sum(each.blamed for each in scores):,}; "
        f"at least named {sum(each.named for each in scores):,}"
    )
    return (
        by_fixed == total
        and spread <= MOST_MEDIAN_PARAGRAPHS
        and by_days >= LEAST_CAUGHT_BY_DAYS * total
    )
