"""From features and an implementation to a result. Knows no rule."""
