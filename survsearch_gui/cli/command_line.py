"""The choice between running a command and opening the window.

The commands are imported only if one may be meant, so that the window does not wait for them.
"""

from pathlib import Path

from survsearch.disk import stamp_of
from survsearch.errors import InputError
from survsearch.solver.threads import one_blas_thread
from survsearch_gui.cli import MOST_QUOTED_CHARACTERS, qt_start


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

    from survsearch_gui.cli.command_table import run_command

    run_command(words)
    return 0


def _is_lone_file_name(words: list[str]) -> bool:
    """Return whether there is just one word, and it is neither a command nor a flag."""
    if len(words) != 1:
        return False
    word = words[0]
    if word.startswith("-"):
        return False
    if not word.isalpha():  # as every command's name is
        return True

    from survsearch_gui.cli.command_table import COMMANDS

    return word not in COMMANDS


def _open_window_on(file_name: str) -> int:
    """Run the window on a file, and return its exit status. A mistyped command is refused here."""
    if not stamp_of(file_name):
        quoted = file_name[:MOST_QUOTED_CHARACTERS]
        raise InputError(f"'{quoted}' is neither a file nor a command (see survsearch --help)")
    return qt_start.open_window(Path(file_name))
