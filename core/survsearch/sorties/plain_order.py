"""The order for a passing ship or a volunteer, in words that need no training."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from survsearch.case.passing import Abreast
from survsearch.notation.positions import Position
from survsearch.notation.times import from_unix, to_minute
from survsearch.sea.projection import Projection, course_and_distance
from survsearch.sea.waterways import length_nm
from survsearch.sorties.order_times import rounded_up, time_step_s
from survsearch.sorties.placement import Placement
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.transits import ITS_POSITION

# The labels of what is read out to the crew, in order.
GO_TO = "Go to"
HOW_TO_SEARCH = ("Then steer", "Keep in line", "Keep watch")

# The terms of a trained crew's order that tables and files take their figures from.
_TERMS_KEPT = ("Unit", "On scene", "CSP", "First leg", "Size")
# Legs whose courses differ by less than this are told as one. A long leg near land is kept in short pieces.
_SAME_COURSE_DEG = 1
# A last leg that is shorter than this would be printed as no distance.
_SHORTEST_LEG_NM = 0.05


def plain_terms(usual: dict[str, str], placement: Placement, projection: Projection) -> dict[str, str]:
    """Return a passing ship's order by its labels. `usual` has the terms that any order has."""
    route = projection.positions(placement.route.points_nm)
    start = to_minute(from_unix(placement.route.time_s[0]))
    round_end = from_unix(rounded_up(placement.route.time_s[-1], time_step_s(placement.sortie)))
    end = min(round_end, placement.sortie.end)
    line = placement.rectangle.abreast
    speed_kn = line.speed_kn if line else placement.speed_kn

    steps = {
        GO_TO: _go_to_text(placement, route[0], start, projection),
        "Then steer": f"at {speed_kn:g} knots, true courses: {_legs_text(route)}",
        "Keep in line": _line_text(line, placement) if line else "",
        "Keep watch": "on both sides, with everyone you can spare. Use your own chart: safety comes first",
        "Report": f"at once if you see anything, and when you finish, at about {end:%H:%M} UTC",
    }
    pattern = "Ships side by side (PS)" if line else "Long straight legs (PS)"
    kept = {label: usual[label] for label in _TERMS_KEPT}
    return {"Unit": usual["Unit"]} | steps | {"Pattern": pattern} | kept


def _go_to_text(placement: Placement, first: Position, start: datetime, projection: Projection) -> str:
    """Say where to begin and when, and how to get there."""
    text = f"{printed(first)} by {start:%H:%M} UTC"
    approach = placement.approach
    if not approach:
        return text
    way = projection.positions(approach.points_nm)
    setting_out = (
        "where you were reported" if approach.place == ITS_POSITION else "the end of your last search"
    )
    text += f". It is {length_nm(approach.points_nm):.1f} nautical miles from {setting_out}"
    if len(way) > 2:
        return f"{text}, and you cannot go straight there: choose a safe way"
    course_deg, _ = course_and_distance(*way)
    return f"{text}, on course {_course_text(course_deg)}"


def _line_text(line: Abreast, placement: Placement) -> str:
    """Say how a ship keeps its place in a line abreast."""
    guide, *followers = line.ships
    place = line.ships.index(placement.sortie.unit.name)
    # The followers lie to the side of the first turn.
    side = "starboard" if placement.rectangle.creeps_right else "port"
    if place == 0:
        return (
            f"with {' and '.join(followers)}. You lead. The line starts out to your {side} side, "
            f"{placement.spacing_nm:.1f} nautical miles from ship to ship. "
            "Call the start and each turn by radio, so that all turn together"
        )
    return (
        f"with {guide}, which leads. Start level with it, {place * placement.spacing_nm:.1f} nautical miles "
        f"off its {side} side. "
        "Start and turn when it calls, and keep that distance and compass bearing from it"
    )


def _legs_text(route: Sequence[Position]) -> str:
    """List the course and the distance of each straight part of a route."""
    turns = [route[0]]
    for before, here, after in zip(route, route[1:], route[2:], strict=False):
        course_in_deg, _ = course_and_distance(before, here)
        course_out_deg, _ = course_and_distance(here, after)
        if abs((course_out_deg - course_in_deg + 180) % 360 - 180) >= _SAME_COURSE_DEG:
            turns.append(here)
    turns.append(route[-1])

    legs = []
    for start, end in pairwise(turns):
        course_deg, leg_nm = course_and_distance(start, end)
        if leg_nm >= _SHORTEST_LEG_NM:
            legs.append(f"{_course_text(course_deg)} for {leg_nm:.1f} miles")
    return ", then ".join(legs)


def _course_text(course_deg: float) -> str:
    return f"{round(course_deg) % 360:03d}°"
