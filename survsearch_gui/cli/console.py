"""Reading arguments and printing, for every command."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from survsearch.case.case import Case
from survsearch.disk import PathLike
from survsearch.errors import AmbiguousInput, InputError
from survsearch.operations.opening import open_case


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def _parse_optional(self, arg_string: str) -> Any:
        # A southern position, -33.9,151.2, is a value and not a flag.
        return None if arg_string[1:2].isdigit() else super()._parse_optional(arg_string)


def checked(parse: Callable[..., object], *bounds: float | str) -> Callable[[str], object]:
    def convert(text: str) -> object:
        try:
            return parse(text, *bounds)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def say(line: str) -> None:
    """A console with a legacy code page must not fail the command."""
    encoding = getattr(sys.stdout, "encoding", None) or "ascii"
    print(line.encode(encoding, "replace").decode(encoding))


def answers_of(arguments: argparse.Namespace) -> dict[str, str]:
    if wrong := [text for text in arguments.answer if "=" not in text]:
        raise InputError(f"--answer {wrong[0]}: write it as OPTION=CHOICE")
    return dict(text.split("=", 1) for text in arguments.answer)


def warn(line: str) -> None:
    print("survsearch: warning:", line, file=sys.stderr)


def how_to_answer(question: AmbiguousInput) -> str:
    ways = [
        f"--answer {question.option}={key}" + ("" if key == text else f" ({text})")
        for key, text in question.choices.items()
    ]
    return " or ".join(ways) if len(ways) <= 8 else f"{ways[1]}, or whichever is meant"


def open_with_warnings(path: PathLike) -> Case:
    notes: list[str] = []
    case = open_case(path, notes)
    for note in notes:
        warn(f"{Path(path).name}: {note}")
    return case
