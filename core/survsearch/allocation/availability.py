"""When each unit can be on scene, given the clock and the trips that it has been sent on."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from survsearch.case.case import ChartedCase
from survsearch.case.log import NothingFound
from survsearch.case.units import Base, Craft, CraftUnit, Trip, Window
from survsearch.notation.times import HOUR, to_minute
from survsearch.sea.projection import course_and_distance
from survsearch.search.scene import Scene, Weather
from survsearch.search.sweep_width import sweep_width

SHORTEST = timedelta(minutes=10)
_LONGEST_IN_DARK = 4 * HOUR
_MINUTE = timedelta(minutes=1)
# Assumptions. From an order to leaving base; and, with no base, from an order to the scene.
_AT_BASE_MIN, _AIRCRAFT_MIN, _VESSEL_MIN = 30, 60, 120


class Availability:
    def __init__(self, case: ChartedCase) -> None:
        self.scene, self.clock = Scene.of(case), case.clock
        self._objects, self._end = case.objects, case.grid.chart.time_at(case.grid.n_periods)
        self._reports = list(case.log.standing(NothingFound).values())
        self._orders = list(case.log.open_orders.values())
        # Then the usual further trips are offered, or the plan would seem to say "stop".
        self.is_assumed = bool(self.clock and case.units) and all(map(self._has_no_time_left, case.units))

    def taken(self, unit: CraftUnit) -> list[tuple[Window, Trip]]:
        """The time of each of its orders, open or reported, with the trip that it is part of."""
        spans = [(order.on_scene, order.trip) for order in self._orders if unit.answers_to(order.unit.name)]
        return spans + self._reported(unit)

    def _reported(self, unit: CraftUnit) -> list[tuple[Window, Trip]]:
        reports = (report for report in self._reports if unit.answers_to(report.search.unit.name))
        return [(Window(start=report.search.start, end=report.search.end), report.trip) for report in reports]

    def _has_no_time_left(self, unit: CraftUnit) -> bool:
        reported = self._reported(unit)
        done = max([self.clock or self.scene.chart.start, *(span.end for span, _ in reported)])
        if base := unit.craft.base:
            return len({trip.start for _, trip in reported if trip.end - done < SHORTEST}) >= base.n_trips
        ready = max(done, self.ready_at(unit.craft))
        return "windows" not in unit.craft.defaults and all(
            w.end - ready < SHORTEST for w in unit.craft.windows
        )

    def ready_at(self, craft: Craft) -> datetime:
        """The soonest that it can leave its base or, with none, be on scene."""
        now = self.clock or self.scene.chart.start
        if craft.base and (not self.clock or craft.base.ready >= now):
            return (
                max(craft.base.ready, now + (craft.notice_min or 0) * _MINUTE)
                if self.clock
                else craft.base.ready
            )
        if craft.base or "windows" in craft.defaults:
            return now + self._notice(craft)
        return now + (craft.notice_min or 0) * _MINUTE if self.clock else now

    def _notice(self, craft: Craft) -> timedelta:
        if craft.notice_min is not None:
            return craft.notice_min * _MINUTE
        usual_min = _AT_BASE_MIN if craft.base else _AIRCRAFT_MIN if craft.is_aircraft else _VESSEL_MIN
        return min(usual_min * _MINUTE, (self._end - self.scene.chart.start) / 4)

    def windows(self, unit: CraftUnit) -> list[Window]:
        return [Window(start=trip.start, end=trip.end) for trip in self.trips(unit)]

    def trips(self, unit: CraftUnit) -> list[Trip]:
        """In order, with the trips that it has been sent on."""
        craft = unit.craft
        trips = sorted(
            {trip.start: trip for _, trip in self.taken(unit)}.values(), key=lambda trip: trip.start
        )
        if craft.base:
            fresh = self._from_base(craft, craft.base, trips)
        elif self.is_assumed or (self.clock and "windows" in craft.defaults):
            fresh = [Trip(**vars(window)) for window in self.usual_windows(craft, trips)]
        else:
            return [Trip(**vars(window)) for window in craft.windows]
        return sorted([*trips, *fresh], key=lambda window: window.start)

    def transit(self, base: Base, moment: datetime) -> timedelta:
        """At best: by the straight line to the datum. Each order then allows for its own way there."""
        distance_nm = course_and_distance((base.latitude, base.longitude), self.scene.datum_at(moment))[1]
        return math.ceil(60 * distance_nm / base.transit_speed_kn) * _MINUTE

    def _from_base(self, craft: Craft, base: Base, sent: Sequence[Trip]) -> list[Trip]:
        """One after another, but in the dark only the first sets out if it could see far more at dawn."""
        endurance = math.floor(60 * base.endurance_h - craft.reserve_min(base) + 1e-9) * _MINUTE
        turnaround = math.ceil(60 * base.turnaround_h - 1e-9) * _MINUTE
        n_past = sum(trip.end <= (self.clock or trip.start) for trip in sent) if self.is_assumed else 0
        leaves, trips = to_minute(self.ready_at(craft)), list[Trip]()
        for _ in range(base.n_trips + n_past - len(sent)):
            for away in (trip.away or trip for trip in sent):
                if leaves < away.end + turnaround and away.start < leaves + endurance + turnaround:
                    leaves = away.end + turnaround
            transit = self.transit(base, leaves + endurance / 2)
            if sent or trips:
                dawn = self._light_worth_waiting_for(craft, leaves + transit)
                leaves = dawn[0] - transit if dawn and dawn[0] > leaves + endurance / 2 else leaves
            if endurance > 2 * transit:
                away = Window(start=leaves, end=leaves + endurance)
                trips.append(Trip(start=leaves + transit, end=away.end - transit, away=away))
            leaves += endurance + turnaround
        return trips

    def _light_worth_waiting_for(self, craft: Craft, moment: datetime) -> tuple[datetime, datetime] | None:
        """The spell of light under way or next. None in polar night, or if it sees as well in the dark."""
        weather = self.scene.weather_at(moment)
        by_day, by_night = (
            max(sweep_width(craft, adrift, replace(weather, light=light)).nm for adrift in self._objects)
            for light in ("day", "night")
        )
        spells = (
            (first, last)
            for first, last, is_lit in self.scene.light_and_dark(moment, moment + 36 * HOUR)
            if is_lit
        )
        return next(spells, None) if by_night < 0.8 * by_day else None

    def usual_windows(self, craft: Craft, trips: Sequence[Window] = ()) -> list[Window]:
        """A starting point. The first is at once, however dark, and a rest as long follows each."""
        now = self.clock or self.scene.chart.start
        start, closes = to_minute(now + self._notice(craft)), min(self._end, now + 48 * HOUR)
        longest, most = (
            (2.5 * HOUR, 4) if craft.is_aircraft else (4 * HOUR if craft.is_on_foot else 12 * HOUR, 2)
        )
        most -= sum(trip.end > now for trip in trips)
        windows: list[Window] = []
        while len(windows) < most and closes - start >= SHORTEST:
            end, is_first = min(start + longest, closes), not (windows or trips)
            if light := self._light_worth_waiting_for(craft, start):
                dawn, dusk = light
                if not is_first and (start < dawn or dusk - start < HOUR):
                    start = dawn if start < dawn else dusk
                    continue
                if dawn - start > _LONGEST_IN_DARK:
                    end, most = min(end, start + _LONGEST_IN_DARK), most + (not craft.is_aircraft)
                else:
                    end = min(end, max(dusk, start + _LONGEST_IN_DARK) if is_first else dusk)
            rested = (
                trip.end + min(longest, trip.end - trip.start)
                for trip in trips
                if trip.start < end + (end - start)
            )
            if (free := max(rested, default=start)) > start:
                start = free
                continue
            windows.append(Window(start=start, end=end))
            start = (
                min(end + (end - start), max(light[0], end + HOUR))
                if light and end < light[0]
                else end + (end - start)
            )
        return windows

    def weather_on_arrival(self, unit: CraftUnit) -> Weather:
        """As it next comes on scene, or now if it never does."""
        now = self.clock or self.scene.chart.start
        return self.scene.weather_at(
            next((max(w.start, now) for w in self.windows(unit) if w.end > now), now)
        )
