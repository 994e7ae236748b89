"""Run as `python -m wedgekit`."""

from wedgekit.cli import main

main()
