"""The parts of the incident form: what is adrift, and the conditions."""

from typing import NamedTuple

from survsearch.case.conditions import Conditions, ConditionsChange
from survsearch.drift.leeway import leeway_table
from survsearch.notation.numbers import counted, exact, parse_number
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.ranges import Range
from survsearch_gui.widgets.basic import button
from survsearch_gui.widgets.entries import (
    Entry,
    SearchedChoice,
    number,
    typed_time,
    written_time,
)
from survsearch_gui.widgets.form import Form, FormDialog
from survsearch_gui.widgets.rows_entry import Rows, RowsColumn

_CHANGES_SHOWN = 8  # a longer table scrolls
_CHANGES_DIALOG_WIDTH_PX = 720  # room for a time and four conditions side by side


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
