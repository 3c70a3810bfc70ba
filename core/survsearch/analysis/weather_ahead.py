"""The weather that the outlook assumes for the days that no forecast covers.

The problem. A gale or a fog that was held for weeks would make every search a poor buy, and so would end the
outlook while the survivor is likely to be alive. A calm that was held would promise too much.

The method. The last wind known relaxes to the usual winds of the place and month, as `flows.usual_winds`
says. A sea height that was entered relaxes with it. The atlas has no visibility, so a poor one lifts after a
day. Where the atlas has no winds either, whatever is worse than fair eases after a day.
"""

from datetime import datetime

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.log import WeatherReceived
from survsearch.drift.flows.usual_winds import share_remembered
from survsearch.drift.forcing import Forcing
from survsearch.drift.unknown_wind import usual_winds_at, wind_unknown_from
from survsearch.notation.times import HOUR, from_unix
from survsearch.search.scene import Scene, sea_raised_m

# The weather of now is held this long, so that the outlook's first day is that of the orders. An assumption.
_WEATHER_HELD_FOR = 24 * HOUR

# A report holds one figure, so a sea relaxes by reports at these hours after it begins to. They are closest
# where it changes fastest, and by the last it has all but arrived.
_REPORTED_AFTER_H = np.array([6, 12, 18, 24, 36, 48, 72, 120])

# Fair weather. All are assumptions, and lean hopeful.
_FAIR_WIND_KN = 8.5  # the middle of Beaufort force 3
_FAIR_SEA_M = 0.6  # the sea that such a wind raises
_FAIR_VISIBILITY_NM = 10.0


def weather_ahead(case: ChartedCase) -> list[WeatherReceived]:
    """Return the reports to add to a case's own, so that its weather does not last for ever."""
    scene = Scene.of(case)
    held_until = case.planned_from + _WEATHER_HELD_FOR
    usual = usual_winds_at([scene.datum_at(held_until)], held_until)
    if usual is None:
        return [_fair_weather(case)]

    clears = _last_known(case, scene) + _WEATHER_HELD_FOR
    visibility_nm = max(scene.weather_at(clears).visibility_nm, _FAIR_VISIBILITY_NM)
    return [
        _report(clears, SomeConditions(visibility_nm=visibility_nm)),
        *_relaxing_wind(scene, held_until, usual.speed_kn),
        *_relaxing_sea(scene, held_until, usual.speed_kn),
    ]


def _relaxing_wind(scene: Scene, held_until: datetime, usual_kn: float) -> list[WeatherReceived]:
    """Return reports by which the wind relaxes. With imported or drawn paths, it has only a speed."""
    if scene.wind is None:
        begins = _last_entered(scene, "wind_kn", held_until)
        return _relaxing("wind_kn", begins, scene.weather_at(begins).wind_kn, usual_kn)

    begins = from_unix(scene.wind.times_s().max(initial=held_until.timestamp()))
    wind = wind_unknown_from(begins, scene.wind, scene.datum_at(begins))
    # The paths may have left the atlas by the time that a long forecast ends.
    wind = wind or wind_unknown_from(begins, scene.wind, scene.datum_at(held_until))
    if wind is None:
        return []
    return [WeatherReceived(time=begins, entered=begins, forcings=(wind,))]


def _relaxing_sea(scene: Scene, held_until: datetime, usual_kn: float) -> list[WeatherReceived]:
    """Return reports by which an entered sea relaxes. One that was not entered follows the wind unaided."""
    begins = _last_entered(scene, "sea_height_m", held_until)
    entered_m = scene.conditions.over("sea_height_m", np.array([begins.timestamp()])).item()
    if begins.timestamp() < scene.conditions.typed_from_s("sea_height_m"):
        return []  # a forecast of waves runs to its end, and then gives way to the wind

    # A sea that was lower than its wind raises in the open is taken to be sheltered, and to stay as much so.
    reported_at = _last_entered(scene, "sea_height_m", scene.chart.start)
    winds_kn = np.array([scene.weather_at(reported_at).wind_kn, usual_kn])
    open_sea_m, usual_m = sea_raised_m(winds_kn).tolist()
    if entered_m < open_sea_m:
        usual_m *= entered_m / open_sea_m
    return _relaxing("sea_height_m", begins, entered_m, usual_m)


def _relaxing(field: str, begins: datetime, last: float, usual: float) -> list[WeatherReceived]:
    """Return reports that take one of the conditions from its last value to its usual one."""
    values: Floats = usual + share_remembered(_REPORTED_AFTER_H * 3600.0) * (last - usual)
    return [
        _report(begins + hours * HOUR, SomeConditions(**{field: round(value, 1)}))
        for hours, value in zip(_REPORTED_AFTER_H.tolist(), values.tolist(), strict=True)
    ]


def _report(moment: datetime, conditions: SomeConditions) -> WeatherReceived:
    return WeatherReceived(time=moment, entered=moment, conditions=conditions)


def _last_entered(scene: Scene, field: str, not_before: datetime) -> datetime:
    """Return the time of the last change that was entered for one of the conditions, or else `not_before`."""
    return max([not_before, *(change.time for change in scene.conditions.changes if field in change.given)])


def _last_known(case: ChartedCase, scene: Scene) -> datetime:
    """Return the last time for which any weather was entered, or now if that is later."""
    known = [case.planned_from, *(change.time for change in scene.conditions.changes)]
    if scene.wind:
        known.extend(from_unix(time_s) for time_s in scene.wind.times_s())
    return max(known)


def _fair_weather(case: ChartedCase) -> WeatherReceived:
    """Return a report by which whatever is worse than fair eases, a day after the last weather known."""
    scene = Scene.of(case)
    eases = _last_known(case, scene) + _WEATHER_HELD_FOR

    # Of several sites, the windiest says whether the weather must ease.
    scenes = [scene.at_site(site) for site in range(case.ensemble.sites.count)]
    scene = max(scenes, key=lambda own: own.weather_at(eases).wind_kn)
    last = scene.weather_at(eases)
    conditions = SomeConditions(
        visibility_nm=max(last.visibility_nm, _FAIR_VISIBILITY_NM),
        sea_height_m=min(last.sea_height_m, _FAIR_SEA_M),
        wind_kn=min(last.wind_kn, _FAIR_WIND_KN),
    )
    forcings = []
    if scene.wind and last.wind_kn > _FAIR_WIND_KN and not scene.wind.at(eases.timestamp()).is_unknown:
        reading = scene.wind.reading_at(eases, *scene.datum_at(eases))
        forcings.append(Forcing(kind="wind", readings=(reading.changed(speed_kn=_FAIR_WIND_KN, time=None),)))
    return WeatherReceived(time=eases, entered=eases, forcings=tuple(forcings), conditions=conditions)
