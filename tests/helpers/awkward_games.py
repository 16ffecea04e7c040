"""Seeded small games with numbers as people have them: cents, near ties, big M, penalties and other units."""

import random
from fractions import Fraction

import exact_referee

import zero_engine as zero

KINDS = ("cents", "ties", "big-m", "penalties", "magnitudes")


def awkward_game(seed, kind=None, *, units=None, quadratic=False, shared=False, continuous=None, shape=None):
    """A game that `exact_referee` can judge. `units` is a seed for other units of money, rows and quantities.

    The same `seed` gives the same game in any units. A game with a row that some strategy misses by so little that
    the row rule may forgive it has no one right answer, so the next one is drawn. `shape` is one of `SHAPES`.
    """
    kind = kind or KINDS[seed % len(KINDS)]
    for attempt in range(100):
        draft = SHAPES.get(shape, _Draft)(
            random.Random(f"{seed} {kind} {attempt}"), kind, quadratic, shared, continuous
        )
        if not any(exact_referee.has_borderline_row(draft.game(None, rows)) for rows in (1, Fraction(1, 10**6))):
            return draft.game(None if units is None else random.Random(f"units {units}"))
    raise AssertionError("no clear game was drawn")


class _Draft:
    def __init__(self, rng, kind, quadratic, shared, continuous):
        self.rng, self.kind = rng, kind
        self.size = 10 ** rng.randint(2, 9)
        count = rng.choice([2, 2, 3] if shared else [1, 2, 2, 2, 3])
        continuous = rng.random() < 0.3 and not shared if continuous is None else continuous
        self.variables = [self.draw_variables(count, continuous and rng.random() < 0.7) for _ in range(count)]
        self.inside = [{name: rng.randint(low, high) for name, (_, low, high) in own.items()} for own in self.variables]
        self.rows = [self.draw_rows(own, inside) for own, inside in zip(self.variables, self.inside, strict=True)]
        self.hidden = [{name for name in own if rng.random() < 0.25} for own in self.variables]
        self.senses = [rng.choice(["min", "max"]) for _ in range(count)]
        self.terms = [self.draw_terms(index, quadratic) for index in range(count)]
        self.shared = [self.draw_shared() for _ in range(rng.randint(1, 2) if shared else 0)]

    def draw_variables(self, players, continuous):
        rng, variables = self.rng, {}
        for index in range(rng.randint(1, 4 if players < 3 else 2)):
            binary = rng.random() < 0.65 or (self.kind == "big-m" and not index)
            low = 0 if binary else rng.choice([0, 0, 0, -1, 1])
            variables[f"x{index}"] = ("binary", 0, 1) if binary else ("integer", low, low + rng.randint(1, 3))
        if continuous:
            variables["y"] = ("continuous", 0, rng.randint(1, 9))
        return variables

    def weight(self):
        rng = self.rng
        if self.kind == "cents":
            return Fraction(rng.randint(self.size // 10, self.size), 100)
        if self.kind == "ties":
            return Fraction(rng.randint(1, 4) * self.size + rng.randint(0, 3))
        if self.kind == "magnitudes":
            return rng.randint(1, 9) * Fraction(10) ** rng.randint(-2, 6)
        return Fraction(rng.randint(1, 9))

    def draw_row(self, inside):
        """A row that holds at `inside`, often to the cent, or that only just fails there."""
        rng = self.rng
        terms = {name: self.weight() * rng.choice([1, 1, 1, -1]) for name in inside if rng.random() < 0.85}
        relation = rng.choice(["<=", "<=", "<=", ">=", "="])
        spare = rng.choice([0, 0, Fraction(1, 100), self.weight(), self.weight(), -Fraction(1, 100)])
        sign = {"<=": 1, ">=": -1, "=": 0}[relation]
        return terms, relation, sum(value * inside[name] for name, value in terms.items()) + sign * spare

    def draw_rows(self, variables, inside):
        rng = self.rng
        rows = [self.draw_row(inside) for _ in range(rng.choice([0, 1, 1, 2]))]
        for _ in range(rng.randint(1, 2) if self.kind == "big-m" and len(variables) > 1 else 0):
            terms = {name: Fraction(rng.choice([1, 1, 2, -1])) for name in variables if name != "x0"}
            big, limit = Fraction(10 ** rng.randint(4, 12)), Fraction(rng.randint(-1, 2))
            rows.append(
                (terms | {"x0": -big}, "<=", limit) if rng.random() < 0.6 else (terms | {"x0": big}, "<=", big + limit)
            )
        return [row for row in rows if row[0]]

    def payoff(self):
        rng, sign = self.rng, self.rng.choice([1, -1])
        if self.kind == "cents":
            return sign * Fraction(rng.randint(1, self.size), 100)
        if self.kind == "ties":
            return sign * (rng.randint(0, 2) * self.size + rng.choice([0, 1, Fraction(1, 100), Fraction(1, 10**6)]))
        if self.kind == "penalties" and rng.random() < 0.2:
            return sign * Fraction(10 ** rng.randint(5, 10))
        if self.kind == "penalties":
            return sign * Fraction(rng.randint(1, 200), 100)
        if self.kind == "magnitudes":
            return sign * rng.randint(1, 9) * Fraction(10) ** rng.randint(-2, 8)
        return sign * Fraction(rng.randint(1, 9))

    def draw_terms(self, index, quadratic):
        """Terms as (factors, coefficient), where a factor is (player, variable)."""
        rng = self.rng
        own = [(index, name) for name in self.variables[index]]
        others = [(k, name) for k, variables in enumerate(self.variables) if k != index for name in variables]
        factors = [(a,) for a in own] + [(a, b) for a in own for b in others if rng.random() < 0.55]
        factors += [(b,) for b in others if rng.random() < 0.15]
        if quadratic:
            factors += [(a, b) for a in own for b in own if a <= b and rng.random() < 0.5]
            factors += [(a, b) for a in others for b in others if a <= b and rng.random() < 0.1]
        return [(each, self.payoff()) for each in factors]

    def draw_shared(self):
        rng = self.rng
        inside = {(k, name): value for k, own in enumerate(self.inside) for name, value in own.items()}
        binds = [k for k in range(len(self.variables)) if rng.random() < 0.6] if rng.random() < 0.3 else []
        terms, relation, rhs = self.draw_row(inside)
        return terms, relation, rhs, binds

    def game(self, rng, row_unit=None):
        def unit(chance):
            return Fraction(10) ** rng.randint(-6, 6) if rng is not None and rng.random() < chance else Fraction(1)

        money = unit(0.7)
        steps = {
            (k, name): unit(0.6) if kind == "continuous" else 1
            for k, own in enumerate(self.variables)
            for name, (kind, _, _) in own.items()
        }
        players = []
        for k, own in enumerate(self.variables):
            variables, constraints = [], []
            for name, (kind, low, high) in own.items():
                low, high = float(low * steps[k, name]), float(high * steps[k, name])
                if name in self.hidden[k] and kind != "binary":
                    # The bound is a row, so that the box does not show how few the strategies are.
                    constraints.append(zero.Constraint(name=f"most {name}", terms={name: 1}, rhs=high))
                    high = float("inf")
                variables.append(zero.Variable(name=name, kind=kind, lower=low, upper=high))
            for number, (terms, relation, rhs) in enumerate(self.rows[k]):
                factor = row_unit or unit(0.5)
                scaled = {name: float(value * factor / steps[k, name]) for name, value in terms.items()}
                if max(map(abs, [*scaled.values(), rhs * factor])) >= 1e19:
                    factor, scaled = 1, {name: float(value / steps[k, name]) for name, value in terms.items()}
                constraints.append(
                    zero.Constraint(name=f"c{number}", terms=scaled, relation=relation, rhs=float(rhs * factor))
                )
            objective = self.objective(k, money, steps)
            players.append(zero.Player(name=f"P{k}", variables=variables, constraints=constraints, objective=objective))
        shared = []
        for number, (terms, relation, rhs, binds) in enumerate(self.shared):
            factor = row_unit or unit(0.5)
            scaled = [(f"P{k}", name, float(value * factor / steps[k, name])) for (k, name), value in terms.items()]
            fields = {"relation": relation, "rhs": float(rhs * factor), "binds": [f"P{k}" for k in binds]}
            shared += [zero.SharedConstraint(name=f"s{number}", terms=scaled, **fields)] if terms else []
        return zero.IntegerGame(players=players, shared=shared)

    def objective(self, index, money, steps):
        fields = {"linear": {}, "interactions": [], "opponent_terms": [], "products": [], "opponent_products": []}
        for factors, value in self.terms[index]:
            for factor in factors:
                value /= steps[factor]
            value, mine = float(value * money), [k == index for k, _ in factors]
            if abs(value) >= 1e19:
                return self.objective(index, money / 1000, steps)
            named = [part for k, name in factors for part in ([name] if k == index else [f"P{k}", name])]
            if mine == [True]:
                fields["linear"][named[0]] = value
            else:
                field = {(False,): "opponent_terms", (True, False): "interactions", (True, True): "products"}
                fields[field.get(tuple(mine), "opponent_products")].append((*named, value))
        return zero.Objective(sense=self.senses[index], **fields)


class _Pinned(_Draft):
    """Several rows meet at one value of each continuous variable."""

    def draw_rows(self, variables, inside):
        rng, rows = self.rng, []
        for _ in range(rng.choice([2, 2, 3] if "y" in variables else [0, 1])):
            terms = {
                name: self.weight() * rng.choice([1, 1, -1]) for name in inside if name == "y" or rng.random() < 0.85
            }
            if terms:
                rhs = sum(value * inside[name] for name, value in terms.items())
                rows.append((terms, rng.choice(["=", "=", "<=", ">="]), rhs))
        return rows


class _BreakEven(_Draft):
    """At one profile, each player's last variable earns nothing: its terms cancel in decimals, but not in floats."""

    def draw_variables(self, players, continuous):
        return super().draw_variables(3, continuous)

    def draw_terms(self, index, quadratic):
        last = (index, list(self.variables[index])[-1])
        terms = [term for term in super().draw_terms(index, quadratic) if term[0] not in ((last,), (last, last))]
        partners = [(value, *set(factors) - {last}) for factors, value in terms if last in factors]
        return [*terms, ((last,), -sum(value * self.inside[k][name] for value, (k, name) in partners))]


SHAPES = {"pinned": _Pinned, "break-even": _BreakEven}
