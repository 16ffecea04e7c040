"""Tables as people keep them: read from CSV files, workbooks and pasted text, and written as workbooks."""

from zero_engine.formats.sheets.blocks import split_blocks
from zero_engine.formats.sheets.columns import DecimalGuess, DecimalMarkError
from zero_engine.formats.sheets.data_files import with_data
from zero_engine.formats.sheets.data_tables import to_table
from zero_engine.formats.sheets.figures import looks_numeric
from zero_engine.formats.sheets.layouts import identifier, matching
from zero_engine.formats.sheets.payoffs import payoff_cells
from zero_engine.formats.sheets.plain import plain_numbers
from zero_engine.formats.sheets.reading import SHEET_SUFFIXES, read_sheets, sheet_from_text
from zero_engine.formats.sheets.sheet import Sheet
from zero_engine.formats.sheets.writing import write_workbook

__all__ = [
    "SHEET_SUFFIXES",
    "DecimalGuess",
    "DecimalMarkError",
    "Sheet",
    "identifier",
    "looks_numeric",
    "matching",
    "payoff_cells",
    "plain_numbers",
    "read_sheets",
    "sheet_from_text",
    "split_blocks",
    "to_table",
    "with_data",
    "write_workbook",
]
