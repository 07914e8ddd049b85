"""Nasdaq's Midpoint Pegged Orders, put together."""

from crosscert.contract.nasdaq_midpoint_peg import CODEC
from crosscert.days.nasdaq_midpoint_peg import days
from crosscert.judges.nasdaq_midpoint_peg.referee import PegReferee
from crosscert.reference_engine.nasdaq_midpoint_peg import PegEngine
from crosscert.rulebooks.rulebook import Days, Rulebook, built_in_features
from crosscert.steps.nasdaq_midpoint_peg import narrate, vocabulary

RULEBOOK = Rulebook(
    name="nasdaq-midpoint-peg",
    features=built_in_features("nasdaq_midpoint_peg"),
    codec=CODEC,
    engine=PegEngine,
    vocabulary=vocabulary,
    judge=PegReferee.judge,
    days=Days(strategy=days, narrate=narrate),
)
