"""The complete search of knapsack games whose players meet item by item, on a compiled LP of its own."""
