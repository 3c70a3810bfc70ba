"""Make a case from what the planner says of an incident, or change what was said before."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import Conditions, SomeConditions
from survsearch.case.later_objects import changes_among
from survsearch.case.objects import SearchObject
from survsearch.case.units import CraftUnit
from survsearch.drift.forcing import Forcing, Kind
from survsearch.drift.incident import Incident
from survsearch.errors import InputError, Tick, part_of
from survsearch.notation.times import format_group
from survsearch.operations.new_case import from_incident, with_objects
from survsearch.operations.tide_edits import with_tide_settled
from survsearch.operations.unit_edits import add_from_station, with_fresh_default_windows
from survsearch.operations.weather_edits import with_weather
from survsearch.readers.inquiry import Files
from survsearch.readers.weather import with_forcing_files


@dataclass(frozen=True)
class IncidentEntry:
    """What the planner says of an incident, at first or later."""

    incident: Incident
    files: Mapping[Kind, Files]  # to be read for the wind or the current, in place of the incident's own
    objects: Sequence[SearchObject]
    conditions: Conditions
    added_units: Sequence[CraftUnit] = ()
    n_persons: int | None = None
    # These two apply only to a new case.
    now: datetime | None = None
    is_live: bool = False
    weather_is_news: bool = False  # a change of weather applies from now, and corrects nothing


class WeatherChange(NamedTuple):
    """The parts of an entry's weather that differ from a case's."""

    forcings: dict[Kind, Forcing | Files]
    conditions: SomeConditions


def changed_weather(earlier: ChartedCase, entry: IncidentEntry) -> WeatherChange:
    """Return the weather that an entry changes. A file always counts as a change."""
    forcings: dict[Kind, Forcing | Files] = {}
    for forcing in (entry.incident.wind, entry.incident.current):
        # To hold a forcing beyond its end is the planner's choice, and no news of the weather.
        # Nor are NOAA's stations, which are found and not entered.
        earlier_forcing = getattr(earlier.incident, forcing.kind)
        if not forcing.equals(earlier_forcing, but_for={"hold_beyond", "noaa_stations"}):
            forcings[forcing.kind] = forcing
    forcings.update(entry.files)

    conditions = {}
    for name in SomeConditions.model_fields:
        value = getattr(entry.conditions, name)
        # A default that has followed the start to other water is no news of the weather.
        if name not in entry.conditions.defaults and value != getattr(earlier.conditions, name):
            conditions[name] = value
    return WeatherChange(forcings, SomeConditions(**conditions))


def with_incident(
    earlier: ChartedCase | None, entry: IncidentEntry, answers: Mapping[str, str], tick: Tick
) -> ChartedCase:
    """Return a new case for an entry, or the `earlier` case as the entry changes it.

    The drift is computed again only if it could differ. `answers` settles any doubts in reading the files.
    """
    if earlier and earlier.incident and entry.weather_is_news:
        return _with_weather_as_news(earlier, earlier.incident, entry, answers, tick)

    entry = replace(entry, incident=with_tide_settled(entry.incident))
    if earlier and _has_same_drift(earlier, entry):
        case = earlier.changed(objects=tuple(entry.objects)).derived(tick)
    else:
        incident = with_forcing_files(entry.incident, entry.files, answers)
        case = from_incident(incident, entry.objects, earlier, tick)

    if earlier is None:
        case = case.changed(now=entry.now, is_live=entry.is_live, is_exercise=not entry.is_live)
    if earlier is None or _has_usual_name(earlier):
        case = case.changed(name=_usual_name(entry.incident))
    case = case.changed(conditions=entry.conditions, n_persons=entry.n_persons).derived(tick)

    for unit in entry.added_units:
        case = add_from_station(case, unit)
    return with_fresh_default_windows(case).derived(tick)


def _with_weather_as_news(
    earlier: ChartedCase,
    earlier_incident: Incident,
    entry: IncidentEntry,
    answers: Mapping[str, str],
    tick: Tick,
) -> ChartedCase:
    """Apply all of an entry but its weather, and then log the weather that it changes."""
    with_earlier_weather = replace(
        entry,
        incident=entry.incident.changed(wind=earlier_incident.wind, current=earlier_incident.current),
        files={},
        conditions=earlier.conditions.changed(changes=entry.conditions.changes),
        weather_is_news=False,
    )
    if entry.conditions.sea_height_m is None and earlier.conditions.sea_height_m is not None:
        raise InputError(
            "a blank sea height cannot be logged as news: type the height, or enter a correction"
        )
    # Each of the two stages may need a drift, so each gets half of the progress.
    case = with_incident(earlier, with_earlier_weather, answers, part_of(tick, 0, 0.5))
    news = changed_weather(earlier, entry)
    return with_weather(
        case,
        news.forcings,
        news.conditions,
        start=None,
        answers=answers,
        tick=part_of(tick, 0.5, 1),
        tide_for_files=entry.incident.current,
    )


def _has_same_drift(earlier: ChartedCase, entry: IncidentEntry) -> bool:
    """Say whether a case's paths will do for an entry. Paths whose error was too small never will."""
    if not earlier.sampled or earlier.sampled.is_too_sure:
        return False
    if entry.files or entry.incident != earlier.incident:
        return False
    leeway_keys = [search_object.leeway for search_object in entry.objects]
    return leeway_keys == earlier.leeway_keys and changes_among(entry.objects) == earlier.changes


def with_objects_and_conditions(
    case: ChartedCase, objects: Sequence[SearchObject], conditions: Conditions
) -> ChartedCase:
    """Change a case's search objects and its conditions, and leave its incident as it is."""
    case = with_objects(case, objects).changed(conditions=conditions)
    return with_fresh_default_windows(case)


def _usual_name(incident: Incident) -> str:
    """Return the name that a case has until the planner gives it one."""
    return f"Incident {format_group(incident.start)}"


def _has_usual_name(case: ChartedCase) -> bool:
    return case.incident is not None and case.name == _usual_name(case.incident)
