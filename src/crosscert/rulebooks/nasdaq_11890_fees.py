"""Nasdaq Rule 11890(e), put together."""

from crosscert.contract.nasdaq_11890_fees import CODEC
from crosscert.days.nasdaq_11890_fees import days
from crosscert.judges.nasdaq_11890_fees.referee import FeeReferee
from crosscert.reference_engine.nasdaq_11890_fees import FeeEngine
from crosscert.rulebooks.rulebook import Days, Rulebook, built_in_features
from crosscert.steps.nasdaq_11890_fees import narrate, vocabulary

RULEBOOK = Rulebook(
    name="nasdaq-11890-fees",
    features=built_in_features("nasdaq_11890_fees"),
    codec=CODEC,
    engine=FeeEngine,
    vocabulary=vocabulary,
    judge=FeeReferee.judge,
    days=Days(strategy=days, narrate=narrate),
)
