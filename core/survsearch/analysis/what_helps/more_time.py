"""What more time on scene would gain: one more trip by a spare unit, or an hour's earlier start.

The method. The multiplier μ, from `prices`, says which hours are worth trying. Each trial then makes all the
orders again with those hours, and the gain is the rise in the chance of a live find.

The area search is a random one, so two runs differ a little even if nothing that matters has changed. Each
gain is guarded against that, as its function says, and none is below 0.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from survsearch.allocation.allocation import ChartAllocation
from survsearch.allocation.schedule import Sortie, sortie_for, sortie_of, sorties_of
from survsearch.analysis.what_helps.prices import prices_of
from survsearch.analysis.what_helps.spare_units import Spare, Usual, spare_of
from survsearch.analysis.what_helps.trials import (
    LEAST_KNOWN_GAIN,
    Help,
    found_alive,
    open_from,
    open_until,
    tasked_with,
)
from survsearch.case.case import ChartedCase
from survsearch.case.commitments import SHORTEST_SORTIE
from survsearch.case.searches import SortieKey
from survsearch.case.units import Trip, Window
from survsearch.errors import Tick, part_of
from survsearch.notation.times import HOUR, format_span
from survsearch.search.scene import Scene
from survsearch.sorties.tasking import Tasking

EARLIER_START = "An hour's earlier start"

# So many times are tried with real orders for each spare. An assumption, which trades the wait against
# missing the best time.
_TIMES_TRIED = 2


class _Tried(NamedTuple):
    """A spare's time on scene, and what it gained."""

    window: Window
    gain: float


def one_more_trip(baseline: Tasking, change: str, kinds: tuple[Usual, ...], tick: Tick) -> Help:
    """Find when one trip by a spare unit of these kinds would gain most, and how much. `change` names it."""
    allocation = baseline.allocation
    spare = spare_of(allocation.case, kinds)
    if spare is None:
        return Help(change, None, "The scene is too far from the shore for the usual one")

    opens = max(spare.soonest, open_from(allocation))
    closes = open_until(allocation)
    if closes - opens < SHORTEST_SORTIE:
        return Help(change, None, f"It could not arrive before the plan ends ({spare.origin})")

    windows = _best_priced_windows(allocation, spare, Window(start=opens, end=closes))
    trials = []
    for number, window in enumerate(windows):
        trial_tick = part_of(tick, number / len(windows), (number + 1) / len(windows))
        trials.append(_Tried(window, _gain_from_trip(baseline, spare, window, trial_tick)))
    best = max(trials, key=lambda tried: tried.gain)
    return Help(
        change, best.gain, f"On scene {format_span(best.window.start, best.window.end)}, {spare.origin}"
    )


def _best_priced_windows(allocation: ChartAllocation, spare: Spare, span: Window) -> list[Window]:
    """Return the few times on scene that μ prices highest. No two share more than half of a stay."""
    prices = prices_of(allocation, spare.unit, span)
    grid = allocation.case.grid
    period_starts = [grid.chart.time_at(period) for period in range(grid.n_periods)]
    starts = [span.start, *(start for start in period_starts if span.start < start <= span.end - spare.stay)]
    windows = [Window(start=start, end=min(start + spare.stay, span.end)) for start in starts]
    windows.sort(key=lambda window: prices.estimate(window.start, window.end), reverse=True)

    chosen: list[Window] = []
    for window in windows:
        if all(abs(window.start - other.start) >= spare.stay / 2 for other in chosen):
            chosen.append(window)
    return chosen[:_TIMES_TRIED]


def _gain_from_trip(baseline: Tasking, spare: Spare, window: Window, tick: Tick) -> float:
    """Make the orders again with the spare on scene in a window, and return the gain.

    If the other units' new orders are better even without the spare, that is the area search's luck. So the
    gain is counted from the better of their old and their new orders.
    """
    allocation = baseline.allocation
    case = _with_spare(allocation.case, spare, window)
    spare_name = case.units[-1].name
    added = [sortie for sortie in sorties_of(case) if sortie.unit.name == spare_name]
    # The other units keep the very times that they have in the plan.
    trial = tasked_with(replace(allocation, case=case), [*allocation.sorties, *added], tick)

    others = [order for order in trial.orders if order.sortie not in added]
    without_spare = max(
        baseline.score.probability_found_alive, found_alive(allocation.belief.held_out, others)
    )
    return max(trial.score.probability_found_alive - without_spare, 0)


def _with_spare(case: ChartedCase, spare: Spare, window: Window) -> ChartedCase:
    """Return the case with the spare as its last unit, which is on scene for that one window."""
    name = "Spare"
    while any(unit.answers_to(name) for unit in case.units):
        name += "+"
    craft = spare.unit.craft.changed(base=None, windows=[window], notice_min=None, defaults=())
    unit = spare.unit.changed(name=name, former_names=(), craft=craft)

    # An edit to the units would derive the paths again, perhaps to another end. A plain copy keeps them.
    with_own_memo = case.changed().derived()
    return with_own_memo.model_copy(update={"units": (*case.units, unit)})


