"""The record that describes one kind of start on the command line."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import NamedTuple

from survsearch.drift.starts.start import Start
from survsearch.errors import InputError

ReadTime = Callable[[str], datetime]
"""Reads a typed time. In a running case, it does so by the case's clock."""


class StartFlags(NamedTuple):
    """The flags of one kind of start, which `drift` and `log … start` both take."""

    # The flag that chooses this kind comes first. The others may be given only with it.
    flags: tuple[str, ...]
    add: Callable[[ArgumentParser], None]  # adds those flags, each with a default of None
    read: Callable[[Namespace, ReadTime], Sequence[Start]]
    names_a_file: bool = False  # whether the first flag's value is an input file


def given_time(arguments: Namespace, read_time: ReadTime) -> datetime:
    """Read --time, for a kind of start that needs it."""
    if arguments.time is None:
        raise InputError("--time is needed")
    return read_time(arguments.time)
