"""Every released name is still there, and takes the arguments that it took.

A line of released_names.txt has a name and its parameters. ``=`` marks a default, and keywords follow ``*``.
"""

import inspect
import pkgutil
from pathlib import Path

RELEASED = (Path(__file__).parent / "released_names.txt").read_text(encoding="utf-8").splitlines()


def fault(line):
    name, *parameters = line.split()
    try:
        value = pkgutil.resolve_name(name)
        if parameters:
            for given in (parameters, [each for each in parameters if not each.endswith("=")]):
                split = given.index("*") if "*" in given else len(given)
                keywords = dict.fromkeys(each.rstrip("=") for each in given[split + 1 :])
                inspect.signature(value).bind(*given[:split], **keywords)
    except (AttributeError, TypeError) as error:
        return f"{name}: {error}"
    return None


def test_released_names_keep_their_arguments():
    assert list(filter(None, map(fault, RELEASED))) == []


def test_a_lost_name_or_argument_is_noticed():
    assert fault("zero_engine:dissolve") and fault("zero_engine:solve game * patience=")