def earlier_start(baseline: Tasking, tick: Tick) -> Help:
    """Find the gain if each unit made its next trip an hour earlier, where it can and that is worth more.

    A trip is no longer for it. If μ, which errs high, puts the gain under a point, no trial is made: all
    that one could show is the area search's luck.
    """
    allocation = baseline.allocation
    next_trips = _next_trips(allocation)
    if not next_trips:
        return Help(EARLIER_START, None, "Every unit is already ordered out, or has no trip left")
    movable = [trip for trip in next_trips if _can_start_earlier(allocation, trip)]
    if not movable:
        return Help(EARLIER_START, None, _why_none_can_start_earlier(allocation))

    estimates = [_estimate_if_earlier(allocation, trip) for trip in movable]
    moved = [trip for trip, estimate in zip(movable, estimates, strict=True) if estimate > 0]
    if sum(estimate for estimate in estimates if estimate > 0) < LEAST_KNOWN_GAIN:
        return Help(EARLIER_START, 0.0, "The earlier hour is worth little or no more than the one given up")

    trial = _tasked_earlier(allocation, [sortie for trip in moved for sortie in trip], tick)
    gain = trial.score.probability_found_alive - baseline.score.probability_found_alive
    names = ", ".join(trip[0].unit.name for trip in moved)
    return Help(EARLIER_START, max(gain, 0), f"The next trip of {names}")


def _next_trips(allocation: ChartAllocation) -> list[list[Sortie]]:
    """Return the sorties of each unit's next trip, in order, unless any of them has been issued."""
    trips = []
    for unit in allocation.case.units:
        own = [sortie for sortie in allocation.sorties if unit.answers_to(sortie.unit.name)]
        next_trip = [sortie for sortie in own if sortie.trip == own[0].trip]
        if next_trip and not any(sortie.issued for sortie in next_trip):
            trips.append(next_trip)
    return trips


def _can_start_earlier(allocation: ChartAllocation, sorties: Sequence[Sortie]) -> bool:
    """Tell whether a trip that began an hour earlier would still begin in the future."""
    trip = sorties[0].trip
    if trip.start - HOUR < open_from(allocation):
        return False
    now = allocation.case.planned_from
    if trip.away:
        return trip.away.start - HOUR >= now
    # A unit with no base still needs some time to get there.
    return trip.start - HOUR > now


def _why_none_can_start_earlier(allocation: ChartAllocation) -> str:
    case = allocation.case
    if open_from(allocation) > case.planned_from:
        return "That would be before the time from which the case may be searched"
    if case.planned_from > case.began:
        return "Each unit that is still to be ordered would have had to set out before now"
    return "Each unit would have had to set out before the incident"


def _estimate_if_earlier(allocation: ChartAllocation, sorties: Sequence[Sortie]) -> float:
    """Return the price of a trip's hours if they were an hour earlier, less their price as they are."""
    start = sorties[0].start
    end = sorties[-1].end
    prices = prices_of(allocation, sorties[0].unit, Window(start=start - HOUR, end=end))
    return prices.estimate(start - HOUR, end - HOUR) - prices.estimate(start, end)


def _tasked_earlier(allocation: ChartAllocation, moved: Sequence[Sortie], tick: Tick) -> Tasking:
    """Make the orders again with some sorties an hour earlier. They stay locked or required, if they are."""
    case = allocation.case
    scene = Scene.of(case)
    sorties = [sortie for sortie in allocation.sorties if sortie not in moved]
    for sortie in moved:
        trip = _an_hour_earlier(sortie.trip)
        sorties.append(
            sortie_of(
                sortie.limits.at_full_speed(sortie.unit),
                sortie.start - HOUR,
                sortie.end - HOUR,
                case.objects,
                scene.at_site(sortie.site),
                trip,
            )
        )

    def following(key: SortieKey) -> SortieKey:
        is_moved = sortie_for(key, allocation.sorties, case) in moved
        return key.changed(start=key.start - HOUR) if is_moved else key

    case = case.changed(
        areas=[area.changed(sortie=following(area.sortie)) for area in case.areas],
        required=[following(key) for key in case.required],
    )
    return tasked_with(replace(allocation, case=case), sorties, tick)


def _an_hour_earlier(trip: Trip) -> Trip:
    away = trip.away
    if away:
        away = Window(start=away.start - HOUR, end=away.end - HOUR)
    return Trip(start=trip.start - HOUR, end=trip.end - HOUR, away=away)
