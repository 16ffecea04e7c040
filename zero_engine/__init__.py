"""Build and solve games in which every player solves an optimisation problem."""

from zero_engine.building import Model, from_arrays
from zero_engine.errors import FileError, GameError, Place, UnsupportedError, ZeroError
from zero_engine.games import (
    Constraint,
    Country,
    EnergyGame,
    Follower,
    FollowerObjective,
    Game,
    IntegerGame,
    Interaction,
    Leader,
    Link,
    Market,
    Objective,
    Player,
    Producer,
    Product,
    StackelbergGame,
    Term,
    Variable,
)
from zero_engine.options import Options
from zero_engine.progress import Cut, Progress, StopToken
from zero_engine.results import Check, Outcome, Play, PlayerResult, Ranking, Result

__version__ = "0.1.0"

__all__ = [
    "Check",
    "Constraint",
    "Country",
    "Cut",
    "EnergyGame",
    "FileError",
    "Follower",
    "FollowerObjective",
    "Game",
    "GameError",
    "IntegerGame",
    "Interaction",
    "Leader",
    "Link",
    "Market",
    "Model",
    "Objective",
    "Options",
    "Outcome",
    "Place",
    "Play",
    "Player",
    "PlayerResult",
    "Producer",
    "Product",
    "Progress",
    "Ranking",
    "Result",
    "StackelbergGame",
    "StopToken",
    "Term",
    "UnsupportedError",
    "Variable",
    "ZeroError",
    "from_arrays",
]
