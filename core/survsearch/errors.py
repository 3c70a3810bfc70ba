"""The exceptions that callers are meant to catch, and the callback that watches and cancels long work."""

from collections.abc import Callable, Mapping

Tick = Callable[[float], None]
"""A callback that long work tells what share of it is done, from 0 to 1. It may raise `Cancelled`."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, row or field, and the cause.

    Examples
    --------
    >>> from survsearch import InputError, Searcher
    >>> try:
    ...     Searcher(budget=-1)
    ... except InputError as error:
    ...     print(error)
    budget is -1, but it must be finite and 0 or more
    """


class AmbiguousInput(InputError):
    """Input that can be read in several ways. Read it again with `option` set to a key of `choices`."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option  # the name of the question, such as "date_order"
        self.choices = dict(choices)  # each possible answer, with the words that describe it


class UnidentifiedInput(AmbiguousInput):
    """A file in which the wanted thing was not found. It may be there under other names, or not at all."""


class Cancelled(Exception):
    """The user stopped the work."""


def no_tick(share_done: float) -> None:
    """Do nothing. This is the `Tick` of a caller who does not watch."""


def part_of(tick: Tick, start: float, end: float) -> Tick:
    """Return a `Tick` for one stage of a larger job, which takes that job from share `start` to `end`."""

    def stage_tick(share_of_stage: float) -> None:
        tick(start + (end - start) * share_of_stage)

    return stage_tick
