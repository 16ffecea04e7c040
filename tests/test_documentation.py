"""The Python examples of the README and the manual run, and the links between their pages lead somewhere."""

import importlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from scripts import reference
from zero_engine.cli import main

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def script_of(page):
    """The page's Python blocks as one program, each on the line where the page has it."""
    text = page.read_text(encoding="utf-8")
    script = ""
    for block in FENCE.finditer(text):
        if block[1] == "python":
            script += "\n" * (text.count("\n", 0, block.start(2)) - script.count("\n")) + block[2]
    return script


@pytest.mark.parametrize("page", [page for page in PAGES if script_of(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    # A process for each page, since an example may register an algorithm.
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    script = tmp_path / f"{page.name}.py"
    script.write_text(script_of(page), encoding="utf-8")
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    ended = subprocess.run([sys.executable, script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr


def test_the_commands_of_the_command_line_page_run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    blocks = FENCE.findall((ROOT / "docs" / "cli.md").read_text(encoding="utf-8"))
    commands = [line for language, block in blocks if language == "sh" for line in block.splitlines()]
    assert commands
    assert [command for command in commands if main(shlex.split(command)[1:]) != 0] == []


def test_the_manual_has_examples():
    assert script_of(ROOT / "docs" / "python-api.md").strip()


def test_the_reference_has_every_public_name():
    sections = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8").split("\n## ")[1:]
    listed = {section.split()[0]: set(re.findall(r"^\| `(\w+)", section, re.MULTILINE)) for section in sections}
    public = {name: set(importlib.import_module(name).__all__) for name in reference.MODULES}
    assert listed == public, "run scripts/reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
