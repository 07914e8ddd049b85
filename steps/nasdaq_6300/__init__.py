"""The phrases of Rule 6300."""
