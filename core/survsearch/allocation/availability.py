"""When each unit can be on scene, given the clock and the trips that it has been sent on."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from survsearch.case.case import ChartedCase
from survsearch.case.log import NothingFound
from survsearch.case.units import Base, Craft, CraftUnit, Window
from survsearch.notation.times import HOUR, to_minute
from survsearch.sea.projection import course_and_distance
from survsearch.search.scene import Scene, Weather
from survsearch.search.sweep_width import sweep_width

SHORTEST = timedelta(minutes=10)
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

    def taken(self, unit: CraftUnit) -> list[tuple[Window, Window]]:
        """The time of each of its orders, open or reported, with the trip that it is part of."""
        spans = [(order.on_scene, order.trip) for order in self._orders if unit.answers_to(order.unit.name)]
        return spans + self._reported(unit)

    def _reported(self, unit: CraftUnit) -> list[tuple[Window, Window]]:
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
        """In order, with the trips that it has been sent on."""
        craft = unit.craft
        trips = sorted(
            {trip.start: trip for _, trip in self.taken(unit)}.values(), key=lambda trip: trip.start
        )
        if craft.base:
            fresh = self._from_base(craft, craft.base, trips)
        elif self.is_assumed or (self.clock and "windows" in craft.defaults):
            fresh = self.usual_windows(craft, trips)
        else:
            return list(craft.windows)
        return sorted([*trips, *fresh], key=lambda window: window.start)

    def transit(self, base: Base, moment: datetime) -> timedelta:
        """By the straight line, whatever land lies on it."""
        distance_nm = course_and_distance((base.latitude, base.longitude), self.scene.datum_at(moment))[1]
        return math.ceil(60 * distance_nm / base.transit_speed_kn) * _MINUTE

    def _from_base(self, craft: Craft, base: Base, trips: Sequence[Window]) -> list[Window]:
        endurance, turnaround = (
            round(60 * hours) * _MINUTE for hours in (base.endurance_h, base.turnaround_h)
        )
        away = []
        for trip in trips:
            transit = self.transit(base, trip.start + (trip.end - trip.start) / 2)
            away.append((trip.start - transit, trip.end + transit))
        n_past = sum(trip.end <= (self.clock or trip.start) for trip in trips) if self.is_assumed else 0
        leaves, windows = to_minute(self.ready_at(craft)), []
        for _ in range(base.n_trips + n_past - len(trips)):
            for left, back in away:
                if leaves < back + turnaround and left < leaves + endurance + turnaround:
                    leaves = back + turnaround
            transit = self.transit(base, leaves + endurance / 2)
            if endurance > 2 * transit:
                windows.append(Window(start=leaves + transit, end=leaves + endurance - transit))
            leaves += endurance + turnaround
        return windows

    def usual_windows(self, craft: Craft, trips: Sequence[Window] = ()) -> list[Window]:
        """A starting point: up to three trips a day for an aircraft, and the daylight for a vessel."""
        now = self.clock or self.scene.chart.start
        ready, closes = to_minute(now + self._notice(craft)), min(self._end, now + 48 * HOUR)
        weather = self.scene.weather_at(ready)
        sees_at_night = any(sweep_width(craft, adrift, weather, False).nm for adrift in self._objects)
        merged: list[tuple[datetime, datetime]] = []
        for start, end, daylight in self.scene.day_and_night(ready, closes) if ready < closes else ():
            if daylight or sees_at_night:
                merged.append((merged.pop()[0] if merged and merged[-1][1] == start else start, end))
        longest, most = (2.5 * HOUR, 4) if craft.is_aircraft else (12 * HOUR, 2)
        most -= sum(trip.end > now for trip in trips)
        windows: list[Window] = []
        for start, end in merged:
            while len(windows) < most:
                for trip in trips:
                    rested = trip.end + min(longest, trip.end - trip.start)
                    if start < rested and trip.start < min(start + longest, end) + min(longest, end - start):
                        start = rested
                if end - start < SHORTEST:
                    break
                windows.append(Window(start=start, end=min(start + longest, end)))
                start += 2 * longest
        return windows

    def weather_on_arrival(self, unit: CraftUnit) -> Weather:
        """As it next comes on scene, or now if it never does."""
        now = self.clock or self.scene.chart.start
        return self.scene.weather_at(
            next((max(w.start, now) for w in self.windows(unit) if w.end > now), now)
        )
