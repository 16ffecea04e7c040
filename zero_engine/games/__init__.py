"""What a user describes: named, immutable models of the three kinds of game."""

from zero_engine.games.energy import Country, EnergyGame, Link, Producer
from zero_engine.games.integer import IntegerGame, Player
from zero_engine.games.parts import Constraint, Interaction, Objective, Term, Variable
from zero_engine.games.stackelberg import Follower, FollowerObjective, Leader, Market, Product, StackelbergGame

Game = IntegerGame | StackelbergGame | EnergyGame

__all__ = [
    "Constraint",
    "Country",
    "EnergyGame",
    "Follower",
    "FollowerObjective",
    "Game",
    "IntegerGame",
    "Interaction",
    "Leader",
    "Link",
    "Market",
    "Objective",
    "Player",
    "Producer",
    "Product",
    "StackelbergGame",
    "Term",
    "Variable",
]
