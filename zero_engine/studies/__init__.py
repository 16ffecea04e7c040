"""Many solves at once: a sweep of numbers in a game, its scenarios, a goal seek, or a batch of files."""

from zero_engine.edits.naming import Cell
from zero_engine.studies.batches import batch
from zero_engine.studies.cells import cell_at, numeric_cells, parse_place
from zero_engine.studies.files import batch_files
from zero_engine.studies.inputs import with_inputs
from zero_engine.studies.measures import Measure, measures, parse_measure
from zero_engine.studies.scenarios import ScenarioResult, scenario_table, solve_scenarios
from zero_engine.studies.seeking import Seek, seek
from zero_engine.studies.summary import BatchRow, summary_csv
from zero_engine.studies.sweeps import SweepPoint, sweep, sweep_csv, sweep_rows

__all__ = [
    "BatchRow",
    "Cell",
    "Measure",
    "ScenarioResult",
    "Seek",
    "SweepPoint",
    "batch",
    "batch_files",
    "cell_at",
    "measures",
    "numeric_cells",
    "parse_measure",
    "parse_place",
    "scenario_table",
    "seek",
    "solve_scenarios",
    "summary_csv",
    "sweep",
    "sweep_csv",
    "sweep_rows",
    "with_inputs",
]
