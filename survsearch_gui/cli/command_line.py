"""The table of commands, and the choice between running one of them and opening the window."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from survsearch import __version__
from survsearch.disk import stamp_of
from survsearch.errors import AmbiguousInput, InputError
from survsearch.solver.threads import one_blas_thread
from survsearch_gui.cli import (
    MOST_QUOTED_CHARACTERS,
    calibrate_command,
    log_command,
    new_case_commands,
    qt_start,
    solve_command,
)
from survsearch_gui.cli.console import Parser, how_to_answer


class _Command(NamedTuple):
    """One command, such as `survsearch solve`."""

    summary: str  # for --help
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], None]


_COMMANDS = {
    "example": _Command(
        summary="save an example case",
        add_arguments=new_case_commands.add_example_arguments,
        run=new_case_commands.run_example,
    ),
    "import": _Command(
        summary="make a case from drift tracks",
        add_arguments=new_case_commands.add_import_arguments,
        run=new_case_commands.run_import,
    ),
    "drift": _Command(
        summary="make a case from a last known position",
        add_arguments=new_case_commands.add_drift_arguments,
        run=new_case_commands.run_drift,
    ),
    "solve": _Command(
        summary="solve a case and export its plan",
        add_arguments=solve_command.add_arguments,
        run=solve_command.run,
    ),
    "log": _Command(
        summary="list the log, or add to it",
        add_arguments=log_command.add_arguments,
        run=log_command.run,
    ),
    "calibrate": _Command(
        summary="add past buoys to the station's waters, and say what they show",
        add_arguments=calibrate_command.add_arguments,
        run=calibrate_command.run,
    ),
}


def run(words: list[str]) -> int:
    """Do what the words after the program's name ask, and return the exit status.

    No words open the window, and a file's name alone opens the window on that file. Anything else must be
    a command. Bad input raises `InputError`.
    """
    one_blas_thread()

    if not words:
        return qt_start.open_window(None)
    if _is_lone_file_name(words):
        return _open_window_on(words[0])

    arguments = _make_parser().parse_args(words)
    try:
        arguments.run(arguments)
    except AmbiguousInput as question:
        raise InputError(f"{question}. Add {how_to_answer(question)}") from None
    return 0


def _is_lone_file_name(words: list[str]) -> bool:
    """Return whether there is just one word, and it is neither a command nor a flag."""
    if len(words) != 1:
        return False
    word = words[0]
    return word not in _COMMANDS and not word.startswith("-")


def _open_window_on(file_name: str) -> int:
    """Run the window on a file, and return its exit status. A mistyped command is refused here."""
    if not stamp_of(file_name):
        quoted = file_name[:MOST_QUOTED_CHARACTERS]
        raise InputError(f"'{quoted}' is neither a file nor a command (see survsearch --help)")
    return qt_start.open_window(Path(file_name))


def _make_parser() -> Parser:
    """Make the parser of every command. In what it parses, `run` is the chosen command's function."""
    parser = Parser(
        prog="survsearch",
        usage="%(prog)s [FILE] | COMMAND ...",
        description="Plan a search for a drifting survivor. With no command, open the window.",
    )
    parser.add_argument("--version", action="version", version=f"SurvSearch {__version__}")

    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", prog="survsearch")
    for name, command in _COMMANDS.items():
        # A shortened flag is refused, since a flag that is added later could change what it means.
        command_parser = subparsers.add_parser(
            name, help=command.summary, description=command.summary, allow_abbrev=False
        )
        command_parser.set_defaults(run=command.run)
        command.add_arguments(command_parser)
    return parser
