"""CBOE Rule 6.53, attributable orders, put together."""

from pathlib import Path

from crosscert.authoring import Rulebook

from .engine import AttributionEngine
from .messages import CODEC
from .steps import vocabulary

RULEBOOK = Rulebook(
    name="cboe-6.53",
    features=Path(__file__).parent / "features",
    codec=CODEC,
    engine=AttributionEngine,
    vocabulary=vocabulary,
)
