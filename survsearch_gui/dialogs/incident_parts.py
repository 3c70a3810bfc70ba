"""The parts of the incident form: a start, the conditions and the drift's error."""

from typing import NamedTuple

from survsearch.case.conditions import Conditions, ConditionsChange
from survsearch.drift.forecast_error import LEVELS, ForecastError
from survsearch.drift.leeway import leeway_table
from survsearch.drift.starts.area import AreaStart
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.start import Start
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.notation.numbers import counted, exact, parse_number
from survsearch.notation.positions import Position, parse_position
from survsearch.notation.times import HOUR, from_unix
from survsearch.reports.inputs import error_in_words
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.ranges import Range
from survsearch_gui.widgets.basic import button
from survsearch_gui.widgets.entries import (
    Choice,
    Entry,
    SearchedChoice,
    Text,
    moment,
    number,
    position,
    typed_time,
    written_position,
    written_time,
)
from survsearch_gui.widgets.form import Form, FormDialog, RecordForm
from survsearch_gui.widgets.rows_entry import Rows, RowsColumn

# An incident has happened already. A time with no date is read as the one nearest to 11 hours ago, and so
# lies from 23 hours ago to 1 hour ahead.
_START_EXPECTED_FROM_NOW = -11 * HOUR

_USUAL_POSITION_ERROR_NM = 1.0  # an assumption, which is marked as a default until it is typed over

# This limit is an assumption, which only refuses a slip in typing. Weights count only relative to each other.
_START_WEIGHT = Range(1e-6, 1e6)

_CHANGES_SHOWN = 8  # a longer table scrolls
_CHANGES_DIALOG_WIDTH_PX = 720  # room for a time and four conditions side by side


# A start


class _StartLayout(NamedTuple):
    """How the form asks for one kind of start."""

    start_type: type[Start]
    title: str
    has_one_position: bool = False
    earliest_title: str = "Time, UTC"
    latest_title: str = "Until"


_START_LAYOUTS = {
    "position": _StartLayout(PositionStart, "A last known position", has_one_position=True),
    "voyage": _StartLayout(
        VoyageStart, "Somewhere on a route", earliest_title="Departed, UTC", latest_title="Due to arrive"
    ),
    "area": _StartLayout(AreaStart, "Somewhere in an area"),
}


def _chance_in_per_cent() -> Text[float]:
    """Return an entry whose value is from 0 to 1, and is typed and shown in per cent."""

    def parse(text: str) -> float:
        per_cent = parse_number(text.removesuffix("%").strip(), 0, 100)
        return per_cent / 100

    def write(chance: float) -> str:
        return f"{100 * chance:g}"

    return Text(parse, write)


class StartForm(RecordForm[Start]):
    """The form of one start, or a blank one. It shows only the rows of the kind that is chosen."""

    def __init__(self, start: Start | None) -> None:
        kinds = {kind: layout.title for kind, layout in _START_LAYOUTS.items()}
        super().__init__(
            kind=("Began at", Choice(kinds)),
            position=("Position", position()),
            points=("Positions", Rows(("In order", parse_position, written_position))),
            error_nm=("Error, NM (50 %)", number(*ranges.POSITION_ERROR_NM)),
            earliest=("Time, UTC", moment(around=_START_EXPECTED_FROM_NOW)),
            latest=("Until", moment("if the time is uncertain", optional=True)),
            weight=("Weight", number(*_START_WEIGHT)),
            initial_survival=("Alive at first, %", _chance_in_per_cent()),
        )

        # These have no rows, and are handed back as they came.
        self._name = ""
        self._objects: tuple[int, ...] = ()
        if start:
            self._name = start.name
            self._objects = start.objects
            rows = [(where,) for where in start.points]
            self.load(vars(start) | {"position": start.points[0], "points": rows})
        else:
            usual_values = {"error_nm": _USUAL_POSITION_ERROR_NM, "weight": 1.0, "initial_survival": 1.0}
            self.load(usual_values, defaults=["error_nm"])

        self.edited.connect(self._follow_edit)
        self._suit_rows_to_kind()

    def _chosen_layout(self) -> _StartLayout:
        return _START_LAYOUTS[self.value("kind")]

    def _follow_edit(self, edited_row: str) -> None:
        if edited_row == "kind":
            self._suit_rows_to_kind()

    def _suit_rows_to_kind(self) -> None:
        """Show and title the rows to suit the chosen kind of start."""
        layout = self._chosen_layout()
        self.show_rows(position=layout.has_one_position, points=not layout.has_one_position)
        self.retitle(earliest=layout.earliest_title, latest=layout.latest_title)

    def points(self) -> tuple[Position, ...]:
        """Return the start's one position, or the points of its route or its area in order."""
        if self._chosen_layout().has_one_position:
            return (self.value("position"),)
        return tuple(where for (where,) in self.value("points"))

    def timeless_start(self) -> Start:
        """Return the start with a dummy time, so that it can be drawn before its time is typed."""
        start_type = self._chosen_layout().start_type
        return start_type(
            kind=self.value("kind"),
            points=self.points(),
            error_nm=self.value("error_nm"),
            earliest=from_unix(0),
        )

    def record(self) -> Start:
        # A start has only `points`, whichever of the two rows they were typed in.
        fields = self.values()
        fields.pop("position", None)
        fields["points"] = self.points()

        start_type = self._chosen_layout().start_type
        return start_type(name=self._name, objects=self._objects, **fields)


