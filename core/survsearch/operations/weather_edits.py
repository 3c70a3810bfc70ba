"""Enter weather in the log. It returns a new case, or refuses with the cause."""

from collections.abc import Mapping
from datetime import datetime

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.log import (
    WeatherReceived,
)
from survsearch.drift.flows.pair import Flows
from survsearch.drift.forcing import Forcing, Kind
from survsearch.drift.incident import Incident
from survsearch.drift.simulation import reach_nm
from survsearch.drift.unknown_wind import NO_USUAL_WINDS, wind_unknown_from
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import HOUR, format_group, from_unix
from survsearch.operations.log_edits import (
    DAY,
    LEAD_BEFORE_INCIDENT,
    logged,
    require_not_far_ahead,
    require_own_drift,
    require_within_case,
)
from survsearch.operations.tide_edits import places_of, require_diamonds_to_serve, with_noaa_stations
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Files, Inquiry
from survsearch.readers.weather import read_forcing
from survsearch.search.scene import Scene

# Only a part of a forecast is kept, so that the case's file stays small. It reaches to where the paths
# could be three days from now, at this mean speed, and it lasts for eight days from now.
_FORECAST_DRIFT_SPEED_KN = 2.0
_FORECAST_DRIFT_AHEAD_H = 72
_FORECAST_KEPT_AHEAD = 8 * DAY


def with_weather(
    case: ChartedCase,
    given: Mapping[Kind, Forcing | Files],
    conditions: SomeConditions,
    start: datetime | None,
    answers: Mapping[str, str],
    tick: Tick = no_tick,
    *,
    tide_for_files: Forcing | None = None,
) -> ChartedCase:
    """Log a new wind, current or conditions, with one entry for each time that any of them applies from.

    What has no times of its own applies from `start` or, without that, from now. A table or a forecast
    applies from its own first time, or from `start` if that is later. `answers` settles any doubts in
    reading the files. A current that is read from files gets any tidal stream that `tide_for_files` has.
    """
    if start:
        is_shortly_before_incident = case.began - LEAD_BEFORE_INCIDENT <= start < case.began
        if not is_shortly_before_incident:
            require_within_case(case.began, start)

    # The clock is read only once, since the minute may turn while the entry is made.
    now = case.time_now()
    typed_from = start or now

    # A wind cannot move imported or drawn paths, but a steady one still bears on the sweep width.
    if case.incident is None:
        wind_kn = _lone_steady_wind_kn(given)
        if wind_kn is not None:
            conditions = conditions.changed(wind_kn=wind_kn)
            return logged(case, WeatherReceived, typed_from, tick, conditions=conditions)

    forcings_by_time: dict[datetime, list[Forcing]] = {}
    if conditions.given:
        forcings_by_time[typed_from] = []
    for kind, source in given.items():
        incident, flows = require_own_drift(case, f"a new {kind}")
        if isinstance(source, Files):
            forcing = _read_weather(incident, now, kind, source, answers)
            if kind == "current" and tide_for_files and tide_for_files.asks_for_tide:
                forcing = forcing.with_tide_of(tide_for_files)
        else:
            forcing = source
        applies_from = _start_of_timed_forcing(case, incident, forcing, start) or typed_from
        if kind == "current":
            forcing = _with_its_tide(forcing, case, incident, flows, applies_from)
        if kind == "wind" and forcing.is_unknown:
            forcing = _wind_no_longer_known(case, flows, applies_from)
        forcings_by_time.setdefault(applies_from, []).append(forcing)
    if not forcings_by_time:
        raise InputError("give a wind, a current, a visibility, a sea height or a water temperature")

    for applies_from, forcings in forcings_by_time.items():
        conditions_then = conditions if applies_from == typed_from else SomeConditions()
        case = logged(
            case, WeatherReceived, applies_from, tick, forcings=forcings, conditions=conditions_then
        )
    return case


def _wind_no_longer_known(case: ChartedCase, flows: Flows, moment: datetime) -> Forcing:
    """Return a wind that relaxes from the case's own at this moment to the usual winds at its datum."""
    wind = wind_unknown_from(moment, flows.wind, Scene.of(case).datum_at(moment))
    if wind is None:
        raise InputError(NO_USUAL_WINDS)
    return wind


def _lone_steady_wind_kn(given: Mapping[Kind, Forcing | Files]) -> float | None:
    """Return the wind's speed if all that is given is one typed wind, with no times."""
    wind = given.get("wind")
    if len(given) > 1 or not isinstance(wind, Forcing) or len(wind.times_s()) or wind.is_unknown:
        return None
    return wind.readings[0].speed_kn


def _start_of_timed_forcing(
    case: ChartedCase, incident: Incident, forcing: Forcing, not_before: datetime | None
) -> datetime | None:
    """Return when a table or a forecast begins to apply, or None for a forcing that has no times.

    One whose dates cannot belong to this case is refused.
    """
    times_s = forcing.times_s()
    if not len(times_s):
        return None
    first = from_unix(times_s[0])
    last = from_unix(times_s[-1])
    if last < incident.start:
        raise InputError(f"the {forcing.kind} ends at {format_group(last)}, before the incident")
    require_not_far_ahead(case, first, f"the {forcing.kind}")
    if not_before:
        return max(first, not_before)
    return first


def _with_its_tide(
    current: Forcing, case: ChartedCase, incident: Incident, flows: Flows, applies_from: datetime
) -> Forcing:
    """Settle a new current's tide.

    One that names none keeps that of the current it replaces, unless it may hold the tide itself.
    """
    places = [Scene.of(case).datum_at(applies_from), *places_of(incident)]
    if current.asks_for_tide or current.may_hold_tide:
        require_diamonds_to_serve(current, places, applies_from)
        return with_noaa_stations(current, places)

    replaced = flows.current.at(applies_from.timestamp())
    # Nobody need have asked for NOAA's stations, so "calm" ends them.
    ends_noaa = current.noaa == "never" and bool(replaced.noaa_stations)
    if replaced.has_tide and not ends_noaa:
        return current.with_tide_of(replaced)
    return with_noaa_stations(current, places)


def _read_weather(
    incident: Incident, now: datetime, kind: Kind, files: Files, answers: Mapping[str, str]
) -> Forcing:
    """Read a wind or a current from its files, for only the sea and the days that the case can need."""
    hours_adrift = (now - incident.start) / HOUR + _FORECAST_DRIFT_AHEAD_H
    reach_of_starts_nm = reach_nm(incident, speed_kn=0)
    latitude, longitude = incident.datum
    region = Region(
        latitude,
        longitude,
        radius_nm=reach_of_starts_nm + _FORECAST_DRIFT_SPEED_KN * hours_adrift,
        start_s=incident.start.timestamp(),
        end_s=(now + _FORECAST_KEPT_AHEAD).timestamp(),
        far_starts=incident.far_starts,
    )
    inquiry = Inquiry({**files.answers, **answers}, kind)
    return read_forcing(files.paths, kind, region, inquiry)
