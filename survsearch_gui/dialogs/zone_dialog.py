"""The dialog in which a zone is named, typed, changed or removed."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from survsearch.case.case import ChartedCase
from survsearch.case.zones import CLOSED_TO, LEAST_RADIUS_NM, MOST_RADIUS_NM, Zone
from survsearch.operations.zone_edits import fresh_zone_name, with_zone, without_zone
from survsearch.sea.places import position_or_town
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import button
from survsearch_gui.widgets.entries import Choice, Text, moment, number, position, written_position
from survsearch_gui.widgets.form import Form, FormDialog
from survsearch_gui.widgets.rows_entry import Rows

_CORNERS_SHOWN = 5


class ZoneDialog(FormDialog):
    """The form of one zone. OK makes one edit, which can be undone."""

    def __init__(
        self, state: AppState, case: ChartedCase, zone: Zone | None, drawn: Mapping[str, Any] | None = None
    ) -> None:
        """Show a zone of the case or, with None, a new one. `drawn` has the fields that the mouse gave it."""
        self._state = state
        self._old_name = zone.name if zone else None
        self.form = _empty_form(case)
        note = "Areas, routes and transits keep out of it, and crews near it are told."
        super().__init__(state.window, "Zone", self.form, self._apply, note)

        fields = dict(vars(zone)) if zone else {"name": fresh_zone_name(case), **(drawn or {})}
        fields["is_circle"] = bool(fields.get("centre"))
        fields["corners"] = [(corner,) for corner in fields.get("corners", ())]
        self.form.load(fields)
        self.form.entries["name"].line.selectAll()
        self._show_rows_of_shape()
        self.form.edited.connect(self._row_edited)

        if zone:
            remove = button("Remove the zone", partial(self.attempt, partial(self._remove, zone.name)))
            remove.setAutoDefault(False)
            self.footer.insertWidget(0, remove)

    def _row_edited(self, name: str) -> None:
        if name == "is_circle":
            self._show_rows_of_shape()

    def _show_rows_of_shape(self) -> None:
        is_circle = self.form.value("is_circle")
        self.form.show_rows(corners=not is_circle, centre=is_circle, radius_nm=is_circle)

    def _apply(self) -> None:
        """Put the zone in the case and select it, or raise `InputError`."""
        fields = self.form.values()
        del fields["is_circle"]
        fields["corners"] = [corner for (corner,) in fields.get("corners", ())]
        zone = Zone(**fields)

        case = self._state.charted
        if case:
            label = "Add zone" if self._old_name is None else "Change zone"
            self._state.document.edit(label, with_zone(case, zone, self._old_name))
            self._state.view.set(tool="select", zone=zone.name, sortie=None)

    def _remove(self, name: str) -> None:
        self._state.edit("Remove zone", without_zone, name)


def _empty_form(case: ChartedCase) -> Form:
    near = (case.grid.chart.latitude, case.grid.chart.longitude)
    corner = ("In order round the zone", partial(position_or_town, near=near), written_position)
    return Form(
        name=("Name", Text(hint="Firing range, wind farm, surf")),
        closed_to=("Closed to", Choice({key: words.capitalize() for key, words in CLOSED_TO.items()})),
        start=("From", moment("Already", optional=True, now=case.time_now)),
        end=("Until", moment("Further notice", optional=True, now=case.time_now)),
        is_circle=("Shape", Choice({False: "Corners", True: "A circle"})),
        corners=("Corners", Rows(corner, n_shown=_CORNERS_SHOWN)),
        centre=("Centre", position(near)),
        radius_nm=("Radius, NM", number(LEAST_RADIUS_NM, MOST_RADIUS_NM)),
    )
