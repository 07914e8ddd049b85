"""Messages, clauses and the result model. Imports nothing else of ours."""
