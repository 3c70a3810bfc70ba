"""The incident on one form: from a distress call to a case. It serves for later changes too."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QGroupBox, QLayout, QWidget

from survsearch import limits
from survsearch.case.case import Case
from survsearch.case.objects import Conditions, SearchObject
from survsearch.case.units import PLATFORMS, Unit
from survsearch.drift.forcing import Kind
from survsearch.drift.incident import Incident, Origin
from survsearch.errors import InputError, Tick
from survsearch.notation.numbers import shortened
from survsearch.notation.times import format_group, from_unix
from survsearch.operations import new_case, unit_edits
from survsearch.readers.weather.any_file import with_forcing_files
from survsearch_gui.commands.files import once_saved
from survsearch_gui.commands.units import station_units
from survsearch_gui.dialogs.forcing_entry import ForcingEntry
from survsearch_gui.dialogs.incident_parts import ObjectForm, OriginForm, conditions_form
from survsearch_gui.dialogs.progress import Progress
from survsearch_gui.dialogs.start_preview import StartPreview
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.history import History
from survsearch_gui.widgets.basic import Label, column, grid_of, row, scrolling
from survsearch_gui.widgets.entries import Choice, Switch, number, whole
from survsearch_gui.widgets.form import Form, FormDialog
from survsearch_gui.widgets.repeated import Repeated

_DRIFT = "Computing the drift"
_FORECAST_ERRORS = {"low-confidence": "Usual", "high-confidence": "Small: a trusted forecast", "none": "None"}


@dataclass(frozen=True)
class _Typed:
    """What the form holds, apart from its widgets, for the worker."""

    incident: Incident
    files: dict[Kind, Path]
    objects: Sequence[SearchObject]
    conditions: Conditions
    earlier: Case | None
    dropped_units: list[int]
    added_units: list[Unit]

    def case(self, answers: Answers, tick: Tick) -> Case:
        earlier, incident = self.earlier, self.incident
        keys = [each.leeway for each in self.objects]
        if (
            earlier
            and not self.files
            and incident == earlier.incident
            and keys == [each.leeway for each in earlier.objects]
        ):
            case = earlier.changed(objects=tuple(self.objects))
        else:
            case = new_case.from_incident(
                with_forcing_files(incident, self.files, answers), self.objects, earlier, tick
            )
        name = earlier.name if earlier else f"Incident {format_group(incident.start)}"
        case = unit_edits.remove_units(
            case.changed(conditions=self.conditions, name=name), self.dropped_units
        )
        for unit in self.added_units:
            case = unit_edits.add_from_station(case, unit)
        return new_case.with_fresh_default_windows(case)


def _group(title: str, layout: QLayout) -> QWidget:
    box = QGroupBox(title)
    box.setLayout(layout)
    return box


class IncidentDialog(FormDialog):
    def __init__(self, state: AppState, earlier: Case | None = None) -> None:
        self._state, self._earlier = state, earlier
        incident = earlier.incident if earlier else None
        self._conditions = earlier.conditions if earlier else Conditions()
        self.starts = Repeated("start", OriginForm, incident.origins if incident else (), 20)
        self.weather = Form(
            wind=("Wind from/knots", ForcingEntry("wind")),
            current=("Current toward/knots", ForcingEntry("current")),
        )
        self.conditions = conditions_form(self._conditions, with_wind=False)
        self.objects = Repeated(
            "object",
            lambda each: ObjectForm(each, self._typed_conditions),
            earlier.objects if earlier else (),
            8,
        )
        self.drift = Form(
            hours=("Hours of drift", number(1, 480)),
            n_paths=("Paths", whole(1, limits.MAX_PATHS)),
            forecast_error=("Forecast error", Choice(_FORECAST_ERRORS)),
            jibes_per_hour=("Side changes an hour", number(0, 0.99)),
            seed=("Seed", whole(0, 2**53)),
        )
        self.drift.load(incident or {name: field.default for name, field in Incident.model_fields.items()})
        self.weather.load(incident or {})
        self.preview, self.land_warning = StartPreview(), Label(tone="warning", bold=True)
        weather = _group("Weather", column(self.weather, self.conditions, margin=6))
        right = column(
            weather,
            _group("Units", self._unit_switches()),
            _group("Drift", column(self.drift, margin=6)),
            None,
        )
        body = row(
            scrolling(column(self.starts, self.objects, None)),
            scrolling(right),
            column(self.preview, self.land_warning),
        )
        for index, stretch in enumerate((8, 7, 6)):
            body.setStretch(index, stretch)
        super().__init__(
            state.window, "Change the incident" if earlier else "New incident", body, self._compute
        )
        self.ok.setText("Make the plan")
        self.footer.insertWidget(1, Progress([state.tasks], None))
        self.resize(1240, 590)
        self._settling = QTimer(self, singleShot=True, interval=200)
        self._settling.timeout.connect(self._show_starts)
        self.starts.edited.connect(self._settling.start)
        self.conditions.edited.connect(self._show_survival)
        self.preview.land_checked.connect(self.land_warning.setText)
        self.finished.connect(self._stop)
        self._settling.start()
        self.starts.forms[0].entries["position"].setFocus()

    def _unit_switches(self) -> QLayout:
        self._own = self._earlier.units if self._earlier else ()
        names = {unit.name for unit in self._own}
        offered = [*station_units(self._state), *map(Unit.preset, PLATFORMS)]
        self._offered = [unit for unit in offered if unit.name not in names]
        self.units = [Switch(shortened(unit.name, 24)) for unit in (*self._own, *self._offered)]
        for index, switch in enumerate(self.units):
            switch.load(index < len(self._own))
        return grid_of(self.units, 2)

    def _typed_conditions(self) -> Conditions:
        return self.conditions.applied_to(self._conditions)

    def _show_survival(self) -> None:
        for form in self.objects.forms:
            form.show_survival()

    def _show_starts(self) -> None:
        origins = []
        for form in self.starts.forms:
            with suppress(InputError):
                where = {
                    "shape": form.value("shape"),
                    "points": form.points(),
                    "error_nm": form.value("error_nm"),
                }
                origins.append(Origin(**where, earliest=from_unix(0)))
        self.preview.show_origins(origins)

    def _compute(self) -> bool:
        origins, objects = self.starts.records(), self.objects.records()
        incident = Incident(origins=origins, **self.weather.values(), **self.drift.values())
        picked = [switch.value() for switch in self.units]
        if not any(picked):
            raise InputError("pick at least one unit")
        typed = _Typed(
            incident=incident,
            files={entry.kind: entry.file for entry in self.weather.entries.values() if entry.file},
            objects=objects,
            conditions=self._typed_conditions(),
            earlier=self._earlier,
            dropped_units=[index for index in range(len(self._own)) if not picked[index]],
            added_units=[
                unit for unit, wanted in zip(self._offered, picked[len(self._own) :], strict=True) if wanted
            ],
        )
        self._state.tasks.cancel(_DRIFT)
        self._state.run(_DRIFT, typed.case, self._computed, failed=self.refuse, parent=self)
        return False

    def _computed(self, case: Case) -> None:
        def replace_open_work() -> None:
            self.accept()
            self._state.document.open(History(case, is_saved=False))

        if self._earlier:
            self.accept()
            self._state.document.edit("Change the incident", case)
        else:
            once_saved(self._state, replace_open_work, self)

    def _stop(self) -> None:
        self._state.tasks.cancel(_DRIFT)
        self._settling.stop()
        self.preview.lane.close()


def objects_dialog(state: AppState) -> FormDialog:
    """For a chart whose paths were imported or drawn."""
    case = state.case
    conditions = conditions_form(case.conditions, with_wind=True)
    objects = Repeated(
        "object",
        lambda each: ObjectForm(each, lambda: conditions.applied_to(case.conditions)),
        case.objects,
        8,
    )
    conditions.edited.connect(lambda: [form.show_survival() for form in objects.forms])

    def accept() -> None:
        changed = new_case.with_objects(case, objects.records()).changed(
            conditions=conditions.applied_to(case.conditions)
        )
        state.document.edit("Change the object and conditions", new_case.with_fresh_default_windows(changed))

    note = "These set the sweep widths and the survival time. The paths stay as they are."
    dialog = FormDialog(
        state.window, "Search object and conditions", column(objects, conditions), accept, note
    )
    dialog.setMinimumWidth(540)
    return dialog
