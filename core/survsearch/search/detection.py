"""The detection model: what a unit that follows a route would see of each drifting point.

The problem. A sweep width says how much a unit sees on one long, straight pass by a still object. A real
route has short legs and turns, the object drifts while it is flown, and the weather changes on the way.

The method. Each leg is flown past each point in that point's own moving frame, and the misses of the legs
multiply. A lateral range curve gives the chance of a sighting on a whole pass, by the closest distance x.
With x in sweep widths, both curves have an area of 1:

    normal conditions, logistic:       1 / (1 + exp(2 ln 2 · x))
    ideal conditions, inverse cube:    1 − exp(−1 / 4πx²)

The code works with a point's *sighting*, −ln(chance of a miss), because that adds up over legs. A leg earns
the part of a whole pass's sighting that lies between its two ends. A lookout on a vessel or on foot
earns none while land is in the way: `hidden_by_land` has that method.

The source. The curves, and the scoring of a route leg by leg, are those of SAROPS (Kratzke, Stone and
Frost, 2010).

Why this one. It needs no cells, so it serves alike for a planned pattern, a route round land and a recorded
track. And since the parts of a pass add up to the whole, it does not matter how a track is cut into legs.

Positions are complex numbers, east + i·north, in NM on the flat chart. Times are Unix seconds.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.case.cloud import Cloud
from survsearch.case.marks import Waters
from survsearch.case.objects import SearchObject
from survsearch.case.searches import FlownSearch
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.notation.times import from_unix
from survsearch.sea.projection import Projection, centre_of
from survsearch.search.hidden_by_land import are_in_view, looks_for, may_hide
from survsearch.search.reversals import standard_turn_nm, with_reversals
from survsearch.search.scene import Scene
from survsearch.search.sweep_width import sweep_width
from survsearch.solver.laws import Law

_HOUR_S = 3600

# The slope that gives the logistic curve an area of one sweep width.
_LOGISTIC_SLOPE = 2 * math.log(2)
# Legs that are much closer than the logistic curve is wide give a sighting of this many times the coverage.
SIGHTING_PER_COVERAGE = math.pi**2 / 6 / _LOGISTIC_SLOPE
# A logistic pass earns its sighting over a stretch of √(base + growth × x) sweep widths each way. The two
# numbers are fitted to a lookout who sees the same all round, at the rate by range that gives the curve.
_STRETCH_BASE = 0.57
_STRETCH_GROWTH = 0.96
# The inverse cube divides by x. A pass this close is already a sure sighting.
_CLOSEST_PASS_WIDTHS = 0.02
# A point further from a leg than this is not looked at. Under 0.5 % of each curve's area lies out there.
_REACH_WIDTHS = {"exponential": 5.0, "inverse-cube": 35.0}

# Near land, a pass with less sighting than this is not worth a line of sight, and earns nothing if the point
# is ever hidden. An assumption, which trades time for a chance that is far below any that is shown.
_FAINTEST_SIGHTING = 3e-4
# This keeps the inverse of a curve finite at the very end of a long leg.
_NEARLY_ONE = 1 - 1e-6

# Legs are taken in batches, which keeps the arrays small. Neither number changes what is seen.
_LEG_POINT_PAIRS_IN_A_BATCH = 30_000
_FEWEST_LEGS_IN_A_BATCH = 4
# A point's sweep width follows a change of its object to the nearest ten minutes, as its drift does.
_CHANGE_STEP_S = 600
# A route that is cut short keeps no leg briefer than this.
_BRIEFEST_LEG_S = 1e-3
# Painted danger is averaged over the unit's places at these shares of its time in each period.
_DANGER_READ_AT = np.linspace(0.01, 0.99, 50)


@dataclass(frozen=True, eq=False)
class Route:
    """Where a unit goes, and how well it sees on the way."""

    time_s: Floats  # (turning points,)
    points_nm: Points  # (turning points,)
    # Each search object's sweep width, (objects,), by the time from which it holds, in order of time.
    widths_nm: Mapping[float, Floats]
    law: Law  # it names the lateral range curve, and caps the chance of a find
    cost_per_hour: float  # in lives
    sees_over_land: bool = True  # an aircraft is assumed to, and a vessel or a party on foot is not
    turn_diameter_nm: float = 0.0  # of an aircraft, which reverses beyond the ends of its legs
    # For a route that is steered from a marker: where that is expected at each time, (turning points,).
    marker_nm: Points | None = None

    def until(self, end_s: float) -> "Route":
        """Return the part of the route that is flown by a given time."""
        end_s = min(end_s, self.time_s[-1])
        is_flown = self.time_s < end_s - _BRIEFEST_LEG_S
        time_s = np.append(self.time_s[is_flown], end_s)
        flown = replace(self, time_s=time_s, points_nm=np.interp(time_s, self.time_s, self.points_nm))
        if self.marker_nm is None:
            return flown
        return replace(flown, marker_nm=np.interp(time_s, self.time_s, self.marker_nm))


@dataclass(frozen=True, eq=False)
class Detection:
    """What one route sees of each point, and what it risks, in each period that it touches."""

    periods: range  # counted from 0; it may reach outside the grid's
    miss: Floats  # (periods, points): the chance of a miss, given a miss in the route's earlier periods
    risk: Floats  # (periods,): the crew lives that are expected to be lost

    @property
    def whole_miss(self) -> Floats:
        """Return the chance that the whole route misses each point, (points,)."""
        return self.miss.prod(axis=0)


def detect(route: Route, cloud: Cloud, objects: ObjectsOverTime, waters: Waters) -> Detection:
    """Fly a route past a cloud. `objects` gives each point's search object over time."""
    if route.turn_diameter_nm and route.marker_nm is None:
        flown = with_reversals(route.time_s, route.points_nm, route.turn_diameter_nm)
        route = replace(route, time_s=flown.time_s, points_nm=flown.points_nm)
    start_s = route.time_s[0]
    end_s = route.time_s[-1]

    # Cut the route's time into periods, and those into spans that each have one sweep width.
    period_edges_s = np.unique(np.clip([*waters.grid.edges_s(), start_s, end_s], start_s, end_s))
    change_steps = np.unique(np.round(objects.changes_between(start_s, end_s) / _CHANGE_STEP_S))
    edges_s = [*period_edges_s, *route.widths_nm, *change_steps * _CHANGE_STEP_S]
    span_edges_s = np.unique(np.clip(edges_s, start_s, end_s))
    width_nm = _widths_by_span(route, cloud, objects, waters, span_edges_s)
    sighting = _sighting_by_span(route, cloud, width_nm, span_edges_s, waters.grid.chart.projection)
    sighting_so_far = sighting.cumsum(axis=0, dtype=float)

    # The ceiling caps the whole sortie, so each period's miss is taken from the running total.
    last_span_of_period = np.searchsorted(span_edges_s, period_edges_s[1:]) - 1
    miss = Law(ceiling=route.law.ceiling).miss(sighting_so_far[last_span_of_period])
    miss[1:] /= miss[:-1]

    risk = _risk_by_period(route, waters, period_edges_s)
    return Detection(waters.grid.periods_between(start_s, end_s), miss, risk)


