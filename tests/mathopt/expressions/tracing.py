"""Graphs from Python functions. A function takes the variables and a module-like `m` with exp, log, min and max."""

from types import SimpleNamespace

import numpy as np

from zero_engine.mathopt.expressions.forms import Forms
from zero_engine.mathopt.expressions.graph import Builder
from zero_engine.mathopt.expressions.operations import Op
from zero_engine.mathopt.expressions.program import Program
from zero_engine.mathopt.expressions.restriction import restricted
from zero_engine.mathopt.polyhedron import Polyhedron

PLAIN = SimpleNamespace(exp=np.exp, log=np.log, min=np.minimum, max=np.maximum)


class Traced:
    __array_ufunc__ = None

    def __init__(self, builder, form):
        self.builder = builder
        self.form = form

    def of(self, other):
        return other.form if isinstance(other, Traced) else Forms.of_numbers([other])

    def node(self, op, *arguments, exponent=0.0):
        columns = self.builder.add(op, *map(self.of, arguments), exponent=exponent, tag=self.builder.width)
        return Traced(self.builder, Forms.of_columns(columns))

    def __add__(self, other):
        return Traced(self.builder, Forms.stacked([self.form, self.of(other)]).summed(np.zeros(2, dtype=int), 1))

    def __mul__(self, other):
        if isinstance(other, Traced):
            return self.node(Op.PRODUCT, self, other)
        return Traced(self.builder, self.form.scaled(np.array([float(other)])))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self):
        return self * -1

    def __sub__(self, other):
        return self + -other

    def __rsub__(self, other):
        return -self + other

    def __truediv__(self, other):
        return self.node(Op.QUOTIENT, self, other)

    def __rtruediv__(self, other):
        return self.node(Op.QUOTIENT, other, self)

    def __pow__(self, exponent):
        return self.node(Op.POWER, self, exponent=exponent)

    def __abs__(self):
        return self.node(Op.ABS, self)


def traced(size, *functions):
    builder = Builder(size)
    x = [Traced(builder, Forms.of_columns([k])) for k in range(size)]
    ops = {"exp": Op.EXP, "log": Op.LOG, "min": Op.MIN, "max": Op.MAX}
    m = SimpleNamespace(**{name: lambda *arguments, op=op: x[0].node(op, *arguments) for name, op in ops.items()})
    return builder.graph(Forms.stacked([function(x, m).form for function in functions]))


def program_of(objective, lower, upper, rows=(), integer=False):
    """The program in which each of the `rows` is at most 0."""
    size = len(lower)
    graph = traced(size, objective, *rows)
    graph = restricted(graph, np.arange(1 + len(rows)), np.arange(size), graph.values(np.ones(size)))
    return Program.over(Polyhedron.box(lower, upper), np.full(size, integer), graph, row_upper=0)
