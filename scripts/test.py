#!/usr/bin/env python3
"""Install what the tests need, if it is missing, and run them: python3 scripts/test.py [PYTEST ARGUMENTS]"""

import os
import sys

import bootstrap

if __name__ == "__main__":
    python = bootstrap.prepare("dev")
    os.chdir(bootstrap.ROOT)
    bootstrap.hand_over(python, "-m", "pytest", *(sys.argv[1:] or ["-q", "--numprocesses=auto", "--maxprocesses=4"]))
