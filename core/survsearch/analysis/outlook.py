"""The outlook: until when searching will pay, however far off that is.

The problem. The stopping time T* is the last time at which a search is worth its cost. A case's own plan ends
with the last window that was typed, so its T* mostly says when the units go home.

The method. A longer case is built, as `outlook_case` says. It runs until hardly anyone is alive even on the
hopeful survival curve, and on again if searching still pays then. The forward-and-backward (FAB) algorithm
allocates free effort over all that time, and T* is the end of the last search that gets any. The same case
is solved twice more, on the likely and on the hopeful curve, which gives T* a range.

One rule is added to the paper's. A person is so hard to see that an hour may cost more than it gains while
they are still likely to be alive, and no service suspends a search then. So at the usual costs T* is held
until the chance of life has fallen to one in three. A cost that the planner has raised is taken at its word.

The source. FAB and T* are those of Iida et al. (1998).

Why this one. The paper lengthens the search until one more period fails to pay, by its Eq. (12). That stops
too early when the search pauses overnight, and solving once to a far horizon does not. Free effort is used
because placing weeks of areas would be slow. It finds more than routes can, and the result is only advice.
"""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import ChartAllocation, allocate
from survsearch.analysis.outlook_case import case_ahead, likely_points
from survsearch.analysis.variants import best_outcome
from survsearch.arrays import Floats
from survsearch.case.units import CraftUnit
from survsearch.drift.resampling import Thinned
from survsearch.errors import Tick, no_tick, part_of
from survsearch.notation.times import HOUR
from survsearch.search.alive import with_painted_death
from survsearch.search.survival import Curve
from survsearch.search.survival_lives import Lives

_DAY = 24 * HOUR
# These are assumptions, which trade a second run against the length of the first.
_ALIVE_AT_THE_END = 0.005  # on the hopeful curve
_FEWEST_DAYS = 3
_DAYS_GROW_BY = 3  # times, when searching still pays at the end
# An assumption. A drift that rests on no forecast says little by then.
_MOST_DAYS = 45

# T* is held while the chance of life is above this. An assumption, which keeps it near to the times at which
# real searches are suspended: see docs/method.md.
HELD_WHILE_ALIVE = 1 / 5

# The share of the work that is shown as done after each step.
_DONE_AFTER_DRIFT = 0.4
_DONE_AFTER_PLAN = 0.7
_DONE_DURING_RANGE = 0.85


@dataclass(frozen=True, eq=False)
class Outlook:
    """When searching stops paying. A stop is `start` if no search pays, and None if it pays to the end."""

    start: datetime
    end: datetime
    pays_until: datetime | None  # T*, on the survival curve that is planned on
    earliest: datetime | None  # T* on the likely curve, and never after `pays_until`
    latest: datetime | None  # T* on the hopeful curve, and never before `pays_until`
    by_cost_alone: datetime | None  # T* by the paper's rule, before it is held for the chance of life
    alive_at_stop: float  # the chance that the survivor is alive at T*, searches aside
    found_alive_by_day: Floats  # (days,): what each 24 hours from `start` add to the chance of a live find
    can_search: bool  # whether any unit could detect anything


def look_ahead(allocation: ChartAllocation, tick: Tick = no_tick) -> Outlook:
    """Carry a case on for as long as it takes to find when searching stops paying."""
    case = allocation.case
    start = case.planned_from
    if case.log.found:
        return Outlook(
            start,
            start + _FEWEST_DAYS * _DAY,
            pays_until=start,
            earliest=start,
            latest=start,
            by_cost_alone=start,
            alive_at_stop=0.0,
            found_alive_by_day=np.zeros(_FEWEST_DAYS),
            can_search=False,
        )

    sample = likely_points(allocation.belief)
    lives = Lives.of(case).taken(allocation.belief.cloud.path[sample.chosen])
    last_alive = case.began + lives.hours_until(_ALIVE_AT_THE_END, "hopeful") * HOUR
    # A search that still pays on the last day may pay for longer, so there is a day to spare.
    n_days = min(max(math.ceil((last_alive - start) / _DAY) + 1, _FEWEST_DAYS), _MOST_DAYS)
    if case.immortal:
        n_days = _MOST_DAYS

    while True:
        outlook = _outlook_over(n_days, allocation, sample, lives, tick)
        if outlook.latest or n_days == _MOST_DAYS:
            return outlook
        n_days = min(_DAYS_GROW_BY * n_days, _MOST_DAYS)


