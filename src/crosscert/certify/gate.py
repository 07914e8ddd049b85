"""Holding a result against a list of known failures. The list cannot go stale unnoticed."""

from collections.abc import Mapping

from crosscert.contract.result import Gate, Result, ScenarioResult, Selection
from crosscert.contract.verdict import STATUS_WORDS, UNDECIDED


def apply_gate(result: Result, known: Mapping[str, str]) -> None:
    """Sets `result.gate` and each scenario's `excuse`. No status changes, nor the verdict."""
    problems = []
    for id, reason in known.items():
        listed = [each for each in result.scenarios if _names(id, each)]
        if not listed:
            problems.append(f"{id} is listed, but no scenario in this run has that id.")
        for scenario in listed:
            if scenario.status in ("fail", "blocked") and scenario.trouble is None:
                scenario.excuse = reason
            elif scenario.status in ("pass", "not_applicable", "out_of_scope"):
                now = "passes" if scenario.status == "pass" else "does not apply"
                problems.append(f"{scenario.id} is listed, but it {now}: take it off the list.")
    counted = [each for each in result.scenarios if each.kind != "advisory"]
    excused = {
        id for each in counted if each.status == "fail" and each.excuse for id in each.clauses
    }
    for scenario in counted:
        if scenario.blocked_by in excused and not scenario.excuse and not scenario.trouble:
            scenario.excuse = f"blocked by a known failure of {scenario.blocked_by}"
    for status in ("fail", *UNDECIDED):
        ids = [each.id for each in counted if each.status == status and not each.excuse]
        if ids:
            more = f" and {len(ids) - 10} more" if len(ids) > 10 else ""
            problems.append(f"Not excused ({STATUS_WORDS[status]}): {', '.join(ids[:10])}{more}.")
    if result.interrupted or result.selection != Selection():
        problems.append("The run was not whole.")
    result.gate = Gate(passed=not problems, problems=problems)


def _names(id: str, scenario: ScenarioResult) -> bool:
    outline, _, row = scenario.id.rpartition("-")
    return id == scenario.id or (id == outline and row.isdecimal())
