"""The view of a model's terms."""

from fractions import Fraction

from zero_engine import Objective
from zero_engine.games.terms import exact_value, monomials, term_lists

EVERY_FIELD = Objective(
    linear={"x": 0.1},
    products=[("x", "y", 0.2)],
    interactions=[("y", "B", "u", 1 / 3)],
    opponent_terms=[("B", "u", -0.3)],
    opponent_products=[("B", "u", "C", "v", 1e9)],
    constant=0.01,
)


def test_the_value_is_exact_in_the_numbers_that_were_typed():
    values = {("A", "x"): 3, ("A", "y"): 0.5, ("B", "u"): 2, ("C", "v"): 7}
    assert exact_value(EVERY_FIELD, "A", values) == 14 * 10**9 + Fraction(1, 3) + Fraction(1, 100)


def test_terms_read_alike_one_by_one_and_by_column():
    by_column = [
        (coefficient, tuple((players[row], names[row]) for players, names in each.factors))
        for each in term_lists(EVERY_FIELD, "A")
        for row, coefficient in enumerate(each.coefficients)
    ]
    assert list(monomials(EVERY_FIELD, "A")) == [*by_column, (0.01, ())]
