"""A Stackelberg leader, and how its followers respond."""
