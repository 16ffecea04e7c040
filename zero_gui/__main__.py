"""``python -m zero_gui``."""

from zero_gui.app import main

raise SystemExit(main())
