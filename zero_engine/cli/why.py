"""``zero why``."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import zero_engine
from zero_engine import AnyGame, Options, Outcome, Result, ZeroError, analysis, explaining
from zero_engine.cli.arguments import add_options, options_from, whole_number
from zero_engine.cli.console import Console, Exit, exit_of
from zero_engine.cli.inputs import add_inputs, note_warnings, open_game, setting
from zero_engine.cli.summary import table_lines
from zero_engine.explaining.forcing import position_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("game", type=Path, metavar="GAME", help="A game in any format.")
    parser.add_argument("player", metavar="PLAYER", help="The player whose choice is explained.")
    parser.add_argument(
        "--force",
        action="append",
        default=[],
        type=setting,
        metavar="VARIABLE=VALUE",
        help="Show the player's best plan with this value, such as 'open[Leeds]=1'. May repeat.",
    )
    parser.add_argument("--respond", action="store_true", help="With --force: then let the others respond.")
    parser.add_argument(
        "--equilibrium", type=whole_number, default=1, metavar="N", help="Which one, if the question gives several."
    )
    parser.add_argument("--json", action="store_true", help="Print one JSON object in place of the summary.")
    add_inputs(parser)
    add_options(parser)


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    options = options_from(arguments)
    if arguments.respond and not arguments.force:
        raise ZeroError("--respond needs --force VARIABLE=VALUE")
    game = open_game(arguments.game, arguments, console).game
    names = list(zero_engine.variable_names(game))
    player = names[position_of(arguments.player, names, "player")]
    result = zero_engine.solve(game, options, stop=console.stop)
    note_warnings(arguments.game, game, console)
    if not result.equilibria:
        console.note(f"{arguments.game}: there is no equilibrium to explain. {result.message}")
        return exit_of(result)
    if not 1 <= arguments.equilibrium <= len(result.equilibria):
        raise ZeroError(f"--equilibrium: must be from 1 to {len(result.equilibria)}, not {arguments.equilibrium}")
    chosen = result.replace(equilibria=[result.equilibria[arguments.equilibrium - 1]])
    try:
        if arguments.force:
            return _force(game, chosen.equilibria[0], player, options, arguments, console)
        _describe(game, chosen, player, arguments.json, console)
    except ZeroError:
        if console.stop.stopped:
            return Exit.STOPPED
        raise
    return Exit.ANSWERED


def _describe(game: AnyGame, result: Result, player: str, as_json: bool, console: Console) -> None:
    (outcome,) = explaining.with_constraints(game, result, stop=console.stop).equilibria
    terms = explaining.payoff_terms(game, outcome, player, stop=console.stop)
    own = next(each for each in outcome.players if each.name == player)
    if as_json:
        rows = [row.model_dump(mode="json") for row in own.constraints or ()]
        console.say_json({"player": player, "payoff": own.payoff, "constraints": rows, "terms": [*map(asdict, terms)]})
        return
    console.say(analysis.explain_player(game, outcome, outcome.players.index(own)))
    tables = [explaining.constraint_table(outcome, player), *explaining.term_tables(terms)]
    console.say("\n".join(line for table in tables for line in table_lines(table)))


def _force(
    game: AnyGame, outcome: Outcome, player: str, options: Options, arguments: argparse.Namespace, console: Console
) -> Exit:
    question = game, outcome, player, dict(arguments.force), options
    plan = explaining.why_not(*question, stop=console.stop)
    response = explaining.let_others_respond(*question, stop=console.stop) if arguments.respond and plan.plan else None
    if arguments.json:
        fields: dict[str, Any] = asdict(plan)
        fields["changes"] = [change._asdict() for change in plan.changes]
        fields["terms"] = [change._asdict() for change in plan.terms]
        console.say_json(fields if response is None else {**fields, "response": zero_engine.result_json(response)})
    else:
        console.say("\n".join(_plan_lines(plan, outcome, response)))
    return Exit.ANSWERED if response is None else exit_of(response)


def _plan_lines(plan: explaining.ForcedPlan, outcome: Outcome, response: Result | None) -> Iterator[str]:
    yield explaining.explain_plan(plan, outcome)
    for table in explaining.plan_tables(plan):
        yield from table_lines(table)
    if response is not None:
        yield from ("", explaining.explain_response(plan, outcome, response))
        yield from table_lines(explaining.response_table(outcome, response))
