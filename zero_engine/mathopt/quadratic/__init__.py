"""Quadratic programs, convex or not, with or without integers."""
