"""The entry point."""

from survsearch_gui.cli.command_line import main

__all__ = ["main"]
