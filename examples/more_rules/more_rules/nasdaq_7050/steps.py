"""What each phrase of the features does. The rule has no times, so the clock is still."""

from datetime import datetime
from decimal import Decimal

from crosscert.authoring import Mismatch, Play, Vocabulary, dollars

from .messages import ExecutedAway, FeeCharged, Reset

NOW = datetime.fromisoformat("2008-10-01T10:00:00-04:00")

vocabulary = Vocabulary(Play, {})


@vocabulary.step("a new day")
def new_day(play: Play) -> None:
    play.require(Reset(NOW))


@vocabulary.step(
    "{id:word} executes away for a fee of {away:money} and a clearing fee of {clearing:money}"
)
def executes(play: Play, id: str, away: str, clearing: str) -> None:
    play.require(ExecutedAway(NOW, id, away, clearing))


@vocabulary.step("{id:word} is charged {amount:money}[ more than {other:word}]")
def is_charged(play: Play, id: str, amount: str, other: str | None = None) -> None:
    expected = Decimal(amount) + (_charged(play, other) if other else 0)
    if (observed := _charged(play, id)) != expected:
        raise Mismatch(f"{id} is charged {dollars(expected)}", f"it is charged {dollars(observed)}")


def _charged(play: Play, id: str) -> Decimal:
    return sum((Decimal(fee.amount) for fee in play.events(FeeCharged) if fee.id == id), Decimal())
