"""The times of the incident form: whether a case is real or an exercise, and how long to drift for."""

import math
from collections.abc import Sequence
from datetime import datetime

from survsearch.drift.incident import Incident
from survsearch.drift.starts.start import Start
from survsearch.notation.times import HOUR, utc_now
from survsearch.operations.voyage_timing import alarm_time
from survsearch_gui.dialogs import ranges
from survsearch_gui.widgets.entries import Choice, moment
from survsearch_gui.widgets.form import Form

# An incident older than this may be an exercise, so the form asks. It is an assumption: a shorter time would
# put one more question between a real call and its plan.
_LONG_PAST = 48 * HOUR

# A new case whose drift would end within a day of now is drifted until 30 hours after now. Both are
# assumptions, which trade the time that the drift takes against how far ahead the plan can look.
_LEAST_DRIFT_AHEAD = 24 * HOUR
_EXTENDED_DRIFT_AHEAD_H = 30


class ClockForm(Form):
    """The choice between an exercise, with its typed time, and a real case. It begins out of sight."""

    def __init__(self) -> None:
        words_by_is_live = {
            False: "An exercise, with a typed now",
            True: "A real case, by this computer's clock",
        }
        super().__init__(
            is_live=("Run it as", Choice(words_by_is_live)),
            now=("Now, UTC", moment("blank for the incident's time", optional=True)),
        )
        self._is_chosen = False  # whether the planner has said which it is
        self.edited.connect(self._keep_choice)
        self.load({"is_live": True})
        self.hide()

    def offer(self, starts: Sequence[Start], *, always: bool) -> None:
        """Show the choice if these starts' times are doubtful, if it is an exercise, or else `always`.

        Until the planner chooses, an incident with a doubtful time is an exercise, and any other is real.
        """
        is_doubtful = _is_time_doubtful(starts)
        if not self._is_chosen:
            self.load({"is_live": not is_doubtful})

        is_exercise = not self.value("is_live")
        self.show_rows(now=is_exercise)
        self.setHidden(not (always or is_doubtful or self._is_chosen))

    def now_for(self, starts: Sequence[Start]) -> datetime | None:
        """Return the time that a new case's plan begins at, or None for the incident's own time."""
        if self.value("is_live"):
            return max(utc_now(), min(start.earliest for start in starts))
        return self.value("now") or alarm_time(starts)

    def _keep_choice(self) -> None:
        self._is_chosen = True
        self.show_rows(now=not self.value("is_live"))


def _is_time_doubtful(starts: Sequence[Start]) -> bool:
    """Say whether an incident is in the future or long past. A voyage counts from its end."""
    if not starts:
        return False
    began = min(start.earliest for start in starts)
    known_since = alarm_time(starts) or began
    return began > utc_now() + ranges.CLOCK_SLACK or known_since < utc_now() - _LONG_PAST


def drifting_well_beyond(incident: Incident, now: datetime) -> Incident:
    """Return the incident, with a longer drift if its own would leave too little time to plan for."""
    if incident.end >= now + _LEAST_DRIFT_AHEAD:
        return incident
    hours_so_far = math.ceil((now - incident.start) / HOUR)
    hours = min(hours_so_far + _EXTENDED_DRIFT_AHEAD_H, ranges.DRIFT_H.most)
    return incident.changed(hours=hours)