# What is adrift


def leeway_entry() -> SearchedChoice[str]:
    """Make the list of the things that may be adrift. Its value is a key of the leeway table."""
    descriptions = {key: row["description"] for key, row in leeway_table().items()}
    return SearchedChoice(descriptions)


# The conditions


class ConditionField(NamedTuple):
    """How one of the conditions is asked for."""

    title: str
    allowed: Range


CONDITION_FIELDS = {  # by the name of the field in `Conditions`
    "visibility_nm": ConditionField("Visibility, NM", ranges.VISIBILITY_NM),
    "sea_height_m": ConditionField("Sea height, m", ranges.SEA_HEIGHT_M),
    "water_temperature_c": ConditionField("Water, °C", ranges.WATER_TEMPERATURE_C),
    "wind_kn": ConditionField("Wind, knots", ranges.WIND_KN),
}


def conditions_form(conditions: Conditions, *, with_wind: bool) -> Form:
    """Make the form of the conditions. An incident has a wind of its own, and needs no row for it here."""
    rows: dict[str, tuple[str, Entry]] = {}
    for name, field in CONDITION_FIELDS.items():
        if name == "sea_height_m":
            entry = number(*field.allowed, hint="follows the wind", optional=True)
        else:
            entry = number(*field.allowed)
        rows[name] = (field.title, entry)
    rows["changes"] = ("Later", ChangesEntry(with_wind=with_wind))

    form = Form(**rows)
    form.load(conditions)
    form.show_rows(wind_kn=with_wind)
    return form


class ChangesEntry(Entry[tuple[ConditionsChange, ...]]):
    """A button that counts the later changes of the conditions, and opens the table of them."""

    def __init__(self, *, with_wind: bool) -> None:
        self.button = button("", self._edit_table)
        super().__init__(self.button)
        self._condition_names = list(CONDITION_FIELDS)
        if not with_wind:
            self._condition_names.remove("wind_kn")
        self.load(())

    def load(self, value: tuple[ConditionsChange, ...]) -> None:
        self._changes = value
        if value:
            self.button.setText(f"{counted(len(value), 'change')}…")
        else:
            self.button.setText("No change…")

    def value(self) -> tuple[ConditionsChange, ...]:
        return self._changes

    def _edit_table(self) -> None:
        """Open the table, which has a row for each change: its time, and then each condition."""
        time_column = ("From, UTC", typed_time, written_time)
        condition_columns = [_condition_column(CONDITION_FIELDS[name]) for name in self._condition_names]
        table = Rows(time_column, *condition_columns, n_shown=_CHANGES_SHOWN)
        form = Form(rows=("Changes", table))

        field_names = ["time", *self._condition_names]  # of a change, in the order of the columns
        rows = []
        for change in self._changes:
            rows.append([getattr(change, name) for name in field_names])
        form.load({"rows": rows})

        def apply() -> None:
            typed_rows = [dict(zip(field_names, cells, strict=True)) for cells in form.value("rows")]
            typed_rows.sort(key=lambda fields: fields["time"])
            self.load(tuple(ConditionsChange(**fields) for fields in typed_rows))
            self.edited.emit()

        note = "Each value holds from its time on. A blank leaves that one as it was."
        dialog = FormDialog(self, "Conditions over time", form, apply, note)
        dialog.setMinimumWidth(_CHANGES_DIALOG_WIDTH_PX)
        dialog.open()


def _condition_column(field: ConditionField) -> RowsColumn:
    """Return a table's column for one condition, in which a blank cell has the value None."""

    def parse(text: str) -> float | None:
        if not text:
            return None
        return parse_number(text, field.allowed.least, field.allowed.most)

    def write(value: float | None) -> str:
        if value is None:
            return ""
        return exact(value)

    return field.title, parse, write


# The drift's error


class DriftErrorEntry(Choice[str]):
    """The choice of how wrong the wind and the current may be. Its value is the name of a level.

    The case's own level is always on offer, even if it is not one of the usual ones.
    """

    def __init__(self, own_level: ForecastError) -> None:
        self._levels = LEVELS | {own_level.name: own_level}
        super().__init__({name: name for name in self._levels})

    def level(self) -> ForecastError:
        """Return the level that is chosen."""
        return self._levels[self.value()]

    def echo(self) -> str:
        return error_in_words(self.level())
