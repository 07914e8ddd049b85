"""What each phrase of the features does. The rule has no times, so the clock is still."""

from datetime import datetime

from crosscert.authoring import Mismatch, Play, Term, Vocabulary, verb

from .messages import EnterOrder, EstablishFirmId, OrderDisplayed, Reset

NOW = datetime.fromisoformat("2008-10-01T10:00:00-05:00")

vocabulary = Vocabulary(
    Play,
    {
        "firm_id": Term('"[^"]*"', lambda text: text[1:-1]),
        "systems": Term(r"\w+(?: and \w+)*", lambda text: text.split(" and ")),
        "attributable": Term("attributable|ordinary", lambda text: text == "attributable"),
        "establishes": verb("establishes", "establish"),
        "enters": verb("enters", "enter"),
    },
)


@vocabulary.step("a new day with attributable orders available in {systems}")
def new_day(play: Play, systems: list[str]) -> None:
    play.require(Reset(NOW, systems))


@vocabulary.step("{member:word} {firm:establishes} the Firm ID {firm_id}")
def establish(play: Play, member: str, firm: bool, firm_id: str) -> None:
    play.send(EstablishFirmId(NOW, member, firm_id), firm=firm)


@vocabulary.step("{member:word} {firm:enters} {attributable} order {id:word} in {system:word}")
def enter(play: Play, member: str, firm: bool, attributable: bool, id: str, system: str) -> None:
    play.send(EnterOrder(NOW, id, member, system, attributable), firm=firm)


@vocabulary.step("{id:word} is displayed with the Firm ID {firm_id}")
def attributed(play: Play, id: str, firm_id: str) -> None:
    expected = f'{id} is displayed with the Firm ID "{firm_id}"'
    displays = _displays(play, id)
    if not displays:
        raise Mismatch(expected, f"{id} is not displayed")
    for display in displays:
        if display.firm_id != firm_id:
            raise Mismatch(expected, display.describe(), display)


@vocabulary.step("no Firm ID is displayed on {id:word}")
def anonymous(play: Play, id: str) -> None:
    for display in _displays(play, id):
        if display.firm_id:
            raise Mismatch(f"no Firm ID on {id}", display.describe(), display)


def _displays(play: Play, id: str) -> list[OrderDisplayed]:
    return [display for display in play.events(OrderDisplayed) if display.id == id]
