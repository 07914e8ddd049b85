"""Speed and memory, each figure a ratio from one run. Not installed, and not part of the tests."""
