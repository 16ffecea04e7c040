"""Branch and cut on SCIP, over the relaxation of a box."""
