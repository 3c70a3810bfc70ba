"""The orders as CSV tables and the plan as JSON. Programs rely on the names of the columns and the keys."""

from datetime import datetime

from survsearch.allocation.allocation import ChartAllocation
from survsearch.analysis.results import Results
from survsearch.notation.spreadsheet import csv_bytes
from survsearch.notation.times import format_iso, to_minute
from survsearch.reports.exercise import marking_of
from survsearch.search.start_odds import start_odds
from survsearch.sorties.order import Order, Waypoint
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.tasking import Tasking

_SORTIE_COLUMNS = (
    "area",
    "unit",
    "start",
    "end",
    "pattern",
    "speed_kn",
    "track_spacing_nm",
    "first_leg",
    "csp",  # the commence search point
    "corner_1",
    "corner_2",
    "corner_3",
    "corner_4",
    "coverage",
    "poc",  # the probability of containment
    "pod",  # of detection
    "pos",  # of success
    "cumulative_pos",
    "marking",
)
_WAYPOINT_COLUMNS = (
    "area",
    "unit",
    "waypoint",
    "time",
    "position",
    "latitude",
    "longitude",
    "course_deg",
    "leg_nm",
    "marking",
)
_LEG_DECIMALS = 2

# Each of these keys of the JSON is also the name of the attribute that holds its value.
_PLAN_KEYS = (
    "expected_reward",
    "stopping_time",
    "probability_found",
    "probability_found_alive",
    "expected_cost",
    "converged",
)
_EXPECTED_KEYS = ("probability_found", "probability_found_alive", "expected_reward")
# The JSON gives each pattern by its code, except these, whose codes no manual has.
_PATTERN_NAMES_IN_JSON = {"SL": "shoreline"}


def sorties_csv(tasking: Tasking, semicolons: bool = False) -> bytes:
    """Return a table with a row for each order."""
    marking = marking_of(tasking.allocation.case)
    rows = [_sortie_row(order, marking) for order in tasking.orders]
    return csv_bytes(_SORTIE_COLUMNS, rows, semicolons)


def _sortie_row(order: Order, marking: str) -> list[object]:
    """Return an order's value for each of `_SORTIE_COLUMNS`."""
    unit = order.sortie.unit
    first_point = order.route[0]
    coverage_of_first_object = order.coverages[0]
    chances = (order.chances.poc, order.chances.pod, order.chances.pos, order.chances.cumulative_pos)
    return [
        order.name,
        unit.name,
        format_iso(order.start),
        format_iso(order.end),
        order.placement.rectangle.code,
        order.placement.speed_kn,
        order.spacing_nm,
        order.facts["First leg"],
        printed(first_point),
        *map(printed, order.corners),
        coverage_of_first_object,
        *(min(chance, 1.0) for chance in chances),  # rounding may leave a certainty just above 1
        marking,
    ]


def waypoints_csv(tasking: Tasking, semicolons: bool = False) -> bytes:
    """Return a table with a row for each waypoint of each order."""
    marking = marking_of(tasking.allocation.case)
    rows = [
        _waypoint_row(order, number, waypoint, marking)
        for order in tasking.orders
        for number, waypoint in enumerate(order.waypoints, 1)
    ]
    return csv_bytes(_WAYPOINT_COLUMNS, rows, semicolons)


def _waypoint_row(order: Order, number: int, waypoint: Waypoint, marking: str) -> list[object]:
    """Return a waypoint's value for each of `_WAYPOINT_COLUMNS`."""
    latitude, longitude = waypoint.position
    return [
        order.name,
        order.sortie.unit.name,
        number,
        format_iso(to_minute(waypoint.time)),
        printed(waypoint.position),
        latitude,
        longitude,
        *_leg_cells(waypoint),
        marking,
    ]


def _leg_cells(waypoint: Waypoint) -> list[object]:
    """Return the course and the length of the leg that ends at a waypoint. The first waypoint has neither."""
    if waypoint.leg is None:
        return ["", ""]
    course_deg, length_nm = waypoint.leg
    return [round(course_deg) % 360, round(length_nm, _LEG_DECIMALS)]


def plan_summary(results: Results) -> dict[str, object]:
    """Return what `solve --json` prints.

    The first keys are those of the best spread of free effort. `expected` is the headline: on a chart, what
    the sorties earn as ordered.
    """
    allocation = results.allocation
    summary = {key: getattr(allocation.plan, key) for key in _PLAN_KEYS}
    summary["expected"] = {key: getattr(results.expected, key) for key in _EXPECTED_KEYS}
    summary["probability_found_so_far"] = allocation.belief.found_so_far
    if isinstance(allocation, ChartAllocation):
        odds = start_odds(allocation.case, allocation.belief)
        summary["starts"] = [
            {"name": name, "probability": probability}
            for name, probability in zip(odds.names, odds.now.tolist(), strict=True)
        ]

    if results.outlook:
        outlook = results.outlook
        summary["outlook"] = {
            "pays_until": _iso_or_none(outlook.pays_until),
            "pays_until_range": [_iso_or_none(outlook.earliest), _iso_or_none(outlook.latest)],
        }

    tasking = results.tasking
    if tasking and tasking.orders:
        summary["tasking"] = {
            "expected_reward": tasking.score.expected_reward,
            "probability_found": tasking.score.probability_found,
            "sorties": [_order_summary(order) for order in tasking.orders],
        }
    return summary


def _order_summary(order: Order) -> dict[str, object]:
    """Return one item of `tasking.sorties` in the JSON."""
    rectangle = order.placement.rectangle
    return {
        "area": order.name,
        "status": order.status,
        "unit": order.sortie.unit.name,
        "start": format_iso(order.start),
        "end": format_iso(order.end),
        "pattern": _PATTERN_NAMES_IN_JSON.get(rectangle.code, rectangle.code),
        "follows": rectangle.pattern.follows,
        "speed_kn": order.placement.speed_kn,
        "track_spacing_nm": order.spacing_nm,
        "corners": order.corners,
        "route": order.route,
    }


def _iso_or_none(moment: datetime | None) -> str | None:
    return format_iso(moment) if moment else None
