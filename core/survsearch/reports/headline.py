"""The figures that lead a plan."""

from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.analysis.outlook import Outlook
from survsearch.analysis.results import Results
from survsearch.case.case import Case, ChartedCase
from survsearch.case.log import BuoyFixed
from survsearch.drift.buoy import whole_tracks
from survsearch.drift.forecast_error import NO_ERROR, OPEN_SEA
from survsearch.notation.numbers import chance, figure, lives, percent
from survsearch.notation.positions import format_position
from survsearch.notation.times import HOUR, format_day, format_group, from_unix
from survsearch.sea.projection import Projection, course_and_distance
from survsearch.search.scene import Scene
from survsearch.sorties.manual_method import ManualArea
from survsearch.sorties.tasking import Tasking


def meaning_of_reward(case: Case) -> str:
    if isinstance(case, ChartedCase) and (case.value == 1).all() and not case.whatever_the_cost:
        return "G is the expected number of lives saved, less the expected loss of crew."
    return "G is the expected worth of a live find, less the expected cost of searching."


ON_PAPER = ("Expected reward (G)", "Pays until period (T*)", "Found alive", "Found", "Expected cost")
LEADING = {False: ON_PAPER[:3], True: ("Found alive", "Expected reward (G)", "Pays until (T*)")}
"""The three that lead, by whether the case is on a chart."""
ON_CHART = ("Found alive", "Found", "Expected reward (G)", "Pays until (T*)")


def headline(results: Results) -> dict[str, str]:
    """On a chart, those of the sorties as ordered. They are blank until the areas are placed."""
    plan, stop = results.allocation.plan, str(results.allocation.plan.stopping_time)
    if not isinstance(results.allocation, ChartAllocation):
        cost = "ignored" if results.allocation.case.whatever_the_cost else figure(plan.expected_cost)
        chances = map(percent, (plan.probability_found_alive, plan.probability_found))
        return dict(zip(ON_PAPER, (figure(plan.expected_reward), stop, *chances, cost), strict=True))
    figures = ["…"] * 3
    if ordered := results.expected:
        figures = [
            chance(ordered.probability_found_alive),
            chance(ordered.probability_found),
            lives(ordered.expected_reward),
        ]
    if results.allocation.case.log.found:
        return dict(zip(ON_CHART, ("–", "Yes", "–", "Case closed"), strict=True))
    stop = until_text(results.outlook, results.outlook.pays_until) if results.outlook else "…"
    return dict(zip(ON_CHART, (*figures, stop), strict=True))


def until_text(outlook: Outlook, stop: datetime | None) -> str:
    if not outlook.can_search:
        return "No unit can search"
    if stop is None:
        return f"Beyond {format_day(outlook.end - 24 * HOUR).rpartition(' ')[0]}"
    return format_day(stop) if stop > outlook.start else "Now"


def _has_a_telling_buoy(case: ChartedCase) -> bool:
    """One that has drifted for some hours among the paths."""
    for buoy in whole_tracks(buoy for entry in case.log.standing(BuoyFixed).values() for buoy in entry.buoys):
        datum = Scene.of(case).datum_at(from_unix(buoy.time_s[-1]))
        is_near = (
            course_and_distance(datum, (buoy.latitude[-1], buoy.longitude[-1]))[1] <= 1.5 * buoy.reach_nm
        )
        if is_near and np.ptp(buoy.time_s) >= 3 * 3600:
            return True
    return False


def how_sure(case: ChartedCase) -> str:
    """Said once, beside the headline."""
    if not case.incident:
        return "These chances are only as good as the paths given, and most drift models are far too sure."
    if case.incident.forecast_error == NO_ERROR or (case.sampled and case.sampled.is_too_sure):
        return "These chances are too high: the paths allow for far too little error in the drift."
    if case.incident.forecast_error != OPEN_SEA:
        return "These chances rest on an assumed drift error, and can be 20 or 30 points out."
    if _has_a_telling_buoy(case):
        return "A buoy has corrected the drift near it. The sweep widths and survival are still estimates."
    return "The chance holds over many seas. In any one it can be 20 or 30 points out until a buoy is in."


def against_pinned(results: Results, pinned: Results) -> str:
    if not (results.expected and pinned.expected):
        return ""
    gain = results.expected.expected_reward - pinned.expected.expected_reward
    size = lives(abs(gain)) if results.tasking else figure(abs(gain))
    worth = "the same" if size == "0" else f"{size} {'higher' if gain > 0 else 'lower'}"
    if results.tasking:
        return f"Beside the pinned plan, G is {worth}."
    later = results.allocation.plan.stopping_time - pinned.allocation.plan.stopping_time
    stop = f"{abs(later)} {'higher' if later > 0 else 'lower'}" if later else "the same"
    return f"Beside the pinned plan, G is {worth} and T* is {stop}."


def tasking_figures(tasking: Tasking) -> dict[str, str]:
    figures = {"Found by the manual method's areas": chance(tasking.manual_score.probability_found)}
    if tasking.allocation.case.flown:
        figures["Cumulative POS, with the searches made"] = chance(tasking.cumulative_pos)
    return figures


def manual_working(area: ManualArea, projection: Projection) -> str:
    datums = " and ".join(dict.fromkeys(format_position(*projection.locate(at)) for at in area.datums_nm))
    sizes = " and ".join(f"{box.along_nm:.1f} × {box.across_nm:.1f} NM" for box in area.rectangles)
    return (
        f"datum {datums} at {format_group(from_unix(area.time_s))}; "
        f"total probable error {area.error_nm:.1f} NM; "
        f"safety factor {area.safety_factor:g}; radius {area.radius_nm:.1f} NM; area {sizes}"
    )
