"""``python -m zero_engine`` is the ``zero`` command."""

import sys

from zero_engine.cli import main

if __name__ == "__main__":
    sys.exit(main())
