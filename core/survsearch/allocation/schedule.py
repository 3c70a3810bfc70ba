"""The schedule: each unit's time on scene, cut into sorties that each get one area.

Orders that have been issued are sorties as they stand. The rest of each trip is cut at dawn and at dusk,
since the track spacing must change with the light, and then into equal parts that are no longer than the
unit may spend in one area. Aircraft that are on scene together are given different heights.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.rules import TripRules, Visit
from survsearch.allocation.zone_times import zone_cuts
from survsearch.arrays import Bools, Floats
from survsearch.case.case import ChartedCase
from survsearch.case.commitments import SHORTEST_SORTIE
from survsearch.case.later_objects import changes_among
from survsearch.case.log import OrderIssued
from survsearch.case.objects import SearchObject
from survsearch.case.searches import SortieKey
from survsearch.case.units import Craft, CraftUnit, Trip
from survsearch.drift.changes import may_be_adrift
from survsearch.notation.times import HOUR, from_unix
from survsearch.sea.daylight import Light
from survsearch.search.costs import mean_cost_per_hour
from survsearch.search.scene import Scene
from survsearch.search.sweep_width import Width, widths_over
from survsearch.search.vessel_limits import VesselLimits, limits_in, search_speed_kn
from survsearch.search.water import Water

# Orders give their times to five minutes.
ORDER_TIME_STEP_S = 300
# Aircraft on scene together fly at least this far apart in height.
SEPARATION_FT = 500
# No aircraft is moved down below this to make room. An assumption.
_LOWEST_GIVEN_HEIGHT_FT = 500

# Assumptions. A sortie is still the one that the planner meant if its start has moved by no more than this.
# Before the clock runs, it moves only a little, with the time of dawn or dusk.
_MOST_SLIP_WITH_CLOCK = 3 * HOUR
_MOST_SLIP_WITHOUT_CLOCK = 0.75 * HOUR
# Dawn or dusk does not cut off a piece that is shorter than this. An assumption.
_LEAST_TIME_WORTH_AN_AREA = 0.5 * HOUR
# Sorties at sites whose datums are closer than this may meet. An assumption, which errs on the safe side.
_NEAR_SITES_NM = 80
# This keeps a time of exactly so many areas from being rounded up to one more.
_ROUNDING = 1e-9


class Issued(NamedTuple):
    """The log's entry by which a sortie was ordered."""

    number: int
    entry: OrderIssued


@dataclass(frozen=True, eq=False)
class Sortie:
    """A stretch of a unit's time, for one area and the way to it."""

    unit: CraftUnit  # at the height and the speed that it is given for this sortie
    start: datetime
    end: datetime
    lights: frozenset[Light]  # each kind of light that it meets
    # Which search objects may be adrift, (objects,). A boat that has surely sunk by then is not sought.
    is_sought: Bools
    widths: tuple[Width, ...]  # each sought object's sweep width, as a mean over the time
    # Each search object's sweep width in NM, (objects,), by the Unix second from which it holds.
    widths_by_time: dict[float, Floats]
    cost_per_hour: float  # in lives, as a mean over its light and weather
    trip: Trip  # the one that it is part of
    site: int  # where it searches. Most cases have only site 0
    datum_nm: complex  # the middle of that site as it starts, or 0 in a case with one site
    water: Water  # which carries a pattern that is steered from a marker
    limits: VesselLimits  # on its speed and its nearness to land
    keeps_minutes: bool = False  # whether its times are left unrounded, for an area of an older file
    issued: Issued | None = None  # None for a proposal
    cut_from: "Sortie | None" = None  # the scheduled sortie, if the tasking has cut this from it

    @property
    def whole(self) -> "Sortie":
        """Return the scheduled sortie that this is a part of, or itself if it has not been cut."""
        return self.cut_from or self

    def at_speed(self, speed_kn: float) -> "Sortie":
        """Return a copy whose unit searches at another speed."""
        return replace(self, unit=self.unit.with_craft(speed_kn=speed_kn))

    def is_near(self, other: "Sortie") -> bool:
        """Tell whether two sorties are at one site, or at sites that have drifted close together."""
        return _are_near(self, other.site, other.datum_nm)

    @property
    def key(self) -> SortieKey:
        """Return what a case saves to refer to this sortie, such as for a locked area."""
        return SortieKey(unit=self.unit.name, start=self.start)

    @property
    def is_dark(self) -> bool:
        """Tell whether it is night throughout."""
        return self.lights == {"night"}

    @property
    def hours(self) -> float:
        return (self.end - self.start) / HOUR

    @property
    def widths_nm(self) -> Floats:
        """Return each search object's mean sweep width, (objects,). It is 0 for one that is not sought."""
        widths_nm = np.zeros(len(self.is_sought))
        widths_nm[self.is_sought] = [width.nm for width in self.widths]
        return widths_nm

    @property
    def span_s(self) -> tuple[float, float]:
        """Return its start and its end in Unix seconds."""
        return self.start.timestamp(), self.end.timestamp()


