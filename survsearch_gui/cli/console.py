"""What every command uses to read its arguments and to print."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from survsearch.case.case import Case
from survsearch.disk import PathLike
from survsearch.errors import AmbiguousInput, InputError
from survsearch.notation.numbers import parse_amount, shortened
from survsearch.operations.opening import open_case
from survsearch_gui.dialogs.ranges import Range

_MOST_ANSWERS_LISTED = 8  # with more, one example is given, so that the message stays a readable line
_LONGEST_LIST_OF_CHOICES = 300  # characters, for the same reason
_CHOICES_OF_NOTHING = ("unread", "none", "0")  # these make poor examples


# Reading arguments


class Parser(argparse.ArgumentParser):
    """A parser that raises `InputError` for bad arguments, and takes a negative position as a value."""

    def error(self, message: str) -> NoReturn:
        """Raise `InputError`, where argparse would print its usage and exit."""
        raise InputError(f"{message} (see {self.prog} --help)")

    def _parse_optional(self, arg_string: str) -> Any:
        """Return what argparse makes of a flag, or None for a word that is not one."""
        # A southern position, such as -33.9,151.2, begins like a flag. No flag has a digit after its dash.
        second_character = arg_string[1:2]
        if second_character.isdigit():
            return None
        return super()._parse_optional(arg_string)


def checked(parse: Callable[..., object], *bounds: float | str) -> Callable[[str], object]:
    """Make an argument's `type` from `parse(text, *bounds)`, so that a refusal names the flag and why."""

    def convert(text: str) -> object:
        try:
            return parse(text, *bounds)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def amount(allowed: Range, unit: str) -> Callable[[str], object]:
    """Make the `type` of an argument that is a number of this unit, within a range."""
    return checked(parse_amount, allowed.least, allowed.most, unit)


def open_with_warnings(path: PathLike) -> Case:
    """Open a saved case, and print as warnings whatever the user should know about its file."""
    notes: list[str] = []
    case = open_case(path, notes)
    for note in notes:
        warn(f"{Path(path).name}: {note}")
    return case


# An input that can be read in several ways is never guessed at. The user settles it with --answer.


def add_answer_flag(parser: argparse.ArgumentParser) -> None:
    """Add --answer, which may be repeated."""
    parser.add_argument(
        "--answer", metavar="OPTION=CHOICE", action="append", default=[], help="settle an ambiguity"
    )


def answers_of(arguments: argparse.Namespace) -> dict[str, str]:
    """Return the choice that --answer gives for each option. Of two for one option, the later wins."""
    answers = {}
    for text in arguments.answer:
        if "=" not in text:
            raise InputError(f"--answer {text}: write it as OPTION=CHOICE")
        option, choice = text.split("=", maxsplit=1)
        answers[option] = choice
    return answers


def how_to_answer(question: AmbiguousInput) -> str:
    """Return in words the flags that would settle a question."""
    flags = {}
    for choice, meaning in question.choices.items():
        answer = f"{question.option}={choice}"
        flag = f'--answer "{answer}"' if " " in answer else f"--answer {answer}"
        if meaning != choice:
            flag += f" ({meaning})"
        flags[choice] = flag

    if len(flags) <= _MOST_ANSWERS_LISTED:
        return " or ".join(flags.values())
    example = next(flag for choice, flag in flags.items() if choice not in _CHOICES_OF_NOTHING)
    return f"{example}, or whichever is meant, of {shortened(', '.join(flags), _LONGEST_LIST_OF_CHOICES)}"


# Printing


def say(line: str) -> None:
    """Print a line, with "?" for any character that the console lacks.

    A console with a legacy code page must not make the command fail.
    """
    encoding = getattr(sys.stdout, "encoding", None) or "ascii"
    printable_line = line.encode(encoding, "replace").decode(encoding)
    print(printable_line)


def warn(line: str) -> None:
    """Print a warning on standard error, where it cannot spoil output that a program reads."""
    print("survsearch: warning:", line, file=sys.stderr)
