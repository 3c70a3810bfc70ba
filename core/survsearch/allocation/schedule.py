"""When each unit can search, cut into sorties that each get one area."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from survsearch.allocation.availability import SHORTEST, Availability
from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.log import OrderIssued
from survsearch.case.objects import SearchObject
from survsearch.case.searches import SortieKey
from survsearch.case.units import Craft, CraftUnit, Window
from survsearch.notation.times import HOUR, to_minute
from survsearch.search.scene import Scene
from survsearch.search.sweep_width import Width, widths_over

_MOST_SLIP = 3 * HOUR


@dataclass(frozen=True, eq=False)
class Sortie:
    """A unit's time on scene, all in daylight or all in darkness."""

    unit: CraftUnit
    start: datetime
    end: datetime
    daylight: bool
    widths: tuple[Width, ...]  # the mean for each search object
    widths_by_time: dict[float, Floats]  # as in a `Route`
    trip: Window  # the unit's whole time on scene
    issued: tuple[int, OrderIssued] | None = None  # the log's entry, with its number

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


def sorties_of(case: ChartedCase) -> list[Sortie]:
    """Open orders, and the time that is free around them, in order of their start."""
    if case.log.found:
        return []
    available, chart, sorties = Availability(case), case.grid.chart, issued_sorties(case)
    opens = max(chart.time_at(case.first_period - 1), case.planned_from)
    closes = chart.time_at(case.stop_after or case.grid.n_periods)
    shortest = min(SHORTEST, timedelta(minutes=chart.period_minutes))
    for unit in case.units:
        for trip in available.windows(unit):
            for first, last in _free_spans(available, unit, trip, opens, closes):
                for start, end, daylight in _pieces(unit.craft, available.scene, first, last):
                    if end - start >= shortest:
                        sorties.append(
                            sortie_of(unit, start, end, daylight, case.objects, available.scene, trip)
                        )
    place = {name: n for n, unit in enumerate(case.units) for name in (*unit.former_names, unit.name)}
    return sorted(sorties, key=lambda sortie: (sortie.start, place.get(sortie.unit.name, 0)))


def issued_sorties(case: ChartedCase) -> list[Sortie]:
    scene, sorties = Scene.of(case), []
    for number, order in case.log.open_orders.items():
        span = order.on_scene
        sortie = sortie_of(order.unit, span.start, span.end, order.daylight, case.objects, scene, order.trip)
        sorties.append(replace(sortie, issued=(number, order)))
    return sorties


def _free_spans(
    available: Availability, unit: CraftUnit, trip: Window, opens: datetime, closes: datetime
) -> Iterator[tuple[datetime, datetime]]:
    """A unit needs its notice only until its first order of the trip."""
    start, end = max(trip.start, opens), min(trip.end, closes)
    taken = [span for span, _ in available.taken(unit) if span.start < trip.end and trip.start < span.end]
    if available.clock:
        ready = available.ready_at(unit.craft)
        if unit.craft.base and taken:
            ready += available.transit(unit.craft.base, trip.start + (trip.end - trip.start) / 2)
        start = max(start, min([ready, *(span.start for span in taken)]))
    for span in sorted(taken, key=lambda span: span.start):
        if start < min(span.start, end):
            yield start, min(span.start, end)
        start = max(start, span.end)
    if start < end:
        yield start, end


def sortie_for(key: SortieKey, sorties: Sequence[Sortie], case: ChartedCase) -> Sortie | None:
    """The proposal that a locked area or a requirement is for. Once the clock runs, its start may slip."""
    unit = next((unit for unit in case.units if unit.name == key.unit), None)
    starts: list[tuple[datetime, Sortie | None]] = [
        (search.start, None) for search in case.flown if unit and unit.answers_to(search.unit.name)
    ]
    starts += [(s.start, None if s.issued else s) for s in sorties if unit and unit.answers_to(s.unit.name)]
    start, nearest = min(starts, key=lambda pair: abs(pair[0] - key.start), default=(key.start, None))
    return nearest if abs(start - key.start) <= (_MOST_SLIP if case.clock else timedelta()) else None


def sortie_of(
    unit: CraftUnit,
    start: datetime,
    end: datetime,
    daylight: bool,
    objects: Sequence[SearchObject],
    scene: Scene,
    trip: Window,
) -> Sortie:
    weathers = scene.weather_during(start, end)
    over = [widths_over(unit.craft, adrift, weathers, end.timestamp(), daylight) for adrift in objects]
    widths_nm = np.transpose([by_weather for by_weather, _ in over])
    is_new = np.append(True, np.diff(widths_nm, axis=0).any(axis=1))
    by_time = {from_s: row for from_s, row, wanted in zip(weathers, widths_nm, is_new, strict=True) if wanted}
    return Sortie(unit, start, end, daylight, tuple(mean for _, mean in over), by_time, trip)


def _pieces(
    craft: Craft, scene: Scene, first: datetime, last: datetime
) -> Iterator[tuple[datetime, datetime, bool]]:
    for start, end, daylight in scene.day_and_night(first, last):
        count = math.ceil((end - start) / HOUR / craft.longest_area_h - 1e-9)
        cuts = [start, *(to_minute(start + (end - start) * n / count) for n in range(1, count)), end]
        yield from ((cuts[n], cuts[n + 1], daylight) for n in range(count))
