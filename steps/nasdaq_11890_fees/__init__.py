"""The phrases, judge and generated days of Rule 11890(e)."""
