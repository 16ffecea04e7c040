"""Thresholds of the readers of files."""

DISPLAYED_TOTAL = 1e-2
"""How far, relatively, rounding may take a row called Total from its sum. A CSV file holds displayed numbers."""

DISPLAYED_STATISTIC = 5e-2
"""The same for an average, which is often shown with two digits."""

EXACT_TOTAL = 1e-9
"""How far, relatively, a row without such a name may be from a sum: by round-off alone."""

TOTAL_ODDS = 100.0
"""The odds against chance from which a row that equals a sum is left out, whatever it is called."""

SAVED_FIGURE = 1e-6
"""How far, relatively, a saved payoff or mean may be from the one computed again before the file counts as edited."""

NEAREST_SECONDS = 10.0
"""How long opening a result waits for the regrets of its nearest profile. For one player that is the whole solve."""
