"""Giving a date and a time to alerts that lack them.

A DSC call has only a time of day, and an AIS report has only the second. The rest comes from the log's stamp
on the line, or else from the time that the planner gave, or else from the present. Each answer says which.
"""

from datetime import datetime, time, timedelta
from typing import NamedTuple

from survsearch.notation.times import format_time, to_minute

_DAY = timedelta(days=1)
_CLOCKS_MAY_DIFFER_BY = timedelta(minutes=5)  # an assumption: a radio's clock may be ahead of ours
# A call is not received before it is made. But a typed time may be rounded, and is assumed to be this good.
_TYPED_TIME_MAY_BE_EARLY_BY = timedelta(hours=1)


class Timed(NamedTuple):
    time: datetime
    basis: str = ""  # a sentence that says where it came from, unless the alert gave all of it
    is_supplied: bool = False  # whether some of it came from outside the text


class Reference(NamedTuple):
    """The times that are known apart from the text."""

    now: datetime
    given: datetime | None = None  # when the planner says that the alert came
    # An exercise's clock waits for news, so an alert may be later than its now, though not before this.
    exercise_began: datetime | None = None

    def at_time_of_day(self, time_of_day: time, stamp: datetime | None) -> Timed:
        """Find the date for an alert that gives only a time of day in UTC."""
        if stamp:
            moment = _latest_until(time_of_day, stamp + _CLOCKS_MAY_DIFFER_BY)
            return Timed(moment, "It has no date, so that is taken from the stamp on its line, read as UTC.")

        if self.given:
            moment = _latest_until(time_of_day, self.given + _TYPED_TIME_MAY_BE_EARLY_BY)
            basis = f"It has no date, so that is taken from its receipt at {format_time(self.given)}."
            return Timed(moment, basis, is_supplied=True)

        which = "the latest such time before"
        moment = _latest_until(time_of_day, self.now + _CLOCKS_MAY_DIFFER_BY)
        if self.exercise_began:
            which = "the nearest such time in the exercise to"
            moment = _latest_until(time_of_day, max(self.now + _DAY / 2, self.exercise_began + _DAY))
            if moment - _DAY == self.exercise_began:
                moment = self.exercise_began
        basis = (
            f"It has no date, so {which} {format_time(self.now)} is taken. Give the time if that is wrong."
        )
        return Timed(moment, basis, is_supplied=True)

    def when_received(self, stamp: datetime | None) -> Timed:
        """Find the time of an alert that gives none."""
        if stamp:
            return Timed(stamp, "Its time is the stamp on its line, which is UTC unless it names a zone.")
        if self.given:
            return Timed(
                self.given, "It has no time of its own, so the time that you gave is taken.", is_supplied=True
            )
        basis = "It has no time of its own, so now is taken. Give the time if it came earlier."
        return Timed(to_minute(self.now), basis, is_supplied=True)


def _latest_until(time_of_day: time, limit: datetime) -> datetime:
    """Return the last moment with this time of day that is not after `limit`."""
    moment = datetime.combine(limit.date(), time_of_day, limit.tzinfo)
    if moment > limit:
        return moment - _DAY
    return moment
