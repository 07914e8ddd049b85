"""Everything the kit needs to know about one rule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, tzinfo
from functools import cached_property
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crosscert.contract.day import Row
from crosscert.contract.engine import Engine
from crosscert.contract.errors import UsageError
from crosscert.contract.messages import Codec, Command
from crosscert.contract.result import Chart
from crosscert.contract.rule import Readings, Rule, load_rule
from crosscert.steps.play import Judge
from crosscert.steps.vocabulary import Vocabulary

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


@dataclass(frozen=True, kw_only=True)
class Days:
    """Generated days. Any of their commands but the first may be dropped in shrinking."""

    strategy: Callable[[Readings], "SearchStrategy[list[Command]]"]
    narrate: Callable[[Command], str]  # the step that sends a command and takes either answer
    count: int = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class Rulebook:
    name: str
    features: Path  # holds rule.toml and the .feature files
    codec: Codec
    engine: Callable[[Readings], Engine]
    vocabulary: Vocabulary[Any]
    judge: Judge | None = None
    days: Days | None = None  # needs a judge
    # Pictures of a day that bear on the given clauses.
    charts: Callable[[Sequence[Row], Readings, Sequence[str]], list[Chart]] | None = None
    # The venue's offset on a date. A rulebook with this and a judge can audit a recorded day.
    zone: Callable[[date, Readings], tzinfo] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "features", Path(self.features))
        if self.days is not None and self.judge is None:
            raise UsageError(f"the rulebook {self.name!r} has generated days but no judge")
        if not self.feature_files:
            raise UsageError(
                f"{self.features} holds no .feature file", "Is it in the package data?"
            )

    @cached_property
    def rule(self) -> Rule:
        return load_rule(self.features / "rule.toml")

    @property
    def feature_files(self) -> list[Path]:
        return sorted(self.features.glob("*.feature"), key=lambda path: path.name)


def built_in_features(folder: str) -> Path:
    return Path(str(resources.files("crosscert.features") / folder))
