"""The algorithms: one module each, one signature, one registry."""
