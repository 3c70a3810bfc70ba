"""How the default and the learned level would each have done on days that were left out.

Round each buoy-day, the dates of the buoys in reach are cut in half. If the day is in the later half, it is
scored with a level that was learned from the earlier half alone. So nothing is learned from the future, and
a station with buoys in several seas and years gets a trial of each.

A day is inside an outline if its miss is within the circle that holds that share of Student's law. That
leaves out the coast, and needs no drift.
"""

from typing import NamedTuple

import numpy as np

from survsearch.drift.forecast_error import DEGREES_OF_FREEDOM, ForecastError
from survsearch.drift.learning.levels import BuoyDays, default_level_at
from survsearch.errors import Tick, no_tick

_MOST_DAYS_TRIED = 600  # about half are scored, which gives a share to about 3 points in under a second
_FEWEST_DAYS_SCORED = 10  # an assumption: a share of fewer days would be mostly luck


class Held(NamedTuple):
    """The shares of some buoy-days that ended inside each outline."""

    inside_50: float
    inside_90: float


class Trial(NamedTuple):
    """The outcome on the days left out."""

    n_days: int
    default: Held
    learned: Held


def on_days_left_out(days: BuoyDays, tick: Tick = no_tick) -> Trial | None:
    """Score both levels on later days, or return None if too few have earlier buoys in reach."""
    n_pieces = len(days.days)
    tried = np.linspace(0, n_pieces - 1, min(n_pieces, _MOST_DAYS_TRIED)).round().astype(int)

    default_ranks = []
    learned_ranks = []
    for n_done, piece in enumerate(tried.tolist()):
        tick(n_done / len(tried))
        position = days.position_of(piece)
        halfway_s = float(np.median(days.start_s[days.are_in_reach_of(position)]))
        if days.start_s[piece] < halfway_s:
            continue
        learned = days.level_at(position, known_by_s=halfway_s)
        if learned.is_learned:
            default_ranks.append(_rank(days.squared_miss[piece], default_level_at(position)))
            learned_ranks.append(_rank(days.squared_miss[piece], learned))

    if len(learned_ranks) < _FEWEST_DAYS_SCORED:
        return None
    return Trial(len(learned_ranks), _held(default_ranks), _held(learned_ranks))


def _rank(squared_miss: float, level: ForecastError) -> float:
    """Return the share of a level's misses that are smaller than one, given in the open sea's variances."""
    ratio = squared_miss / (DEGREES_OF_FREEDOM * level.factor**2)
    return 1 - (1 + ratio) ** (-DEGREES_OF_FREEDOM / 2)


def _held(ranks: list[float]) -> Held:
    """Return the shares of some ranks that are inside each outline."""
    return Held(float(np.mean(np.less_equal(ranks, 0.5))), float(np.mean(np.less_equal(ranks, 0.9))))
