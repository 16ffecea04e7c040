"""Games among firms that pay fixed costs: for opening a site, or for starting a plant."""

import math
import random
from typing import Annotated

from zero_engine.games import FormulaGame, FormulaPlayer
from zero_engine.templates.base import Seed, formula_template, require_room, share, size
from zero_engine.templates.parts import constraint, numbered, table, variable
from zero_engine.templates.plain_form import PlainForm

_MARGIN = 10
"""The profit on a unit that is sold next to a facility, with no rival."""
_POWER_SLOPE = 2
"""How far the price of power falls for each block that is sold."""
_IDLING_COST = 3
"""What a plant pays for each period in which it is on."""


def _rounded_losses(game: FormulaGame) -> FormulaGame:
    """The facility location game with what a rival takes in each zone rounded to six decimals."""
    rivalry = game.numbers["rivalry"]
    losses = [(zone, round(rivalry * _MARGIN * float(demand or 0), 6)) for zone, demand in game.tables[1].rows]
    exact = "margin * demand[j] * serve[j] * (1 - rivalry"
    objective = game.players[0].objective.replace(exact, "serve[j] * (margin * demand[j] - loss[j]")
    tables = (*game.tables, table("Losses", "zone", "loss", losses))
    return game.replace(tables=tables, players=(game.players[0].replace(objective=objective),))


_PLAIN_FACILITIES = PlainForm(
    names={"supply": "supply{1}_{0}".format, "served": "zone{}".format, "from_open": "from_open{1}_{0}".format},
    loops=("open", "serve", "supply", "served from_open"),
    objective_loops=("open", "supply serve"),
    rounded=_rounded_losses,
)
_PLAIN_PLANTS = PlainForm(
    names={
        **{stem: (stem + "{}_t{}").format for stem in ("on", "start", "output", "starting")},
        **{stem: (stem + "_t{}").format for stem in ("sales", "sales_squared", "balance")},
        "at_most": "most{}_t{}".format,
        "at_least": "least{}_t{}".format,
        "chord": lambda t, k: f"chord{k + 1}_t{t}",
    },
    loops=("on start output", "sales sales_squared", "at_most at_least starting", "balance chord"),
    objective_loops=("sales sales_squared", "output on start"),
)


@formula_template("Facility location", _PLAIN_FACILITIES)
def facility_location(
    firms: Annotated[int, size("Firms", "How many firms compete.", 20)] = 2,
    sites: Annotated[int, size("Sites", "Where a firm can open a facility.", 100)] = 4,
    zones: Annotated[int, size("Zones", "Groups of customers.", 300)] = 6,
    seed: Seed = 0,
    rivalry: Annotated[float, share("Rivalry", "The share of a zone's best margin that each rival there takes.")] = 0.7,
) -> FormulaGame:
    """Firms pay to open facilities and choose the zones that they serve. Distance and rivals cut a zone's profit."""
    require_room(firms * zones * (4 * sites + firms))
    rng = random.Random(seed)
    site_at = {i + 1: (rng.random(), rng.random()) for i in range(sites)}
    zone_at = {j + 1: (rng.random(), rng.random()) for j in range(zones)}
    demands = {j: 10 * rng.randint(1, 6) for j in zone_at}
    trips = [(i, j, round(_MARGIN * math.dist(site_at[i], zone_at[j]))) for i in site_at for j in zone_at]
    scale = math.ceil(sum(demands.values()) / 100)
    opening = [(name, i, scale * rng.randint(20, 40)) for name in numbered("Firm", firms) for i in site_at]
    firm = FormulaPlayer(
        name="Firm",
        over="f in firm",
        variables=(
            variable("open", "i in site", "binary"),
            variable("serve", "j in zone", "binary"),
            variable("supply", "j in zone, i in site", upper=1),
        ),
        constraints=(
            constraint("served", "sum(i in site: supply[j, i]) = serve[j]", "j in zone"),
            constraint("from_open", "supply[j, i] <= open[i]", "j in zone, i in site"),
        ),
        objective=(
            "max sum(j in zone: margin * demand[j] * serve[j] * (1 - rivalry * sum(g in firm, g != f: g.serve[j])))"
            " - sum(i in site, j in zone: demand[j] * transport[i, j] * supply[j, i])"
            " - sum(i in site: opening[f, i] * open[i])"
        ),
    )
    tables = (
        table("Sites", "firm site", "opening", opening),
        table("Zones", "zone", "demand", demands.items()),
        table("Trips", "site zone", "transport", trips),
    )
    return FormulaGame(numbers={"margin": _MARGIN, "rivalry": rivalry}, tables=tables, players=(firm,))


