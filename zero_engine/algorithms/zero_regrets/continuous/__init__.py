"""The equilibria of a box whose integers are all fixed, found on the user's own numbers."""
