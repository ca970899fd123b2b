"""Lets ``python -m pyhc`` stand for the ``pyhc`` command."""

import sys

from pyhc.cli import main

if __name__ == "__main__":
    sys.exit(main())
