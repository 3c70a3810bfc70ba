"""Add a ship or a volunteer's boat that happens to be near, from its position and its speed."""

from datetime import datetime, timedelta

import numpy as np

from survsearch.case.case import ChartedCase
from survsearch.case.passing import Passing
from survsearch.case.units import Craft, CraftUnit, Window
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.notation.times import HOUR, format_time, to_minute
from survsearch.operations.unit_edits import add_craft
from survsearch.sea.coast import is_inland
from survsearch.sea.waterways import Coast
from survsearch.search.scene import Scene
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.transits import ITS_POSITION, Stop, transit_between

# What a planner calls each kind, by the platform whose sweep widths it takes.
KINDS = {
    "merchant-vessel": "Ship or ferry",
    "small-boat": "Fishing boat, yacht or other small boat",
}

# These are assumptions: how long it stays if nobody says, and the longest that one order of a few legs lasts.
USUAL_STAY_H = 3
_LONGEST_ORDER_H = {"merchant-vessel": 3, "small-boat": 1.5}
# An untrained crew is not asked to steer legs that are closer than this. An assumption.
_LEAST_SPACING_NM = 0.2
# The datum drifts while the ship comes, so the time to reach it is worked out this many times.
_ROUNDS = 2


def add_passing_ship(
    case: ChartedCase, name: str, position: Position, speed_kn: float, kind: str, stay_h: float | None = None
) -> ChartedCase:
    """Add a ship that is at a position now. It searches from when it can reach the scene, for `stay_h`."""
    if any(unit.answers_to(name) for unit in case.units):
        raise InputError(f"there is already a unit called {name}")
    if not case.n_paths:
        raise InputError("there are no paths yet, so there is no scene for it to go to")

    now = to_minute(case.time_now())
    latitude, longitude = position
    craft = Craft.preset(kind).changed(
        speed_kn=speed_kn,
        least_spacing_nm=max(Craft.preset(kind).closest_legs_nm, _LEAST_SPACING_NM),
        longest_area_h=_LONGEST_ORDER_H[kind],
        passing=Passing(latitude=latitude, longitude=longitude, time=now),
    )
    arrives = _arrival(case, craft, position, now)
    if arrives >= case.grid.end:
        raise InputError(
            f"{name} would arrive at {format_time(arrives)}, after the plan ends. Check its position"
        )

    on_scene = Window(start=arrives, end=to_minute(arrives + (stay_h or USUAL_STAY_H) * HOUR))
    defaults = [field for field in craft.defaults if field not in ("windows", "speed_kn")]
    return add_craft(case, CraftUnit(name=name, craft=craft.changed(windows=[on_scene], defaults=defaults)))


def _arrival(case: ChartedCase, craft: Craft, position: Position, now: datetime) -> datetime:
    """Return when a ship that sets out now reaches the nearest site's datum, going round any land."""
    projection = case.grid.chart.projection
    scene = Scene.of(case).near(position, now)
    coast = Coast(projection, with_lakes=is_inland(*position))
    stop = Stop(complex(projection.flatten(*position)), now.timestamp(), ITS_POSITION, craft.speed_kn)

    arrives = now
    for _ in range(_ROUNDS):
        try:
            transit = transit_between(stop, _afloat_near_datum_nm(case, scene, arrives), craft, coast)
        except Unroutable:
            raise InputError(
                "no way by water is charted from there to the search. Check the position"
            ) from None
        arrives = now + timedelta(minutes=transit.minutes)
    return arrives


def _afloat_near_datum_nm(case: ChartedCase, scene: Scene, moment: datetime) -> complex:
    """Return the place of the path that is nearest to the datum, since the datum itself may be on land."""
    datum_nm = complex(scene.chart.projection.flatten(*scene.datum_at(moment)))
    [points_nm] = case.ensemble.cloud.at([moment.timestamp()])
    adrift_nm = points_nm[np.isfinite(points_nm)]
    if not len(adrift_nm):
        return datum_nm
    return complex(adrift_nm[np.abs(adrift_nm - datum_nm).argmin()])
