"""A result and the output folder that holds it."""
