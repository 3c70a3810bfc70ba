"""The form of the planner's own idea of the drift, as timed points with a spread."""

from datetime import datetime
from typing import NamedTuple

from PySide6.QtWidgets import QTableWidgetItem

from survsearch.drift.starts.start import Start
from survsearch.drift.starts.timed_path import LEAST_SPREAD_NM, MOST_SPREAD_NM, TimedPathStart
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.notation.times import HOUR, parse_near
from survsearch.sea.places import position_or_town
from survsearch_gui.dialogs.starts.kind_form import (
    ANY_TIME,
    START_EXPECTED_FROM_NOW,
    Context,
    KindForm,
    time_rows,
)
from survsearch_gui.widgets.entries import number, typed_time, written_position, written_time
from survsearch_gui.widgets.form import FieldError
from survsearch_gui.widgets.rows_entry import Rows

_USUAL_SPREAD_NM = 2.0  # an assumption, which is marked as a default until it is typed over
# The line is drawn before its times are typed. With so long for each leg, no speed is refused.
_PREVIEW_LEG = 2000 * HOUR
_POSITION_COLUMN = 0
_TIME_COLUMN = 1


class _Point(NamedTuple):
    """One row of the table."""

    position: Position
    time: str  # as typed, since it is read against the time of the point before


class TimedPathForm(KindForm):
    """A table of points with their times, and the spread at the first point and at the last."""

    title = "A drawn path"
    further_rows = ("latest",)

    def __init__(self, context: Context) -> None:
        points = Rows(("Position", position_or_town, written_position), ("Time, UTC", str, str))
        last_spread = number(LEAST_SPREAD_NM, MOST_SPREAD_NM, hint="at the last point", optional=True)
        _, latest = time_rows(context)["latest"]
        super().__init__(
            context,
            points=("Points, in order", points),
            latest=("Began as late as", latest),
            error_nm=("Spread, NM (50 %)", number(LEAST_SPREAD_NM, MOST_SPREAD_NM)),
            last_spread_nm=("Growing to, NM", last_spread),
        )
        self._table = points.table
        self._saved_times: dict[str, datetime] = {}  # by their text, which leaves out any seconds
        self.load({"error_nm": _USUAL_SPREAD_NM}, defaults=["error_nm"])
        self.edited.connect(self._say_how_to_type_times)
        self._say_how_to_type_times()

    def _say_how_to_type_times(self) -> None:
        if not self.entries["points"].is_blank() and not self._is_table_readable():
            return  # the note under the table says what is wrong
        self.remark("points", "Click the chart, or type. A time is 0610, or +3 h after the point before.")

    def _is_table_readable(self) -> bool:
        try:
            self._points()
        except InputError:
            return False
        return True

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, TimedPathStart)

    def show_start(self, start: Start) -> None:
        assert isinstance(start, TimedPathStart)
        times = [start.earliest, *start.times]
        self._saved_times = {written_time(time): time for time in times}
        rows = [_Point(where, written_time(time)) for where, time in zip(start.points, times, strict=True)]
        self.load(vars(start) | {"points": rows})

    def take_click(self, position: Position) -> None:
        """Put the position in the row after the last that has one, and make its time the current cell."""
        row = 0
        for earlier_row in range(self._table.rowCount()):
            item = self._table.item(earlier_row, _POSITION_COLUMN)
            if item and item.text().strip():
                row = earlier_row + 1
        self._table.setRowCount(max(self._table.rowCount(), row + 1))
        self._table.setItem(row, _POSITION_COLUMN, QTableWidgetItem(written_position(position)))
        self._table.setCurrentCell(row, _TIME_COLUMN)
        self._table.setFocus()

    def starts(self) -> tuple[Start, ...]:
        start = self._start_at(self._times(), self.value("latest"))
        start.require_afloat()
        return (start,)

    def previewed(self) -> tuple[Start, ...]:
        try:
            return (self._start_at(self._times(), self.value("latest")),)
        except InputError:
            return (self._untimed_start(),)

    def _untimed_start(self) -> Start:
        """Return a start with the shape that is entered so far. A lone point is a path that stays there."""
        positions = [point.position for point in self._points()]
        if len(positions) == 1:
            positions *= 2
        return TimedPathStart(
            points=positions,
            earliest=ANY_TIME,
            times=[ANY_TIME + leg * _PREVIEW_LEG for leg in range(1, len(positions))],
            error_nm=self.value("error_nm"),
            last_spread_nm=self.value("last_spread_nm"),
        )

    def _start_at(self, times: list[datetime], latest: datetime | None) -> TimedPathStart:
        """Return the start that is entered, with one of these times for each point."""
        if len(times) < 2:
            raise FieldError("a drawn path needs two or more points", self.entries["points"])
        earliest, *later = times
        return TimedPathStart(
            points=[point.position for point in self._points()],
            earliest=earliest,
            latest=latest,
            times=later,
            error_nm=self.value("error_nm"),
            last_spread_nm=self.value("last_spread_nm"),
        )

    def _points(self) -> list[_Point]:
        return [_Point(*row) for row in self.value("points")]

    def _times(self) -> list[datetime]:
        """Read the time of each point, or raise an error that names the point."""
        times: list[datetime] = []
        for point_number, point in enumerate(self._points(), 1):
            try:
                times.append(self._read_time(point.time, times))
            except InputError as error:
                raise FieldError(f"point {point_number}: {error}", self.entries["points"]) from None
        return times

    def _read_time(self, text: str, earlier_times: list[datetime]) -> datetime:
        """Read one point's time. "+3 h" counts from the point before, and "0610" is the nearest to that.

        So a slip to an earlier hour is refused as out of order, and is not taken for the next day.
        """
        if not text:
            raise InputError("it needs a time")
        if text in self._saved_times:
            return self._saved_times[text]
        if not earlier_times:
            return typed_time(text, self.context.now, START_EXPECTED_FROM_NOW)
        if text.startswith("+"):
            return parse_near(text, now=earlier_times[-1])
        return typed_time(text, self.context.now, around=earlier_times[-1])
