"""Dialogs about one sortie: its area in figures, and the report that it found nothing."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from survsearch.allocation.allocation import Allocation
from survsearch.case.case import PaperCase
from survsearch.case.searches import Area
from survsearch.drift.forcing import parse_direction
from survsearch.errors import InputError
from survsearch.operations import sortie_edits
from survsearch.readers.tracks.any_file import tracks_as_answered
from survsearch.sea.projection import Projection
from survsearch.sea.tracks import Tracks
from survsearch.search.scene import Scene
from survsearch.sorties.order import Order
from survsearch.sorties.patterns import Rectangle
from survsearch.sorties.tasking import Tasking
from survsearch_gui.dialogs.incident_parts import conditions_form
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import Label, button, choose_to_open, column, row
from survsearch_gui.widgets.entries import Choice, Text, moment, number, position, whole
from survsearch_gui.widgets.form import Form, FormDialog

_READING = "Reading the track"
_PATTERNS = {"sweep": "Parallel sweep or creeping line", "SS": "Expanding square", "VS": "Sector"}


def area_dialog(
    parent: QWidget, area: Area, projection: Projection, accept: Callable[[Rectangle], object]
) -> FormDialog:
    form = Form(
        centre=("Centre", position()),
        pattern=("Pattern", Choice(_PATTERNS)),
        first_leg_deg=("First leg, ° true", Text(parse_direction, "{:.0f}".format)),
        along_nm=("Side along the legs, NM", number(0.1, 2000)),
        across_nm=("Side across them, NM", number(0.1, 2000)),
        creeps_right=("First turn", Choice({True: "Right", False: "Left"})),
    )
    sides = {name: round(getattr(area, name), 2) for name in ("along_nm", "across_nm")}
    form.load(vars(area) | sides | {"centre": (area.latitude, area.longitude)})

    def apply() -> None:
        latitude, longitude = form.value("centre")
        accept(Rectangle.of_area(form.applied_to(area, latitude=latitude, longitude=longitude), projection))

    note = (
        "Legs along the longer side make a parallel sweep. A square or a sector takes the shorter side. "
        "The spacing follows from the time on scene."
    )
    return FormDialog(parent, "Area and pattern", form, apply, note)


class FlownDialog(FormDialog):
    def __init__(self, state: AppState, tasking: Tasking, order: Order) -> None:
        self._state, self._tasking, self._order = state, tasking, order
        self._track: Tracks | None = None
        self._planned = Scene.of(tasking.allocation.case).conditions_during(
            order.sortie.start, order.sortie.end
        )
        self.form = Form(
            share_flown=("Route flown, %", number(1, 100)),
            quality=("Sweep width achieved, %", number(0, 100)),
        ).load({"share_flown": 100, "quality": 100})
        self.conditions = conditions_form(self._planned, with_wind=True)
        self.conditions.show_rows(water_temperature_c=False, changes=False)
        self._track_name = Label("None: the planned route is used.", "faint")
        self.track_button = button("Recorded track…", self._choose_track)
        body = column(
            self.form,
            row(self.track_button, self._track_name),
            Label("Conditions that it met", bold=True),
            self.conditions,
        )
        note = (
            f"{order.name}, {order.sortie.unit.name}, {order.facts['On scene']}. "
            "The rest of the search is planned again from its end."
        )
        super().__init__(state.window, "Flown, nothing found", body, self._record, note)

    def _choose_track(self) -> None:
        def loaded(track: Tracks) -> None:
            self._track = track
            self._track_name.say(" ".join([path.name if path else "", *track.notes]))
            self.form.show_rows(share_flown=False)

        if path := choose_to_open(self, "The unit's recorded track", "Tracks (*.gpx *.kml *.csv)"):
            self._state.run(
                _READING,
                lambda answers, tick: tracks_as_answered(path, answers),
                loaded,
                failed=self.refuse,
                about=path,
                parent=self,
            )

    def done(self, result: int) -> None:
        self._state.tasks.cancel(_READING)
        super().done(result)

    def _record(self) -> None:
        if any(job.label == _READING for job in self._state.tasks.jobs):
            raise InputError("the track is still being read")
        shares = {name: value / 100 for name, value in self.form.values().items()}
        # A value that was typed over holds for the whole sortie. The rest change as they were expected to.
        typed = {name: v for name, v in self.conditions.values().items() if v != getattr(self._planned, name)}
        changes = [change.changed(**dict.fromkeys(typed)) for change in self._planned.changes]
        conditions = self._planned.changed(**typed, changes=changes)
        case = sortie_edits.mark_flown(
            self._tasking, self._order, conditions=conditions, track=self._track, **shares
        )
        self._state.document.edit("Record a search", case)


def searched_dialog(state: AppState, case: PaperCase, allocation: Allocation) -> FormDialog:
    following = min(case.last_searched + 1, case.grid.n_periods)
    form = Form(
        last_period=("Searched up to period", whole(1, case.grid.n_periods)),
        share_done=("Planned effort spent, %", number(0, 100)),
    ).load({"last_period": max(following, state.view.period + 1), "share_done": 100})

    def accept() -> None:
        last_period, share_done = form.value("last_period"), form.value("share_done") / 100
        state.document.edit(
            "Record a search", sortie_edits.mark_searched(case, allocation, last_period, share_done)
        )

    note = "The later periods are planned again, given that miss."
    return FormDialog(state.window, "Searched, nothing found", form, accept, note)


def now_dialog(state: AppState, tasking: Tasking) -> FormDialog:
    form = Form(now=("Plan from, UTC", moment("blank for the incident's start", optional=True))).load(
        state.case
    )

    def accept() -> None:
        state.document.edit("Set the time", sortie_edits.advance_to(tasking, form.value("now")))

    note = (
        "Nothing new is planned before this time. "
        "A sortie that began earlier keeps its area until you report it, or unlock it."
    )
    return FormDialog(state.window, "Plan from a later time", form, accept, note)
