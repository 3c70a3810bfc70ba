"""A unit's way to an area and on from it, and the time that those leave for searching."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Points
from survsearch.case.log import TransitGiven
from survsearch.case.units import Craft
from survsearch.sea.projection import Projection, course_and_distance
from survsearch.sea.waterways import Coast
from survsearch.search.vessel_limits import VesselLimits
from survsearch.sorties.order_times import earliest_start_s, latest_end_s
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.stand_off import Passage, passage_along, way_standing_off
from survsearch.sorties.zone_rules import ZonesOnTheWay

BASE = "base"  # the name of a stop at the unit's base
ITS_POSITION = "where it was reported"  # and of the one that a passing ship sets out from

# Assumptions for a party on foot, which drives between stretches of shore (docs/sources.md).
_ROAD_SPEED_KN = 20
_ROAD_IN_STRAIGHT_LINES = 1.4

# Added to every transit, to cover the rounding of printed positions.
_ROUNDING_MARGIN_NM = 0.02
# An estimate of the hours free is never under a tenth of the sortie's, so that there is still a pattern to
# lay out. Whether there is truly time is decided once the transits are known.
_MOST_SHORTENING = 10


@dataclass(frozen=True)
class Stop:
    """A place that a unit is free to leave at some time, or must reach by some time."""

    point_nm: complex
    time_s: float
    name: str  # as an order says it, such as "base" or "its last area"
    speed_kn: float  # between there and the area
    limits: VesselLimits = field(default_factory=VesselLimits)

    def under(self, limits: VesselLimits) -> "Stop":
        """Return the stop for a unit that has these limits on its way."""
        return replace(self, speed_kn=limits.transit_speed_kn(self.speed_kn), limits=limits)

    zones: ZonesOnTheWay | None = None  # that the way must keep out of


class Stops(NamedTuple):
    """The stops on either side of a sortie. Where there is none, the unit is simply on scene."""

    before: Stop | None
    after: Stop | None
    hurries: bool = False  # whether the unit is hurrying to the scene, so that its arrival is not rounded


@dataclass(frozen=True, eq=False)
class Transit:
    """The way between a stop and an area."""

    points_nm: Points  # from the stop to the area, whichever way it is travelled
    minutes: int
    place: str  # the stop's name
    stop_s: float = 0.0  # the stop's time. An issued order has no more need of it
    rounds_a_zone: bool = False
    manner: str = ""  # how a vessel makes its way, in words

    @classmethod
    def of_given(cls, given: TransitGiven | None, projection: Projection) -> "Transit | None":
        """Put an issued order's transit, if it has one, on the flat chart."""
        if not given:
            return None
        points_nm = projection.flatten(*np.transpose(given.positions))
        return cls(points_nm, given.minutes, given.place)

    def as_given(self, projection: Projection) -> TransitGiven:
        """Return it as the log keeps it, in latitude and longitude."""
        positions = projection.positions(self.points_nm)
        return TransitGiven(positions=positions, minutes=self.minutes, place=self.place)

    @property
    def seconds(self) -> int:
        return 60 * self.minutes


def speed_between_areas_kn(craft: Craft) -> float:
    return _ROAD_SPEED_KN if craft.is_on_foot else craft.speed_kn


def transit_between(stop: Stop, point_nm: complex, craft: Craft, coast: Coast) -> Transit:
    """Find the way between a stop and a point, and its time in whole minutes.

    A vessel goes round land, and `Unroutable` is raised if it cannot. Any other unit goes straight.
    Vessels and aircraft go round the stop's zones too.
    """
    way_nm: Points | None = np.array([stop.point_nm, point_nm])
    if craft.is_vessel:
        is_from_harbour = stop.name in (BASE, ITS_POSITION)
        way_nm = way_standing_off(coast, stop.point_nm, point_nm, is_from_harbour, stop.limits.clearance_nm)
    if way_nm is None:
        raise Unroutable(f"no way by water is charted from {stop.name}. Check its base, or send an aircraft")

    direct_nm = way_nm
    if stop.zones:
        own_coast = coast.with_clearance(stop.limits.clearance_nm) if craft.is_vessel else None
        way_nm = stop.zones.led_round(
            way_nm, stop.time_s, stop.speed_kn, own_coast, is_base=stop.name == BASE
        )

    # A base may be far from the chart's centre, where flat distances are untrue, so measure on the globe.
    lengths_nm = []
    for start, end in pairwise(coast.projection.positions(way_nm)):
        _, leg_nm = course_and_distance(start, end)
        lengths_nm.append(leg_nm)
    distance_nm = sum(lengths_nm)
    if craft.is_on_foot:
        distance_nm *= _ROAD_IN_STRAIGHT_LINES

    passage = Passage(stop.speed_kn, words="")
    if craft.is_vessel:
        passage = passage_along(way_nm, stop.speed_kn, stop.limits, coast)
    minutes = math.ceil(60 * (distance_nm + _ROUNDING_MARGIN_NM) / passage.mean_speed_kn)
    return Transit(
        way_nm,
        minutes,
        stop.name,
        stop_s=stop.time_s,
        manner=passage.words,
        rounds_a_zone=way_nm is not direct_nm,
    )


def hours_free_at(point_nm: complex, sortie: Sortie, stops: Stops) -> float:
    """Estimate how long a unit could search at a place, if it went straight there and straight on."""
    approach_s = _straight_line_s(stops.before, point_nm)
    onward_s = _straight_line_s(stops.after, point_nm)
    start_s, end_s = span_between_s(sortie, stops, approach_s, onward_s)
    return max((end_s - start_s) / 3600, sortie.hours / _MOST_SHORTENING)


def span_between_s(sortie: Sortie, stops: Stops, approach_s: float, onward_s: float) -> tuple[float, float]:
    """Return the start and the end of a search, as they are ordered, given the lengths of its transits."""
    free_s = stops.before.time_s if stops.before else None
    due_s = stops.after.time_s if stops.after else None
    start_s = earliest_start_s(sortie, free_s, approach_s, hurries=stops.hurries)
    return start_s, latest_end_s(sortie, due_s, onward_s)


def _straight_line_s(stop: Stop | None, point_nm: complex) -> float:
    """Return how long it takes to go straight between a stop and a point, or 0 if there is no stop."""
    if not stop:
        return 0.0
    return 3600 * abs(point_nm - stop.point_nm) / stop.speed_kn
