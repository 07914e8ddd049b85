"""Nasdaq's Imbalance Cross, put together."""

from functools import cache, partial

from crosscert.contract.conditions import Conditions
from crosscert.contract.nasdaq_imbalance_cross import CODEC
from crosscert.contract.new_york import zone_on
from crosscert.days.nasdaq_imbalance_cross import days
from crosscert.judges.nasdaq_imbalance_cross.referee import ImbalanceReferee
from crosscert.reference_engine.nasdaq_imbalance_cross import ImbalanceEngine
from crosscert.rulebooks.rulebook import Days, Rulebook, built_in_features
from crosscert.steps.nasdaq_imbalance_cross import narrate, vocabulary


@cache
def _rulebook(conditions: Conditions) -> Rulebook:
    return Rulebook(
        name="nasdaq-imbalance-cross",
        features=built_in_features("nasdaq_imbalance_cross"),
        codec=CODEC,
        engine=ImbalanceEngine,
        vocabulary=vocabulary,
        judge=partial(ImbalanceReferee.judge, conditions=conditions),
        days=Days(strategy=days, narrate=narrate),
        zone=lambda day, readings: zone_on(day),
        conditions=conditions,
        remake=_rulebook,
    )


RULEBOOK = _rulebook(Conditions())
