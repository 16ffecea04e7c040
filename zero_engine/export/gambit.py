"""A small game in Gambit's strategic-form file, ``.nfg``."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from decimal import Context, Decimal, Inexact
from fractions import Fraction

from zero_engine.analysis.exact_payoffs import exact_payoffs
from zero_engine.analysis.matrix import MAX_PROFILES, payoff_matrix
from zero_engine.errors import UnsupportedError
from zero_engine.formulas import expand
from zero_engine.games import AnyGame, IntegerGame, NonlinearGame

_MAX_STRATEGIES = 300
_DECIMAL_DIGITS = 60
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "—": "-", "×": "x", "’": "'", "ß": "ss"})


def _ascii(text: str) -> str:
    """Gambit takes only printable ASCII with single spaces inside, and misreads the backslashes that it writes."""
    text = re.sub("(?<=[A-Za-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", text))
    text = " ".join(unicodedata.normalize("NFC", text).translate(_LOOKALIKES).split())
    return re.sub(r"[^ -~]|\\|<(?=U\+)", lambda found: f"<U+{ord(found[0]):04X}>", text)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def _group(labels: Iterable[str]) -> str:
    seen: Counter[str] = Counter()
    distinct = []
    for label in map(_ascii, labels):
        seen[label] += 1
        distinct.append(label if seen[label] == 1 else f"{label} ({seen[label]})")
    return "{ " + " ".join(map(_quoted, distinct)) + " }"


def _number(numerator: int, denominator: int) -> str:
    """Gambit computes exactly with what it reads, so a payoff is an exact decimal, or else a fraction."""
    value = Fraction(numerator, denominator)
    if value.denominator == 1:
        return str(value)
    context = Context(prec=_DECIMAL_DIGITS)
    decimal = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    return str(value) if context.flags[Inexact] else format(decimal, "f")


def gambit_nfg(game: AnyGame | NonlinearGame) -> str:
    """The normal form. Gambit's players maximise, so a minimiser's payoffs are negated.

    Raises `UnsupportedError` unless the game is an integer game with few pure strategies and no shared constraint.
    """
    game = expand(game)
    if isinstance(game, NonlinearGame):
        raise UnsupportedError("A Gambit file cannot hold a nonlinear game. Save it in Zero's single-file format.")
    if isinstance(game, IntegerGame) and game.shared:
        raise UnsupportedError(
            f"A Gambit file cannot hold the shared constraint '{game.shared[0].name}': there, every combination of "
            "strategies is allowed. Save the game in Zero's single-file format, which keeps it."
        )
    matrix = payoff_matrix(game, _MAX_STRATEGIES)
    if matrix is None:
        raise UnsupportedError(
            "A Gambit file lists every outcome. That takes an integer programming game in which each player has "
            f"from 1 to {_MAX_STRATEGIES} pure strategies, with at most {MAX_PROFILES:,} outcomes in all."
        )
    players = matrix.game.players
    # The first player's strategy varies fastest.
    gains = []
    for player, (numerators, denominator) in zip(players, exact_payoffs(matrix.game, matrix.strategies), strict=True):
        sign = 1 if player.objective.sense == "max" else -1
        gains.append([_number(sign * numerator, denominator) for numerator in numerators.ravel(order="F")])
    lines = [f"NFG 1 R {_quoted(_ascii(game.name))} {_group(player.name for player in players)}", "", "{"]
    lines += [*map(_group, matrix.labels), "}", _quoted(_ascii(game.description)), "", "{"]
    lines += ['{ "" ' + ", ".join(outcome) + " }" for outcome in zip(*gains, strict=True)]
    lines += ["}", " ".join(str(number) for number in range(1, len(gains[0]) + 1)), ""]
    return "\n".join(lines)
