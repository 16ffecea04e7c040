#!/usr/bin/env python3
"""Install Zero as users do, from a wheel and from a git URL, and have each installation open and solve the examples.

Each gets a clean environment outside the checkout. The git URL installs the last commit, not the working tree.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bootstrap import ROOT, ensure_system, python_in, run_step

PIP = ("-m", "pip", "--quiet", "--disable-pip-version-check")
WORKBOOK = (
    "from zero_engine.spreadsheets import write_workbook; write_workbook('table.xlsx', {'A': [['1; 2', '3; 4']]})"
)


def check(source: str, folder: Path) -> None:
    """Install from `source` into a new environment in `folder`, and use it there."""
    python = python_in(folder / "environment")
    run_step([sys.executable, "-m", "venv", folder / "environment"], "The environment could not be made.")
    run_step([python, *PIP, "install", "--no-compile", source], f"{source} could not be installed.")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"QT_QPA_PLATFORM": "offscreen", "ZERO_STATE_DIR": str(folder / "state")}

    def run(*command: str | Path) -> str:
        ended = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, timeout=180)
        if ended.returncode != 0 or "Traceback" in ended.stderr:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{ended.stdout}{ended.stderr}")
        return ended.stdout

    zero = python.with_name("zero")
    run(python.with_name("zero-gui"), "--version")
    run(zero, "generate", "knapsack", "--out", "game.json")
    if json.loads(run(zero, "solve", "game.json", "--json"))["status"] != "equilibrium":
        sys.exit("The installed zero command found no equilibrium.")
    run(python, "-c", WORKBOOK)
    run(zero, "solve", "table.xlsx")
    run(zero, "batch", "game.json", "--out", "results")
    report = json.loads(run(python, shutil.copy(Path(__file__).with_name("solve_in_window.py"), folder)))
    home = str(folder.resolve())
    expected = {
        "package": home,
        "examples": sorted(path.name for path in ROOT.glob("instances/*.json")),
        "assets": sorted(path.name for path in ROOT.glob("assets/**/*.*")),
        "manual": len(list(ROOT.glob("docs/*.md"))),
        "solved": sorted({json.loads(path.read_bytes())["kind"] for path in ROOT.glob("instances/*.json")}),
    }
    report["package"] = report["package"][: len(home)]
    for key, value in expected.items():
        if report[key] != value:
            sys.exit(f"The installation from {source} has the {key} {report[key]}, not {value}.")
    print(f"From {source.rpartition('/')[2]}: zero-gui opened and solved an example of each kind.", flush=True)


def main() -> None:
    ensure_system(window=False)
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        build = [sys.executable, *PIP, "wheel", "--no-deps", "--wheel-dir", str(folder), str(ROOT)]
        run_step(build, "The wheel could not be built.")
        sources = str(next(folder.glob("*.whl"))), f"git+{ROOT.as_uri()}"
        with ThreadPoolExecutor() as pool:
            list(pool.map(check, sources, (folder / "wheel", folder / "git")))


if __name__ == "__main__":
    main()
