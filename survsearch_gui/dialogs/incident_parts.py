"""The parts of the incident form: a start, a search object, and the conditions."""

from collections.abc import Callable
from contextlib import suppress

from survsearch.case.conditions import Conditions, ConditionsChange
from survsearch.case.objects import FLOTATIONS, LIGHTS, SearchObject, targets
from survsearch.drift.forecast_error import LEVELS, ForecastError
from survsearch.drift.incident import Origin
from survsearch.drift.leeway import leeway_table
from survsearch.errors import InputError
from survsearch.notation.numbers import counted, exact, parse_number, rough
from survsearch.notation.positions import Position, parse_position
from survsearch.notation.times import HOUR
from survsearch.reports.inputs import error_in_words
from survsearch.search.survival import survival_of
from survsearch_gui.widgets.basic import button
from survsearch_gui.widgets.entries import (
    Choice,
    Entry,
    SearchedChoice,
    moment,
    number,
    position,
    typed_time,
    written_position,
    written_time,
)
from survsearch_gui.widgets.form import Form, FormDialog, RecordForm
from survsearch_gui.widgets.rows_entry import Rows, RowsColumn

CONDITION_FIELDS = {
    "visibility_nm": ("Visibility, NM", 0, 100),
    "sea_height_m": ("Sea height, m", 0, 30),
    "water_temperature_c": ("Water, °C", -3, 40),
    "wind_kn": ("Wind, knots", 0, 150),
}
_SHAPES = {"point": "A last known position", "route": "Somewhere on a route", "area": "Somewhere in an area"}


class OriginForm(RecordForm[Origin]):
    def __init__(self, origin: Origin | None) -> None:
        super().__init__(
            shape=("Began at", Choice(_SHAPES)),
            position=("Position", position()),
            points=("Positions", Rows(("In order", parse_position, written_position))),
            error_nm=("Error, NM (50 %)", number(0, 200)),
            earliest=("Time, UTC", moment(around=-11 * HOUR)),
            latest=("Until", moment("if the time is uncertain", optional=True)),
            weight=("Weight", number(1e-6, 1e6)),
        )
        if origin:
            rows = [(where,) for where in origin.points]
            self.load(vars(origin) | {"position": origin.points[0], "points": rows})
        else:
            self.load({"error_nm": 1.0, "weight": 1.0}, defaults=["error_nm"])
        self.edited.connect(self._arrange)
        self._arrange("shape")

    def _arrange(self, name: str) -> None:
        if name == "shape":
            is_point = self.value("shape") == "point"
            self.show_rows(position=is_point, points=not is_point)
            is_route = self.value("shape") == "route"
            self.retitle(
                earliest="Departed, UTC" if is_route else "Time, UTC",
                latest="Due to arrive" if is_route else "Until",
            )

    def points(self) -> tuple[Position, ...]:
        if self.value("shape") == "point":
            return (self.value("position"),)
        return tuple(where for (where,) in self.value("points"))

    def record(self) -> Origin:
        values = {name: value for name, value in self.values().items() if name != "position"}
        return Origin(**values | {"points": self.points()})


class ObjectForm(RecordForm[SearchObject]):
    def __init__(self, search_object: SearchObject | None, conditions: Callable[[], Conditions]) -> None:
        descriptions = {key: row["description"] for key, row in leeway_table().items()}
        super().__init__(
            leeway=("What is adrift", SearchedChoice(descriptions)),
            target=("Seen as", Choice({name: name for name in targets()})),
            flotation=("The people are", Choice(FLOTATIONS)),
            light=("Lights", Choice(LIGHTS)),
            half_life_h=("50 % survive, hours", number(0.01, 1e6, optional=True)),
            weight=("Weight", number(0, 1e6)),
        )
        self._conditions = conditions
        self._object = search_object or SearchObject.unknown()
        self.load(self._object)
        self.edited.connect(self._follow)
        self.show_survival()

    def _follow(self, name: str) -> None:
        if name == "leeway":
            usual = SearchObject.of_kind(self.value("leeway"))
            self.load({"target": usual.target, "flotation": usual.flotation}, defaults=usual.defaults)
        self.show_survival()

    def show_survival(self) -> None:
        with suppress(InputError):
            if self.value("half_life_h") is None:
                survival = survival_of(self.record(), self._conditions().water_temperature_c)
                self.entries["half_life_h"].line.setPlaceholderText(rough(survival.half_life_h))
                text = f"{rough(survival.half_life_h)} h: {survival.source}. {survival.warning}"
                self.remark("half_life_h", text, "warning" if survival.warning else "faint")

    def record(self) -> SearchObject:
        return self.applied_to(self._object)


class ChangesEntry(Entry[tuple[ConditionsChange, ...]]):
    """A button to the table of how the conditions change."""

    def __init__(self, *, with_wind: bool) -> None:
        self.button = button("", self._edit)
        super().__init__(self.button)
        self._fields = [name for name in CONDITION_FIELDS if with_wind or name != "wind_kn"]
        self.load(())

    def load(self, value: tuple[ConditionsChange, ...]) -> None:
        self._changes = value
        self.button.setText(f"{counted(len(value), 'change')}…" if value else "No change…")

    def value(self) -> tuple[ConditionsChange, ...]:
        return self._changes

    def _edit(self) -> None:
        def column(title: str, least: float, most: float) -> RowsColumn:
            return title, lambda text: parse_number(text, least, most) if text else None, _written

        columns = (column(*CONDITION_FIELDS[name]) for name in self._fields)
        rows = Rows(("From, UTC", typed_time, written_time), *columns, n_shown=8)
        fields = ["time", *self._fields]
        form = Form(rows=("Changes", rows))
        form.load({"rows": [[getattr(change, name) for name in fields] for change in self._changes]})

        def accept() -> None:
            typed = sorted(form.value("rows"), key=lambda cells: cells[0])
            self.load(tuple(ConditionsChange(**dict(zip(fields, cells, strict=True))) for cells in typed))
            self.edited.emit()

        note = "Each value holds from its time on. A blank leaves that one as it was."
        dialog = FormDialog(self, "Conditions over time", form, accept, note)
        dialog.setMinimumWidth(720)
        dialog.open()


def _written(value: float | None) -> str:
    return "" if value is None else exact(value)


def conditions_form(conditions: Conditions, *, with_wind: bool) -> Form:
    rows = {name: (title, number(least, most)) for name, (title, least, most) in CONDITION_FIELDS.items()}
    rows["sea_height_m"] = "Sea height, m", number(0, 30, hint="follows the wind", optional=True)
    form = Form(**rows, changes=("Later", ChangesEntry(with_wind=with_wind))).load(conditions)
    form.show_rows(wind_kn=with_wind)
    return form


class DriftErrorEntry(Choice[str]):
    """Its keys are the levels' names. A level that was saved under another name is offered too."""

    def __init__(self, level: ForecastError) -> None:
        self.levels = LEVELS | {level.name: level}
        super().__init__({name: name for name in self.levels})

    def echo(self) -> str:
        return error_in_words(self.levels[self.value()])
