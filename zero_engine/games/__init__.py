"""What a user describes: named, immutable models of the four kinds of game."""

from zero_engine.games.energy import Country, EnergyGame, Link, Producer
from zero_engine.games.formulas import (
    FormulaConstraint,
    FormulaDefinition,
    FormulaFollower,
    FormulaGame,
    FormulaMarket,
    FormulaPlayer,
    FormulaVariable,
)
from zero_engine.games.integer import IntegerGame, Player, SharedConstraint
from zero_engine.games.nonlinear import NonlinearGame
from zero_engine.games.parts import Constraint, Interaction, Objective, OpponentProduct, Product, Term, Variable
from zero_engine.games.scenarios import Scenario
from zero_engine.games.stackelberg import Follower, FollowerObjective, Leader, Market, StackelbergGame
from zero_engine.games.tables import Table

Game = IntegerGame | StackelbergGame | EnergyGame
"""A game of single numbers."""
AnyGame = Game | FormulaGame
"""What a file or the window may hold. `zero_engine.formulas.expand` makes a `Game` of it."""

__all__ = [
    "AnyGame",
    "Constraint",
    "Country",
    "EnergyGame",
    "Follower",
    "FollowerObjective",
    "FormulaConstraint",
    "FormulaDefinition",
    "FormulaFollower",
    "FormulaGame",
    "FormulaMarket",
    "FormulaPlayer",
    "FormulaVariable",
    "Game",
    "IntegerGame",
    "Interaction",
    "Leader",
    "Link",
    "Market",
    "NonlinearGame",
    "Objective",
    "OpponentProduct",
    "Player",
    "Producer",
    "Product",
    "Scenario",
    "SharedConstraint",
    "StackelbergGame",
    "Table",
    "Term",
    "Variable",
]
