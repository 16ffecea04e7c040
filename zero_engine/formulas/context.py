"""What all formulas of a game may name, and the errors that they have."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.errors import Place
from zero_engine.formulas import places
from zero_engine.formulas.data import Data
from zero_engine.formulas.errors import Fault, FormulaError, NotPlain, TooLarge, Unavailable, indices_in_words
from zero_engine.formulas.frames import Frame
from zero_engine.formulas.keys import Ints
from zero_engine.formulas.polynomials import Polynomials
from zero_engine.formulas.variables import Families, Family, Role
from zero_engine.games import FormulaDefinition, FormulaGame, FormulaMarket, FormulaVariable
from zero_engine.runs.clock import Clock

Definition = Family[FormulaDefinition]

_TOO_DEEP = "too many definitions stand inside each other here: write some of them out"


class Abandoned(Exception):
    """A limit was passed, so nothing more is tried."""


class Context:
    """A game's data and declarations. `columns` numbers the `variables` and then the `prices`.

    With `only`, no formula is worked out that the one at this place does not need.
    """

    def __init__(self, game: FormulaGame, only: Place | None, clock: Clock) -> None:
        self.game = game
        self.only = only
        self.clock = clock
        self.data = Data(game)
        self.errors = list(self.data.errors)
        self.failed = {error.place for error in self.errors}
        self.has_followers = any(player.followers for player in game.players)
        self.whole = Frame(self.data.members, 1, {})
        self.roles: list[Role] = []
        self.columns = Families("variable", self.roles)
        self.defined = Families("definition", self.roles)
        self.variables: list[Family[FormulaVariable]] = []
        self.prices: list[Family[FormulaMarket]] = []
        self.definitions: list[Definition] = []
        self.constants: dict[Definition, Polynomials] = {}
        """The values of the definitions that were used as data."""
        self.variable_names = {variable.name for _, role in places.roles(game) for variable in role.variables}
        self.price_names = {market.name for market in game.markets}
        self.definition_names = {each.name for each in game.definitions}
        self.definition_names.update(each.name for player in game.players for each in player.definitions)
        self._shadowing = places.shadowing_names(game)
        self._trees: dict[Place, syntax.Node] = {}

    @cached_property
    def owners(self) -> Ints:
        """The member that names the player of each column. It must not be read before all are declared."""
        return self.columns.owners()

    def tree(self, place: Place) -> syntax.Node:
        """The formula at `place`. Raises `AlgebraError`."""
        if place not in self._trees:
            text = places.get_at(self.game, place)
            self._trees[place] = places.parse(text, place, self._shadowing, self.clock.check)
        return self._trees[place]

    def wants(self, part: Place) -> bool:
        """Whether the formulas of the part or field at this place are to be worked out."""
        return self.only is None or self.only[: len(part)] == part

    def error(self, cause: str, place: Place) -> FormulaError:
        """An error about a field as a whole."""
        return FormulaError(cause, place, places.title(self.game, place))

    def report(self, error: FormulaError) -> None:
        """Record an error, if it is the first at its place."""
        if error.place not in self.failed:
            self.failed.add(error.place)
            self.errors.append(error)

    def located(self, error: AlgebraError, place: Place, frame: Frame | None) -> FormulaError:
        """An error in the formula at `place`. The indices of `frame` are its own, and not a sum's."""
        where = places.title(self.game, place)
        indices = error.indices if isinstance(error, Fault) else ()
        inner = isinstance(error, Fault) and not error.names_members
        shown = tuple(each for each in indices if inner or frame is None or each[0] in frame.indices)
        if shown:
            where += f", for {indices_in_words(shown)}"
        return FormulaError(error.cause, place, where, error.position, indices)

    @contextmanager
    def reporting(self, place: Place, frame: Frame | None = None) -> Iterator[None]:
        """Record what goes wrong in the formula at `place`. Without followers, `NotPlain` is no error, and passes."""
        self.clock.check()
        try:
            yield
        except Unavailable:
            pass
        except RecursionError:
            self.report(self.error(_TOO_DEEP, place))
        except AlgebraError as error:
            if isinstance(error, NotPlain) and not self.has_followers:
                raise
            self.report(self.located(error, place, frame))
            if isinstance(error, TooLarge):
                raise Abandoned from None