class _Span(NamedTuple):
    """A stretch of time."""

    start: datetime
    end: datetime


def sorties_of(case: ChartedCase, available: TripRules | None = None) -> list[Sortie]:
    """Return the open orders and the proposals around them, by their start and then by their unit.

    `available` gives the units' trips. Without it, they are those of the rules, with no departure chosen.
    """
    available = available or TripRules(case)
    if case.log.found:
        return []
    sorties = issued_sorties(case)

    # The lowest aircraft are given their heights first, so that the others make room for them.
    for unit in sorted(case.units, key=lambda unit: unit.craft.altitude_ft):
        for trip, site in available.visits(unit):
            scene = available.scene.at_site(site)
            for span in _proposed_spans(case, available, unit, Visit(trip, site)):
                datum_nm = _datum_nm(scene, span.start)
                near = [other for other in sorties if _are_near(other, site, datum_nm)]
                at_its_height = _at_a_free_height(unit, span, near)
                sortie = sortie_of(at_its_height, span.start, span.end, case.objects, scene, trip)
                sorties.append(replace(sortie, keeps_minutes=_keeps_minutes(case, unit)))
    return in_order_of_time(case, sorties)


def in_order_of_time(case: ChartedCase, sorties: Sequence[Sortie]) -> list[Sortie]:
    """Sort sorties by their start, and then by their unit's place in the case's list."""
    # An issued order may know its unit by a former name.
    place_in_list = {}
    for place, unit in enumerate(case.units):
        for name in (*unit.former_names, unit.name):
            place_in_list[name] = place
    return sorted(sorties, key=lambda sortie: (sortie.start, place_in_list.get(sortie.unit.name, 0)))


def _keeps_minutes(case: ChartedCase, unit: CraftUnit) -> bool:
    """Tell whether a unit has an area from an older file, whose route would change with rounded times."""
    return any(area.sortie.unit == unit.name and not area.is_rounded for area in case.areas)


def _datum_nm(scene: Scene, moment: datetime) -> complex:
    """Return the middle of a scene's site on the flat chart, or 0 if the case has no other site."""
    sites = scene.ensemble.sites
    return sites.datum_nm(scene.site or 0, moment.timestamp()) if sites.are_several else 0j


def _are_near(sortie: Sortie, site: int, datum_nm: complex) -> bool:
    """Tell whether a sortie is at a site with this datum, or at another that has drifted close to it."""
    return sortie.site == site or abs(sortie.datum_nm - datum_nm) < _NEAR_SITES_NM


def issued_sorties(case: ChartedCase) -> list[Sortie]:
    """Return a sortie for each order that is issued and not yet reported, in the weather as now known."""
    scene = Scene.of(case)
    sorties = []
    for number, order in case.log.open_orders.items():
        on_scene = order.on_scene
        own_scene = scene.near((order.area.latitude, order.area.longitude), on_scene.start)
        sortie = sortie_of(order.unit, on_scene.start, on_scene.end, case.objects, own_scene, order.trip)
        if order.unit.craft.is_vessel:
            sortie = sortie.at_speed(order.speed_kn or order.unit.craft.speed_kn)
        sorties.append(replace(sortie, issued=Issued(number, order)))
    return sorties


