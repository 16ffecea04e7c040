"""Settings for every test: Qt needs no display, and the small games with known answers are at hand."""

import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(scope="session")
def cases():
    """The folder of small games in the standard formats."""
    return Path(__file__).parent / "cases"
