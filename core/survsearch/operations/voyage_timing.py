"""How a start along a craft's way sets the times of a new case.

Such a start may last for days, and nobody knows of it until it is over. So the drift must run on beyond its
end, and the plan must not begin before that.
"""

import math
from collections.abc import Sequence
from datetime import datetime

from survsearch.case.derivation import LONGEST_CASE
from survsearch.drift.starts.overdue import OverdueStart
from survsearch.drift.starts.start import Start
from survsearch.drift.starts.voyage import UnderWayStart
from survsearch.errors import InputError
from survsearch.notation.times import HOUR

# An assumption: a day and a night to plan for. A longer drift takes longer to compute.
_DRIFT_AFTER_VOYAGE_H = 24


def known_at(starts: Sequence[Start], now: datetime) -> tuple[Start, ...]:
    """Return the starts with no overdue craft's distress later than `now`. Refuse a departure after it."""
    return tuple(start.known_at(now) if isinstance(start, OverdueStart) else start for start in starts)


def alarm_time(starts: Sequence[Start]) -> datetime | None:
    """Return when the last craft was overdue or person was missed, or None if no start is of those kinds."""
    moments = [start.last_moment for start in starts if isinstance(start, UnderWayStart)]
    return max(moments, default=None)


def hours_to_drift(starts: Sequence[Start], hours: float, *, is_default: bool) -> float:
    """Return `hours`, or more if a voyage needs more. Hours that were chosen stand if they outlast it."""
    alarm = alarm_time(starts)
    if alarm is None:
        return hours
    voyage_h = (alarm - min(start.earliest for start in starts)) / HOUR
    if hours > voyage_h and not is_default:
        return hours

    needed_h = math.ceil(voyage_h) + _DRIFT_AFTER_VOYAGE_H
    if needed_h > LONGEST_CASE / HOUR:
        raise InputError(
            f"the voyage may last {voyage_h / 24:.0f} days, but a case holds {LONGEST_CASE.days} with its "
            "search: begin at the craft's last known position"
        )
    return max(hours, needed_h)
