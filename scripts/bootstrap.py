"""Set up what `run.py` and `test.py` need: the environment in .venv, and on Linux Qt's libraries and a font.

Only the standard library may be used here, in syntax that an older Python can read far enough to say that it is old.
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"

FONT = "a font"
INSTALLERS = {
    "apt-get": "apt-get install -y --no-install-recommends",
    "dnf": "dnf install -y",
    "pacman": "pacman -S --needed --noconfirm",
}
# What Qt needs even with no display, and the package that brings it for each installer above.
BASE = {
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype", "freetype2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libzstd.so.1": ("libzstd1", "libzstd", "zstd"),
    FONT: ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu"),
}
X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
}
WAYLAND = {
    "libwayland-client.so.0": ("libwayland-client0", "libwayland-client", "wayland"),
    "libwayland-cursor.so.0": ("libwayland-cursor0", "libwayland-cursor", "wayland"),
}
_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def is_present(need: str) -> bool:
    """Whether a library can be loaded, or there is a font."""
    if need == FONT:
        folders = (Path(os.path.expanduser(folder)) for folder in _FONT_FOLDERS)
        return any(path.suffix.lower() in (".ttf", ".otf", ".ttc") for folder in folders for path in folder.rglob("*"))
    try:
        ctypes.CDLL(need)
    except OSError:
        return False
    return True


def install_system_packages(missing: dict[str, tuple[str, ...]]) -> None:
    """Install packages as root; for anyone else, end with the exact command."""
    found = [(index, name) for index, name in enumerate(INSTALLERS) if shutil.which(name)]
    if not found:
        sys.exit(f"Zero needs {', '.join(missing)}. Install them with your system's package manager and try again.")
    index, installer = found[0]
    packages = sorted({names[index] for names in missing.values()})
    commands = ["apt-get update"] * (installer == "apt-get") + [" ".join([INSTALLERS[installer], *packages])]
    if os.geteuid() != 0:
        line = " && ".join(f"sudo {command}" for command in commands)
        sys.exit(f"Zero needs system packages that pip cannot bring. Run this, and then try again:\n\n    {line}\n")
    print(f"Installing {', '.join(packages)}", flush=True)
    for command in commands:
        # An update may fail for a source that these packages do not come from, so only the last step decides.
        status = subprocess.call(command.split(), env={**os.environ, "DEBIAN_FRONTEND": "noninteractive"})
    if status != 0:
        sys.exit(f"This command failed:\n\n    {commands[-1]}\n")


def ensure_system(window: bool) -> None:
    """On Linux, see to Qt's libraries and a font, and to Debian's separate package for environments."""
    if not sys.platform.startswith("linux"):
        return
    needs: dict[str, tuple[str, ...]] = dict(BASE)
    if window:
        needs.update(X11)
        needs.update(WAYLAND if os.environ.get("WAYLAND_DISPLAY") else {})
    missing = {need: packages for need, packages in needs.items() if not is_present(need)}
    if importlib.util.find_spec("ensurepip") is None and not python_in(ENVIRONMENT).exists():
        missing["Python's venv module"] = (f"python3.{sys.version_info.minor}-venv", "python3-pip", "python-pip")
    if missing:
        install_system_packages(missing)


def python_in(environment: Path) -> Path:
    """The interpreter of an environment."""
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run_step(command: Sequence[str | Path], failure: str) -> None:
    """Run a command, and end with `failure` if it fails."""
    if subprocess.call([str(part) for part in command]) != 0:
        sys.exit(f"{failure} The lines above say why.")


def _has_pip(python: Path) -> bool:
    try:
        return subprocess.run([str(python), "-m", "pip", "--version"], capture_output=True).returncode == 0
    except OSError:
        return False


def ensure_environment(extra: str) -> Path:
    """Install Zero into .venv, unless that was done for this folder and this pyproject.toml. Returns its Python."""
    python = python_in(ENVIRONMENT)
    stamp = ENVIRONMENT / "zero-installed"
    state = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() in (f"{state} {extra}", f"{state} dev"):
        return python
    print(f"Installing Zero into {ENVIRONMENT}. The first time, this takes a minute or two.", flush=True)
    if not _has_pip(python):
        run_step([sys.executable, "-m", "venv", "--clear", ENVIRONMENT], "The environment could not be made.")
    target = f"{ROOT}[{extra}]" if extra else str(ROOT)
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    run_step([*pip, "--editable", target], "The Python packages could not be installed.")
    stamp.write_text(f"{state} {extra}")
    return python


def prepare(extra: str = "", window: bool = False) -> Path:
    """Install whatever is missing, and return the Python to run."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Zero needs Python 3.11 or newer, but this is Python {sys.version.split()[0]}.")
    try:
        ensure_system(window)
        return ensure_environment(extra)
    except OSError as error:
        sys.exit(f"Zero could not be set up: {error}")
    except KeyboardInterrupt:
        sys.exit("The set-up was stopped. Run this again to finish it.")


def hand_over(python: Path, *arguments: str) -> None:
    """Become the given command, so that signals and the exit status are its own."""
    command = [str(python), *arguments]
    if os.name == "nt":  # there, exec would return to the prompt at once
        sys.exit(subprocess.call(command))
    os.execv(python, command)


if __name__ == "__main__":
    print(prepare("dev", window=True))
