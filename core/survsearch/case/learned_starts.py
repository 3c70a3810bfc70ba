"""The incident with the starts that were learned later, which the log holds.

The incident's own record is never changed by such a start, so a retraction is exact. Whatever drifts the
paths, or tells of the starts, asks the case for its `known_incident`, which is built here.
"""

import math
from collections.abc import Collection, Sequence

from survsearch.case.later_objects import first_objects
from survsearch.case.log import StartLearned
from survsearch.case.objects import SearchObject
from survsearch.drift.incident import Incident
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.times import HOUR, format_group

MOST_STARTS = 20
_MOST_DRIFT_H = 480
# A late start is drifted for at least this long, or for the incident's own hours if those are fewer. It is
# an assumption, which leaves time for a day's search and its night.
_LEAST_DRIFT_H = 24


def with_learned_starts(
    incident: Incident, entries: Sequence[StartLearned], objects: Sequence[SearchObject]
) -> Incident:
    """Return the incident with its own starts and then those of the entries, and hours enough for all.

    `objects` is the case's list. An object that came into it with an entry belongs only to the starts that
    name it, so every other start is given the rest by name.
    """
    brought_keys = {key for entry in entries for key in entry.brought_objects}
    shared_places = _shared_places(objects, brought_keys)

    starts: list[Start] = [start.changed(objects=start.objects or shared_places) for start in incident.starts]
    for entry in entries:
        own_places = [place_of_kind(objects, key) for key in entry.object_keys]
        starts += [start.changed(objects=own_places or shared_places) for start in entry.starts]
    if len(starts) > MOST_STARTS:
        raise InputError(f"a case can have at most {MOST_STARTS} starts: retract one first")

    # News is never refused for a gap in the weather. The nearest value is used there, with a note.
    return incident.changed(
        starts=starts,
        hours=_hours_for(starts, incident),
        wind=incident.wind.changed(hold_beyond=True),
        current=incident.current.changed(hold_beyond=True),
        edited_tracks=None,  # the paths are dealt afresh among all the starts
    )


def place_of_kind(objects: Sequence[SearchObject], leeway_key: str) -> int:
    """Return the place in a case's list of the first object that has this key in the leeway table."""
    for place, search_object in first_objects(objects).items():
        if search_object.leeway == leeway_key:
            return place
    name = SearchObject.of_kind(leeway_key).name
    raise InputError(f"a start in the log has '{name}' adrift: keep that object, or retract the start first")


def _shared_places(objects: Sequence[SearchObject], brought_keys: Collection[str]) -> list[int]:
    """Return the objects of a start that names none. The list is empty if it may have any."""
    if not brought_keys:
        return []
    return [place for place, first in first_objects(objects).items() if first.leeway not in brought_keys]


def _hours_for(starts: Sequence[Start], incident: Incident) -> float:
    """Return the hours from the earliest start to the incident's end, or later if a late start needs it."""
    earliest = min(start.earliest for start in starts)
    latest = max(start.last_moment for start in starts)
    if (latest - earliest) / HOUR >= _MOST_DRIFT_H:
        raise InputError(
            f"the starts run from {format_group(earliest)} to {format_group(latest)}, which is longer than "
            f"the {_MOST_DRIFT_H // 24} days that a case can last: check the date"
        )

    end = max(incident.end, latest + min(incident.hours, _LEAST_DRIFT_H) * HOUR)
    if earliest == incident.start and end == incident.end:
        return incident.hours
    return min(math.ceil((end - earliest) / HOUR), _MOST_DRIFT_H)
