"""The figures that lead a plan, how sure they are, and what they can be compared with.

G is the expected reward, and T* the time until which searching pays.
"""

from collections import defaultdict
from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.analysis.outlook import Outlook
from survsearch.analysis.results import Results
from survsearch.case.case import Case, ChartedCase
from survsearch.drift.buoy import Buoy
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.notation.numbers import chance, counted, figure, lives, percent
from survsearch.notation.positions import format_position
from survsearch.notation.times import HOUR, format_day, format_group, from_unix
from survsearch.reports.log_lines import logged_buoys
from survsearch.search.scene import Scene
from survsearch.sorties.order import Order
from survsearch.sorties.order_chances import by_object_text
from survsearch.sorties.tasking import Tasking

FOUND_ALIVE = "Found alive"
FOUND = "Found"
REWARD = "Expected reward (G)"
_STOP_TIME = "Pays until (T*)"
STOP_RANGE = "T*, likely to hopeful"
_STOP_PERIOD = "Pays until period (T*)"
_COST = "Expected cost"

LEADING = {
    False: (REWARD, _STOP_PERIOD, FOUND_ALIVE),
    True: (FOUND_ALIVE, REWARD, _STOP_TIME),
}
"""The titles of the three figures that are shown large, by whether the case is on a chart."""

_NOT_READY = "…"
_UNSURE_WITHOUT_BUOY = (
    "Until a buoy measures the drift, the chance can be wrong by 20 or 30 percentage points."
)

# When a buoy counts as having corrected the drift. Both are assumptions: looser ones would call a plan surer
# on less evidence.
_TELLING_BUOY_DRIFT_S = 3 * 3600
_TELLING_BUOY_REACHES = 1.5  # its greatest distance from the datum, as a multiple of its own reach


def headline(results: Results) -> dict[str, str]:
    """Return the plan's main figures as text, by title."""
    if isinstance(results.allocation, ChartAllocation):
        return _chart_headline(results, results.allocation.case)
    return _paper_headline(results.allocation)


def _paper_headline(allocation: Allocation) -> dict[str, str]:
    """Return the figures of a plain grid's plan."""
    plan = allocation.plan
    cost = "ignored" if allocation.case.whatever_the_cost else figure(plan.expected_cost)
    return {
        REWARD: figure(plan.expected_reward),
        _STOP_PERIOD: str(plan.stopping_time),
        FOUND_ALIVE: percent(plan.probability_found_alive),
        FOUND: percent(plan.probability_found),
        _COST: cost,
    }


def _chart_headline(results: Results, case: ChartedCase) -> dict[str, str]:
    """Return the figures of the sorties as ordered. One that is still being worked out is an ellipsis."""
    if case.log.found:
        return {FOUND_ALIVE: "–", FOUND: "Yes", REWARD: "–", _STOP_TIME: "Case closed"}

    figures = dict.fromkeys((FOUND_ALIVE, FOUND, REWARD, _STOP_TIME), _NOT_READY)
    if as_ordered := results.expected:
        figures[FOUND_ALIVE] = chance(as_ordered.probability_found_alive)
        figures[FOUND] = chance(as_ordered.probability_found)
        figures[REWARD] = lives(as_ordered.expected_reward)
    if results.outlook:
        figures[_STOP_TIME] = until_text(results.outlook, results.outlook.pays_until)
        if results.outlook.can_search:
            figures[STOP_RANGE] = range_text(results.outlook)
    return figures


def range_text(outlook: Outlook) -> str:
    """Give T* on the likely and on the hopeful survival curve, or once if they are the same."""
    earliest = until_text(outlook, outlook.earliest)
    latest = until_text(outlook, outlook.latest)
    if earliest == latest:
        return earliest
    return f"{earliest} to {latest.replace('Beyond', 'beyond')}"


def until_text(outlook: Outlook, stop: datetime | None) -> str:
    """Give one of the outlook's stopping times in a few words. None is beyond its end."""
    if not outlook.can_search:
        return "No unit can search"
    if stop is None:
        # A search that pays on the outlook's last day may pay for longer, so that day tells nothing.
        last_known = outlook.end - 24 * HOUR
        day, _, _time = format_day(last_known).rpartition(" ")
        return f"Beyond {day}"
    if stop > outlook.start:
        return format_day(stop)
    return "Now"


def meaning_of_reward(case: Case) -> str:
    """Say what G measures. It is in lives only on a chart where a find is worth 1 and cost counts."""
    if isinstance(case, ChartedCase) and (case.value == 1).all() and not case.whatever_the_cost:
        return (
            f"G is the expected number of lives saved, of {counted(case.n_missing, 'person')} missing, less "
            "the cost in lives of the search: risk to the crews, and absence from other calls."
        )
    return "G is the expected worth of a live find, less the expected cost of searching."


