"""Optimisation without games: polyhedra, linear and integer programs, quadratic programs and LCPs."""
