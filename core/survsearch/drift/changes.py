"""Changes of search object, as the planner tells them: "it may have capsized between 02:00 and 06:00".

Each change leads from one object of the case's list to a later one, and no two lead to the same object. So
the objects form trees, whose roots are the *first* objects, which paths begin with.

Nobody knows whether or when a change came, so each path draws its own answer, as it does for its leeway:

- Changes of the same object are alternatives. A path makes at most one, and each has its stated chance.
- A change applies only to paths that have its object, from the first or by an earlier change.
- Its time is uniform over its window. The window is cut short at either end where the order needs it: a
  change comes after the path's release and after the change before it, and in time for those that follow.
"""

from collections.abc import Mapping
from datetime import datetime
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Bools, Floats, Ints
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.errors import InputError
from survsearch.notation.times import format_group
from survsearch.record import Moment, Record

# Chances that are typed as fractions, such as three of "1 in 3", may miss a sum of 1 by this much.
_ROUNDING = 1e-9


class Change(Record):
    """How a search object comes from an earlier one."""

    before: int = Field(ge=0)  # the place, in the case's list, of the object that changes
    earliest: Moment
    latest: Moment
    chance: float = Field(1.0, gt=0, le=1)  # for a path that has the object before

    @model_validator(mode="after")
    def _require_times_in_order(self) -> Self:
        if self.latest < self.earliest:
            raise ValueError(
                f"the change's latest time, {format_group(self.latest)}, is before its earliest, "
                f"{format_group(self.earliest)}"
            )
        return self


Changes = Mapping[int, Change]
"""A case's changes, each under the place of the object that it leads to, in the order of the case's list."""

NO_CHANGES: Changes = {}


def require_possible(changes: Changes) -> None:
    """Raise `InputError` unless each change can follow the one before it, with the chance that it states."""
    for after, change in changes.items():
        if change.before >= after:
            raise InputError(f"object {after + 1} must come from an object that is before it in the list")

        soonest = _soonest(changes, after)
        if change.latest < soonest:
            raise InputError(
                f"the change to object {after + 1} is over by {format_group(change.latest)}, but it follows "
                f"one that cannot come before {format_group(soonest)}"
            )

        total = _chance_of_any(changes, change.before)
        if total > 1 + _ROUNDING:
            raise InputError(
                f"object {change.before + 1} can become only one thing, but the chances of its changes add "
                f"up to {100 * total:.0f} %"
            )


def require_within(changes: Changes, began: datetime, last_end: datetime) -> None:
    """Refuse a change that is over before the drift began, or begins after `last_end`: its date is wrong."""
    for after, change in changes.items():
        if change.latest < began:
            raise InputError(
                f"the change to object {after + 1} is over by {format_group(change.latest)}, before the "
                f"drift began at {format_group(began)}: check its date"
            )
        if change.earliest > last_end:
            raise InputError(
                f"the change to object {after + 1} begins after {format_group(last_end)}, which is as far "
                "as a case can run: check its date"
            )


def _alternatives(changes: Changes, before: int) -> dict[int, Change]:
    """Return the changes of one object."""
    return {after: change for after, change in changes.items() if change.before == before}


def _chance_of_any(changes: Changes, before: int) -> float:
    """Return the chance that an object changes at all."""
    return sum(change.chance for change in _alternatives(changes, before).values())


def _soonest(changes: Changes, after: int) -> datetime:
    """Return the first time at which a change can come, allowing for those that must come before it."""
    change = changes[after]
    if change.before not in changes:
        return change.earliest
    return max(change.earliest, _soonest(changes, change.before))


def may_be_adrift(changes: Changes, n_objects: int, start: datetime, end: datetime) -> Bools:
    """Tell which objects may be adrift at some time from `start` to `end`, (objects,)."""
    is_possible = np.ones(n_objects, bool)
    for after, change in changes.items():
        if _soonest(changes, after) >= end:
            is_possible[after] = False
        if _has_surely_gone(changes, change.before, start):
            is_possible[change.before] = False
    return is_possible


