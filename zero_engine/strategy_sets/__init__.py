"""One player's set of pure strategies, behind the protocol that all algorithms use."""