def sortie_of(
    unit: CraftUnit,
    start: datetime,
    end: datetime,
    objects: Sequence[SearchObject],
    scene: Scene,
    trip: Trip,
) -> Sortie:
    """Return a unit's sortie between two times, with the light and the sweep widths that it will meet."""
    weathers = scene.weather_during(start, end)
    lights = frozenset(weather.light for weather in weathers.values())
    by_object = [widths_over(unit.craft, adrift, weathers, end.timestamp()) for adrift in objects]
    is_sought = may_be_adrift(changes_among(objects), len(objects), start, end)
    mean_widths = tuple(own.mean for own in compress(by_object, is_sought))

    # Many a change in the weather changes no width, and is left out.
    widths_nm = np.transpose([own.by_weather_nm for own in by_object])  # (weathers, objects)
    is_change = np.append(True, np.diff(widths_nm, axis=0).any(axis=1))
    widths_by_time = {from_s: widths_nm[row] for row, from_s in enumerate(weathers) if is_change[row]}
    cost_per_hour = mean_cost_per_hour(unit.craft, weathers, end.timestamp())

    limits = limits_in(unit.craft, weathers, end.timestamp())
    speed_kn = search_speed_kn(limits, scene, start + (end - start) / 2)
    if speed_kn < unit.craft.speed_kn:
        unit = unit.with_craft(speed_kn=speed_kn)
    return Sortie(
        unit,
        start,
        end,
        lights,
        is_sought,
        mean_widths,
        widths_by_time,
        cost_per_hour,
        trip,
        site=scene.site or 0,
        datum_nm=_datum_nm(scene, start),
        water=scene.water,
        limits=limits,
    )


def sortie_for(key: SortieKey, sorties: Sequence[Sortie], case: ChartedCase) -> Sortie | None:
    """Find the proposal that a locked area or a requirement is for, though its start may have slipped.

    It is the unit's sortie that starts nearest to the key's time. If that one has been issued or flown, the
    key is spent, and does not pass on to a neighbour.
    """
    unit = next((unit for unit in case.units if unit.name == key.unit), None)
    if unit is None:
        return None
    own_sorties = [sortie for sortie in sorties if unit.answers_to(sortie.unit.name)]
    if not own_sorties:
        return None

    nearest = min(own_sorties, key=lambda sortie: abs(sortie.start - key.start))
    slip = abs(nearest.start - key.start)
    most_slip = _MOST_SLIP_WITH_CLOCK if case.clock else _MOST_SLIP_WITHOUT_CLOCK
    own_searches = [search for search in case.flown if unit.answers_to(search.unit.name)]
    is_flown = any(abs(search.start - key.start) <= slip for search in own_searches)
    if nearest.issued or is_flown or slip > most_slip:
        return None
    return nearest


def _proposed_spans(
    case: ChartedCase, available: TripRules, unit: CraftUnit, visit: Visit
) -> Iterator[_Span]:
    """Yield the time of each sortie that could still be ordered on one trip."""
    chart = case.grid.chart
    opens = max(chart.time_at(case.first_period - 1), case.planned_from)
    closes = chart.time_at(case.stop_after or case.grid.n_periods)
    shortest = min(SHORTEST_SORTIE, timedelta(minutes=chart.period_minutes))
    step_s = 60 if _keeps_minutes(case, unit) else ORDER_TIME_STEP_S

    for free in _free_spans(available, unit, visit, _Span(opens, closes)):
        for part in _cut_as_kept(free, kept_cuts(case, unit)):
            for in_one_light in _cut_at_dawn_and_dusk(part, available.scene.at_site(visit.site)):
                cuts = zone_cuts(case.ensemble, unit.craft, in_one_light.start, in_one_light.end)
                for start, end in pairwise([in_one_light.start, *cuts, in_one_light.end]):
                    for span in _cut_into_areas(_Span(start, end), unit.craft, step_s):
                        if span.end - span.start >= shortest:
                            yield span


def kept_cuts(case: ChartedCase, unit: CraftUnit) -> list[datetime]:
    """Return, in order, the ends of a unit's cut sorties whose areas the case still holds in place."""
    cuts = set()
    for area in case.areas:
        is_held = area.locked or area.log_mark == case.log.revision
        if area.until and is_held and area.sortie.unit == unit.name:
            cuts |= {area.sortie.start, area.until}
    return sorted(cuts)


def _cut_as_kept(span: _Span, moments: Sequence[datetime]) -> list[_Span]:
    """Cut a span at some moments, which are in order, unless that would leave too little for a sortie."""
    cuts = [span.start]
    for moment in moments:
        if min(moment - cuts[-1], span.end - moment) >= SHORTEST_SORTIE:
            cuts.append(moment)
    return [_Span(start, end) for start, end in pairwise([*cuts, span.end])]


