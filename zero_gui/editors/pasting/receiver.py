"""The way of a block from the clipboard into a sheet."""

from __future__ import annotations

import re
from collections.abc import Sequence

from zero_engine import GameError, IntegerGame, PayoffTable
from zero_engine.spreadsheets import payoff_cells
from zero_gui.editors.pasting.base import Ask, Pasted, in_place, is_word
from zero_gui.editors.pasting.names import by_name
from zero_gui.editors.pasting.numbers import with_plain_numbers
from zero_gui.editors.pasting.payoffs import into_table
from zero_gui.editors.pasting.terms import into_coefficients
from zero_gui.editors.sheets import transfer
from zero_gui.editors.sheets.base import Block, CellError, NoRoom, Position, Sheet
from zero_gui.editors.sheets.cells import is_number
from zero_gui.editors.sheets.constraints import InequalitySheet
from zero_gui.editors.sheets.payoffs import PayoffSheet
from zero_gui.editors.sheets.term_lists import TermList

_DECIMAL_OR_PAIR = re.compile(r"[-−+]?[0-9]+,[0-9]+")
_TRANSPOSE = "Paste transposed"


class Receiver:
    """Pastes for one view, and remembers that its user writes decimal commas."""

    def __init__(self, ask: Ask) -> None:
        self._ask = ask
        self._decimal_commas = False

    def forget(self) -> None:
        """Begin afresh, for another game."""
        self._decimal_commas = False

    def receive(self, sheet: Sheet, corner: Position, block: Block, selection: Sequence[Position] = ()) -> Pasted:
        """Paste at `corner`. A single value fills the `selection`."""
        plain, note = with_plain_numbers(sheet, corner, block, self._ask)
        notes = [note]
        if isinstance(sheet, PayoffSheet):
            plain = payoff_cells(plain, notice=notes.append)
        pasted = self._receive(sheet, corner, plain, selection)
        return pasted._replace(note=" ".join(filter(None, [pasted.note, *notes])))

    def _receive(self, sheet: Sheet, corner: Position, block: Block, selection: Sequence[Position]) -> Pasted:
        if isinstance(sheet, PayoffSheet):
            return _filled(sheet, block, selection) or into_table(sheet, *corner, block, self._ask)
        texts = [text.strip() for line in block for text in line]
        numeric = any(column.cell.numeric for column in sheet.columns[corner[1] : corner[1] + len(block[0])])
        commas = [text for text in texts if numeric and _DECIMAL_OR_PAIR.fullmatch(text) and is_number(text)]
        # A table of pairs has a pair in every cell, so one plain number shows the commas to be decimal.
        doubtful = bool(commas) and sum(map(is_number, texts)) == len(commas)
        table = _as_table(block) if isinstance(sheet.game, IntegerGame) else None
        if table is not None and self._prefers_table(commas):
            game = table.to_game(sheet.game.name, sheet.game.description).replace(scenarios=sheet.game.scenarios)
            return Pasted(game, (1, 1), (len(table.first), len(table.first[0])), whole_table=True)
        if table is None and doubtful and not self._decimal_commas:
            way = "For pairs, cancel and start with File → New → Payoff table."
            self._ask(f"{_doubt(commas[0])} This table takes one number in each cell. {way}", ["Paste as decimals"])
            self._decimal_commas = True
        pasted = _filled(sheet, block, selection) or self._placed(sheet, *corner, block)
        note = f"Commas were read as decimal commas: {commas[0]} is {commas[0].replace(',', '.')}." if commas else ""
        return pasted._replace(note=f"{pasted.note} {note}".strip())

    def _prefers_table(self, commas: Sequence[str]) -> bool:
        opening = _doubt(commas[0]) if commas else "These cells hold pairs of payoffs."
        text = f"{opening} A payoff table takes the place of this game's players. Undo brings them back."
        return self._ask(text, ["Make a payoff table", *(["Paste as decimals"] if commas else [])]) == 0

    def _placed(self, sheet: Sheet, top: int, left: int, block: Block) -> Pasted:
        if sheet.by_name and (pasted := by_name(sheet, top, left, block, self._ask)):
            return pasted
        block = transfer.without_headings(sheet, left, block)
        if isinstance(sheet, TermList) and left == len(sheet.columns) - 1 and max(map(len, block)) == 1:
            return into_coefficients(sheet, top, [line[0] for line in block], self._ask)
        if isinstance(sheet, InequalitySheet) and (pasted := self._across(sheet, top, left, block)):
            return pasted
        try:
            return in_place(sheet, top, left, block)
        except NoRoom as error:
            return self._turned(sheet, top, left, block, error)

    def _across(self, sheet: InequalitySheet, top: int, left: int, block: Block) -> Pasted | None:
        """Offer to lay columns of coefficients along their constraints, in place of adding a row for each number."""
        turned = transfer.transposed(block)
        named = all(is_word(line[0]) for line in turned)
        numbers = [line[named:] for line in turned]
        if left >= max(sheet.relation_column, 2) or (named and left > 1):
            return None
        count, start = len(numbers[0]), max(left, 1)
        added = top + len(block) - sheet.row_count
        one_each = count == sheet.relation_column - start
        if count <= len(numbers) or (added <= 0 and left > 0) or not (one_each or len(numbers) == 1):
            return None
        if not all(is_number(text) for line in numbers for text in line if text):
            return None
        effect = f"add {added:,} constraint{'s' * (added > 1)}" if added > 0 else "rename constraints"
        text = f"Pasted as they stand, these cells {effect}. Transposed, each column becomes one constraint's row."
        if self._ask(text, [_TRANSPOSE, "Paste as they stand"]):
            return None
        return in_place(sheet, top, 0 if named else start, turned)

    def _turned(self, sheet: Sheet, top: int, left: int, block: Block, error: NoRoom) -> Pasted:
        try:
            pasted = in_place(sheet, top, left, transfer.transposed(block))
        except CellError:
            raise CellError(f"{error} Paste nearer the top left, or copy fewer cells.") from None
        if max(map(len, block)) <= len(sheet.columns):
            raise CellError(f"{error} Paste nearer the top left, or use Edit → {_TRANSPOSE}.")
        self._ask(f"{error} Transposed, they fit.", [_TRANSPOSE])
        return pasted


def _doubt(text: str) -> str:
    return f"'{text}' could be the number {text.replace(',', '.')}, or a pair of payoffs."


def _as_table(block: Block) -> PayoffTable | None:
    """The payoff table that the block is, if it has at least two rows and two columns of pairs."""
    last = block[-1][-1]
    if "," not in last and ";" not in last:
        return None
    try:
        table = PayoffTable.from_cells(block)
        table.to_game()
    except GameError:
        return None
    return table if min(len(table.first), len(table.first[0])) > 1 else None


def _filled(sheet: Sheet, block: Block, selection: Sequence[Position]) -> Pasted | None:
    if len(block) > 1 or len(block[0]) > 1 or len(selection) < 2:
        return None
    return Pasted(sheet.write(dict.fromkeys(selection, block[0][0])), min(selection), max(selection))
