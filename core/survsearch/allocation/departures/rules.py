"""The rules for when each unit can be on scene, given the clock and the trips that it has been sent on.

The problem. The solver needs each unit's hours on scene. A planner may have typed those, or only said where
the unit is based, or not yet said anything.

The method. There is a rule for each of the three, which lays trips end to end, each as early as it can be:

- Typed windows are taken as they are.
- A unit with a base is away for its endurance less its reserve, and on scene for that less both transits.
  A turnaround follows each trip.
- A unit with neither gets the usual windows for its kind, with a rest after each.

Under the last two, the first trip goes at once, however dark it is. Later ones wait for first light if the
unit would then see much more. Once the clock has passed all the time that the units were given, they are
offered more by the same rules.

In a case with several sites each trip goes to one of them, and has the transit and the light of that site.

The source. An aircraft's reserve is that of 14 CFR 91.167. The numbers in this module are assumptions, and
the planner can type over the windows that they give.

Why this one. These are rules that a planner can check by eye, and not an optimisation. They give the
timetable that the choice of departures must beat. That choice can ask for another departure for any trip, and
gets it as soon as notice, turnaround and rest allow. So no choice can break those.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from survsearch.case.case import ChartedCase
from survsearch.case.commitments import SHORTEST_SORTIE, Commitments
from survsearch.case.units import Base, Craft, CraftUnit, Trip, Window
from survsearch.notation.times import HOUR, to_minute
from survsearch.search.scene import Scene, Spell, Weather
from survsearch.search.sweep_width import sweep_width
from survsearch.search.vessel_limits import limits_in

_MINUTE = timedelta(minutes=1)
_DAY = timedelta(days=1)
# This keeps a whole number of minutes from being rounded the wrong way after it is worked out from hours.
_ROUNDING_MIN = 1e-9


class _Stamina(NamedTuple):
    """The usual windows of one kind of unit."""

    longest: timedelta
    n_windows: int


class _LightFor(NamedTuple):
    """The light that a craft would wait for. Holding the craft keeps its `id` from being used again."""

    craft: Craft
    light: Spell | None


_AIRCRAFT_STAMINA = _Stamina(longest=2.5 * HOUR, n_windows=4)
_VESSEL_STAMINA = _Stamina(longest=12 * HOUR, n_windows=2)
_ON_FOOT_STAMINA = _Stamina(longest=4 * HOUR, n_windows=2)
_USUAL_WINDOWS_END_WITHIN = 48 * HOUR

# A unit waits for the light if its sweep width at night is under this share of that by day.
_WAITS_UNDER_SHARE_OF_DAY_WIDTH = 0.8
# Outside the polar night, the next spell of light begins well within this time.
_LIGHT_SOUGHT_WITHIN = 36 * HOUR
# These hold for a unit that waits for the light.
_LONGEST_IN_DARK = 4 * HOUR
_LEAST_LIGHT_WORTH_A_WINDOW = HOUR
_LEAST_REST_BEFORE_DAWN = HOUR
# An area that the planner has placed still belongs to a trip that has come to start this much after it.
_MOST_SLIP_OF_AREA = 0.75 * HOUR


Departures = tuple[datetime | None, ...]
"""The departure that is asked for on each of a unit's trips to come. None, or no item, leaves it to the rule.

A unit with no base is taken to depart as it comes on scene.
"""


Itinerary = tuple[int, ...]
"""The site that is asked for on each of a unit's trips to come. Later trips go where the last does."""


class Visit(NamedTuple):
    """A trip, and the site that it goes to."""

    trip: Trip
    site: int


class Outing(NamedTuple):
    """A trip that a unit has not yet been sent on."""

    trip: Trip
    earliest: datetime  # the soonest that it could depart, after the trips before it
    site: int

    @property
    def departure(self) -> datetime:
        return departure_of(self.trip)


def departure_of(trip: Trip) -> datetime:
    """Return when a trip leaves its base or, with no base, comes on scene."""
    return trip.away.start if trip.away else trip.start


