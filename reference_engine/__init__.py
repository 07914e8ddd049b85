"""Each rule as a pure state machine: no I/O, no clock, no pytest."""
