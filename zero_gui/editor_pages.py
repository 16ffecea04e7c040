"""The two pages that can stand under the Model tab, and the choice between them."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from zero_engine import AnyGame, FormulaGame, IntegerGame
from zero_gui.document import Document, Lens, same_problem
from zero_gui.solving import Run
from zero_gui.widgets import Banner

if TYPE_CHECKING:
    from zero_gui.editors import ModelPage
    from zero_gui.formulas import FormulaPage, SliderStrip


def _has_formulas(game: AnyGame) -> bool:
    return isinstance(game, FormulaGame)


class EditorPages(QObject):
    """`current` is `formulas` while a formula game is open, and else `model`.

    Each is made with the first game that needs it, which keeps the launch short: `model_made`, `formulas_made` and
    `sliders_made` give the new widgets. `chosen` follows the opening of a game, and an edit that changes its kind.
    """

    chosen = Signal()
    model_made = Signal(object)
    formulas_made = Signal(object)
    sliders_made = Signal(object)

    def __init__(self, document: Document[AnyGame], banner: Banner, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._banner = banner
        self._passing_notice = ""
        self.has_formulas = False
        # Before the formula page hears of an edit, which may give it something new to say.
        document.changed.connect(self._drop_passing_notice)
        self._plain_document = Lens(document, lambda game: not _has_formulas(game), IntegerGame())
        self._formula_document = Lens(document, _has_formulas, FormulaGame())
        document.changed.connect(self._follow_edit)
        document.replaced.connect(self._choose)

    @property
    def current(self) -> ModelPage | FormulaPage:
        """The page for the open game."""
        return self.formulas if self.has_formulas else self.model

    @property
    def started(self) -> bool:
        """Whether either page has been made."""
        return "model" in vars(self) or "formulas" in vars(self)

    @cached_property
    def model(self) -> ModelPage:
        """The page of a game of single numbers."""
        from zero_gui.editors import ModelPage

        page = ModelPage(self._plain_document)
        page.pane.importer.reported.connect(self._banner.present)
        self._plain_document.replaced.emit()  # its parts have not heard of the game that is open already
        self.model_made.emit(page)
        return page

    @cached_property
    def formulas(self) -> FormulaPage:
        """The page of a formula game."""
        from zero_gui.formulas import FormulaPage

        page = FormulaPage(self._formula_document)
        page.reported.connect(self._tell_until_next_edit)
        page.sliders_added.connect(lambda names: self.sliders.include(names))
        page.converted.connect(lambda game: self._document.apply(game, "make an ordinary game"))
        self._formula_document.replaced.emit()
        self.formulas_made.emit(page)
        return page

    @cached_property
    def sliders(self) -> SliderStrip:
        """The sliders of a formula game."""
        from zero_gui.formulas import SliderStrip

        strip = SliderStrip(self._formula_document)
        strip.refused.connect(self._tell_until_next_edit)
        self.sliders_made.emit(strip)
        return strip

    def finish_editing(self) -> bool:
        """Store whatever is being typed, and say whether all of it was valid."""
        return not self.started or self.current.finish_editing()

    def offer_sliders(self, *, at_model: bool, at_results: bool) -> None:
        """Show the sliders where the game has numbers, and those or the result are in view."""
        if self.has_formulas and self._formula_document.game.numbers:
            self.sliders.setVisible(at_results or (at_model and self.formulas.shows_numbers))
        elif "sliders" in vars(self):
            self.sliders.hide()

    def mark_equilibria(self, run: Run | None) -> None:
        """Mark a run's equilibria on the payoff table, if the open game is one and the run is about it."""
        game = self._document.game
        if (
            run is not None
            and run.result is not None
            and isinstance(game, IntegerGame)
            and same_problem(run.game, game)
        ):
            self.model.show_result(game, run.result)

    def _choose(self) -> None:
        self.has_formulas = _has_formulas(self._document.game)
        self.chosen.emit()

    def _follow_edit(self) -> None:
        if _has_formulas(self._document.game) != self.has_formulas:
            self._choose()

    def _tell_until_next_edit(self, text: str) -> None:
        self._passing_notice = text
        self._banner.present(text)

    def _drop_passing_notice(self) -> None:
        if self._banner.label.text() == self._passing_notice:
            self._banner.hide()
