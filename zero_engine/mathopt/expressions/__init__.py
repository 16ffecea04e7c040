"""Factorable expressions as graphs, their derivatives and ranges, and their global minimisation."""
