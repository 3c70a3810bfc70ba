"""Add entries to the log: the clock, notes, clues, a find and retractions.

`weather_edits` and `buoy_edits` make their entries with `logged` and the checks here.

Each operation returns a new case, or raises `InputError` with the cause. Most of the checks are for slips
in a date or a position, which would otherwise move the clock or the paths without a word.
"""

from datetime import datetime, timedelta

from survsearch.case.case import ChartedCase
from survsearch.case.derivation import LONGEST_CASE
from survsearch.case.later_objects import LaterObject
from survsearch.case.log import (
    ClockSet,
    ClueReported,
    Found,
    Log,
    LogEntry,
    Noted,
    NothingFound,
    OrderIssued,
    Retracted,
    SitrepSent,
    StartLearned,
)
from survsearch.case.objects import SearchObject
from survsearch.drift.flows.pair import Flows
from survsearch.drift.incident import Incident
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.numbers import counted
from survsearch.notation.positions import Position, format_position
from survsearch.notation.times import format_group, format_lapse, utc_now
from survsearch.operations.new_case import with_objects
from survsearch.search.scene import Scene

DAY = timedelta(days=1)

# The clock stops a day short of the longest drift, so that there is still time to plan for.
LATEST_ENTRY_AFTER_INCIDENT = LONGEST_CASE - DAY
# A forecast or a buoy may have begun this long before the incident.
LEAD_BEFORE_INCIDENT = DAY

# Each of these is an assumption. It trades refusing true news against accepting a slip.
_MOST_AHEAD_OF_CASE = DAY  # beyond both the case's now and the end of its grid
_MOST_FIND_DISTANCE_NM = 500

# Both are assumptions, as radii that hold half the probability. The first allows for the water itself having
# drawn the persons apart. The second is for imported paths, where their leeway cannot be followed either.
_FIND_ERROR_NM = 0.5
_OTHERS_WITHIN_NM = 2.0


_ALLOWED_AFTER_A_FIND = (Noted, SitrepSent, Retracted, NothingFound)


def logged(
    case: ChartedCase, kind: type[LogEntry], time: datetime, tick: Tick = no_tick, **fields: object
) -> ChartedCase:
    """Add an entry of any kind, with these fields, and derive the paths that follow from it."""
    return with_entry(case, kind, time, **fields).derived(tick)


def with_entry(case: ChartedCase, kind: type[LogEntry], time: datetime, **fields: object) -> ChartedCase:
    """Add an entry of any kind, with these fields, and leave the paths to be derived."""
    if case.log.found and kind not in _ALLOWED_AFTER_A_FIND:
        raise InputError("the case is closed, since the survivor was found. Retract that entry to reopen it")
    if kind.moves_clock:
        require_within_case(case.began, time)
    entry = kind(time=time, entered=utc_now(), **fields)
    return case.changed(log=case.log.with_entry(entry))


def require_within_case(start: datetime, time: datetime) -> None:
    """Refuse a time that is before an incident's `start`, or later than its case can run."""
    if time < start:
        when = "before the incident"
    elif time > start + LATEST_ENTRY_AFTER_INCIDENT:
        when = f"over {LATEST_ENTRY_AFTER_INCIDENT.days} days after the incident"
    else:
        return
    raise InputError(f"{format_group(time)} is {when}, which began at {format_group(start)}")


def require_not_far_ahead(case: ChartedCase, time: datetime, what: str) -> None:
    """Refuse news from well past the case's now. A slip in the date must not carry the clock days on."""
    now = case.time_now()
    if time > max(case.grid.end, now) + _MOST_AHEAD_OF_CASE:
        raise InputError(
            f"{what} is from {format_group(time)}, {format_lapse(time - now)} after the case's "
            "now. If that is right, set the clock first"
        )


def require_own_drift(case: ChartedCase, what: str) -> tuple[Incident, Flows]:
    """Return a case's incident and its flows, or refuse the news `what` if the case has none."""
    flows = case.flows
    incident = case.known_incident
    if incident is None or flows is None:
        raise InputError(
            f"{what} needs a drift that SurvSearch computed, and these paths were imported or drawn"
        )
    return incident, flows


# The clock, and notes.


def with_clock(case: ChartedCase, now: datetime, tick: Tick = no_tick) -> ChartedCase:
    """Log that the case's clock has moved on to `now`."""
    clock = case.clock
    if clock and now < clock:
        raise InputError(
            f"the clock is at {format_group(clock)} and does not run back. Retract the entry that moved it"
        )
    return logged(case, ClockSet, now, tick)


def planned_now(case: ChartedCase, tick: Tick = no_tick) -> ChartedCase:
    """Bring a live case up to the computer's clock, and drop its loose areas so that they are planned again.

    Nothing is logged, so its now can go back if the computer's clock was wrong before. A case that is not
    live is returned as it is.
    """
    if not case.is_live:
        return case
    began = case.began
    now = max(utc_now(), began)
    now = min(now, began + LONGEST_CASE)
    locked_areas = [area for area in case.areas if area.locked]
    return case.changed(now=now, areas=locked_areas).derived(tick)


def with_note(case: ChartedCase, text: str) -> ChartedCase:
    """Log a note in the planner's own words, at the case's now."""
    text = text.strip()
    if not text:
        raise InputError("the note is empty")
    return logged(case, Noted, case.time_now(), text=text)


def with_sitrep_sent(case: ChartedCase) -> ChartedCase:
    """Log that a situation report was sent, at the case's now."""
    return logged(case, SitrepSent, case.time_now())


# Clues, and the find.


