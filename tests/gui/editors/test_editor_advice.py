"""Advice follows an error's code, and not its words."""

from typing import get_args

import pytest

from zero_engine import GameError, Variable, errors
from zero_gui.editors import advice
from zero_gui.editors.sheets.base import CellError


@pytest.mark.parametrize("code", get_args(errors.Code))
def test_every_code_has_its_advice(code):
    assert advice.with_advice("No.", GameError("anything").coded(code), "Otherwise.") not in ("No.", "No. Otherwise.")


def test_words_in_a_name_bring_no_advice():
    error = GameError("'is used twice' must not be empty")
    assert advice.with_advice("No.", error, "Otherwise.") == "No. Otherwise."


def test_a_reworded_error_keeps_its_code():
    def reword():
        try:
            Variable(name="x", lower=2, upper=1)
        except GameError:
            raise CellError("Refused.") from None

    with pytest.raises(CellError) as caught:
        reword()
    assert advice.with_advice("Refused.", caught.value) == "Refused. Change the other bound first."
