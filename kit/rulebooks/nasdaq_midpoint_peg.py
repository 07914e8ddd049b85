"""Nasdaq's Midpoint Pegged Orders, put together."""

from crosscert.contract.nasdaq_midpoint_peg import CODEC
from crosscert.reference_engine.nasdaq_midpoint_peg import PegEngine
from crosscert.rulebooks.rulebook import Days, Rulebook, built_in_features
from crosscert.steps.nasdaq_midpoint_peg.days import days
from crosscert.steps.nasdaq_midpoint_peg.judge import PegReferee
from crosscert.steps.nasdaq_midpoint_peg.phrases import narrate, vocabulary

RULEBOOK = Rulebook(
    name="nasdaq-midpoint-peg",
    features=built_in_features("nasdaq_midpoint_peg"),
    codec=CODEC,
    engine=PegEngine,
    vocabulary=vocabulary,
    judge=PegReferee.judge,
    days=Days(strategy=days, narrate=narrate),
)
