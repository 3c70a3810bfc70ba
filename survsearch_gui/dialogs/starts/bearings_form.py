"""The form of a start where radio bearings point."""

from PySide6.QtWidgets import QHeaderView, QTableWidgetItem

from survsearch.drift.starts.bearings import USUAL_RANGE_NM, USUAL_SIGMA_DEG, BearingsStart, RadioBearing
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.directions import parse_direction
from survsearch.notation.numbers import exact
from survsearch.notation.positions import Position
from survsearch.notation.sightings import parse_bearing_error, parse_radio_range
from survsearch.sea.places import position_or_town
from survsearch_gui.dialogs.starts.kind_form import ANY_TIME, Context, KindForm, time_rows
from survsearch_gui.widgets.basic import sentence
from survsearch_gui.widgets.entries import written_position
from survsearch_gui.widgets.rows_entry import Rows

_HOW_TO_FILL_IN = (
    f"Bearings are true, from the station. Error: degrees, or class A to C (default {USUAL_SIGMA_DEG:g}°). "
    f"Range: 5..30 NM, or the aerial's height, 400 ft (default 0..{USUAL_RANGE_NM:g} NM)."
)
_STATION_COLUMN = 0
_BEARING_COLUMN = 1


class BearingsForm(KindForm):
    title = "Radio bearings"
    further_rows = ("latest",)

    def __init__(self, context: Context) -> None:
        rows = Rows(
            ("Station", position_or_town, written_position),
            ("True", parse_direction, exact),
            ("Error", parse_bearing_error, _written_error),
            ("Range", parse_radio_range, _written_range),
        )
        super().__init__(context, bearings=("Bearings", rows), **time_rows(context))

        # A position needs all the width that the three short columns can spare.
        self._table = rows.table
        header = self._table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_STATION_COLUMN, QHeaderView.ResizeMode.Stretch)
        self._table.setWordWrap(False)

        self._say_whether_they_meet()
        self.edited.connect(self._say_whether_they_meet)

    @classmethod
    def can_show(cls, start: Start) -> bool:
        return isinstance(start, BearingsStart)

    def show_start(self, start: Start) -> None:
        assert isinstance(start, BearingsStart)
        rows = [(each.station, each.bearing_deg, each.sigma_deg, each.range_nm) for each in start.bearings]
        self.load(vars(start) | {"bearings": rows})
        self._say_whether_they_meet()

    def starts(self) -> tuple[Start, ...]:
        timeless = BearingsStart.taken(self._bearings(), earliest=ANY_TIME)
        return (timeless.changed(earliest=self.value("earliest"), latest=self.value("latest")),)

    def previewed(self) -> tuple[Start, ...]:
        """Return the fix, or else each bearing's own sector, so that the planner sees why they miss."""
        bearings = self._bearings()
        try:
            return (BearingsStart.taken(bearings, earliest=ANY_TIME),)
        except InputError:
            if len(bearings) < 2:
                raise
            return tuple(BearingsStart.taken([bearing], earliest=ANY_TIME) for bearing in bearings)

    def take_click(self, position: Position) -> None:
        """Put a station there, in the first row that has no bearing yet, and go on to its bearing."""
        for row in range(self._table.rowCount()):
            bearing = self._table.item(row, _BEARING_COLUMN)
            if bearing is None or not bearing.text().strip():
                self._table.setItem(row, _STATION_COLUMN, QTableWidgetItem(written_position(position)))
                self._table.setCurrentCell(row, _BEARING_COLUMN)
                self._table.setFocus()
                return

    def _bearings(self) -> list[RadioBearing]:
        return [
            RadioBearing(station=station, bearing_deg=bearing_deg, sigma_deg=sigma_deg, range_nm=range_nm)
            for station, bearing_deg, sigma_deg, range_nm in self.value("bearings")
        ]

    def _say_whether_they_meet(self) -> None:
        """Say under the table why the bearings do not meet, or else how to fill it in."""
        try:
            bearings = self._bearings()
        except InputError as error:
            self.remark("bearings", f"{sentence(error)} {_HOW_TO_FILL_IN}")
            return

        self.remark("bearings", _HOW_TO_FILL_IN)
        if bearings:
            try:
                BearingsStart.taken(bearings, earliest=ANY_TIME)
            except InputError as error:
                self.remark("bearings", sentence(error), "warning")


def _written_error(sigma_deg: float | None) -> str:
    return "" if sigma_deg is None else exact(sigma_deg)


def _written_range(range_nm: tuple[float, float] | None) -> str:
    return "..".join(exact(end_nm) for end_nm in range_nm or ())