@formula_template("Unit commitment", _PLAIN_PLANTS)
def unit_commitment(
    firms: Annotated[int, size("Firms", "How many power producers compete.", 20)] = 2,
    units: Annotated[int, size("Units", "How many plants each firm has.", 20)] = 2,
    periods: Annotated[int, size("Periods", "How many periods the day has.", 48)] = 3,
    seed: Seed = 0,
) -> FormulaGame:
    """Power producers decide when to start each plant and how much to sell. The price falls with total output.

    This is a Cournot game in whole blocks of output. A firm's revenue holds the square of its own sales, which a
    variable above the parabola's chords gives exactly at every whole number.
    """
    rng = random.Random(seed)
    rows = [(name, u + 1, *_plant(rng, u % 2 == 0)) for name in numbered("Firm", firms) for u in range(units)]
    peak = _POWER_SLOPE * 5 * units * (firms + 1)
    # Demand rises to a peak two thirds of the way through the day.
    shape = [0.35 + 0.65 * math.sin(math.pi * ((t + 0.5) / periods) ** 1.7) for t in range(periods)]
    intercepts = [10 + round(peak * height * rng.uniform(0.9, 1.1)) for height in shape]
    each = "(f, u) in Plants, t in period"
    total = "sum((f, u) in Plants: most[f, u])"
    firm = FormulaPlayer(
        name="Firm",
        over="f in firm",
        variables=(
            variable("on", each, "binary"),
            variable("start", each, "binary"),
            variable("output", each, "integer", "most[f, u]"),
            variable("sales", "t in period", "integer", total),
            variable("sales_squared", "t in period", upper=f"{total}^2"),
        ),
        constraints=(
            constraint("at_most", "output[u, t] <= most[f, u] * on[u, t]", each),
            constraint("at_least", "output[u, t] >= least[f, u] * on[u, t]", each),
            constraint("starting", "start[u, t] >= on[u, t] - on[u, t - 1]", each),
            constraint("balance", "sales[t] = sum((f, u) in Plants: output[u, t])", "t in period"),
            constraint(
                "chord",
                "sales_squared[t] >= (2 k + 1) * sales[t] - k * (k + 1)",
                f"t in period, k in 0..sum((g, u) in Plants: most[g, u]), k < {total}",
            ),
        ),
        objective=(
            "max sum(t in period: sales[t] * (intercept[t] - slope * sum(g in firm, g != f: g.sales[t]))"
            " - slope * sales_squared[t])"
            f" - sum({each}: running[f, u] * output[u, t] + idling * on[u, t] + start_up[f, u] * start[u, t])"
        ),
    )
    tables = (
        table("Plants", "firm unit", "least most running start_up", rows),
        table("Periods", "period", "intercept", enumerate(intercepts, start=1)),
    )
    numbers = {"slope": _POWER_SLOPE, "idling": _IDLING_COST}
    return FormulaGame(numbers=numbers, tables=tables, players=(firm,))


def _plant(rng: random.Random, base_load: bool) -> tuple[int, int, int, int]:
    """A plant's least and most output while it is on, and the cost of a block and of a start."""
    if base_load:
        return 3, rng.randint(5, 7), rng.randint(6, 10), rng.randint(40, 70)
    return 1, rng.randint(3, 4), rng.randint(11, 15), 10