class TripRules:
    """The times on scene of a case's units, by the rules alone."""

    def __init__(self, case: ChartedCase) -> None:
        self.scene = Scene.of(case)
        self.clock = case.clock  # None until the case's clock is started
        self.commitments = Commitments(case.log, self.clock, Window(start=case.began, end=case.grid.end))
        self.n_sites = case.ensemble.sites.count
        self._scenes = [self.scene.at_site(site) for site in range(self.n_sites)]
        self._held_areas = [area for area in case.areas if area.locked or area.log_mark == case.log.revision]
        self._objects = case.objects
        self._plan_end = case.grid.end
        # With the units' time used up, the plan would seem to say "stop". So further trips are assumed.
        self.is_assumed = self.commitments.have_used_up(case.units)
        # The choice of departures lays out the same trips many times, so the slow answers are kept.
        self._hourly_weather: dict[tuple[datetime, int], Weather] = {}  # by the hour and the site
        self._transits: dict[tuple[float, float, float, datetime, int], timedelta] = {}
        self._lights: dict[tuple[int, datetime, int], _LightFor] = {}
        self._spells: dict[tuple[datetime, int], list[Spell]] = {}

    @property
    def _now(self) -> datetime:
        return self.clock or self.scene.chart.start

    def windows(self, unit: CraftUnit) -> list[Window]:
        """Return the time on scene of each of the unit's trips, in order."""
        return [Window(start=trip.start, end=trip.end) for trip in self.trips(unit)]

    def trips(self, unit: CraftUnit) -> list[Trip]:
        """Return the unit's trips in order: those that it has been sent on, and those that it could make."""
        return [visit.trip for visit in self.visits(unit)]

    def visits(self, unit: CraftUnit) -> list[Visit]:
        """Return the unit's trips in order, each with its site."""
        itinerary = self.itinerary(unit)
        if self.has_typed_times(unit):
            return self._typed_visits(unit, itinerary)
        return self.visits_with(unit, self.outings(unit, self.departures(unit), itinerary), itinerary)

    def visits_with(self, unit: CraftUnit, outings: Sequence[Outing], itinerary: Itinerary) -> list[Visit]:
        """Return the unit's trips and their sites in order, given the outings laid out for an itinerary."""
        if self.has_typed_times(unit):
            # The unit's own windows already cover the trips that it has been sent on.
            return self._typed_visits(unit, itinerary)
        visits = [Visit(outing.trip, outing.site) for outing in outings]
        visits += [Visit(trip, self._site_ordered(unit, trip) or 0) for trip in self.trips_sent_on(unit)]
        return sorted(visits, key=lambda visit: visit.trip.start)

    def itinerary(self, unit: CraftUnit) -> Itinerary:
        """Return the sites that are asked of a unit. The rules themselves ask for none."""
        return ()

    def open_windows(self, unit: CraftUnit) -> list[Trip]:
        """Return those of a unit's typed windows whose site is still to be chosen."""
        to_come = [trip for trip in _as_trips(unit.craft.windows) if trip.end > self._now]
        return [trip for trip in to_come if self._site_ordered(unit, trip) is None]

    def _typed_visits(self, unit: CraftUnit, itinerary: Itinerary) -> list[Visit]:
        """Give each of a unit's typed windows its site."""
        trips = _as_trips(unit.craft.windows)
        if self.n_sites == 1:
            return [Visit(trip, 0) for trip in trips]
        open_sites = {
            trip.start: self._site_for(unit, itinerary, number, trip)
            for number, trip in enumerate(self.open_windows(unit))
        }
        return [
            Visit(trip, open_sites.get(trip.start, self._site_ordered(unit, trip) or 0)) for trip in trips
        ]

    def _site_ordered(self, unit: CraftUnit, trip: Window) -> int | None:
        """Return the site of the unit's last order in a trip, or None if it has none."""
        if self.n_sites == 1:
            return 0
        orders = self.commitments.of_unit(unit)
        within = [
            order for order in orders if order.on_scene.start < trip.end and trip.start < order.on_scene.end
        ]
        if not within:
            return None
        last = max(within, key=lambda order: order.on_scene.start)
        return self.scene.site_near(last.position, last.on_scene.start)

    def site_held(self, unit: CraftUnit, during: Window) -> int | None:
        """Return the site of an area that the planner holds for a unit in some time, or None for none."""
        opens = during.start - _MOST_SLIP_OF_AREA
        own = [area for area in self._held_areas if area.sortie.unit == unit.name]
        within = [area for area in own if opens <= area.sortie.start < during.end]
        if not within:
            return None
        area = min(within, key=lambda area: abs(area.sortie.start - during.start))
        return self.scene.site_near((area.latitude, area.longitude), area.sortie.start)

    def _site_for(self, unit: CraftUnit | None, itinerary: Itinerary, number: int, during: Window) -> int:
        """Return the site of a unit's trip to come, counted from 0, which takes about the time `during`.

        An area that the planner holds decides it, and after that the itinerary. Failing both, a unit goes to
        the site nearest to its base, or stays where it was last sent, or goes to the likeliest.
        """
        if self.n_sites == 1 or unit is None:
            return 0
        held = self.site_held(unit, during)
        if held is not None:
            return held
        if itinerary:
            return itinerary[min(number, len(itinerary) - 1)]
        base = unit.craft.base
        if base:
            return self.scene.site_near((base.latitude, base.longitude), during.start)
        return self._site_ordered(unit, self.commitments.plan) or 0

    def has_time_to_move(self, unit: CraftUnit, visits: Sequence[Visit]) -> bool:
        """Tell whether a unit can get from each site to the next between its trips, at its own speed.

        One with a base goes home between them, and its trips already pay for the way.
        """
        if unit.craft.base or self.n_sites == 1:
            return True
        sites = self.scene.ensemble.sites
        # A window that has passed with no order took the unit nowhere.
        made = [
            visit
            for visit in visits
            if visit.trip.end > self._now or self._site_ordered(unit, visit.trip) is not None
        ]
        for earlier, later in pairwise(made):
            time_s = later.trip.start.timestamp()
            apart_nm = abs(sites.datum_nm(later.site, time_s) - sites.datum_nm(earlier.site, time_s))
            if apart_nm > unit.craft.speed_kn * ((later.trip.start - earlier.trip.end) / HOUR):
                return False
        return True

    def departures(self, unit: CraftUnit) -> Departures:
        """Return the departures that are asked of a unit. The rules themselves ask for none."""
        return ()

    def has_typed_times(self, unit: CraftUnit) -> bool:
        """Tell whether the unit's times on scene are the planner's, which nothing may move."""
        craft = unit.craft
        if craft.passing and not craft.base:
            # Nobody can assume that a passing ship will come again.
            return True
        return not (craft.base or self.is_assumed or "windows" in craft.defaults)

    def outings(
        self, unit: CraftUnit, asked: Departures = (), itinerary: Itinerary | None = None
    ) -> list[Outing]:
        """Lay out the trips that a unit has left, each as near to its `asked` departure as it can be.

        A unit with typed times has none to lay out. With no `itinerary` given, it follows its own.
        """
        craft = unit.craft
        if self.has_typed_times(unit):
            return []
        if itinerary is None:
            itinerary = self.itinerary(unit)
        sent = self.trips_sent_on(unit)
        if craft.base:
            return self._outings_from_base(unit, craft.base, sent, asked, itinerary)

        outings = self._usual_outings(craft, sent, asked, unit, itinerary)
        # The windows that a case saves suit the light of only one site.
        if self.clock or self.n_sites > 1:
            return outings

        # Until the clock runs, the default windows that the case has saved stand for the rule.
        saved = _as_trips(craft.windows)
        is_as_saved = all(wish in (None, trip.start) for wish, trip in zip(asked, saved, strict=False))
        if is_as_saved and saved != [outing.trip for outing in outings]:
            return [Outing(trip, trip.start, site=0) for trip in saved if trip not in sent]
        return outings

    def transit(self, craft: Craft, base: Base, moment: datetime, site: int = 0) -> timedelta:
        """Return the time from a base straight to a site's nearest datum, rounded up to a minute.

        That is the best case. Each order allows for its own way, such as one round land.
        """
        speed_kn = self._transit_speed_kn(craft, base, moment, site)
        key = (base.latitude, base.longitude, speed_kn, moment, site)
        if key not in self._transits:
            distance_nm = self._scenes[site].distance_to_datum_nm((base.latitude, base.longitude), moment)
            self._transits[key] = math.ceil(60 * distance_nm / speed_kn) * _MINUTE
        return self._transits[key]

    def _transit_speed_kn(self, craft: Craft, base: Base, moment: datetime, site: int) -> float:
        """Return a unit's speed from its base in open water, in the weather at the start of that hour."""
        if not craft.is_vessel:
            return base.transit_speed_kn
        hour = moment.replace(minute=0, second=0, microsecond=0)
        if (hour, site) not in self._hourly_weather:
            self._hourly_weather[hour, site] = self._scenes[site].weather_at(hour)
        hour_s = hour.timestamp()
        limits = limits_in(craft, {hour_s: self._hourly_weather[hour, site]}, hour_s)
        return limits.transit_speed_kn(base.transit_speed_kn)

    def weather_on_arrival(self, unit: CraftUnit) -> Weather:
        """Return the weather as the unit next comes on scene, or now if it is there or never comes."""
        for trip, site in self.visits(unit):
            if trip.end > self._now:
                return self._scenes[site].weather_at(max(trip.start, self._now))
        return self.scene.weather_at(self._now)

    def usual_windows(self, craft: Craft) -> list[Window]:
        """Propose windows for a unit whose times nobody has given, by the rule alone."""
        outings = self._usual_outings(craft, sent=(), asked=())
        return [Window(start=outing.trip.start, end=outing.trip.end) for outing in outings]

    def _usual_outings(
        self,
        craft: Craft,
        sent: Sequence[Window],
        asked: Departures,
        unit: CraftUnit | None = None,
        itinerary: Itinerary = (),
    ) -> list[Outing]:
        """Lay out the usual windows for a kind of unit, around the trips that it was `sent` on.

        By the rule, the first is at once, however dark. Each is followed by a rest that is as long.
        Without the `unit` itself, they are all at the likeliest site.
        """
        stamina = _stamina_of(craft)
        n_wanted = stamina.n_windows - len([trip for trip in sent if trip.end > self._now])
        closes = min(self._plan_end, self._now + _USUAL_WINDOWS_END_WITHIN)
        start = to_minute(self._now + self.commitments.notice(craft))

        earliest = start

        outings: list[Outing] = []
        while len(outings) < n_wanted and closes - start >= SHORTEST_SORTIE:
            wish = _asked_of(asked, len(outings))
            if wish and wish > start:
                start = wish
                continue
            is_first = not (outings or sent)
            end = min(start + stamina.longest, closes)

            site = self._site_for(unit, itinerary, len(outings), Window(start=start, end=end))
            light = self._light_worth_waiting_for(craft, start, site)
            if light and not (is_first or wish) and _start_put_off(start, light) > start:
                start = _start_put_off(start, light)
                continue
            if light:
                end = min(end, _latest_end(start, light, is_first))
                # A short window in the night should not cost a vessel or a party one of its two.
                if _is_deep_in_night(start, light) and not craft.is_aircraft:
                    n_wanted += 1

            rested = _rested_from(sent, start, end, stamina.longest)
            if rested > start:
                start = rested
                earliest = rested
                continue

            trip = Trip(start=start, end=end)
            outings.append(Outing(trip, earliest, site))
            start = _next_start(trip, light)
            earliest = start
        return outings

    def trips_sent_on(self, unit: CraftUnit) -> list[Trip]:
        """Return the trips of the unit's orders, in order. Several orders may share one trip."""
        by_start = {order.trip.start: order.trip for order in self.commitments.of_unit(unit)}
        return [by_start[start] for start in sorted(by_start)]

    def _outings_from_base(
        self, unit: CraftUnit, base: Base, sent: Sequence[Trip], asked: Departures, itinerary: Itinerary
    ) -> list[Outing]:
        """Lay out the trips that a based unit has left, one after another, around those it was `sent` on."""
        craft = unit.craft
        endurance = math.floor(craft.usable_endurance_min(base) + _ROUNDING_MIN) * _MINUTE
        turnaround = math.ceil(60 * base.turnaround_h - _ROUNDING_MIN) * _MINUTE

        outings: list[Outing] = []
        ready = to_minute(self.commitments.ready_at(craft))
        for _ in range(self._n_trips_left(base, sent)):
            earliest = _clear_of(sent, ready, endurance, turnaround)
            leaves = earliest
            wish = _asked_of(asked, len(outings))
            if wish:
                leaves = max(earliest, wish)
            site = self._site_for(
                unit, itinerary, len(outings), Window(start=leaves, end=leaves + max(endurance, _MINUTE))
            )
            if not wish and (sent or outings):
                leaves = self._timed_for_dawn(craft, base, earliest, endurance, site)
            leaves = _clear_of(sent, leaves, endurance, turnaround)

            transit = self.transit(craft, base, leaves + endurance / 2, site)
            can_get_there_and_back = endurance > 2 * transit
            if can_get_there_and_back:
                away = Window(start=leaves, end=leaves + endurance)
                trip = Trip(start=away.start + transit, end=away.end - transit, away=away)
                outings.append(Outing(trip, earliest, site))
            ready = leaves + endurance + turnaround
        return outings

    def _timed_for_dawn(
        self, craft: Craft, base: Base, leaves: datetime, endurance: timedelta, site: int
    ) -> datetime:
        """Put off a trip that would be more than half over by dawn, so that it arrives at dawn instead."""
        half_way = leaves + endurance / 2
        transit = self.transit(craft, base, half_way, site)
        light = self._light_worth_waiting_for(craft, leaves + transit, site)
        if not light or light.start <= half_way:
            return leaves
        # The datum will have drifted by then, so the transit is worked out again.
        later_transit = self.transit(craft, base, light.start - transit + endurance / 2, site)
        return max(leaves, light.start - later_transit)

    def _n_trips_left(self, base: Base, sent: Sequence[Trip]) -> int:
        """Count the trips still to be laid out. Once further trips are assumed, finished ones are free."""
        if self.is_assumed:
            sent = [trip for trip in sent if trip.end > self._now]
        return base.n_trips - len(sent)

    def _light_worth_waiting_for(self, craft: Craft, moment: datetime, site: int) -> Spell | None:
        """Return the spell of light that is under way or next. One under way is given from `moment`.

        Return None in the polar night, or if the unit sees nearly as well in the dark.
        """
        key = (id(craft), moment, site)
        if key not in self._lights:
            self._lights[key] = _LightFor(craft, self._find_light_worth_waiting_for(craft, moment, site))
        return self._lights[key].light

    def _find_light_worth_waiting_for(self, craft: Craft, moment: datetime, site: int) -> Spell | None:
        weather = self._scenes[site].weather_at(moment)
        by_day_nm = self._best_width_nm(craft, replace(weather, light="day"))
        by_night_nm = self._best_width_nm(craft, replace(weather, light="night"))
        if by_night_nm >= _WAITS_UNDER_SHARE_OF_DAY_WIDTH * by_day_nm:
            return None

        # The light is worked out once for each day.
        midnight = moment.replace(hour=0, minute=0, second=0, microsecond=0)
        if (midnight, site) not in self._spells:
            self._spells[midnight, site] = self._scenes[site].light_and_dark(
                midnight, midnight + _DAY + _LIGHT_SOUGHT_WITHIN
            )
        for spell in self._spells[midnight, site]:
            if spell.is_lit and spell.end > moment:
                return spell._replace(start=max(spell.start, moment))
        return None

    def _best_width_nm(self, craft: Craft, weather: Weather) -> float:
        """Return the unit's sweep width for the search object that it sees best."""
        return max(sweep_width(craft, adrift, weather).nm for adrift in self._objects)