def flown_route(search: FlownSearch, scene: Scene, objects: Sequence[SearchObject]) -> Route:
    """Return the route of a finished search, with the sweep widths of the weather that it met."""
    scene = scene.near(centre_of(search.latitude, search.longitude), search.start)
    if search.conditions:
        scene = replace(scene, wind=None, conditions=search.conditions)
    expected_weathers = scene.weather_during(from_unix(search.time_s[0]), from_unix(search.time_s[-1]))

    unit = search.unit
    widths_nm = {}
    for from_s, expected in expected_weathers.items():
        # What the crew reported overrules what was expected.
        weather = expected.but_for(search.met.given)
        by_object_nm = np.array([sweep_width(unit.craft, adrift, weather).nm for adrift in objects])
        widths_nm[from_s] = search.quality * by_object_nm

    points_nm = scene.chart.projection.flatten(search.latitude, search.longitude)
    # Its cost has been spent, and no longer bears on any choice.
    route = Route(
        search.time_s,
        points_nm,
        widths_nm,
        unit.detection_law,
        cost_per_hour=0,
        sees_over_land=unit.craft.is_aircraft,
        turn_diameter_nm=standard_turn_nm(unit.craft.speed_kn) if unit.craft.is_aircraft else 0,
    )
    if not search.marker:
        return route
    return replace(route, marker_nm=search.marker.on_chart(scene.chart.projection))


