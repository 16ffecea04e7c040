"""``zero schema``."""

from __future__ import annotations

import argparse
import json

from zero_engine.cli.console import Console, Exit
from zero_engine.formats.single_file import schema


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = 'Save it as a file and name that under "$schema" in a game: editors then complete and check keys.'


def run(arguments: argparse.Namespace, console: Console) -> Exit:
    console.say_document(json.dumps(schema(), indent=2, ensure_ascii=False) + "\n")
    return Exit.ANSWERED
