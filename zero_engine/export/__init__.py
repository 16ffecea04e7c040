"""Games and results as text for other programs. Users' names stay text in every format."""

from zero_engine.export.drawings import trade_svg
from zero_engine.export.gambit import gambit_nfg
from zero_engine.export.latex import model_latex
from zero_engine.export.long_table import result_csv
from zero_engine.export.report import html_report
from zero_engine.export.sheets import result_sheets
from zero_engine.export.tables import csv_text
from zero_engine.export.typesetting import Typesetter
from zero_engine.formats.atomic import write_atomically

__all__ = [
    "Typesetter",
    "csv_text",
    "gambit_nfg",
    "html_report",
    "model_latex",
    "result_csv",
    "result_sheets",
    "trade_svg",
    "write_atomically",
]
