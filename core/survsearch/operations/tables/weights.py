"""Weights that are typed as shares: "30%" gives a path whatever weight makes its share 30 %.

The other paths keep their weights, and so divide what is left in the same proportions as before. If they have
no weight, they divide it equally. If every path is given a share, the shares themselves become the weights.

On a chart a path's share also depends on its search object and on the clues. Its odds are nearly in
proportion to the path's weight, so one trial with a weight of 1 shows about what weight is needed. A sighting
bends that proportion, and the weights are then corrected again until they give the shares.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.case import Case
from survsearch.errors import InputError
from survsearch.notation.numbers import significant
from survsearch.operations.tables.cell_parsers import share
from survsearch.operations.tables.chances import is_percentage, parse_percentage
from survsearch.operations.tables.table import Write

_ROUNDING_ERROR = 1e-9  # shares that are this near to 100 % in all leave nothing for the others
_SHARE_TOLERANCE = 0.0005  # half of the last digit that the table shows of a share
_WEIGHT_DIGITS = 12  # significant digits: enough for any share, and few enough to make 3.0000000000000004 a 3
# A share that so many corrections do not reach is refused. It is an assumption, which bounds the wait.
_MOST_CORRECTIONS = 60
_MOST_WEIGHT = 1e12  # the most that a path's record holds

_parse_plain_weight = share()


class Share(float):
    """A share of 1 that was asked for with a percent sign, in place of a weight."""


def parse_weight(text: str, comma: bool) -> object:
    """Read a weight, such as 2 or 1/3. A percentage gives a `Share`."""
    if is_percentage(text):
        return Share(parse_percentage(text, comma=comma))
    return _parse_plain_weight(text, comma)


@dataclass(frozen=True)
class Weights:
    """The weights in one table of paths: the drawn ones, or the imported tracks."""

    first_path: int  # the index of the table's first row among all the case's paths
    n_rows: int
    write_plainly: Write  # sets some rows' weights to the very numbers that it is given

    def write(self, case: Case, rows: list[int], values: list[float]) -> Case:
        """Set some rows' weights. A row whose value is a `Share` gets the weight that gives it that share."""
        case = self.write_plainly(case, rows, values)
        wanted = _shares_among(rows, values)
        if not wanted or len(wanted) == case.n_paths:
            return case

        total = sum(wanted.values())
        if total > 1 + _ROUNDING_ERROR:
            raise InputError(f"these shares add up to {_in_percent(total)}, which is more than 100 %")

        case = self._with_shares(case, wanted)
        self._require_shares(case, wanted)
        return case

    def _with_shares(self, case: Case, wanted: Mapping[int, float]) -> Case:
        """Give some rows their wanted shares, by row. These add up to 1 or less."""
        rows = list(wanted)
        shares = np.array(list(wanted.values()))
        left_over = 1 - shares.sum()
        other_rows = [row for row in range(self.n_rows) if row not in wanted]

        trial = self._with_same_weight(case, rows, 1.0)
        if left_over <= _ROUNDING_ERROR:
            trial = self._with_same_weight(trial, other_rows, 0.0)
        elif self._shares_of(trial, rows).sum() >= 1 - _ROUNDING_ERROR:
            trial = self._with_same_weight(trial, other_rows, 1.0)

        weights = np.ones(len(rows))
        for _ in range(_MOST_CORRECTIONS):
            # A path that a clue has ruled out has no share at any weight.
            trial_shares = self._shares_of(trial, rows)
            weights *= np.divide(shares, trial_shares, out=np.zeros(len(rows)), where=trial_shares > 0)
            if left_over > _ROUNDING_ERROR:
                weights *= (1 - trial_shares.sum()) / left_over
            weights = weights.clip(max=_MOST_WEIGHT)
            rounded = [float(f"{weight:.{_WEIGHT_DIGITS}g}") for weight in weights]
            trial = self.write_plainly(trial, rows, rounded)
            if np.abs(self._shares_of(trial, rows) - shares).max() <= _SHARE_TOLERANCE:
                break
        return trial

    def _with_same_weight(self, case: Case, rows: list[int], weight: float) -> Case:
        return self.write_plainly(case, rows, [weight] * len(rows))

    def _shares_of(self, case: Case, rows: list[int]) -> Floats:
        """Return some rows' shares of all the case's paths, (rows,)."""
        return case.shares()[self.first_path + np.array(rows)]

    def _require_shares(self, case: Case, wanted: Mapping[int, float]) -> None:
        """Refuse a case in which the rows do not have the shares that were asked for."""
        errors = self._shares_of(case, list(wanted)) - list(wanted.values())
        if np.abs(errors).max() > _SHARE_TOLERANCE:
            raise InputError("no weight gives that share, because of the other paths or the clues")

    def note_on(self, before: Case, after: Case, rows: list[int], values: list[float]) -> str:
        """Say what else came of typing shares, if that might be a surprise. Otherwise return ""."""
        wanted = _shares_among(rows, values)
        total = sum(wanted.values())
        is_whole = abs(total - 1) <= _SHARE_TOLERANCE
        if not total:
            return ""

        if len(wanted) < after.n_paths:
            return self._note_on_the_others(before, after, list(wanted))
        if is_whole:
            return ""
        if after.n_paths == 1:
            return "There is only one path, so its share is 100 %."
        return f"These shares add up to {_in_percent(total)}, so they were scaled to make 100 %."

    def _note_on_the_others(self, before: Case, after: Case, rows: list[int]) -> str:
        """Say if the paths that are not in these rows have lost all their weight, or have been given some."""
        had_weight = self._shares_of(before, rows).sum() < 1 - _ROUNDING_ERROR
        has_weight = self._shares_of(after, rows).sum() < 1 - _ROUNDING_ERROR
        if had_weight and not has_weight:
            return "That makes 100 %, so every other path has a weight of 0."
        if has_weight and not had_weight:
            return "The other paths had no weight, so they divide the rest equally."
        return ""


def can_hold(shares: Mapping[int, str], n_paths: int) -> bool:
    """Tell whether some rows can all have these typed shares, with something left for each other path."""
    try:
        total = sum(parse_percentage(text) for text in shares.values())
    except InputError:
        return False
    if len(shares) == n_paths:
        return abs(total - 1) <= _SHARE_TOLERANCE
    return total < 1 - _ROUNDING_ERROR


def _shares_among(rows: list[int], values: list[float]) -> dict[int, float]:
    """Return, by row, the values that are shares and not weights."""
    return {row: value for row, value in zip(rows, values, strict=True) if isinstance(value, Share)}


def _in_percent(share_of_one: float) -> str:
    return f"{significant(100 * share_of_one)} %"
