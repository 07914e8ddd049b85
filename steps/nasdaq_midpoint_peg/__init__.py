"""The phrases, judge and generated days of Nasdaq's Midpoint Pegged Orders."""
