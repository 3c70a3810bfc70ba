"""When each unit can search, cut into sorties that each get one area."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.case import Case
from survsearch.case.objects import Conditions
from survsearch.case.searches import SortieKey
from survsearch.case.units import Craft, Unit, Window
from survsearch.notation.positions import Position
from survsearch.notation.times import HOUR, to_minute
from survsearch.sea.daylight import day_and_night
from survsearch.sea.projection import centre_of, course_and_distance
from survsearch.search.sweep_width import Width, sweep_width

_SHORTEST = timedelta(minutes=10)


@dataclass(frozen=True, eq=False)
class Sortie:
    """A unit's time on scene, all in daylight or all in darkness."""

    unit: Unit
    start: datetime
    end: datetime
    daylight: bool
    widths: tuple[Width, ...]  # one for each search object

    @property
    def key(self) -> SortieKey:
        return SortieKey(unit=self.unit.name, start=self.start)

    @property
    def hours(self) -> float:
        return (self.end - self.start) / HOUR

    @property
    def widths_nm(self) -> Floats:
        return np.array([width.nm for width in self.widths])


def datum_at(case: Case, moment: datetime) -> Position:
    """The middle of the sampled paths at about that time, or of the chart."""
    if sampled := case.sampled:
        nearest = np.abs(sampled.time_s - moment.timestamp()).argmin()
        some = np.s_[:: (len(sampled) // 500) | 1, nearest]
        if np.isfinite(sampled.latitude[some]).any():
            return centre_of(sampled.latitude[some], sampled.longitude[some])
    return case.grid.placed.latitude, case.grid.placed.longitude


def windows_of(craft: Craft, case: Case) -> list[Window]:
    """Typed, or from the base. Transit is by the straight line, whatever land lies on it."""
    if not (base := craft.base):
        return list(craft.windows)
    windows = []
    for trip in range(base.n_trips):
        leaves = base.ready + trip * (base.endurance_h + base.turnaround_h) * HOUR
        datum = datum_at(case, leaves + base.endurance_h / 2 * HOUR)
        transit = (
            course_and_distance((base.latitude, base.longitude), datum)[1] / base.transit_speed_kn * HOUR
        )
        start, end = to_minute(leaves + transit), to_minute(leaves + base.endurance_h * HOUR - transit)
        if end > start:
            windows.append(Window(start=start, end=end))
    return windows


def conditions_during(case: Case, start: datetime, end: datetime) -> Conditions:
    """With the incident's strongest wind in that time."""
    if not case.incident:
        return case.conditions
    wind, datum = case.incident.wind, datum_at(case, start)
    moments = [start + share * (end - start) for share in (0, 0.5, 1)]
    return case.conditions.changed(wind_kn=max(wind.reading_at(each, *datum).speed_kn for each in moments))


def conditions_on_arrival(case: Case, craft: Craft) -> Conditions:
    """As it first comes on scene, or at the start if it never does."""
    first = next((each.start for each in windows_of(craft, case)), case.grid.placed.start)
    return conditions_during(case, first, first)


def sorties_of(case: Case) -> list[Sortie]:
    """Those still to be flown, in order of their start."""
    sorties = []
    for unit in case.units:
        for start, end, daylight in _pieces(unit.vehicle, case):
            for flown in case.flown:
                if flown.unit.name == unit.name and flown.overlaps(start, end):
                    start = max(start, flown.end)
            # A sortie that is under way keeps its area and its times until it is reported.
            under_way = any(
                (a.sortie.unit, a.sortie.start) == (unit.name, start) and a.locked for a in case.areas
            )
            if case.now and not under_way:
                start = max(start, case.now)
            if end - start >= min(_SHORTEST, timedelta(minutes=case.grid.placed.period_minutes)):
                conditions = conditions_during(case, start, end)
                widths = tuple(sweep_width(unit.vehicle, each, conditions, daylight) for each in case.objects)
                sorties.append(Sortie(unit, start, end, daylight, widths))
    return sorted(sorties, key=lambda sortie: sortie.start)


def _pieces(craft: Craft, case: Case) -> Iterator[tuple[datetime, datetime, bool]]:
    chart = case.grid.placed
    opens, closes = (
        chart.time_at(case.first_period - 1),
        chart.time_at(case.stop_after or case.grid.n_periods),
    )
    for window in windows_of(craft, case):
        first, last = max(window.start, opens), min(window.end, closes)
        if first >= last:
            continue
        for start, end, daylight in day_and_night(chart.latitude, chart.longitude, first, last):
            count = math.ceil((end - start) / HOUR / craft.longest_area_h - 1e-9)
            cuts = [start, *(to_minute(start + (end - start) * n / count) for n in range(1, count)), end]
            yield from ((cuts[n], cuts[n + 1], daylight) for n in range(count))


def hours_by_period(case: Case, start: datetime, end: datetime) -> Floats:
    return np.diff(case.grid.edges_s().clip(start.timestamp(), end.timestamp())) / 3600


def default_windows(craft: Craft, case: Case) -> tuple[Window, ...]:
    """A starting point: up to three trips a day for an aircraft, and the daylight for a vessel."""
    chart = case.grid.placed
    closes = min(chart.time_at(case.grid.n_periods), (case.now or chart.start) + 48 * HOUR)
    ready = (case.now or chart.start) + min(
        (1 if craft.is_aircraft else 2) * HOUR, (closes - chart.start) / 4
    )
    if ready >= closes:
        return ()
    spans = [
        (start, end)
        for start, end, daylight in day_and_night(chart.latitude, chart.longitude, to_minute(ready), closes)
        if daylight or any(sweep_width(craft, each, case.conditions, False).nm for each in case.objects)
    ]
    merged: list[tuple[datetime, datetime]] = []
    for start, end in spans:
        merged.append((merged.pop()[0] if merged and merged[-1][1] == start else start, end))
    windows: list[Window] = []
    on_scene, away = (2.5 * HOUR, 2.5 * HOUR) if craft.is_aircraft else (12 * HOUR, 12 * HOUR)
    for start, end in merged:
        while end - start >= _SHORTEST and len(windows) < (4 if craft.is_aircraft else 2):
            windows.append(Window(start=start, end=min(start + on_scene, end)))
            start += on_scene + away
    return tuple(windows)