def _free_spans(available: TripRules, unit: CraftUnit, visit: Visit, allowed: _Span) -> Iterator[_Span]:
    """Yield the parts of a trip that are in the `allowed` time, and that no order has taken."""
    trip = visit.trip
    ordered = [order.on_scene for order in available.commitments.of_unit(unit)]
    taken = [window for window in ordered if window.start < trip.end and trip.start < window.end]
    taken.sort(key=lambda window: window.start)

    start = max(trip.start, allowed.start)
    end = min(trip.end, allowed.end)
    if available.clock:
        ready = available.commitments.ready_at(unit.craft)
        if taken:
            # Time before the first order of the trip is free only if the unit can get there sooner.
            # From that order on, it is on scene and needs no notice.
            if unit.craft.base:
                ready += available.transit(
                    unit.craft, unit.craft.base, trip.start + (trip.end - trip.start) / 2, visit.site
                )
            ready = min(ready, taken[0].start)
        start = max(start, ready)

    for window in taken:
        gap_end = min(window.start, end)
        if start < gap_end:
            yield _Span(start, gap_end)
        start = max(start, window.end)
    if start < end:
        yield _Span(start, end)


def _cut_at_dawn_and_dusk(span: _Span, scene: Scene) -> list[_Span]:
    """Cut a span where the light comes or goes, unless that would leave only minutes on one side."""
    cuts = [span.start]
    for spell in scene.light_and_dark(span.start, span.end):
        time_before = spell.start - cuts[-1]
        time_after = span.end - spell.start
        if min(time_before, time_after) >= _LEAST_TIME_WORTH_AN_AREA:
            cuts.append(spell.start)
    return [_Span(start, end) for start, end in pairwise([*cuts, span.end])]


def _cut_into_areas(span: _Span, craft: Craft, step_s: int) -> list[_Span]:
    """Cut a span, at round times, into the fewest equal parts that the unit may each spend in one area."""
    duration = span.end - span.start
    n_parts = math.ceil(duration / HOUR / craft.longest_area_h - _ROUNDING)
    even_cuts_s = [(span.start + duration * part / n_parts).timestamp() for part in range(1, n_parts)]
    # The cuts fall on the step of the orders' times, so that rounding those leaves no gap between them.
    cuts = [from_unix(step_s * math.floor(cut_s / step_s + 0.5)) for cut_s in even_cuts_s]
    return [_Span(start, end) for start, end in pairwise([span.start, *cuts, span.end])]


def _at_a_free_height(unit: CraftUnit, span: _Span, others: Sequence[Sortie]) -> CraftUnit:
    """Return the unit at the height nearest to its own that is clear of the other aircraft on scene."""
    if not unit.craft.is_aircraft:
        return unit
    own_ft = unit.craft.altitude_ft
    aloft = [
        other.unit.craft
        for other in others
        if other.unit.craft.is_aircraft and other.start < span.end and span.start < other.end
    ]

    def is_free(height_ft: int) -> bool:
        is_high_enough = height_ft >= min(own_ft, _LOWEST_GIVEN_HEIGHT_FT)
        return is_high_enough and all(
            abs(height_ft - other.altitude_ft) >= _separation_ft(unit.craft, other) for other in aloft
        )

    # The nearest free height is its own, or else just clear of another aircraft. The lower wins a tie.
    candidates_ft = [own_ft]
    for other in aloft:
        separation_ft = _separation_ft(unit.craft, other)
        candidates_ft += [other.altitude_ft - separation_ft, other.altitude_ft + separation_ft]
    chosen_ft = min(
        filter(is_free, candidates_ft), key=lambda height_ft: (abs(height_ft - own_ft), height_ft)
    )
    if chosen_ft == own_ft:
        return unit
    return unit.with_craft(altitude_ft=chosen_ft)


def _separation_ft(one: Craft, other: Craft) -> int:
    """Return how far apart in height two aircraft fly when they are on scene together."""
    for fixed_wing, helicopter in ((one, other), (other, one)):
        if _may_stay_above(fixed_wing, helicopter):
            return max(fixed_wing.above_helicopters_ft or 0, SEPARATION_FT)
    return SEPARATION_FT


def _may_stay_above(upper: Craft, lower: Craft) -> bool:
    """Tell whether one craft is a fixed wing that may search above helicopters, and the other is one."""
    is_that_pair = upper.platform == "fixed-wing" and lower.platform == "helicopter"
    return is_that_pair and upper.above_helicopters_ft is not None


def flies_above(upper: Craft, lower: Craft) -> bool:
    """Tell whether a fixed wing is so far above a helicopter that the two may search the same water."""
    if not _may_stay_above(upper, lower):
        return False
    return upper.altitude_ft - lower.altitude_ft >= _separation_ft(upper, lower)
