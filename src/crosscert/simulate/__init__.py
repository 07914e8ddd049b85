"""What the rule makes of a list of commands."""
