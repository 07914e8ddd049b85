"""Nasdaq's Imbalance Cross, put together."""

from crosscert.contract.nasdaq_imbalance_cross import CODEC
from crosscert.days.nasdaq_imbalance_cross import days
from crosscert.judges.nasdaq_imbalance_cross.referee import ImbalanceReferee
from crosscert.reference_engine.nasdaq_imbalance_cross import ImbalanceEngine
from crosscert.rulebooks.rulebook import Days, Rulebook, built_in_features
from crosscert.steps.nasdaq_imbalance_cross import narrate, vocabulary

RULEBOOK = Rulebook(
    name="nasdaq-imbalance-cross",
    features=built_in_features("nasdaq_imbalance_cross"),
    codec=CODEC,
    engine=ImbalanceEngine,
    vocabulary=vocabulary,
    judge=ImbalanceReferee.judge,
    days=Days(strategy=days, narrate=narrate),
)
