"""Seeded incidents of every kind that the inspector is run on."""

import numpy as np

from survsearch.case.units import PLATFORMS
from survsearch.case.zones import Zone
from survsearch.notation.times import HOUR
from survsearch.operations.order_edits import Deviation, reported
from survsearch.operations.passing_ships import add_passing_ship
from survsearch.operations.zone_edits import with_zone
from tests.builders import COASTS, GEOD, MORNING, based, case_with, tasked, unit_on

OPEN_SEA = [(45.0, -20.0), (-38.0, 179.9), (66.0, 2.0), (12.0, 65.0)]
OBJECTS = ["piw", "piw-survival-suit", "raft-deep", "skiff", "kayak"]

# The shares of the incidents that have each feature.
COASTAL = 0.5
WITH_A_ZONE = 0.25
WITH_PASSING_SHIPS = 0.2
WITH_A_SECOND_DAY = 0.2


def mixed_incident(seed):
    """At any hour and season, with two to four units, one or two objects, and 200 paths."""
    rng = np.random.default_rng(seed)
    start = MORNING + int(rng.integers(365 * 24)) * HOUR
    has_second_day = rng.random() < WITH_A_SECOND_DAY

    if rng.random() < COASTAL:
        position, harbour = _one_of(rng, list(COASTS.values()))
        platforms = list(PLATFORMS)
    else:
        position = _one_of(rng, OPEN_SEA)
        harbour = _somewhere(rng, position, rng.uniform(5, 25))
        platforms = [platform for platform in PLATFORMS if platform != "shore-party"]

    chosen = [_one_of(rng, ["small-boat", "helicopter"])]
    chosen += [_one_of(rng, platforms) for _ in range(rng.integers(1, 4))]
    units = [
        _unit(rng, platform, f"{platform} {number}", harbour, start, has_second_day)
        for number, platform in enumerate(chosen)
    ]
    case = case_with(
        *units,
        objects=rng.choice(OBJECTS, rng.integers(1, 3), replace=False).tolist(),
        position=position,
        start=start,
        hours=30 if has_second_day else 12,
        n_paths=200,
        wind=f"{rng.integers(360)}/{rng.integers(3, 33)}",
        current=f"{rng.integers(360)}/{_one_of(rng, [0.1, 0.5, 2])}",
        error_nm=_one_of(rng, [0.05, 0.5, 2, 6]),
        shore=_one_of(rng, ["sticky", "slippery"]),
        seed=seed,
    )

    if rng.random() < WITH_A_ZONE:
        case = with_zone(case, _zone(rng, position, start))
    if rng.random() < WITH_PASSING_SHIPS:
        for number in range(rng.integers(1, 3)):
            where = _somewhere(rng, position, rng.uniform(2, 12)) if position in OPEN_SEA else position
            kind = _one_of(rng, ["merchant-vessel", "small-boat"])
            case = add_passing_ship(case, f"Passing {number}", where, int(rng.integers(8, 19)), kind)
    if has_second_day and rng.random() < 0.5:
        case = _after_the_first_day(case, start + 20 * HOUR)
    return case


def _one_of(rng, choices):
    return choices[rng.integers(len(choices))]


def _somewhere(rng, position, distance_nm):
    longitude, latitude, _ = GEOD.fwd(*position[::-1], rng.uniform(0, 360), 1852 * distance_nm)
    return latitude, longitude


def _unit(rng, platform, name, harbour, start, has_second_day):
    """From a base, or with typed times."""
    hours = rng.uniform(2, 4) if platform == "helicopter" else rng.uniform(3, 7)
    if rng.random() < 0.4:
        return based(platform, harbour, round(hours, 1), int(rng.integers(1, 3)), start, name)
    first = _one_of(rng, [10, 20, 45, 60, 90, 130, 180]) / 60
    windows = [(first, first + round(hours))]
    if has_second_day:
        windows.append((24, 27))
    return unit_on(platform, *windows, name=name, start=start)


def _zone(rng, position, start):
    """A circle near the incident, which may be in force for only a few hours."""
    times = {}
    if rng.random() < 0.4:
        opens = start + int(rng.integers(4)) * HOUR
        times = {"start": opens, "end": opens + 3 * HOUR}
    return Zone(
        name="Range",
        closed_to=_one_of(rng, ["all", "aircraft", "vessels"]),
        centre=_somewhere(rng, position, rng.uniform(0, 5)),
        radius_nm=_one_of(rng, [0.5, 1.5, 3]),
        **times,
    )


def _after_the_first_day(case, now):
    """Report that every order so far has found nothing."""
    for order in sorted(tasked(case).orders, key=lambda order: order.end):
        if order.end < now:
            case = reported(case, order, Deviation())
    return case