def _widths_by_span(
    route: Route, cloud: Cloud, objects: ObjectsOverTime, waters: Waters, edges_s: Floats
) -> Floats:
    """Return the sweep width in NM for each point between each pair of `edges_s`, (spans, points)."""
    starts_s = edges_s[:-1]
    middles_s = (starts_s + edges_s[1:]) / 2
    changes_s = list(route.widths_nm)[1:]
    in_force = np.searchsorted(changes_s, starts_s, side="right")
    by_object_nm = np.array(list(route.widths_nm.values()))[in_force]
    if objects.has_changes:
        width_nm = np.take_along_axis(by_object_nm, objects.at(middles_s), axis=1)
    else:
        width_nm = by_object_nm[:, objects.first]

    # Nobody can be seen before the drift begins.
    width_nm[starts_s < waters.grid.chart.start.timestamp()] = 0

    # A painted factor, such as a fog bank, acts where the point is and not where the unit is.
    if waters.has("detection"):
        width_nm *= waters.values_at("detection", cloud.at(middles_s), middles_s[:, None])
    return width_nm


def _risk_by_period(route: Route, waters: Waters, edges_s: Floats) -> Floats:
    """Return the crew's risk between each pair of `edges_s`, (periods,), allowing for painted danger."""
    durations_s = np.diff(edges_s)
    moments_s = edges_s[:-1, None] + durations_s[:, None] * _DANGER_READ_AT
    unit_nm = np.interp(moments_s, route.time_s, route.points_nm)
    danger = waters.values_at("cost", unit_nm, moments_s).mean(axis=1)
    return durations_s / _HOUR_S * danger * route.cost_per_hour


