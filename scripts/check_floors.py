#!/usr/bin/env python3
"""Run the tests with the oldest release of each package that pyproject.toml allows. pytest's arguments may follow.

The packages go into .venv-floors in the checkout. The tools for tests are the newest that fit them.
"""

from __future__ import annotations

import re
import subprocess
import sys
import tomllib

from bootstrap import ROOT, ensure_system, python_in, run_step

ENVIRONMENT = ROOT / ".venv-floors"
NOT_FOR_TESTS = ("import-linter", "mypy", "ruff")


def requirements(project: dict) -> list[str]:
    """Each package that users install, pinned to its floor, and then the tools for tests."""
    extras = project["optional-dependencies"]
    floors = []
    for requirement in (*project["dependencies"], *extras["cluster"]):
        if ";" in requirement:  # a ceiling for one platform, beside the package's floor
            continue
        match = re.fullmatch(r"([\w\[\].-]+)>=([\w.]+)", requirement)
        if match is None:
            sys.exit(f"pyproject.toml must give '{requirement}' as NAME>=VERSION, so that its floor can be tested.")
        floors.append(f"{match[1]}=={match[2]}")
    tools = [each for each in extras["dev"] if each not in extras["cluster"] and not each.startswith(NOT_FOR_TESTS)]
    return floors + tools


def main() -> int:
    ensure_system(window=False)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = requirements(project)
    python = python_in(ENVIRONMENT)
    if not python.exists():
        run_step([sys.executable, "-m", "venv", ENVIRONMENT], "The environment could not be made.")
    print("Testing with", ", ".join(each for each in wanted if "==" in each), flush=True)
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    failure = "The floors could not be installed. An old release may have no wheel for a new Python: try Python 3.11."
    run_step([*install, "--only-binary", ":all:", *wanted], failure)
    run_step([*install, "--no-deps", "--editable", ROOT], "Zero could not be installed.")
    return subprocess.call([str(python), "-m", "pytest", *sys.argv[1:]], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
