"""Stationary points of a nonlinear game: its joint optimality conditions, and Newton's method on them."""