def _sighting_by_span(
    route: Route, cloud: Cloud, width_nm: Floats, edges_s: Floats, projection: Projection
) -> Floats:
    """Return each point's sighting between each pair of `edges_s`. It and `width_nm` are (spans, points)."""
    start_s = edges_s[0]
    end_s = edges_s[-1]
    total = np.zeros(width_nm.shape, np.float32)
    n_points = width_nm.shape[1]

    # Much of a cloud is often far from the route, and leaving that out saves most of the time.
    reach_widths = _REACH_WIDTHS[route.law.name]
    near = _points_near(route.points_nm, cloud.between(start_s, end_s), reach_widths * width_nm.max(axis=0))
    if not len(near):
        return total
    near_cloud = cloud.part(near, start_s, end_s)
    near_width_nm = width_nm[:, near].astype(np.float32)

    # Cut the route into legs on which the unit and every point go straight, with one sweep width.
    time_s = np.unique(np.concatenate([route.time_s, near_cloud.time_s, edges_s]).clip(start_s, end_s))
    unit_nm = np.interp(time_s, route.time_s, route.points_nm).astype(np.complex64)
    span_of_leg = np.searchsorted(edges_s, time_s[:-1], side="right") - 1

    reach_nm = reach_widths * float(near_width_nm.max())
    meets_land = not route.sees_over_land and may_hide(projection, unit_nm, near_cloud.points_nm, reach_nm)
    passes_near_land = []

    batch_size = max(_LEG_POINT_PAIRS_IN_A_BATCH // len(near), _FEWEST_LEGS_IN_A_BATCH)
    for first_leg in range(0, len(span_of_leg), batch_size):
        spans = span_of_leg[first_leg : first_leg + batch_size]
        leg_ends = slice(first_leg, first_leg + batch_size + 1)
        offset_nm = near_cloud.at(time_s[leg_ends]) - unit_nm[leg_ends, None]
        passes = _passes_within(reach_widths, offset_nm, near_width_nm[spans])
        sighting = _sighting(route.law.name, passes)
        place_in_total = spans[passes.leg] * n_points + near[passes.point]
        np.add.at(total.ravel(), place_in_total, sighting.astype(np.float32))
        if meets_land:
            passes = passes._replace(leg=passes.leg + first_leg)
            passes_near_land.append(passes.taken(np.flatnonzero(sighting > _FAINTEST_SIGHTING)))

    if passes_near_land:
        passes = _Passes(*map(np.concatenate, zip(*passes_near_land, strict=True)))
        legs = _Legs(time_s, unit_nm, span_of_leg)
        total[:, near] = _left_in_view(total[:, near], route.law.name, passes, legs, near_cloud, projection)
    return total


def _points_near(route_nm: Points, paths_nm: Points, reach_nm: Floats) -> Ints:
    """Find the points that may come within their `reach_nm`, (points,), of the box around a route.

    `paths_nm` is (times, points), and is NaN where a point is not yet adrift.
    """
    is_near = reach_nm > 0
    for axis_of in (np.real, np.imag):
        is_near &= np.fmin.reduce(axis_of(paths_nm)) < axis_of(route_nm).max() + reach_nm
        is_near &= np.fmax.reduce(axis_of(paths_nm)) > axis_of(route_nm).min() - reach_nm
    return np.flatnonzero(is_near)


class _Passes(NamedTuple):
    """Pairs of a leg and a point that it goes by. Each field is (passes,). Distances are in sweep widths."""

    leg: Ints
    point: Ints
    aside: Floats  # how far the point is from the leg's line
    ahead_at_first: Floats  # how far it is ahead of the unit as the leg begins; negative is astern
    ahead_at_last: Floats  # and as the leg ends

    def taken(self, passes: Ints) -> "_Passes":
        """Return some of the passes, by their numbers."""
        return _Passes(
            leg=self.leg.take(passes),
            point=self.point.take(passes),
            aside=self.aside.take(passes),
            ahead_at_first=self.ahead_at_first.take(passes),
            ahead_at_last=self.ahead_at_last.take(passes),
        )


class _Legs(NamedTuple):
    """A route, cut into legs on which the unit and every point go straight."""

    time_s: Floats  # (legs + 1,)
    unit_nm: Points  # (legs + 1,)
    span: Ints  # (legs,): the span of time that each is in


def _left_in_view(
    in_open_water: Floats, law_name: str, passes: _Passes, legs: _Legs, cloud: Cloud, projection: Projection
) -> Floats:
    """Return what land leaves of each point's sighting in each span. Both sightings are (spans, points)."""
    if not len(passes.leg):
        return in_open_water
    looks = looks_for(passes.point, _sighting(law_name, passes))
    looked = passes.taken(looks.during)

    share_run = _share_of_leg_run(law_name, looked, looks.share_earned)
    time_s = legs.time_s[looked.leg] + share_run * np.diff(legs.time_s)[looked.leg]
    unit_nm = legs.unit_nm[looked.leg] + share_run * np.diff(legs.unit_nm)[looked.leg]
    is_in_view = are_in_view(projection, unit_nm, cloud, looked.point, time_s)

    n_points = in_open_water.shape[1]
    place = legs.span[looked.leg] * n_points + looked.point
    in_view = np.bincount(place, np.where(is_in_view, looks.sighting, 0), minlength=in_open_water.size)
    is_ever_hidden = np.bincount(looked.point[~is_in_view], minlength=n_points) > 0
    return np.where(is_ever_hidden, in_view.reshape(in_open_water.shape), in_open_water)


def _passes_within(reach_widths: float, offset_nm: Points, width_nm: Floats) -> _Passes:
    """Find where each point lies from each leg whose line comes within so many sweep widths of it.

    `offset_nm`, (legs + 1, points), is from the unit to each point at the ends of the legs. `width_nm` is
    (legs, points).
    """
    # This is the unit's run on each leg, as each drifting point sees it.
    run_nm = offset_nm[:-1] - offset_nm[1:]
    length_nm = np.abs(run_nm)

    # Multiplying by the run's conjugate turns "ahead" onto the real axis, and stretches by the run's
    # length. Dividing by the scale undoes that stretch and gives sweep widths. It waits until the pairs
    # that are out of reach are dropped, and with them any whose scale is 0.
    turned = offset_nm[:-1] * run_nm.conj()
    scale = length_nm * width_nm
    in_reach = np.flatnonzero(np.abs(turned.imag) < reach_widths * scale)
    turned = turned.take(in_reach)
    scale = scale.take(in_reach)

    leg, point = np.divmod(in_reach, offset_nm.shape[1])
    aside = np.abs(turned.imag) / scale
    ahead_at_first = turned.real / scale
    run_widths = length_nm.take(in_reach) ** 2 / scale
    return _Passes(leg, point, aside, ahead_at_first, ahead_at_first - run_widths)


def _sighting(law_name: str, passes: _Passes) -> Floats:
    """Return −ln(miss) for each pass, (passes,), under the lateral range curve of the named law."""
    if law_name == "inverse-cube":
        return _inverse_cube_sighting(passes)
    return _logistic_sighting(passes)


def _inverse_cube_sighting(passes: _Passes) -> Floats:
    """Integrate, along each leg, a rate of sighting that falls with the cube of the range."""
    aside = np.maximum(passes.aside, _CLOSEST_PASS_WIDTHS).astype(float)
    cosine_at_first = passes.ahead_at_first / np.hypot(passes.ahead_at_first, aside)
    cosine_at_last = passes.ahead_at_last / np.hypot(passes.ahead_at_last, aside)
    return (cosine_at_first - cosine_at_last) / (8 * math.pi * aside**2)


def _logistic_sighting(passes: _Passes) -> Floats:
    """Give each leg its share of the sighting that a whole pass earns under the logistic curve."""
    whole_pass = np.log1p(np.exp(-_LOGISTIC_SLOPE * passes.aside))
    stretch = np.sqrt(_STRETCH_BASE + _STRETCH_GROWTH * passes.aside)
    share = (np.tanh(passes.ahead_at_first / stretch) - np.tanh(passes.ahead_at_last / stretch)) / 2
    return whole_pass * share


def _share_of_leg_run(law_name: str, passes: _Passes, share_earned: Floats) -> Floats:
    """Return how much of its leg the unit has run when each pass has earned a share of its sighting.

    This inverts the two functions above. Both arrays are (passes,).
    """
    ends = np.array([passes.ahead_at_first, passes.ahead_at_last], float)
    if law_name == "inverse-cube":
        aside = np.maximum(passes.aside, _CLOSEST_PASS_WIDTHS)
        cosine = _part_way(ends / np.hypot(ends, aside), share_earned)
        ahead = aside * cosine / np.sqrt(1 - cosine**2)
    else:
        stretch = np.sqrt(_STRETCH_BASE + _STRETCH_GROWTH * passes.aside)
        ahead = stretch * np.arctanh(_part_way(np.tanh(ends / stretch), share_earned))
    return ((passes.ahead_at_first - ahead) / (passes.ahead_at_first - passes.ahead_at_last)).clip(0, 1)


def _part_way(ends: Floats, share: Floats) -> Floats:
    """Go a share of the way between pairs of values, (2, passes), keeping just inside −1 and 1."""
    first, last = ends
    return (first + share * (last - first)).clip(-_NEARLY_ONE, _NEARLY_ONE)
