"""The command line: arguments, output and exit codes. No mathematics."""

from hilbring.cli.application import main

__all__ = ["main"]
