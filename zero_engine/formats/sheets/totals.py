"""Telling the totals, subtotals and averages of a table from its members, by their arithmetic.

A line is a row, or a column of a grid. Its name never suffices, since a firm may be called Total. Nor does a single
equality, since 20 is the mean of 10 and 30. A line is a summary if it has both the name and the numbers of one, or
numbers that fit too well to be chance.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from zero_engine.formats.sheets.figures import looks_numeric
from zero_engine.tolerances.files import DISPLAYED_STATISTIC, DISPLAYED_TOTAL, EXACT_TOTAL, TOTAL_ODDS

Floats = NDArray[np.float64]
Names = tuple[str, ...]
_Claim = tuple[int, str, list[int]]
"""That a line is this statistic of those lines."""

_WORDS = {
    "sum": r"(?:sub|sous|grand)?tota+l(?:s|e|es|i|t|en)?|subtotaal|sums"
    r"|(?:zwischen|gesamt|teil|del)?(?:summ?[aey]?|ergebnis)"
    r"|gesamt|insgesamt|som|somm[ae]|soma|all|overall|together|combined|ensemble|i ?alt|sammanlagt|yhteensä|kokku|kopā"
    r"|viso|samtals|razem|ogółem|łącznie|celkem|součet|spolu|összesen|összeg|ukupno|skupaj|toplam|jumlah|tổng|σύνολο|σ|∑"
    r"|итого?|всего|сумма|разом|всього|усього|общо|укупно|(?:ال)?مجموع|الإجمالي|جمع|סה.כ|कुल|योग|รวม"
    r"|[合小总總]?[計计]|[总總]和|[합소총]계",
    "mean": r"averages?|avg|mean|ø|⌀|durchschnitt|mittel(?:wert)?|moyenne|m[eé]di[aeo]|promedio|gemiddelde?"
    r"|medel(?:värde)?|genomsnitt|gennemsnit|gjennomsnitt|snitt|keskiarvo|średnia|průměr|priemer|átlag|prosjek|ortalama|rata-rata"
    r"|μέσος|среднее|середнє|(?:ال)?متوسط|ממוצע|औसत|平均[值値]?|평균",
    "median": r"m[eé]dian[ae]?",
    "min": r"m[ií]n(?:imum|imo)?|lowest",
    "max": r"m[aá]x(?:imum|imo)?|highest",
    "count": r"count|anzahl",
    "deviation": r"sd|std|stdev|deviation",
}
_NAMED = re.compile("|".join(rf"(?<!\w)(?P<{kind}>{words})(?!\w)" for kind, words in _WORDS.items()), re.IGNORECASE)
_STATISTICS: dict[str, Callable[[Floats], float]] = {
    "sum": np.sum,
    "mean": np.mean,
    "median": np.median,
    "min": np.min,
    "max": np.max,
    "count": len,
    "deviation": lambda parts: float(np.std(parts, ddof=min(1, len(parts) - 1))),
}
_MOST_DECIMALS = 6
_TYPICAL_IS_LIKELY = 10


class Summaries(NamedTuple):
    """The lines that are summaries of others, and those that only look like one and count as members."""

    sure: list[int]
    doubtful: list[int]


def find_summaries(
    names: Sequence[Names],
    values: Sequence[Sequence[float | None]],
    members: Sequence[Collection[str]] = (),
    *,
    only_named: bool = False,
) -> Summaries:
    """`names` has each line's member for each key, and `values` its numbers.

    The `members` that a key is known to have are never left out.
    """
    if len(names) < 2 or not values[0]:
        return Summaries([], [])
    lines = _Lines(names, np.array(values, dtype=float), members or [()] * len(names[0]))
    with np.errstate(all="ignore"):
        named = lines.named_summaries()
        rest = sorted(set(range(len(names))).difference(named.sure))
        unnamed = Summaries([], []) if only_named else lines.unnamed_summaries(rest)
    sure = {*named.sure, *unnamed.sure}
    return Summaries(sorted(sure), sorted({*named.doubtful, *unnamed.doubtful} - sure))


def _kind(name: str) -> str:
    """The statistic that a name announces. A line without a name may be any."""
    kinds = [str(found.lastgroup) for found in _NAMED.finditer(name)]
    return next((kind for kind in kinds if kind != "sum"), "sum") if kinds else "" if name else "any"


def _step(numbers: Floats) -> float:
    """The last decimal place that the numbers use."""
    places = (place for place in range(_MOST_DECIMALS) if np.allclose(numbers, numbers.round(place), EXACT_TOTAL, 0))
    return 10.0 ** -next(places, _MOST_DECIMALS)


def _first_match(rows: Floats, wanted: Floats, start: int) -> int | None:
    """The first row from `start` on that equals `wanted`. The search widens, since a match is mostly near."""
    size = 16
    while start < len(rows):
        found = np.flatnonzero(np.isclose(rows[start : start + size], wanted, EXACT_TOTAL, EXACT_TOTAL).all(axis=1))
        if len(found):
            return start + int(found[0])
        start += size
        size *= 2
    return None


def _shape(name: str) -> str:
    """What the names of a series share: A, B and C, or Plant 1 and Plant 2."""
    return "#" if looks_numeric(name) else re.sub(r"\d+|\b[A-Za-z]\b", "#", name)


class _Parts:
    """Some lines, of which another may be a summary."""

    def __init__(self, values: Floats) -> None:
        self.count = len(values)
        self.columns = [column[np.isfinite(column)] for column in values.T]
        self._statistics: dict[str, Floats] = {}

    @cached_property
    def steps(self) -> Floats:
        return np.array([_step(column) for column in self.columns])

    def statistic(self, kind: str) -> Floats:
        if kind not in self._statistics:
            self._statistics[kind] = np.array([_STATISTICS[kind](each) if len(each) else 0 for each in self.columns])
        return self._statistics[kind]

    def equal(self, kind: str, line: Floats) -> NDArray[np.bool_]:
        """The columns in which the line is that statistic, up to the rounding of displayed numbers."""
        rounding = self.steps * (self.count + 1) / 2 if kind == "sum" else self.steps / 2
        most = DISPLAYED_TOTAL if kind == "sum" else DISPLAYED_STATISTIC
        allowed = np.minimum(rounding, most * abs(line)) + EXACT_TOTAL * abs(line)
        return np.asarray(abs(self.statistic(kind) - line) <= allowed)

    def are_summed_up_by(self, kind: str, line: Floats) -> bool:
        """Under prices, a row of totals often has a plain or weighted mean, which lies among the parts."""
        if kind == "any":
            return self.are_summed_up_by("sum", line) or self.are_summed_up_by("mean", line)
        given = np.isfinite(line)
        equal = self.equal(kind, line)[given]
        among = ((self.statistic("min") < line) & (line < self.statistic("max")) | self.equal("mean", line))[given]
        telling = equal & (line[given] != 0) if line[given].any() else equal
        return bool(telling.any() and ((equal | among).all() or 2 * telling.sum() > len(equal)))

    def odds(self, kind: str, line: Floats) -> float:
        """Roughly, the odds against a line being that statistic in every column by chance. 0 if it is not.

        A column counts for the number of values, as round as its own, that the line could have had there. Columns in
        proportion count once.
        """
        given = np.isfinite(line)
        exact = np.isclose(self.statistic(kind), line, EXACT_TOTAL, 0) if kind == "sum" else self.equal(kind, line)
        if not given.any() or not exact[given].all():
            return 0.0
        choices = {}
        for index in np.flatnonzero(given):
            numbers = np.append(self.columns[index], line[index])
            if np.count_nonzero(numbers) > 2 and np.ptp(numbers):
                whole = [round(number) for number in (numbers / _step(numbers)).tolist()]
                grain = math.gcd(*whole) or 1
                span = max(map(abs, whole)) if kind == "sum" else (max(whole) - min(whole)) / self.count
                # Scenarios often lie evenly around a base case.
                is_by_design = kind == "mean" and sorted(whole) == sorted(2 * whole[-1] - number for number in whole)
                choices[tuple(number // grain for number in whole)] = 1.0 if is_by_design else max(span / grain, 1.0)
        if not choices:
            return 0.0
        odds = math.prod(choices.values())
        if kind == "mean":  # near which an ordinary line lies anyway
            return max(odds / _TYPICAL_IS_LIKELY, 1.0)
        if len(choices) > 1:
            return odds * (self.count - 1)
        # One column tells little: a leader may hold half of a market, and a bundle cost as much as its two goods.
        return min(odds, TOTAL_ODDS**0.5) if self.count == 2 else odds


class _Lines:
    def __init__(self, names: Sequence[Names], values: Floats, members: Sequence[Collection[str]]) -> None:
        self.names = names
        self.values = values
        self.members = members

    def named_summaries(self) -> Summaries:
        """All the lines that share a name, such as each firm's Total, stand or fall together."""
        kinds = {name: _kind(name) for name in {name for names in self.names for name in names}}
        suspects: dict[tuple[int, str], list[int]] = {}
        for line, names in enumerate(self.names):
            for key, name in enumerate(names):
                if kinds[name]:
                    suspects.setdefault((key, name), []).append(line)
        found: dict[tuple[int, str], list[int]] = {}
        known = {(key, name) for key, name in suspects if name in self.members[key]}
        open_names = [suspect for suspect in suspects if suspect not in known]
        # At first no suspect is a part. Then one may be, as a firm called Total is of the sum of all firms.
        for cleared in [None, *open_names[: len(_WORDS)]]:
            aside = {line for suspect in open_names if suspect != cleared for line in suspects[suspect]}
            if cleared in found or not aside:
                continue
            scopes = _Scopes(self, aside)
            for key, name in open_names:
                lines = suspects[key, name]
                if (key, name) not in (cleared, *found) and all(scopes.fit(kinds[name], line, key) for line in lines):
                    found[key, name] = lines
        if len(found) == 1 and kinds[next(iter(found))[1]] not in ("sum", "mean", "any"):
            found = {}  # Max may well have the most
        sure = {line for lines in found.values() for line in lines}
        return Summaries(sorted(sure), [lines[0] for (_, name), lines in suspects.items() if name])

    def unnamed_summaries(self, lines: list[int]) -> Summaries:
        """Totals under any name: at either end of the table, or of each group in it."""
        summaries, odds = max(self._readings(lines), key=lambda reading: reading[1], default=([], 0.0))
        if odds < TOTAL_ODDS:
            return Summaries([], summaries[:1])
        further = self.unnamed_summaries(sorted(set(lines).difference(summaries)))
        return Summaries(summaries + further.sure, further.doubtful)

    def _readings(self, lines: list[int]) -> Iterator[tuple[list[int], float]]:
        """Each choice of lines that could be the summaries, with its odds."""
        if len(lines) < 3:
            return
        for order in (lines, lines[::-1]):
            *others, last = order
            readings = [[(last, "sum", others)], [(last, "mean", others)], self._subtotals(order)]
            groups = [list(group) for _, group in groupby(order, key=lambda line: self.names[line][:-1])]
            if len(groups) > 1 and len({self.names[group[-1]][-1] for group in groups}) == 1:
                readings += [[(group[-1], kind, group[:-1]) for group in groups] for kind in ("sum", "mean")]
            if len(others) > 2:
                for kinds in (("sum", "mean"), ("mean", "sum")):
                    readings.append([(others[-1], kinds[0], others[:-1]), (last, kinds[1], others[:-1])])
            for inner, outer in ((others, last), (order[1:], order[0])):
                if subtotals := self._subtotals(inner):
                    readings.append([*subtotals, (outer, "sum", [line for line, _, _ in subtotals])])
            # A line beyond a known summary is hardly a member.
            weight = TOTAL_ODDS if abs(last - others[-1]) > 1 else 1.0
            for reading in filter(None, readings):
                if odds := self._odds(reading):
                    yield [line for line, _, _ in reading], odds * weight

    def _odds(self, reading: list[_Claim]) -> float:
        odds = []
        for line, kind, parts in reading:
            odds.append(_Parts(self.values[parts]).odds(kind, self.values[line]))
            if not odds[-1] or not self._stands_out(line, parts):
                return 0.0
        has_both = len({kind for _, kind, _ in reading}) > 1
        return max(odds) * max(odds) if has_both else math.prod(odds)

    def _subtotals(self, order: list[int]) -> list[_Claim]:
        """The lines as several groups that each end in their sum, or nothing if they do not fall apart so."""
        numbers = np.nan_to_num(self.values[order])
        before = np.cumsum(numbers, axis=0) - numbers
        # The group that ends at a line began where the running sum was less by that line.
        starts = before - numbers
        groups = []
        start = 0
        while start < len(order):
            end = _first_match(starts, before[start], start + 2)
            if end is None:
                return []
            groups.append((order[end], "sum", order[start:end]))
            start = end + 1
        return groups if len(groups) > 1 else []

    def _stands_out(self, line: int, parts: list[int]) -> bool:
        """Whether a line has a name that is neither a known member nor one more of its parts' series."""
        for key, name in enumerate(self.names[line]):
            others = {self.names[part][key] for part in parts}
            if name not in self.members[key] and name not in others and _shape(name) not in map(_shape, others):
                return True
        return False


