"""The phrases, judge and generated days of Rule 6300."""
