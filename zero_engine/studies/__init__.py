"""Many solves at once: a sweep of one number in a game, or a batch of files."""

from zero_engine.studies.batches import batch
from zero_engine.studies.cells import Cell, cell_at, numeric_cells, parse_place
from zero_engine.studies.files import batch_files
from zero_engine.studies.summary import BatchRow, summary_csv
from zero_engine.studies.sweeps import SweepPoint, sweep, sweep_csv

__all__ = [
    "BatchRow",
    "Cell",
    "SweepPoint",
    "batch",
    "batch_files",
    "cell_at",
    "numeric_cells",
    "parse_place",
    "summary_csv",
    "sweep",
    "sweep_csv",
]
