"""The parts of the incident form: a start, a search object, and the conditions."""

from collections.abc import Callable
from contextlib import suppress

from survsearch.case.objects import FLOTATIONS, LIGHTS, Conditions, SearchObject, targets
from survsearch.drift.incident import Origin
from survsearch.drift.leeway import leeway_table
from survsearch.errors import InputError
from survsearch.notation.positions import Position, parse_position
from survsearch.search.survival import survival_of
from survsearch_gui.widgets.entries import Choice, moment, number, position, written_position
from survsearch_gui.widgets.form import Form, RecordForm
from survsearch_gui.widgets.rows_entry import Rows

_SHAPES = {"point": "A last known position", "route": "Somewhere on a route", "area": "Somewhere in an area"}


class OriginForm(RecordForm[Origin]):
    def __init__(self, origin: Origin | None) -> None:
        super().__init__(
            shape=("Began at", Choice(_SHAPES)),
            position=("Position", position()),
            points=("Positions", Rows(("In order", parse_position, written_position))),
            error_nm=("Error, NM (50 %)", number(0, 200)),
            earliest=("Time, UTC", moment()),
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
            leeway=("What is adrift", Choice(descriptions)),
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
                self.entries["half_life_h"].line.setPlaceholderText(f"{survival.half_life_h:.3g}")
                text = f"{survival.half_life_h:.3g} h: {survival.source}. {survival.warning}"
                self.remark("half_life_h", text, "warning" if survival.warning else "faint")

    def record(self) -> SearchObject:
        return self.applied_to(self._object)


def conditions_form(conditions: Conditions, *, with_wind: bool) -> Form:
    form = Form(
        visibility_nm=("Visibility, NM", number(0, 100)),
        sea_height_m=("Sea height, m", number(0, 30)),
        water_temperature_c=("Water, °C", number(-3, 40)),
        wind_kn=("Wind, knots", number(0, 150)),
    ).load(conditions)
    form.show_rows(wind_kn=with_wind)
    return form
