"""Commands run in this process, in a folder of their own that holds the small games."""

import json
import shutil
from typing import NamedTuple

import pytest

from zero_engine.cli import main


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def run(capsys, cases, tmp_path, monkeypatch):
    shutil.copytree(cases, tmp_path, dirs_exist_ok=True)
    shutil.copy(cases / "knapsack_two_items.json", tmp_path / "game.json")
    monkeypatch.chdir(tmp_path)

    def run(command):
        capsys.readouterr()
        ended = Run(main(command.split()), *capsys.readouterr())
        assert "Traceback" not in ended.err
        return ended

    return run
