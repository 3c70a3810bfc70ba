"""The exceptions that callers are meant to catch, and the callback that cancels long work."""

from collections.abc import Callable, Mapping

Tick = Callable[[float], None]
"""Told the share of the work that is done. It may raise `Cancelled`."""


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
    """Input with several readings. Read it again with `option` set to a key of `choices`."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)


class Cancelled(Exception):
    """The user stopped the work."""


def no_tick(share_done: float) -> None:
    """The `Tick` of a caller who does not watch."""


def part_of(tick: Tick, start: float, end: float) -> Tick:
    """A `Tick` for one stage of a larger job."""
    return lambda share_done: tick(start + (end - start) * share_done)
