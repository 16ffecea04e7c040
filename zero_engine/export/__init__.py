"""Games and results as text for other programs. Users' names stay text in every format."""

from zero_engine.export.tables import csv_text

__all__ = ["csv_text"]
