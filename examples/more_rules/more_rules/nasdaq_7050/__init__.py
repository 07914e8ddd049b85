"""Nasdaq Rule 7050, fees on routed options orders, put together."""

from pathlib import Path

from crosscert.authoring import Rulebook

from .engine import RoutingFeeEngine
from .messages import CODEC
from .steps import vocabulary

RULEBOOK = Rulebook(
    name="nasdaq-7050",
    features=Path(__file__).parent / "features",
    codec=CODEC,
    engine=RoutingFeeEngine,
    vocabulary=vocabulary,
)
