"""The scene: where the search is at each moment, and in what weather and light.

Sweep widths and transits need one place and one weather, where the ensemble has thousands of paths. So the
wind is read at the datum, the middle of the paths, and the sun and the moon at the centre of the chart.

A case whose starts are far apart has several sites, and a scene for each. All is then read at that site.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.conditions import Conditions
from survsearch.case.ensemble import Ensemble
from survsearch.case.grid import Chart
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.resampling import thin_shuffled
from survsearch.notation.positions import Position
from survsearch.sea.daylight import Light, Moon, light_at, light_spans, moon_at
from survsearch.sea.projection import centre_of, course_and_distance
from survsearch.search.water import Water

_HOUR_S = 3600
_METRES_PER_FOOT = 0.3048

# Both are assumptions, which trade detail for time.
_LONGEST_WEATHER_STEP_S = 600
_PATHS_IN_A_DATUM = 500

# A sea takes hours to rise and to fall, so it follows the mean wind at these times before: every ten
# minutes for three hours. The first is the moment itself.
_WIND_READ_BEFORE_S = np.linspace(0, 3 * _HOUR_S, 19)
# The middle of each Beaufort force, and the WMO's probable wave height for it in the open sea.
_BEAUFORT_WIND_KN = (0, 2, 5, 8.5, 13.5, 19, 24.5, 30.5, 37, 44, 51.5, 59.5, 68)
_BEAUFORT_SEA_M = (0, 0.1, 0.2, 0.6, 1, 2, 3, 4, 5.5, 7, 9, 11.5, 14)


def sea_raised_m(wind_kn: Floats) -> Floats:
    """Return the height of the sea that each of some steady winds raises in the open, to a tenth."""
    return np.interp(wind_kn, _BEAUFORT_WIND_KN, _BEAUFORT_SEA_M).round(1)


@dataclass(frozen=True)
class Weather:
    """The weather and the light on scene at one moment."""

    visibility_nm: float
    sea_height_m: float
    water_temperature_c: float
    wind_kn: float
    light: Light = "day"
    moon: Moon = "half"

    @property
    def sea_ft(self) -> float:
        """Return the sea height in feet, as the sweep-width tables have it."""
        return self.sea_height_m / _METRES_PER_FOOT

    def but_for(self, given: Mapping[str, Any]) -> "Weather":
        """Return the same weather with some fields replaced, by their names."""
        return replace(self, **given)


class Spell(NamedTuple):
    """A stretch of time that is all light or all dark. Twilight counts as light."""

    start: datetime
    end: datetime
    is_lit: bool


@dataclass(frozen=True, eq=False)
class Scene:
    """The parts of a case that say where the search is, and what a unit meets there."""

    ensemble: Ensemble
    wind: FirstAvailable | None  # the drift's wind; without one, the conditions give its speed
    conditions: Conditions
    water: Water
    # With None it has the datums of every site, and the light and the weather of the likeliest.
    site: int | None = None

    @classmethod
    def of(cls, case: ChartedCase) -> "Scene":
        """Return a case's scene, with all the weather that has been logged."""
        flows = case.flows
        wind = flows.wind if flows else None
        return cls(case.ensemble, wind, case.logged_conditions, Water(case))

    @property
    def chart(self) -> Chart:
        return self.ensemble.waters.grid.chart

    def at_site(self, site: int) -> "Scene":
        """Return the scene at one of the case's sites."""
        return replace(self, site=site)

    def site_near(self, position: Position, moment: datetime) -> int:
        """Return the site whose datum is nearest to a position."""
        sites = self.ensemble.sites
        if not sites.are_several:
            return 0
        return sites.nearest(self.chart.projection.flatten(*position), moment.timestamp())

    def near(self, position: Position, moment: datetime) -> "Scene":
        """Return the scene at the site that is nearest to a position."""
        return self.at_site(self.site_near(position, moment))

    @cached_property
    def _sky_position(self) -> Position:
        """Return where the sun and the moon are seen from."""
        sites = self.ensemble.sites
        if sites.are_several:
            return self.chart.projection.locate(sites.middle_nm(self.site or 0))
        return self.chart.latitude, self.chart.longitude

    def datums_at(self, moment: datetime) -> list[Position]:
        """Return the middle of the paths from each place that they begin in, the likeliest first."""
        sources = self.ensemble.sources
        sites = self.ensemble.sites
        if sites.are_several and self.site is not None:
            sources = [source for source in sources if sites.of_point[source.points[0]] == self.site]
            if len(sources) < 2:
                return [self.chart.projection.locate(sites.datum_nm(self.site, moment.timestamp()))]
        if len(sources) < 2:
            return [self._middle_of_all(moment)]

        cloud = self.ensemble.cloud
        datums = []
        for source in sources:
            own = cloud.part(source.points, moment.timestamp(), moment.timestamp())
            now_nm = own.at([moment.timestamp()])[0]
            # A path that is not yet adrift counts where it will begin.
            now_nm = np.where(np.isfinite(now_nm), now_nm, cloud.first_points_nm(source.points))
            datums.append(self.chart.projection.locate(complex(np.average(now_nm, weights=source.weight))))
        return datums

    def datum_at(self, moment: datetime) -> Position:
        """Return the datum of the likeliest place."""
        return self.at_site(self.site or 0).datums_at(moment)[0]

    def distance_to_datum_nm(self, position: Position, moment: datetime) -> float:
        """Return how far a position is from the nearest datum."""
        distances_nm = []
        for datum in self.datums_at(moment):
            _, distance_nm = course_and_distance(position, datum)
            distances_nm.append(distance_nm)
        return min(distances_nm)

    def _middle_of_all(self, moment: datetime) -> Position:
        """Return the middle of the sampled paths at about that time or, with none adrift, of the chart."""
        sampled = self.ensemble.sampled
        if sampled:
            nearest_time = np.abs(sampled.time_s - moment.timestamp()).argmin()
            some = thin_shuffled(sampled.weight, _PATHS_IN_A_DATUM).chosen
            latitude = sampled.latitude[some, nearest_time]
            if np.isfinite(latitude).any():
                return centre_of(latitude, sampled.longitude[some, nearest_time])
        return self.chart.latitude, self.chart.longitude

    def weather_during(self, start: datetime, end: datetime) -> dict[float, Weather]:
        """Return each weather between two times, in order, by the Unix second from which it holds."""
        edges_s = self._weather_edges_s(start, end)
        middles_s = (edges_s[:-1] + edges_s[1:]) / 2

        # Rounding the wind and the sea to a tenth lets steps that are much alike be joined below.
        recent_wind_kn = self._recent_wind_kn(middles_s, start + (end - start) / 2)
        wind_kn = recent_wind_kn[:, 0].round(1)
        sea_m = self._sea_m(middles_s, recent_wind_kn)
        visibility_nm = self.conditions.over("visibility_nm", middles_s)
        water_c = self.conditions.over("water_temperature_c", middles_s)

        weathers = {}
        previous = None
        for step, from_s in enumerate(edges_s[:-1].tolist()):
            light, moon = self._sky_at(from_s)
            weather = Weather(
                visibility_nm=float(visibility_nm[step]),
                sea_height_m=float(sea_m[step]),
                water_temperature_c=float(water_c[step]),
                wind_kn=float(wind_kn[step]),
                light=light,
                moon=moon,
            )
            if weather != previous:
                weathers[from_s] = weather
            previous = weather
        return weathers

    def sea_heights_m(self, times_s: Floats, datum_time: datetime) -> Floats:
        """Return the sea's height at each time, (times,), at the place of the datum at `datum_time`."""
        return self._sea_m(times_s, self._recent_wind_kn(times_s, datum_time))

    def _sea_m(self, times_s: Floats, recent_wind_kn: Floats) -> Floats:
        """Return the sea's height as entered or, where none was, as the recent wind raises it: (times,)."""
        beaufort_sea_m = sea_raised_m(recent_wind_kn.mean(axis=1))
        entered_sea_m = self.conditions.over("sea_height_m", times_s)
        return np.where(np.isnan(entered_sea_m), beaufort_sea_m, entered_sea_m)

    def _weather_edges_s(self, start: datetime, end: datetime) -> Floats:
        """Cut a span into short steps, and wherever the conditions, the light or the wind's trend change."""
        start_s = start.timestamp()
        # A single moment is taken to last a second, so that it has one step.
        end_s = max(end.timestamp(), start_s + 1)

        edges_s = [*np.arange(start_s, end_s, _LONGEST_WEATHER_STEP_S), end_s]
        edges_s.extend(change.time.timestamp() for change in self.conditions.changes)
        edges_s.extend(begins.timestamp() for begins, _ends, _light in self.light_spans(start, end))
        if self.wind:
            edges_s.extend(self.wind.times_s())
        return np.unique(np.clip(edges_s, start_s, end_s))

    def _recent_wind_kn(self, times_s: Floats, datum_time: datetime) -> Floats:
        """Return the wind's speed at each time and in the hours before it, (times, readings).

        It is all read at one place: the datum at `datum_time`.
        """
        read_at_s = (times_s[:, None] - _WIND_READ_BEFORE_S).ravel()
        if self.wind:
            speeds_kn = self.wind.speeds_kn(read_at_s, self.datum_at(datum_time))
        else:
            speeds_kn = self.conditions.over("wind_kn", read_at_s)
        return speeds_kn.reshape(len(times_s), -1)

    def _sky_at(self, time_s: float) -> tuple[Light, Moon]:
        """Return the light and the moon. By day the moon does not matter, and is given as half."""
        light = light_at(*self._sky_position, time_s)
        if light == "day":
            return light, "half"
        return light, moon_at(*self._sky_position, int(time_s // _HOUR_S))

    def weather_at(self, moment: datetime) -> Weather:
        return self.weather_during(moment, moment)[moment.timestamp()]

    def light_spans(self, start: datetime, end: datetime) -> list[tuple[datetime, datetime, Light]]:
        """Cut a span into day, twilight and night. Return each part's start, end and light."""
        return light_spans(*self._sky_position, start, end)

    def light_and_dark(self, start: datetime, end: datetime) -> list[Spell]:
        """Cut a span at dawn and at dusk."""
        spells: list[Spell] = []
        for begins, ends, light in self.light_spans(start, end):
            is_lit = light != "night"
            if spells and spells[-1].is_lit == is_lit:
                spells[-1] = spells[-1]._replace(end=ends)
            else:
                spells.append(Spell(begins, ends, is_lit))
        return spells
