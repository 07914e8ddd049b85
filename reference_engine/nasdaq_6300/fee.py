"""Paragraph (d): the issuer's fee."""

from fractions import Fraction

FIRST_TIER_LIMIT = Fraction(10_000_000)
FIRST_TIER_RATE = Fraction(2, 100)
SECOND_TIER_RATE = Fraction(15, 1000)
MAXIMUM_FEE = Fraction(1_500_000)


def fee_in_cents(offering_value: Fraction) -> int:
    """The rule does not say how a fraction of a cent rounds. This is to the nearest."""
    first_tier = min(offering_value, FIRST_TIER_LIMIT)
    fee = first_tier * FIRST_TIER_RATE + (offering_value - first_tier) * SECOND_TIER_RATE
    return round(min(fee, MAXIMUM_FEE) * 100)
