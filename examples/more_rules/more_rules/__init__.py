"""Two small rulebooks for crosscert, one in each subpackage."""
