#!/usr/bin/env python3
"""Install what Zero needs, if it is missing, and open the window: python3 scripts/run.py [FILE]"""

import os
import sys

import bootstrap

if __name__ == "__main__":
    python = bootstrap.prepare(window=True)
    has_screen = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform.startswith("linux") and not has_screen:
        sys.exit(f"Zero is installed, but there is no display for its window. Its command is {python.parent / 'zero'}.")
    bootstrap.hand_over(python, "-c", "import sys; from zero_gui.app import main; sys.exit(main())", *sys.argv[1:])