def are_chances_too_high(case: ChartedCase) -> bool:
    """Say whether an incident's paths allow for far too little error in the drift."""
    if not case.incident:
        return False
    return case.incident.forecast_error == NO_ERROR or bool(case.sampled and case.sampled.is_too_sure)


def how_sure(case: ChartedCase) -> str:
    """Say how far the headline's chances can be trusted. It is said once, beside them."""
    if not case.incident:
        return "These chances are only as good as the paths given, and most drift models are far too sure."
    if are_chances_too_high(case):
        return "These chances are too high: the paths allow for far too little error in the drift."

    level = case.incident.forecast_error
    has_telling_buoy = any(_is_telling(buoy, case) for buoy in logged_buoys(case))
    if has_telling_buoy and (level.is_automatic or level.is_open_sea):
        return "A buoy has corrected the drift near it. The sweep widths and survival are still estimates."
    if level.grounds and level.grounds.is_ample:
        return "The drift error is that of our own buoys. The sweep widths and survival are still estimates."
    if level.is_learned:
        return f"We have few buoy tracks from these waters. {_UNSURE_WITHOUT_BUOY}"
    if not level.is_open_sea:
        return "The drift error is assumed, so these chances can be wrong by 20 or 30 percentage points."
    return _UNSURE_WITHOUT_BUOY


def _is_telling(buoy: Buoy, case: ChartedCase) -> bool:
    """Say whether a buoy has drifted for some hours, and was among the paths at its last fix."""
    if np.ptp(buoy.time_s) < _TELLING_BUOY_DRIFT_S:
        return False
    last_position = (buoy.latitude[-1], buoy.longitude[-1])
    distance_nm = Scene.of(case).distance_to_datum_nm(last_position, from_unix(buoy.time_s[-1]))
    return distance_nm <= _TELLING_BUOY_REACHES * buoy.reach_nm


def against_pinned(results: Results, pinned: Results) -> str:
    """Compare G, and on a plain grid T*, with those of a plan that the planner pinned for comparison."""
    if not (results.expected and pinned.expected):
        return ""
    gain = results.expected.expected_reward - pinned.expected.expected_reward
    if results.tasking:
        return f"Beside the pinned plan, G is {_change_text(gain, lives(abs(gain)))}."

    periods_later = results.allocation.plan.stopping_time - pinned.allocation.plan.stopping_time
    reward_change = _change_text(gain, figure(abs(gain)))
    stop_change = _change_text(periods_later, str(abs(periods_later)))
    return f"Beside the pinned plan, G is {reward_change} and T* is {stop_change}."


def _change_text(change: float, printed_size: str) -> str:
    """Say "3 higher" or "3 lower", or "the same" if the change prints as 0."""
    if printed_size == "0":
        return "the same"
    direction = "higher" if change > 0 else "lower"
    return f"{printed_size} {direction}"


def found_by_object(tasking: Tasking) -> str:
    """Word the orders' chance of a find if the survivor is each search object, or nothing for only one."""
    found: defaultdict[str, float] = defaultdict(float)
    for order in tasking.orders:
        for name, pos in order.chances.pos_if_object.items():
            found[name] += pos
    return by_object_text(found)


def tasking_figures(tasking: Tasking) -> dict[str, str]:
    """Return by title the figures that follow the headline on a chart."""
    figures = {}
    if by_object := found_by_object(tasking):
        figures["Found, by object"] = by_object
    figures["Found by the manual method's areas"] = chance(tasking.manual_score.probability_found)
    if tasking.allocation.case.flown:
        figures["Cumulative POS, with the searches made"] = chance(tasking.cumulative_pos)
    return figures


def manual_working(tasking: Tasking, order: Order) -> str:
    """Show how the manual method would size the area of an order's sortie, for a planner to check by hand."""
    area, _rectangle = tasking.manual_areas[order.sortie]
    positions = [format_position(*order.projection.locate(datum_nm)) for datum_nm in area.datums_nm]
    datums = " and ".join(dict.fromkeys(positions))  # two that print alike are given once
    sizes = " and ".join(f"{box.along_nm:.1f} × {box.across_nm:.1f} NM" for box in area.rectangles)
    return (
        f"datum {datums} at {format_group(from_unix(area.time_s))}; "
        f"total probable error {area.error_nm:.1f} NM; "
        f"safety factor {area.safety_factor:g}; radius {area.radius_nm:.1f} NM; area {sizes}"
    )