def with_clue(
    case: ChartedCase,
    time: datetime,
    position: Position,
    error_nm: float,
    credibility: float,
    debris: str | None = None,
    tick: Tick = no_tick,
    *,
    is_alive: bool = False,
) -> ChartedCase:
    """Log a sighting of the survivor or, if `debris` gives its key in the leeway table, debris found.

    `error_nm` is the radius that holds half the probability of the position. `credibility` is the chance
    that the report has to do with this incident. `is_alive` says that the survivor was seen to be alive.
    """
    if debris:
        require_own_drift(case, "debris")
    if not case.sampled:
        raise InputError("a sighting needs sampled paths. For drawn ones, change their weights under Paths")
    require_not_far_ahead(case, time, "the report")
    return logged(
        case,
        ClueReported,
        time,
        tick,
        position=position,
        error_nm=error_nm,
        credibility=credibility,
        debris=debris,
        is_alive=is_alive,
    )


def with_found(
    case: ChartedCase, time: datetime, position: Position, text: str = "", tick: Tick = no_tick
) -> ChartedCase:
    """Log that the survivor was found, which closes the case."""
    _require_possible_find(case, time, position)
    return logged(case, Found, time, tick, position=position, text=text)


def with_persons_found(
    case: ChartedCase,
    time: datetime,
    position: Position,
    n_found: int,
    *,
    adrift_as: str | None = None,
    text: str = "",
    tick: Tick = no_tick,
) -> ChartedCase:
    """Log that so many persons were found. If they are not all, the search goes on for the rest.

    `adrift_as` is the leeway key of what they were found in. It is the first search object unless given.
    """
    if n_found > case.n_missing:
        raise InputError(
            f"{n_found} cannot be found, since the case has {counted(case.n_missing, 'person')} missing. "
            "Correct the number of persons first"
        )
    if n_found == case.n_missing:
        return with_found(case, time, position, text, tick)

    _require_possible_find(case, time, position)
    debris = None
    error_nm = _OTHERS_WITHIN_NM
    if case.incident and not case.tracks:
        debris = adrift_as or case.objects[0].leeway
        error_nm = _FIND_ERROR_NM
    fields = {"position": position, "error_nm": error_nm, "debris": debris, "n_found": n_found}
    case = logged(case, ClueReported, time, tick, credibility=1.0, **fields)
    if text.strip():
        return with_note(case, text)
    return case


def _require_possible_find(case: ChartedCase, time: datetime, position: Position) -> None:
    """Refuse a find whose time or position must be a slip."""
    require_not_far_ahead(case, time, "the find")
    apart_nm = Scene.of(case).distance_to_datum_nm(position, time)
    if apart_nm > _MOST_FIND_DISTANCE_NM:
        raise InputError(
            f"{format_position(*position)} is {apart_nm:,.0f} NM from the paths: check the position"
        )


# Retractions.


def retracted(case: ChartedCase, number: int, tick: Tick = no_tick) -> ChartedCase:
    """Log that the entry of this number is taken back.

    An amendment to an order that was under way came with a report of the part flown, in the entry just
    before it. That report is retracted too.
    """
    _require_retractable(case.log, number)
    has_report = _came_with_report(case.log, number)
    entry = case.log.entries[number - 1]
    case = with_entry(case, Retracted, case.time_now(), number=number)
    if isinstance(entry, StartLearned):
        case = _without_objects_brought_by(entry, case)
    case = case.derived(tick)
    if has_report:
        return retracted(case, number - 1, tick)
    return case


def _without_objects_brought_by(entry: StartLearned, case: ChartedCase) -> ChartedCase:
    """Take out of a case the objects that came with a retracted start, unless something else needs them."""
    needed_keys = {key for other in case.learned_starts for key in other.object_keys}
    needed_places = {drawn.search_object for drawn in case.drawn_starts}
    for after, change in case.changes.items():
        needed_places.update((change.before, after))
    for start in case.incident.starts if case.incident else ():
        needed_places.update(start.objects)

    kept: list[SearchObject] = []
    new_place = {}
    for place, search_object in enumerate(case.objects):
        is_unwanted = search_object.leeway in set(entry.brought_objects) - needed_keys
        if is_unwanted and place not in needed_places:
            continue
        new_place[place] = len(kept)
        if isinstance(search_object, LaterObject):
            change = search_object.change
            kept.append(search_object.changed(change=change.changed(before=new_place[change.before])))
        else:
            kept.append(search_object)
    if not kept or len(kept) == len(case.objects):
        return case
    return with_objects(case, kept)


def _require_retractable(log: Log, number: int) -> None:
    """Refuse unless an entry exists and stands, is no retraction, and has no other entry resting on it."""
    if not 1 <= number <= len(log.entries):
        raise InputError(f"there is no entry {number}: the log has {len(log.entries)}")
    if isinstance(log.entries[number - 1], Retracted):
        raise InputError(f"entry {number} is itself a retraction. Enter again what it took back")
    retracted_by = log.retractions().get(number)
    if retracted_by:
        raise InputError(f"entry {number} was already retracted, by entry {retracted_by}")

    reports = [later for later, report in log.standing(NothingFound).items() if report.order == number]
    amendments = [later for later, order in log.standing(OrderIssued).items() if order.replaces == number]
    resting_on_it = reports + amendments
    if resting_on_it:
        raise InputError(f"entry {resting_on_it[0]} reports or amends that order: retract it first")


def _came_with_report(log: Log, number: int) -> bool:
    """Say whether an entry amends an order, and the one before it is a standing report of that order."""
    entry = log.entries[number - 1]
    if not isinstance(entry, OrderIssued) or not entry.replaces:
        return False
    report = log.standing(NothingFound).get(number - 1)
    return report is not None and report.order == entry.replaces
