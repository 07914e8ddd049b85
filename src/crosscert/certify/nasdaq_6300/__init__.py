"""Telling a venue which limits and flags would fit its engine for Rule 6300."""
