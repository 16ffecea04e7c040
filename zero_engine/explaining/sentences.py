"""Explanations in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from zero_engine.analysis import differ, figure, objective_word
from zero_engine.explaining.records import Change, ForcedPlan
from zero_engine.runs.results import Outcome, PlayerResult, Result

_NAMED = 4


def _listed(names: Sequence[str]) -> str:
    shown = [*names[:_NAMED], f"{len(names) - _NAMED:,} more"] if len(names) > _NAMED + 1 else list(names)
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def _largest_difference(result: Result) -> str:
    """How far a payoff moves between the first equilibrium and the others that are known."""
    first, *others = result.equilibria
    others += [result.alternative] if result.alternative else []
    pairs = [pair for other in others for pair in zip(first.players, other.players, strict=True)]
    one, two = max(pairs, key=lambda pair: abs(pair[0].payoff - pair[1].payoff), default=first.players[:1] * 2)
    if not differ(one.payoff, two.payoff):
        return "the strategies differ, but the payoffs do not"
    size = figure(abs(one.payoff - two.payoff))
    whose = f"the {objective_word([one.sense])} of {one.name}"
    return f"{whose} differs by {size} ({figure(one.payoff)} against {figure(two.payoff)})"


def explain_uniqueness(result: Result) -> str:
    """Whether the equilibrium is the only one, and else how much that matters. Empty without an equilibrium."""
    if not result.equilibria:
        return ""
    if result.uniqueness == "unique":
        return "Unique: it is proved that the game has no other equilibrium."
    if result.uniqueness == "several":
        return f"The game has several equilibria. Between those that are known, {_largest_difference(result)}."
    return "Whether this is the only equilibrium is unknown: no other is known, and none is ruled out."


def comparison_warning(results: Mapping[str, Result]) -> str:
    """A warning for results that are compared, by their names, if one of them is known to have other equilibria."""
    several = {name: each for name, each in results.items() if each.uniqueness == "several" and each.equilibria}
    if not several:
        return ""
    sizes = [f"In {name}, {_largest_difference(each)}." for name, each in list(several.items())[:_NAMED]]
    opening = f"{_listed(list(several))} {'has' if len(several) == 1 else 'have'} several equilibria"
    return " ".join([f"{opening}, so a difference may come from the equilibrium that was found, not the data.", *sizes])


def explain_plan(plan: ForcedPlan, outcome: Outcome) -> str:
    """What a forced choice costs the player and what it gives up, or what forbids the choice."""
    before = next(player for player in outcome.players if player.name == plan.player)
    condition = _listed([f"{name} = {figure(value)}" for name, value in plan.forced.items()])
    if plan.status == "infeasible":
        verb = "rules it out" if len(plan.forbidden_by) == 1 else "together rule it out"
        cause = f": {_listed([f'“{name}”' for name in plan.forbidden_by])} {verb}" if plan.forbidden_by else ""
        if not cause and before.followers:
            cause = ", given how its followers respond"
        return f"{plan.player} has no feasible plan with {condition}{cause}."
    if plan.loss is None or plan.payoff is None:
        return f"With {condition}, {plan.player} can gain without limit."
    word = objective_word([before.sense])
    if abs(plan.loss) <= before.allowed_regret:
        effect = f"loses nothing: its {word} stays {figure(before.payoff)}"
    else:
        move = "rises" if plan.payoff > before.payoff else "falls"
        effect = f"{'loses' if plan.loss > 0 else 'gains'} {figure(abs(plan.loss))}"
        effect += f": its {word} {move} from {figure(before.payoff)} to {figure(plan.payoff)}"
    sentences = [f"With {condition}, {plan.player} {effect}."]
    moves: dict[str, list[str]] = {"gives up": [], "takes up": [], "lowers": [], "raises": []}
    for change in plan.changes:
        moves[_verb(change)].append(change.name)
    made = [f"{verb} {_listed(names)}" for verb, names in moves.items() if names]
    sentences.append(f"Its best plan then {'; it '.join(made)}." if made else "Nothing else in its plan changes.")
    if plan.status == "unproved":
        sentences.append("This is the best plan that was found, but it is not proved to be the best.")
    return " ".join(sentences)


def _verb(change: Change) -> str:
    if {change.before, change.after} == {0, 1}:
        return "takes up" if change.after else "gives up"
    return "raises" if change.after > change.before else "lowers"


def explain_response(plan: ForcedPlan, outcome: Outcome, response: Result) -> str:
    """What becomes of the player once the others have responded to its forced choice."""
    if not response.equilibria:
        return f"With {plan.player} held to this choice: {response.message}"
    pairs = list(zip(outcome.players, response.equilibria[0].players, strict=True))
    before, after = next(pair for pair in pairs if pair[0].name == plan.player)
    movers = [old.name for old, new in pairs if old is not before and _moves(old, new)]
    who = f"{_listed(movers)} {'responds' if len(movers) == 1 else 'respond'}" if movers else "Nobody else moves"
    word = objective_word([before.sense])
    ending = f"the {word} of {plan.player} is {figure(after.payoff)}, against {figure(before.payoff)} now"
    return f"{who}. In the equilibrium with this choice forced, {ending}."


def _moves(old: PlayerResult, new: PlayerResult) -> bool:
    values = dict(zip(new.variables, new.expected, strict=True))
    return any(differ(value, values[name]) for name, value in zip(old.variables, old.expected, strict=True))
