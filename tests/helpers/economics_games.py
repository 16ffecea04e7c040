"""Small markets as formula games, and a result whose proof was cut short."""

from pathlib import Path

import zero_engine
from zero_engine import FormulaGame, StopToken

_CASES = Path(__file__).parents[1] / "cases" / "economics"


def economy(name):
    return zero_engine.load(_CASES / f"{name}.json")


def duel(first, second, lower=0, upper="", kind="continuous", **more):
    """Players A and B, with a variable x each and these objectives."""
    variables = [{"name": "x", "lower": lower, "upper": upper, "kind": kind}]
    players = [{"name": "A", "objective": first}, {"name": "B", "objective": second}]
    return FormulaGame(players=[{**player, "variables": variables} for player in players], **more)


def contest(**more):
    """A prize of 100 goes by the share of effort. Each spends 25, and the best response to y is 10 √y - y."""
    definitions = [{"name": "effort", "formula": "A.x + B.x"}]
    objective = "max prize * x / effort - x"
    return duel(objective, objective, numbers={"prize": 100}, definitions=definitions, **more)


def unproved(game):
    """The result of a solve that is stopped as soon as it has a candidate."""
    stop = StopToken()
    return zero_engine.solve(game, progress=lambda event: event.candidate and stop.stop(), stop=stop)