def _asked_of(asked: Departures, number: int) -> datetime | None:
    """Return the departure that is asked for on one trip, counted from 0, if any is."""
    return asked[number] if number < len(asked) else None


def _as_trips(windows: Sequence[Window]) -> list[Trip]:
    """Return windows as the trips of a unit that has no base."""
    return [Trip(**vars(window)) for window in windows]


def _clear_of(
    sent: Sequence[Trip], leaves: datetime, endurance: timedelta, turnaround: timedelta
) -> datetime:
    """Put off a departure until the trip fits between those already `sent`, with a turnaround each side."""
    for trip in sent:
        away = trip.away or trip
        if leaves < away.end + turnaround and away.start < leaves + endurance + turnaround:
            leaves = away.end + turnaround
    return leaves


def _stamina_of(craft: Craft) -> _Stamina:
    if craft.is_aircraft:
        return _AIRCRAFT_STAMINA
    if craft.is_on_foot:
        return _ON_FOOT_STAMINA
    return _VESSEL_STAMINA


def _start_put_off(start: datetime, light: Spell) -> datetime:
    """Return the next time to try for a window that is not the unit's first, or `start` if that will do.

    In the dark it is dawn. With too little light left it is dusk, from where the next try finds dawn.
    """
    if start < light.start:
        return light.start
    if light.end - start < _LEAST_LIGHT_WORTH_A_WINDOW:
        return light.end
    return start


