"""Add to the log a start that was learned after the incident was entered."""

from collections.abc import Sequence
from datetime import datetime

from survsearch.case.case import ChartedCase
from survsearch.case.later_objects import first_objects
from survsearch.case.log import ClueReported, StartLearned
from survsearch.case.objects import SearchObject
from survsearch.drift.clues import ADD_AS_START
from survsearch.drift.leeway import leeway_table
from survsearch.drift.starts.overboard import OverboardStart
from survsearch.drift.starts.overdue import OverdueStart
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import format_time
from survsearch.operations.log_edits import require_not_far_ahead, with_entry

_MOST_OBJECTS = 8  # as a case's own record allows


def with_starts(
    case: ChartedCase, starts: Sequence[Start], object_keys: Sequence[str] = (), tick: Tick = no_tick
) -> ChartedCase:
    """Log another account of how the drift began. It is usually one start, but an alert may give two.

    Each start's weight counts beside those of the case's other starts. `object_keys` are keys of the leeway
    table, and say what is adrift from these starts. One that the case lacks is added to its objects, for
    these starts alone. With none, they have the incident's objects.
    """
    if case.incident is None or case.tracks:
        raise InputError(
            "another start needs a drift that SurvSearch computed, and these paths were imported or drawn"
        )
    now = case.time_now()
    starts = [_as_known_at(start, now) for start in starts]
    known_from = min(_first_known(start) for start in starts)
    require_not_far_ahead(case, known_from, "the start")

    # A start may also name its objects by their places in the case's list, which can change later.
    named_keys = [case.objects[place].leeway for start in starts for place in start.objects]
    keys = list(dict.fromkeys([*object_keys, *named_keys]))
    new_objects = _objects_lacking(case, keys)
    brought_keys = {search_object.leeway for search_object in new_objects}
    for earlier in case.learned_starts:
        brought_keys.update(earlier.brought_objects)

    # The entry is timed by when it was learned, so an early start cannot turn the plan back to the past.
    case = with_entry(
        case,
        StartLearned,
        max(now, known_from),
        starts=[start.changed(objects=()) for start in starts],
        object_keys=keys,
        brought_objects=[key for key in keys if key in brought_keys],
    )
    return case.changed(objects=(*case.objects, *new_objects)).derived(tick)


def _as_known_at(start: Start, now: datetime) -> Start:
    """Return a start with no distress later than `now`, if it is a voyage that had begun by then."""
    if isinstance(start, OverdueStart) and start.earliest < now:
        return start.known_at(now)
    return start


def _first_known(start: Start) -> datetime:
    """Return the first moment that anyone could have told of a start. Nobody knows of a fall until later."""
    if isinstance(start, OverboardStart):
        return start.last_moment
    return start.earliest


def start_at_stray_sighting(case: ChartedCase) -> Start | None:
    """Return a start at the place and time of the latest sighting that no path agrees with, if any."""
    notes = [note for note in case.sampled.notes if note.endswith(ADD_AS_START)] if case.sampled else []
    for entry in reversed(case.log.standing(ClueReported).values()):
        if not entry.debris and any(entry.clue.label in note for note in notes):
            name = f"Sighting at {format_time(entry.time)}"
            return PositionStart(
                name=name, points=(entry.position,), error_nm=entry.error_nm, earliest=entry.time
            )
    return None


def _objects_lacking(case: ChartedCase, leeway_keys: Sequence[str]) -> list[SearchObject]:
    """Return the usual object for each key that none of the case's first objects has."""
    for key in leeway_keys:
        if key not in leeway_table():
            raise InputError(f"the object must be one of {', '.join(leeway_table())}")

    present_keys = {first.leeway for first in first_objects(case.objects).values()}
    lacking = [SearchObject.of_kind(key) for key in leeway_keys if key not in present_keys]
    if len(case.objects) + len(lacking) > _MOST_OBJECTS:
        raise InputError(f"a case can have at most {_MOST_OBJECTS} objects: choose one that it has")
    return lacking
