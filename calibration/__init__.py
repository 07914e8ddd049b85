"""Measure the kit against engines whose faults, or lawfulness, are known. Not installed."""
