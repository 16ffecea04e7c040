"""ZERO's integer programming game: a JSON file and a text file for each player."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import count, product
from pathlib import Path

from zero_engine.errors import FileError
from zero_engine.formats import limits
from zero_engine.formats.atomic import write_together
from zero_engine.formats.documents import Node, json_text, parse_json
from zero_engine.formats.extra_key import EXTRA_KEY, extra_fields, read_extra
from zero_engine.formats.player_file import PlayerFile, player_file_text
from zero_engine.formats.programs import Column, Wording, default_wording, to_player, to_program
from zero_engine.formats.spelling import build
from zero_engine.formats.text import blaming, decode, name_key, read_bytes, read_head, read_text, require_size
from zero_engine.formats.versions import extensions
from zero_engine.games import IntegerGame
from zero_engine.games.base import INFINITE

ROOT_KEY = "IntegerProgrammingGame"


def read_ipg(document: Node, notices: list[str]) -> tuple[IntegerGame, list[Path]]:
    """The game and its player files."""
    root = document[ROOT_KEY]
    entries = root["Players"].items()
    if len(entries) > limits.MAX_PLAYERS:
        root["Players"].fail(f"has more players than the limit of {limits.MAX_PLAYERS:,}")
    root.check_count("nPlayers", len(entries), "the list Players has", limits.MAX_PLAYERS)
    paths = [_locate(entry["IP_ParamFile"], notices) for entry in entries]
    files: list[PlayerFile] = []
    total_bytes = 0
    for entry, path in zip(entries, paths, strict=True):
        data = read_bytes(path)
        total_bytes += len(data)
        require_size(document.path, total_bytes, "the player files together are")
        files.append(PlayerFile(decode(data, path, notices), path))
        entry.check_count("NumVariables", files[-1].size, f"the vector c in {path.name} has")
    total = sum(file.size for file in files)
    root.check_count("nVariables", total, "the players together have")

    titles, extra = read_extra(document)
    programs = [file.program(total - file.size, notices) for file in files]
    checksums = [program.checksum() for program in programs] if extra else []
    wordings = _wordings(extra, files, checksums, notices)
    columns = [(wording.name, name) for wording in wordings for name in wording.variables]
    players = []
    start = 0
    for index, (file, program, wording) in enumerate(zip(files, programs, wordings, strict=True)):
        if wording.checksum and wording.checksum != checksums[index]:
            lost = wording.constraints and wording.rows != len(program.b)
            notices.append(
                f"{file.path.name} was changed after the game was saved, and its numbers are the ones that count."
                + (" It has other rows now, so its constraints have new names." if lost else "")
            )
        others = columns[:start] + columns[start + file.size :] if program.C or program.d else []
        with blaming(file.path):
            players.append(to_player(program, wording, others))
        start += file.size
    with blaming(document.path):
        return IntegerGame(**titles, players=players), paths  # type: ignore[arg-type]


def _wordings(
    extra: Node | None, files: Sequence[PlayerFile], checksums: list[str], notices: list[str]
) -> list[Wording]:
    defaults = [default_wording(index, file.size) for index, file in enumerate(files)]
    stored = [build(Wording, node) for node in (extra and extra.get("players")) or ()]
    if not stored:
        return defaults
    if len(stored) != len(files):
        notices.append("Players were added or removed after the game was saved, so names and senses were not kept.")
        return defaults
    saved = [wording.checksum for wording in stored]
    if checksums != saved and len(set(saved)) == len(saved) and sorted(checksums) == sorted(saved):
        stored = [stored[saved.index(checksum)] for checksum in checksums]  # the list of players was reordered
    for index, (wording, file) in enumerate(zip(stored, files, strict=True)):
        if len(wording.variables) != file.size:
            notices.append(f"{file.path.name} has another number of variables now, so they have new names.")
            stored[index] = wording.replace(variables=defaults[index].variables, not_binary=())
    return stored


def _followed(path: Path) -> Path:
    """The file that a link leads to, since the player files lie beside that one."""
    return Path(os.path.realpath(path)) if os.path.islink(path) else path


def _locate(reference: Node, notices: list[str]) -> Path:
    """The player file: relative to the JSON file, else beside it under its bare name."""
    written = reference.text()
    portable = written.strip().replace("\\", "/")
    bare = portable.rpartition("/")[2]
    folders = dict.fromkeys((_followed(reference.path).parent, reference.path.parent))
    for folder, candidate in product(folders, (written, portable, bare)):
        # Merely looking at a network path would contact its server.
        if not re.match(r"[/\\]{2}", candidate) and os.path.isfile(folder / candidate):
            beside = folder / bare
            if Path(candidate).is_absolute() and os.path.isfile(beside) and not beside.samefile(candidate):
                notices.append(f"The player file {candidate} was read, not the file of that name beside the game.")
            return folder / candidate
    with suppress(OSError):
        spellings = (name_key(bare), name_key(bare + ".txt"))
        named = [path for path in reference.path.parent.iterdir() if name_key(path.name) in spellings]
        alike = sorted(filter(os.path.isfile, named))
        if len(alike) == 1:
            return alike[0]
        if alike:
            reference.fail(f"'{bare}' may mean {alike[0].name} or {alike[1].name}")
    cause = f"the player file '{written}' was not found, and there is no '{bare}' beside this file"
    raise FileError(reference.path, cause, reference.where)


def save_ipg(game: IntegerGame, path: Path) -> list[Path]:
    """Save the game and return its player files."""
    _require_standard(game, path)
    path = _followed(path)
    own = _own_player_files(path)
    targets = _player_paths(path, len(game.players), own)
    write_together(_texts(game, path, targets))
    derived = re.compile(re.escape(_stem(path)) + r"(_\d+)?_player\d+")
    for old in own.difference(targets):  # the files of players that the game no longer has
        if old.parent == path.parent and derived.fullmatch(old.name) and not _shared([old], path):
            with suppress(OSError):
                old.unlink()
    return targets


def _texts(game: IntegerGame, path: Path, targets: Sequence[Path]) -> dict[Path, str]:
    """The text of each file. The JSON file comes last, so that it never names a file that is not there."""
    columns: list[Column] = [(player.name, variable.name) for player in game.players for variable in player.variables]
    files: dict[Path, str] = {}
    wordings = []
    for player, target in zip(game.players, targets, strict=True):
        others = [column for column in columns if column[0] != player.name]
        program, wording = to_program(player, others)
        if max(map(abs, (0.0, *program.C.values(), *program.d))) >= INFINITE:
            raise FileError(
                path, f"repeated terms of '{player.name}' add up to 1e20 or more, which is infinite in ZERO"
            )
        files[target] = player_file_text(program, len(others))
        wordings.append(wording | {"checksum": program.checksum()})
    entries = [
        {"NumVariables": len(player.variables), "IP_ParamFile": target.name}
        for player, target in zip(game.players, files, strict=True)
    ]
    root = {"nPlayers": len(entries), "nVariables": len(columns), "Players": entries}
    text = json_text({ROOT_KEY: root, EXTRA_KEY: extra_fields(game) | {"players": wordings}})
    require_size(path, max(sum(map(len, files.values())), len(text.encode())), "the game would be")
    return files | {path: text}


def _require_standard(game: IntegerGame, path: Path) -> None:
    advice = "Save the game in the single-file format"
    if extension := next(extensions(game), None):
        raise FileError(path, f"the standard format cannot hold {extension}. {advice}")
    if not game.players:
        raise FileError(path, f"the standard format needs at least one player. {advice}")
    for player in game.players:
        if all(variable.kind == "continuous" for variable in player.variables):
            cause = f"the standard format needs an integer or binary variable for each player, and '{player.name}'"
            raise FileError(path, f"{cause} has none. {advice}")


def _stem(path: Path) -> str:
    """The start of the player files' names: short enough for a suffix, and safe to write into JSON."""
    stem = path.stem if path.suffix.lower() == ".json" else path.name
    return stem.strip().replace("\\", "_").encode("utf-8", "ignore")[:200].decode("utf-8", "ignore")