def _is_deep_in_night(start: datetime, light: Spell) -> bool:
    """Tell whether a unit that starts now would have to give up before the light comes."""
    return light.start - start > _LONGEST_IN_DARK


def _latest_end(start: datetime, light: Spell, is_first: bool) -> datetime:
    """Return when the dark ends a window. That is dusk, but the first may run on for a few hours in all."""
    if _is_deep_in_night(start, light):
        return start + _LONGEST_IN_DARK
    if is_first:
        return max(light.end, start + _LONGEST_IN_DARK)
    return light.end


def _rested_from(sent: Sequence[Window], start: datetime, end: datetime, longest_rest: timedelta) -> datetime:
    """Return when the unit has rested from each trip that begins before a window and its own rest are over.

    With no such trip, or if it has rested by then, that is the window's `start`.
    """
    own_rest_ends = end + (end - start)
    rested = start
    for trip in sent:
        if trip.start < own_rest_ends:
            rest = min(longest_rest, trip.end - trip.start)
            rested = max(rested, trip.end + rest)
    return rested


def _next_start(window: Window, light: Spell | None) -> datetime:
    """Return when the rest after a window is over. It is as long as the window, unless dawn cuts it short."""
    fully_rested = window.end + (window.end - window.start)
    if light and window.end < light.start:
        for_dawn = max(light.start, window.end + _LEAST_REST_BEFORE_DAWN)
        return min(fully_rested, for_dawn)
    return fully_rested
