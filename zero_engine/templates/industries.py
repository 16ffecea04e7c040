"""Games among firms that pay fixed costs: for opening a site, or for starting a plant."""

import math
import random
from typing import Annotated, cast

from zero_engine.building.expressions import Expression
from zero_engine.building.model import Model, PlayerModel
from zero_engine.games import IntegerGame
from zero_engine.templates.base import Seed, require_room, share, size, template

_MARGIN = 10
"""The profit on a unit that is sold next to a facility, with no rival."""
_SLOPE = 2
"""How far the price of power falls for each block that is sold."""


@template("Facility location")
def facility_location(
    firms: Annotated[int, size("Firms", "How many firms compete.", 20)] = 2,
    sites: Annotated[int, size("Sites", "Where a firm can open a facility.", 100)] = 4,
    zones: Annotated[int, size("Zones", "Groups of customers.", 300)] = 6,
    seed: Seed = 0,
    rivalry: Annotated[float, share("Rivalry", "The share of a zone's best margin that each rival there takes.")] = 0.7,
) -> IntegerGame:
    """Firms pay to open facilities and choose the zones that they serve. Distance and rivals cut a zone's profit."""
    require_room(firms * zones * (4 * sites + firms))
    rng = random.Random(seed)
    site_at, zone_at = ([(rng.random(), rng.random()) for _ in range(count)] for count in (sites, zones))
    demands = [10 * rng.randint(1, 6) for _ in range(zones)]
    model = Model()
    players = [model.player(f"Firm {number + 1}") for number in range(firms)]
    opened = [player.binaries("open", sites) for player in players]
    served = [player.binaries("serve", zones) for player in players]
    for firm, player in enumerate(players):
        profit = [-rng.randint(20, 40) * math.ceil(sum(demands) / 100) * site for site in opened[firm]]
        for j, demand in enumerate(demands):
            supply = [player.continuous(f"supply{i + 1}_{j + 1}", upper=1) for i in range(sites)]
            player.subject_to(sum(supply) == served[firm][j], f"zone{j + 1}")
            for i, part in enumerate(supply):
                player.subject_to(part <= opened[firm][i], f"from_open{i + 1}_{j + 1}")
                profit.append(-demand * round(_MARGIN * math.dist(site_at[i], zone_at[j])) * part)
            rivals = sum(other[j] for other in served if other is not served[firm])
            profit.append(served[firm][j] * (_MARGIN * demand - round(rivalry * _MARGIN * demand, 6) * rivals))
        player.maximise(sum(profit))
    return cast(IntegerGame, model.build())


@template("Unit commitment")
def unit_commitment(
    firms: Annotated[int, size("Firms", "How many power producers compete.", 20)] = 2,
    units: Annotated[int, size("Units", "How many plants each firm has.", 20)] = 2,
    periods: Annotated[int, size("Periods", "How many periods the day has.", 48)] = 3,
    seed: Seed = 0,
) -> IntegerGame:
    """Power producers decide when to start each plant and how much to sell. The price falls with total output.

    This is a Cournot game in whole blocks of output. A firm's revenue holds the square of its own sales, which a
    variable above the parabola's chords gives exactly at every whole number.
    """
    rng = random.Random(seed)
    model = Model()
    players = [model.player(f"Firm {number + 1}") for number in range(firms)]
    sales, costs = zip(*(_commit(player, rng, units, periods) for player in players), strict=True)
    peak = _SLOPE * 5 * units * (firms + 1)
    # Demand rises to a peak two thirds of the way through the day.
    shape = [0.35 + 0.65 * math.sin(math.pi * ((t + 0.5) / periods) ** 1.7) for t in range(periods)]
    intercepts = [10 + round(peak * height * rng.uniform(0.9, 1.1)) for height in shape]
    for player, own, cost in zip(players, sales, costs, strict=True):
        revenue = [
            sold * (intercepts[t] - _SLOPE * sum(other[t][0] for other in sales if other is not own)) - _SLOPE * square
            for t, (sold, square) in enumerate(own)
        ]
        player.maximise(sum(revenue) - cost)
    return cast(IntegerGame, model.build())


def _commit(
    firm: PlayerModel, rng: random.Random, units: int, periods: int
) -> tuple[list[tuple[Expression, Expression]], Expression | int]:
    """Add a firm's plants, which are off before the day. Returns its sales and their square by period, and its cost."""
    outputs: list[list[Expression]] = [[] for _ in range(periods)]
    costs = []
    total = 0
    for unit in range(1, units + 1):
        base_load = unit % 2 == 1
        most, least = (rng.randint(5, 7), 3) if base_load else (rng.randint(3, 4), 1)
        running, start_up = (rng.randint(6, 10), rng.randint(40, 70)) if base_load else (rng.randint(11, 15), 10)
        total += most
        was_on: Expression | int = 0
        for t in range(periods):
            at = f"{unit}_t{t + 1}"
            on, start, output = firm.binary(f"on{at}"), firm.binary(f"start{at}"), firm.integer(f"output{at}", 0, most)
            firm.subject_to(output <= most * on, f"most{at}")
            firm.subject_to(output >= least * on, f"least{at}")
            firm.subject_to(start >= on - was_on, f"starting{at}")
            costs.append(running * output + 3 * on + start_up * start)
            outputs[t].append(output)
            was_on = on
    sales = []
    for period, produced in enumerate(outputs, start=1):
        sold = firm.integer(f"sales_t{period}", 0, total)
        square = firm.continuous(f"sales_squared_t{period}", 0, total**2)
        firm.subject_to(sold == sum(produced), f"balance_t{period}")
        for k in range(total):
            firm.subject_to(square >= (2 * k + 1) * sold - k * (k + 1), f"chord{k + 1}_t{period}")
        sales.append((sold, square))
    return sales, sum(costs)