def _outlook_over(
    n_days: int, allocation: ChartAllocation, sample: Thinned, lives: Lives, tick: Tick
) -> Outlook:
    """Solve the case so many days ahead, on each survival curve. `lives` are those of the sample's points."""
    start = allocation.case.planned_from
    end = start + n_days * _DAY
    case = case_ahead(allocation, sample, end, part_of(tick, 0, _DONE_AFTER_DRIFT))
    ahead = allocate(case, None, part_of(tick, _DONE_AFTER_DRIFT, _DONE_AFTER_PLAN))
    assert isinstance(ahead, ChartAllocation)

    # The longer case has no sightings in its log, and its objects are chosen for their sweep widths.
    lives_ahead = replace(Lives.of(case), objects=lives.objects, sightings=lives.sightings)
    planned = _solved_on("planned", ahead, lives_ahead, end, tick)
    likely = _solved_on("likely", ahead, lives_ahead, end, tick)
    hopeful = _solved_on("hopeful", ahead, lives_ahead, end, tick)
    stops = sorted([likely.stop, planned.stop, hopeful.stop], key=lambda stop: stop or end)

    # Those sweep widths suit the time near T*. They would overstate what the first days can find.
    found_alive_by_period = planned.found_alive_by_period
    as_entered = tuple(search_object.changed(weight=1.0) for search_object in lives.objects)
    if as_entered != case.objects:
        plain = allocate(case.changed(objects=as_entered), ahead, lambda _: tick(_DONE_DURING_RANGE))
        assert isinstance(plain, ChartAllocation)
        found_alive_by_period = _solved_on("planned", plain, lives_ahead, end, tick).found_alive_by_period

    period_ends_s = case.grid.edges_s()[1:]
    day_ends_s = start.timestamp() + _DAY.total_seconds() * np.arange(1, n_days + 1)
    found_so_far = np.interp(day_ends_s, period_ends_s, found_alive_by_period.cumsum())
    return Outlook(
        start,
        end,
        pays_until=planned.stop,
        earliest=stops[0],
        latest=stops[-1],
        by_cost_alone=planned.by_cost_alone,
        alive_at_stop=float(np.interp((planned.stop or end).timestamp(), period_ends_s, planned.alive)),
        found_alive_by_day=np.diff(found_so_far, prepend=0),
        can_search=bool(ahead.layout.limit.any()),
    )


class _Solved(NamedTuple):
    """The longer case as solved on one survival curve. A stop is None if it lies beyond the end."""

    stop: datetime | None
    by_cost_alone: datetime | None
    alive: Floats  # (periods,): the chance of life at each period's end, searches aside
    found_alive_by_period: Floats  # (periods,)


def _solved_on(curve: Curve, ahead: ChartAllocation, lives: Lives, end: datetime, tick: Tick) -> _Solved:
    """Solve the longer case again, with the chance of life that one survival curve gives."""
    case = ahead.case
    belief = ahead.belief
    layout = ahead.layout
    if not case.immortal:
        if_at_first = lives.alive_if_at_first(case.grid.edges_s()[1:], curve)
        if_at_first = with_painted_death(if_at_first, belief.waters, belief.frames, belief.paths.cells)
        layout = replace(layout, alive=if_at_first * lives.alive_at_first())
    outcome = best_outcome(layout, ahead, tick, _DONE_DURING_RANGE)
    alive = (layout.alive * belief.probability).sum(axis=1)

    by_cost_alone = _stop_on_the_clock(outcome.stopping_time, ahead, case.planned_from, end)
    stop = by_cost_alone
    if stop and _may_be_held(ahead):
        n_periods_held = int((alive > HELD_WHILE_ALIVE).sum())
        stop = max(stop, case.grid.chart.time_at(n_periods_held))
        if stop > end - _DAY:
            stop = None
    return _Solved(stop, by_cost_alone, alive, outcome.found_alive_by_period)


def _may_be_held(ahead: ChartAllocation) -> bool:
    """Tell whether T* waits for the chance of life to fall: someone can search, and no cost was raised."""
    case = ahead.case
    if case.immortal or not ahead.layout.limit.any():
        return False
    crafts = [unit.craft for unit in case.units]
    return all(
        craft.risk_per_hour <= CraftUnit.preset(craft.platform).craft.risk_per_hour for craft in crafts
    )


def _stop_on_the_clock(
    last_period: int, ahead: ChartAllocation, start: datetime, end: datetime
) -> datetime | None:
    """Return when searching ends in a period that counts from 1, or None if that is on the last day.

    Periods are long, so this is when the last unit that can see anything leaves, if that is before its end.
    """
    period_end = ahead.case.grid.chart.time_at(last_period)
    stop = start
    for sortie in ahead.sorties:
        if sortie.start < period_end and sortie.widths_nm.any():
            stop = max(stop, min(sortie.end, period_end))
    if stop > end - _DAY:
        return None
    return stop
