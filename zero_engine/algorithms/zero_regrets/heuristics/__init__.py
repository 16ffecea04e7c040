"""Quick searches for good pure equilibria, which give the tree its incumbents."""
