"""A change to the incident, its search objects or its conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from pathlib import Path

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import Conditions
from survsearch.case.objects import SearchObject
from survsearch.case.units import CraftUnit
from survsearch.drift.forcing import Kind
from survsearch.drift.incident import Incident
from survsearch.errors import Tick
from survsearch.notation.times import format_group
from survsearch.operations.new_case import from_incident, with_objects
from survsearch.operations.unit_edits import add_from_station, remove_units, with_fresh_default_windows
from survsearch.readers.weather.any_file import with_forcing_files


@dataclass(frozen=True)
class IncidentEntry:
    """What the planner says of an incident, at first or later."""

    incident: Incident
    files: Mapping[Kind, Path]
    objects: Sequence[SearchObject]
    conditions: Conditions
    dropped_units: Sequence[int] = ()
    added_units: Sequence[CraftUnit] = ()


def with_incident(
    earlier: ChartedCase | None, entry: IncidentEntry, answers: Mapping[str, str], tick: Tick
) -> ChartedCase:
    """The drift is computed again only if it could differ."""
    keys = [adrift.leeway for adrift in entry.objects]
    is_sound = earlier and earlier.sampled and not earlier.sampled.is_too_sure
    is_same_drift = earlier and is_sound and entry.incident == earlier.incident and not entry.files
    if earlier and is_same_drift and keys == [adrift.leeway for adrift in earlier.objects]:
        case = earlier.changed(objects=tuple(entry.objects))
    else:
        case = from_incident(
            with_forcing_files(entry.incident, entry.files, answers), entry.objects, earlier, tick
        )
    name = earlier.name if earlier else f"Incident {format_group(entry.incident.start)}"
    case = remove_units(case.changed(conditions=entry.conditions, name=name), entry.dropped_units)
    return with_fresh_default_windows(reduce(add_from_station, entry.added_units, case))


def with_objects_and_conditions(
    case: ChartedCase, objects: Sequence[SearchObject], conditions: Conditions
) -> ChartedCase:
    return with_fresh_default_windows(with_objects(case, objects).changed(conditions=conditions))
