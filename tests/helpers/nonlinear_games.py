"""Small nonlinear games from formulas, the economics cases, and those cases in other units."""

import json
import re
from pathlib import Path

import zero_engine as zero

CASES = Path(__file__).parents[1] / "cases" / "economics"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def document(name):
    return json.loads((CASES / f"{name}.json").read_text())


def game_of(fields):
    return zero.FormulaGame(**{key: value for key, value in fields.items() if key not in ("format", "version")})


def case(name):
    return zero.load(CASES / f"{name}.json")


def small_game(*players, **fields):
    """Players A, B, ..., each as its variables, its objective and then its constraints."""
    described = [
        {
            "name": name,
            "variables": [{"name": each} if isinstance(each, str) else each for each in variables],
            "objective": objective,
            "constraints": [{"name": f"row{k + 1}", "formula": row} for k, row in enumerate(rows)],
        }
        for name, (variables, objective, *rows) in zip("ABCD", players, strict=False)
    ]
    return game_of({"players": described, **fields})


def in_units(name, quantity, money):
    """The case with each variable `quantity` times as large, and each payoff `money` times."""
    fields = document(name)
    names = "|".join({variable["name"] for player in fields["players"] for variable in player["variables"]})

    def scaled(formula):
        return re.sub(rf"(?<![\w.])((?:\w+\.)?(?:{names})\b(?:\[[^\]]*\])?)", rf"(\1 / {quantity})", formula)

    parts = [part for key in ("definitions", "markets", "shared") for part in fields.get(key, [])]
    for player in fields["players"]:
        sense, formula = player["objective"].split(" ", 1)
        player["objective"] = f"{sense} {money} * ({scaled(formula)})"
        parts += player.get("constraints", [])
        for variable in player["variables"]:
            variable.update({side: variable[side] * quantity for side in ("lower", "upper") if side in variable})
    for part in parts:
        part["formula"] = scaled(part["formula"])
    return game_of(fields)


def pure(*strategies):
    return [[zero.Play(probability=1, x=strategy)] for strategy in strategies]