def _has_surely_gone(changes: Changes, before: int, moment: datetime) -> bool:
    """Tell whether every path that had an object has changed it by some time."""
    if _chance_of_any(changes, before) < 1 - _ROUNDING:
        return False
    return all(
        change.latest <= moment or _has_surely_gone(changes, after, moment)
        for after, change in _alternatives(changes, before).items()
    )


def drawn_changes(
    changes: Changes, first: Ints, released_s: Floats, rng: np.random.Generator
) -> ObjectsOverTime:
    """Draw whether and when each path makes each change. `first` and `released_s` are (paths,)."""
    makes: dict[int, Bools] = {}
    for before in sorted({change.before for change in changes.values()}):
        has_object = makes.get(before, first == before)
        luck = _even_draws(has_object, rng)

        # The alternatives take their shares of the range from 0 to 1 in turn.
        taken = 0.0
        for after, change in _alternatives(changes, before).items():
            makes[after] = (taken <= luck) & (luck < taken + change.chance)
            taken += change.chance

    share_of_window = {after: _even_draws(makes[after], rng) for after in changes}
    return _timed(changes, first, released_s, makes, share_of_window)


def likeliest_changes(changes: Changes, first: Ints, released_s: Floats) -> ObjectsOverTime:
    """Give each path its object's likeliest course, with each change in the middle of its window.

    It is for a path that is no sample, such as a drawn one. At even odds, the object stays as it is.
    """
    makes: dict[int, Bools] = {}
    for after, change in changes.items():
        alternatives = _alternatives(changes, change.before)
        likeliest = max(alternatives, key=lambda other: changes[other].chance)
        chance_of_none = 1 - _chance_of_any(changes, change.before)
        is_made = after == likeliest and change.chance > chance_of_none
        makes[after] = makes.get(change.before, first == change.before) & is_made

    middle = np.full(len(first), 0.5)
    return _timed(changes, first, released_s, makes, dict.fromkeys(changes, middle))


def _even_draws(is_chosen: Bools, rng: np.random.Generator) -> Floats:
    """Draw a number from 0 to 1 for each chosen path, (paths,), and give the others NaN.

    The range is cut into equal parts, with one draw in each. This is stratified sampling, by which a chance
    of 1 in 3 goes to a third of the paths, to the nearest path.
    """
    n_chosen = int(is_chosen.sum())
    draws = np.full(len(is_chosen), np.nan)
    draws[is_chosen] = (rng.permutation(n_chosen) + rng.random(n_chosen)) / max(n_chosen, 1)
    return draws


def _timed(
    changes: Changes,
    first: Ints,
    released_s: Floats,
    makes: Mapping[int, Bools],
    share_of_window: Mapping[int, Floats],
) -> ObjectsOverTime:
    """Find the time of each change on each path.

    For each change, `makes` says which paths make it, and `share_of_window` how far through its window
    they do so. Their arrays are (paths,).
    """
    # Backward through the list: a change must be over in time for any that follows it on the same path.
    closes_s = {after: np.full(len(first), change.latest.timestamp()) for after, change in changes.items()}
    for after, change in reversed(list(changes.items())):
        if change.before in changes:
            in_time_s = np.minimum(closes_s[change.before], closes_s[after])
            closes_s[change.before] = np.where(makes[after], in_time_s, closes_s[change.before])

    # Forward: it cannot come before the one that it follows, or before the path begins.
    time_s: dict[int, Floats] = {}
    changed_s = np.full((len(first), len(changes)), np.inf)
    for column, (after, change) in enumerate(changes.items()):
        opens_s = np.maximum(change.earliest.timestamp(), time_s.get(change.before, released_s))
        window_s = np.maximum(closes_s[after] - opens_s, 0)
        time_s[after] = opens_s + share_of_window[after] * window_s
        changed_s[makes[after], column] = time_s[after][makes[after]]
    return ObjectsOverTime(first, changed_s, np.array(list(changes), int))