def _player_paths(path: Path, players: int, own: set[Path]) -> list[Path]:
    """Names of our own making, which are free or else belong only to the game that is being replaced."""
    folder, stem = path.parent, _stem(path)
    for attempt in count(1):
        prefix = stem if attempt == 1 else f"{stem}_{attempt}"
        targets = [folder / f"{prefix}_player{number}" for number in range(1, players + 1)]
        present = [target for target in targets if os.path.lexists(target)]
        if all(target in own and not target.is_symlink() for target in present) and not _shared(present, path):
            break
    return targets


def _own_player_files(path: Path) -> set[Path]:
    """The player files of the game that is stored at `path` now, if there is one."""
    own: set[Path] = set()
    with suppress(FileError):
        if os.path.isfile(path):
            for entry in parse_json(read_text(path, []), path)[ROOT_KEY]["Players"]:
                with suppress(FileError):
                    own.add(_locate(entry["IP_ParamFile"], []))
    return own


def _shared(targets: Sequence[Path], path: Path) -> bool:
    """Whether another game in the folder uses one of these files, as a copy of the JSON file would."""
    if not targets:
        return False
    for sibling in path.parent.glob("*.[jJ][sS][oO][nN]"):
        with suppress(OSError):
            if os.path.isfile(sibling) and not sibling.samefile(path):
                is_ipg = "paramfile" in read_head(sibling).lower()
                if is_ipg and not _own_player_files(sibling).isdisjoint(targets):
                    return True
    return False