class _Scopes:
    """The sets of lines that a summary may be about. Those `aside` are in none."""

    def __init__(self, lines: _Lines, aside: Collection[int]) -> None:
        self.names = lines.names
        self.values = lines.values
        self.ordinary = [line for line in range(len(self.names)) if line not in aside]
        self.whole = _Parts(self.values[self.ordinary])
        runs = [list(run) for _, run in groupby(range(len(self.names)), key=aside.__contains__)]
        self.neighbours = {
            line: runs[max(index - 1, 0) : index] + runs[index + 1 : index + 2]
            for index, run in enumerate(runs)
            if run[0] in aside
            for line in run
        }
        self._groups: dict[tuple[int, ...], dict[Names, list[int]]] = {}

    def fit(self, kind: str, line: int, key: int) -> bool:
        """Whether the line sums up the whole table, the lines just above or below it, or those with its other keys."""
        numbers = self.values[line]
        # With one key and one number, a copy of the next line is no evidence.
        least = 1 if len(self.names[line]) > 1 or np.isfinite(numbers).sum() > 1 or len(self.names) > 3 else 2
        if self.whole.count >= least and self.whole.are_summed_up_by(kind, numbers):
            return True
        has_groups = len(self.names[line]) > 1 or len(self.neighbours) > 1
        scopes = [*self.neighbours[line], *self._alike(line, key)] if has_groups else []
        return any(
            len(scope) >= least and _Parts(self.values[scope]).are_summed_up_by(kind, numbers) for scope in scopes
        )

    def _alike(self, line: int, key: int) -> Iterator[list[int]]:
        """The lines that share its other members, or the member in a name such as ``North total``."""
        names = [_NAMED.sub("", name).strip(" :-()") if at == key else name for at, name in enumerate(self.names[line])]
        keys = tuple(at for at, name in enumerate(names) if not _kind(name))
        if keys not in self._groups:
            self._groups[keys] = {}
            for other in self.ordinary:
                self._groups[keys].setdefault(tuple(self.names[other][at] for at in keys), []).append(other)
        if keys:
            yield self._groups[keys].get(tuple(names[at] for at in keys), [])
