"""Generated days, for each rule, and the way from a seed to them."""
