"""When each unit can search, cut into sorties that each get one area."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.objects import SearchObject
from survsearch.case.searches import SortieKey
from survsearch.case.units import Craft, CraftUnit, Window
from survsearch.notation.times import HOUR, to_minute
from survsearch.sea.projection import course_and_distance
from survsearch.search.scene import Scene, Weather
from survsearch.search.sweep_width import Width, sweep_width, widths_over

_SHORTEST = timedelta(minutes=10)


@dataclass(frozen=True, eq=False)
class Sortie:
    """A unit's time on scene, all in daylight or all in darkness."""

    unit: CraftUnit
    start: datetime
    end: datetime
    daylight: bool
    widths: tuple[Width, ...]  # the mean for each search object
    widths_by_time: dict[float, Floats]  # as in a `Route`

    @property
    def key(self) -> SortieKey:
        return SortieKey(unit=self.unit.name, start=self.start)

    @property
    def hours(self) -> float:
        return (self.end - self.start) / HOUR

    @property
    def widths_nm(self) -> Floats:
        return np.array([width.nm for width in self.widths])

    @property
    def span_s(self) -> tuple[float, float]:
        return self.start.timestamp(), self.end.timestamp()


def windows_of(craft: Craft, scene: Scene) -> list[Window]:
    """Typed, or from the base. Transit is by the straight line, whatever land lies on it."""
    if not (base := craft.base):
        return list(craft.windows)
    windows = []
    for trip in range(base.n_trips):
        leaves = base.ready + trip * (base.endurance_h + base.turnaround_h) * HOUR
        datum = scene.datum_at(leaves + base.endurance_h / 2 * HOUR)
        distance_nm = course_and_distance((base.latitude, base.longitude), datum)[1]
        transit = distance_nm / base.transit_speed_kn * HOUR
        start, end = to_minute(leaves + transit), to_minute(leaves + base.endurance_h * HOUR - transit)
        if end > start:
            windows.append(Window(start=start, end=end))
    return windows


def weather_on_arrival(craft: Craft, scene: Scene) -> Weather:
    """As it first comes on scene, or at the start if it never does."""
    first = next((window.start for window in windows_of(craft, scene)), scene.chart.start)
    return scene.weather_at(first)


def sorties_of(case: ChartedCase) -> list[Sortie]:
    """Those still to be flown, in order of their start."""
    scene, chart, sorties = Scene.of(case), case.grid.chart, []
    opens, closes = (
        chart.time_at(case.first_period - 1),
        chart.time_at(case.stop_after or case.grid.n_periods),
    )
    for unit in case.units:
        for start, end, daylight in _pieces(unit.craft, scene, opens, closes):
            for search in case.flown:
                if search.unit.name == unit.name and search.overlaps(start, end):
                    start = max(start, search.end)
            # A sortie that is under way keeps its area and its times until it is reported.
            area = case.area_of(SortieKey(unit=unit.name, start=start))
            if case.now and not (area and area.locked):
                start = max(start, case.now)
            if end - start >= min(_SHORTEST, timedelta(minutes=chart.period_minutes)):
                sorties.append(sortie_of(unit, start, end, daylight, case.objects, scene))
    return sorted(sorties, key=lambda sortie: sortie.start)


def sortie_of(
    unit: CraftUnit,
    start: datetime,
    end: datetime,
    daylight: bool,
    objects: Sequence[SearchObject],
    scene: Scene,
) -> Sortie:
    weathers = scene.weather_during(start, end)
    over = [widths_over(unit.craft, adrift, weathers, end.timestamp(), daylight) for adrift in objects]
    widths_nm = np.transpose([by_weather for by_weather, _ in over])
    is_new = np.append(True, np.diff(widths_nm, axis=0).any(axis=1))
    by_time = {from_s: row for from_s, row, wanted in zip(weathers, widths_nm, is_new, strict=True) if wanted}
    return Sortie(unit, start, end, daylight, tuple(mean for _, mean in over), by_time)


def _pieces(
    craft: Craft, scene: Scene, opens: datetime, closes: datetime
) -> Iterator[tuple[datetime, datetime, bool]]:
    for window in windows_of(craft, scene):
        first, last = max(window.start, opens), min(window.end, closes)
        if first >= last:
            continue
        for start, end, daylight in scene.day_and_night(first, last):
            count = math.ceil((end - start) / HOUR / craft.longest_area_h - 1e-9)
            cuts = [start, *(to_minute(start + (end - start) * n / count) for n in range(1, count)), end]
            yield from ((cuts[n], cuts[n + 1], daylight) for n in range(count))


def default_windows(craft: Craft, case: ChartedCase) -> tuple[Window, ...]:
    """A starting point: up to three trips a day for an aircraft, and the daylight for a vessel."""
    chart = case.grid.chart
    closes = min(chart.time_at(case.grid.n_periods), (case.now or chart.start) + 48 * HOUR)
    notice = min((1 if craft.is_aircraft else 2) * HOUR, (closes - chart.start) / 4)
    ready = (case.now or chart.start) + notice
    if ready >= closes:
        return ()
    weather = Scene.of(case).weather_at(ready)
    sees_at_night = any(sweep_width(craft, adrift, weather, False).nm for adrift in case.objects)
    merged: list[tuple[datetime, datetime]] = []
    for start, end, daylight in Scene.of(case).day_and_night(to_minute(ready), closes):
        if daylight or sees_at_night:
            merged.append((merged.pop()[0] if merged and merged[-1][1] == start else start, end))
    windows: list[Window] = []
    on_scene, away = (2.5 * HOUR, 2.5 * HOUR) if craft.is_aircraft else (12 * HOUR, 12 * HOUR)
    for start, end in merged:
        while end - start >= _SHORTEST and len(windows) < (4 if craft.is_aircraft else 2):
            windows.append(Window(start=start, end=min(start + on_scene, end)))
            start += on_scene + away
    return tuple(windows)
