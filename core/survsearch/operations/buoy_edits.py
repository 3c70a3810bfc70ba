"""Enter datum buoys' fixes in the log, leaving out those that say nothing of the case's current."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from survsearch import limits
from survsearch.case.case import ChartedCase
from survsearch.case.log import (
    MOST_BUOYS_IN_AN_ENTRY,
    BuoyFixed,
)
from survsearch.drift.buoy import Buoy, legs_of, spaced
from survsearch.drift.flows.pair import Flows
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.numbers import counted
from survsearch.notation.times import format_group, from_unix
from survsearch.operations.log_edits import (
    LATEST_ENTRY_AFTER_INCIDENT,
    LEAD_BEFORE_INCIDENT,
    logged,
    require_not_far_ahead,
    require_own_drift,
)
from survsearch.record import MAX_NAME_LENGTH
from survsearch.sea.tracks import Tracks
from survsearch.search.scene import Scene

# These three are assumptions. Each trades refusing true news against accepting a slip.
_MOST_BUOY_DISTANCE_NM = 100
_LONG_SILENCE_S = 48 * 3600  # a buoy's fix after a longer gap may have the wrong date
_SHORTEST_DRIFT_JUDGED_S = 3600  # a buoy with a shorter record is not refused for lying still
# A buoy's fixes are thinned to one in five minutes, with a little slack for those that come early.
_LEAST_FIX_GAP_S = 290
# Its distance from the paths is measured only this often, which is enough to tell if it was ever near.
_DISTANCE_CHECKED_EVERY_S = 6 * 3600
_MOST_BUOYS_NAMED = 5  # more names would not fit on a line


class BuoysLogged(NamedTuple):
    """What came of logging some buoys."""

    case: ChartedCase
    note: str  # which buoys were used and how many were not, or empty if all were used


def buoys_in(tracks: Tracks, **settings: float) -> list[Buoy]:
    """Return a buoy for each track, with its fixes thinned. `settings` are more fields for every `Buoy`."""
    buoys = []
    for track in range(len(tracks.latitude)):
        fixes = tracks.fixes(track)
        # The last fix is the latest news, so it is kept however soon it follows the one before.
        last_fix = len(fixes.time_s) - 1
        kept = np.union1d(spaced(fixes.time_s, _LEAST_FIX_GAP_S), [last_fix])
        name = tracks.names[track] if tracks.names else ""
        buoy = Buoy(
            name=name[:MAX_NAME_LENGTH],
            time_s=fixes.time_s[kept],
            latitude=fixes.latitude[kept],
            longitude=fixes.longitude[kept],
            **settings,
        )
        buoys.append(buoy)
    return buoys


def with_buoys(case: ChartedCase, buoys: Sequence[Buoy], tick: Tick = no_tick) -> BuoysLogged:
    """Log the buoys that can say something of the current, and say how many were left out.

    If all are left out, the entry is refused.
    """
    _, flows = require_own_drift(case, "a datum buoy")

    useful = []
    faults = []
    for buoy in buoys:
        try:
            useful.append(_useful_part(case, flows, buoy))
        except InputError as error:
            faults.append(str(error))
    if not useful and len(faults) > 1:
        raise InputError(f"none of its {len(faults):,} buoys can be used. For example, {faults[0]}")
    if not useful:
        raise InputError(faults[0])
    limits.require_at_most(len(useful), MOST_BUOYS_IN_AN_ENTRY, "buoys")

    # The entry's time is that of the last fix, rounded up to a whole minute.
    last_fix_s = max(buoy.time_s[-1] for buoy in useful)
    time = from_unix(60 * math.ceil(last_fix_s / 60))
    case = logged(case, BuoyFixed, time, tick, buoys=useful)
    return BuoysLogged(case, _note_on_choice(useful, faults))


def _note_on_choice(used: Sequence[Buoy], faults: Sequence[str]) -> str:
    """Say in one line which buoys were used and how many were not. `faults` has the reason for each."""
    if not faults:
        return ""

    names = [buoy.name for buoy in used if buoy.name]
    which = counted(len(used), "buoy")
    if len(names) == len(used) <= _MOST_BUOYS_NAMED:
        noun = "buoy" if len(used) == 1 else "buoys"
        which = f"{noun} {', '.join(names)}"

    if len(faults) == 1:
        return f"Used {which}. One other was not used: {faults[0]}."
    return f"Used {which}. The other {len(faults):,} were not used. For example, {faults[0]}."


def _useful_part(case: ChartedCase, flows: Flows, buoy: Buoy) -> Buoy:
    """Return a buoy with only the fixes that bear on a case, or raise `InputError` if it is of no use."""
    what = f"buoy {buoy.name}" if buoy.name else "the buoy"
    require_not_far_ahead(case, from_unix(buoy.time_s[0]), what)
    buoy = _cut_to_case(case, buoy, what)

    follows_silence = np.diff(buoy.time_s) > _LONG_SILENCE_S
    for fix_s in buoy.time_s[1:][follows_silence]:
        require_not_far_ahead(case, from_unix(fix_s), f"after days of silence, a fix of {what}")

    apart_nm = _nearest_to_datum_nm(case, buoy)
    if apart_nm > _MOST_BUOY_DISTANCE_NM:
        raise InputError(
            f"{what} is {apart_nm:,.0f} NM from the paths, too far to say anything of their current"
        )

    duration_s = buoy.time_s[-1] - buoy.time_s[0]
    if duration_s >= _SHORTEST_DRIFT_JUDGED_S and not legs_of(buoy, flows).hours:
        raise InputError(f"{what} never drifts freely: it is aground, moored or being carried")
    return buoy


def _cut_to_case(case: ChartedCase, buoy: Buoy, what: str) -> Buoy:
    """Keep a buoy's fixes from a day before the incident until the latest that the case can run.

    A buoy that has none left from the incident on is refused. `what` is its name in that message.
    """
    began = case.began
    earliest_s = (began - LEAD_BEFORE_INCIDENT).timestamp()
    latest_s = (began + LATEST_ENTRY_AFTER_INCIDENT).timestamp()
    is_kept = (buoy.time_s >= earliest_s) & (buoy.time_s <= latest_s)

    is_since_incident = buoy.time_s >= began.timestamp()
    if not (is_kept & is_since_incident).any():
        first = from_unix(buoy.time_s[0])
        last = from_unix(buoy.time_s[-1])
        raise InputError(
            f"{what} runs from {format_group(first)} to {format_group(last)}, "
            f"and the incident began at {format_group(began)}"
        )
    return buoy.changed(
        time_s=buoy.time_s[is_kept], latitude=buoy.latitude[is_kept], longitude=buoy.longitude[is_kept]
    )


def _nearest_to_datum_nm(case: ChartedCase, buoy: Buoy) -> float:
    """Return about how near a buoy ever is to a datum: the middle of the paths at the time of its fix."""
    scene = Scene.of(case)
    distances_nm = []
    for fix in spaced(buoy.time_s, _DISTANCE_CHECKED_EVERY_S):
        position = (buoy.latitude[fix], buoy.longitude[fix])
        distances_nm.append(scene.distance_to_datum_nm(position, from_unix(buoy.time_s[fix])))
    return min(distances_nm)
