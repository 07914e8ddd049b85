"""What only the records of Rule 6300 have: FIX logs, the ITCH feed, and other symbols."""
