"""What a name in a formula stands for, and what to say if it stands for nothing, or for two things."""

from __future__ import annotations

import numpy as np

from zero_engine.algebra import AlgebraError, syntax
from zero_engine.algebra.tokens import in_quotes, quote
from zero_engine.formulas.context import Context
from zero_engine.formulas.data import Column
from zero_engine.formulas.errors import Fault, code, listed, way_forward
from zero_engine.formulas.frames import Frame, Index
from zero_engine.formulas.keys import NOWHERE, Floats, Ints, Keys
from zero_engine.formulas.subscripts import Subscripts
from zero_engine.formulas.variables import Role


def require_one_meaning(
    node: syntax.Name, index: Index | None, column: Column | None, role: Role | None, context: Context
) -> None:
    """Refuse a name that fits two things."""
    name = node.name.text
    is_plain = node.owner is None
    meanings = {
        "an index": index,
        "a named number": node.alone and name in context.data.numbers,
        "a column": column,
        "a price" if name in context.price_names else "a variable": is_plain and context.columns.is_own(node, role),
        "a definition": is_plain and context.defined.is_own(node, role),
    }
    if len(clash := [meaning for meaning, applies in meanings.items() if applies]) > 1:
        raise AlgebraError(f"{code(name)} is both {listed(clash)}: rename one of them", node.start)


def payoff_owners(node: syntax.Payoff, frame: Frame, asking: Role | None, context: Context) -> dict[Role, Ints]:
    """For each role that the node means, its row in each row of the frame, or `NOWHERE`.

    In a leader's definition, the name of one of its own followers means that follower.
    """
    who = context.columns.who(node.owner, frame, "")
    owners = {}
    matches = np.zeros(frame.size, dtype=np.int64)
    for role in context.columns.group(node.group) if node.group else context.roles:
        columns, wanted = [role.ids], [role.named(who)]
        if role.leader and asking and asking.place:
            columns.append(role.leader.ids[role.parents])
            wanted.append(frame.player if frame.player is not None else who)
        keys = Keys(columns, role.frame.size)
        rows = keys.find(wanted, frame.size)
        if (rows != NOWHERE).any():
            owners[role] = rows
            matches += np.where(rows == NOWHERE, 0, np.bincount(keys.groups)[keys.groups[rows]])
    frame.refuse(matches == 0, "this names no player or follower: range over the players' set", node.start)
    advice = "name the group, as in payoff(Firm[f]), or make this a definition of the follower's leader"
    frame.refuse(matches > 1, f"several players or followers have this name: {advice}", node.start)
    return owners


def index_as_number(node: syntax.Name, index: Index, frame: Frame) -> Floats:
    """The number that the index stands for in each row."""
    values = frame.members.numbers(index.ids)
    if np.isnan(values).any():
        row = int(np.isnan(values).argmax())
        cause = f"{code(node.name.text)} stands for {frame.members.labels[index.ids[row]]}, which is not a number"
        advice = f"use it in brackets, as in cost[{node.name.text}], or compare it with a member in quotes"
        raise Fault(f"{cause}: {advice}", node.start, frame.at(row), names_members=True)
    return values


def unknown(node: syntax.Name, frame: Frame, context: Context, subscripts: Subscripts) -> AlgebraError:
    """The error for a name that stands for nothing as it is written."""
    name, data = node.name.text, context.data
    if name in data.columns and node.owner is not None and node.owner.text in frame.indices:
        written = f"{quote(name, indexed=True)}[{node.owner.text}]"
        return AlgebraError(f"{code(name)} is data, not a variable: write {written}", node.start)
    if name in data.columns and node.owner is not None and node.group is None:
        tables = [column.table.name for column in data.columns[name]]
        if node.owner.text not in tables:
            advice = f"it is in {listed([code(table) for table in tables])}"
            return AlgebraError(f"no table {code(node.owner.text)} has a column {code(name)}: {advice}", node.start)
    if name in data.columns:
        return subscripts.wrong_count(node)
    if name in data.numbers or name in frame.indices:
        cause = f"{code(name)} is {'one number for all' if name in data.numbers else 'an index'}: write it alone"
    elif name in data.sets or name in data.tables:
        cause = f"{code(name)} is a set: run over it, as in sum(k in {quote(name, indexed=True)}: ...)"
    elif name in context.definition_names:
        cause = f"the definition {code(name)} comes too late for this 'for': move it up, among the game's definitions"
    elif name.lower() == "sum":
        cause = "a sum is written with parentheses, as in sum(j in item: x[j])"
    elif node.alone and node.name.kind == "name" and name in data.texts:
        cause = f"{code(name)} is a member: write {in_quotes(name)} in quotes, in brackets or in a condition"
    else:
        known = [*data.numbers, *data.columns, *context.columns.by_name, *context.definition_names, *frame.indices]
        spaced = [each for each in known if each != name and name in each.split()]
        advice = way_forward(name, known, "add it as a number, a column, a variable or a definition")
        advice = f"; write {in_quotes(spaced[0])} in quotes" if spaced else advice
        cause = f"nothing is called {code(name)}{advice}"
    return AlgebraError(cause, node.name.position)
