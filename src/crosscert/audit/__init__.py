"""From the records of one day to a result."""
