"""Linear programs that choose one option for each item, solved in microseconds at each node of a tree."""
