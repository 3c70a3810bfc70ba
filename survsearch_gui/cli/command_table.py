"""The table of commands, and the running of one of them."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import NamedTuple

from survsearch import __version__
from survsearch.errors import AmbiguousInput, InputError
from survsearch_gui.cli import calibrate_command, log_command, new_case_commands, solve_command
from survsearch_gui.cli.console import Parser, how_to_answer


class _Command(NamedTuple):
    """One command, such as `survsearch solve`."""

    summary: str  # for --help
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], None]


COMMANDS = {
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


def run_command(words: list[str]) -> None:
    """Run the command that the words name. Bad input raises `InputError`."""
    arguments = _make_parser().parse_args(words)
    try:
        arguments.run(arguments)
    except AmbiguousInput as question:
        raise InputError(f"{question}. Add {how_to_answer(question)}") from None


def _make_parser() -> Parser:
    """Make the parser of every command. In what it parses, `run` is the chosen command's function."""
    parser = Parser(
        prog="survsearch",
        usage="%(prog)s [FILE] | COMMAND ...",
        description="Plan a search for a drifting survivor. With no command, open the window.",
    )
    parser.add_argument("--version", action="version", version=f"SurvSearch {__version__}")

    subparsers = parser.add_subparsers(required=True, metavar="COMMAND", prog="survsearch")
    for name, command in COMMANDS.items():
        # A shortened flag is refused, since a flag that is added later could change what it means.
        command_parser = subparsers.add_parser(
            name, help=command.summary, description=command.summary, allow_abbrev=False
        )
        command_parser.set_defaults(run=command.run)
        command.add_arguments(command_parser)
    return parser
