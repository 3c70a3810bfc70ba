"""The dialog for everything about one unit on a chart.

As the planner types, it shows when the unit could be on scene, and how the tables give its sweep widths.
"""

from contextlib import suppress

from PySide6.QtWidgets import QLayout

from survsearch.allocation.availability import Availability
from survsearch.case.case import ChartedCase
from survsearch.case.units import Craft
from survsearch.errors import InputError
from survsearch.operations.unit_edits import replace_units
from survsearch_gui.dialogs.unit_forms import TimingForm, WidthsForm, explain_cost, general_form
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import Label, column, row, scrolling
from survsearch_gui.widgets.form import FormDialog
from survsearch_gui.widgets.style import SECTION_GAP_PX

# Room for two forms side by side, on a 1366 × 768 screen.
_DIALOG_WIDTH_PX = 980
_DIALOG_HEIGHT_PX = 540


class UnitDialog(FormDialog):
    """The three forms of the case's unit at `index`: what it is, when it searches, and its sweep widths."""

    def __init__(self, state: AppState, case: ChartedCase, index: int) -> None:
        self._state = state
        self._case = case
        self._index = index
        self._unit = case.units[index]

        self.general = general_form(self._unit)
        self.widths = WidthsForm(self._unit.craft, case.objects)
        self.timing = TimingForm(case, self._unit)
        self._on_scene = Label(tone="faint")

        super().__init__(state.window, "Unit", self._lay_out_forms(), self._apply)
        self.resize(_DIALOG_WIDTH_PX, _DIALOG_HEIGHT_PX)

        for form in (self.general, self.widths, self.timing):
            form.edited.connect(self._follow_edit)
        self._show_rows_that_apply()
        self._show_consequences()

    def _lay_out_forms(self) -> QLayout:
        """Put the general form on the left, and the other two on the right under their headings."""
        timing_heading = Label("When it searches", bold=True)
        widths_heading = Label("Sweep width, NM: leave blank to use the tables", bold=True)
        right = column(timing_heading, self.timing, self._on_scene, widths_heading, self.widths, None)
        left = column(self.general, None)
        sides = row(scrolling(left), scrolling(right))
        sides.setSpacing(SECTION_GAP_PX)
        return sides

    # Following what is typed

    def _follow_edit(self, edited_row: str) -> None:
        """Bring the rest of the dialog up to date. A new type of unit brings its own usual values."""
        if edited_row == "platform":
            self.general.load(self._usual_craft())
        if edited_row in ("platform", "has_base"):
            self._show_rows_that_apply()
        self._show_consequences()

    def _usual_craft(self) -> Craft:
        """Return the usual craft of the type that is chosen."""
        return Craft.preset(self.general.value("platform"))

    def _show_rows_that_apply(self) -> None:
        """Show an aircraft's rows only for an aircraft, and a base's only for a unit that has one."""
        is_aircraft = self._usual_craft().is_aircraft
        self.general.show_rows(altitude_ft=is_aircraft, goggles=is_aircraft)
        self.general.show_rows(above_helicopters_ft=self._usual_craft().platform == "fixed-wing")
        self.timing.show_rows_that_apply()

    def _show_consequences(self) -> None:
        """Show the unit's times on scene and its sweep widths, as far as what is typed can be read."""
        availability = Availability(self._case)
        self._on_scene.clear()

        # While the times cannot be read, the widths are shown for a unit that has none.
        timed_craft = self._unit.craft.changed(windows=(), base=None)
        with suppress(InputError):
            timed_craft = self._typed_craft()
            if timed_craft.base:
                self._show_times_on_scene(timed_craft, availability)

        with suppress(InputError):
            craft = self._typed_craft_with_old_times()
            explain_cost(self.general, craft)
            weather = availability.weather_on_arrival(self._unit.changed(craft=timed_craft))
            self.widths.show_working(craft, weather)

    def _show_times_on_scene(self, craft: Craft, availability: Availability) -> None:
        """Say when a craft could be on scene from its base."""
        windows = availability.windows(self._unit.changed(craft=craft))
        if windows:
            when = "; ".join(str(window) for window in windows)
        else:
            when = "never: the transit takes all its endurance"
        self._on_scene.setText(f"On scene at best {when}.")

    # Reading the forms. These raise `InputError` at a bad entry.

    def _typed_craft_with_old_times(self) -> Craft:
        """Return the craft as the general form and the widths describe it."""
        craft = self._unit.craft
        widths_nm = self.widths.typed_widths_nm(craft)
        return self.general.applied_to(
            craft, day_width_nm=widths_nm["day"], night_width_nm=widths_nm["night"]
        )

    def _typed_craft(self) -> Craft:
        """Return the craft as all three forms describe it."""
        base = self.timing.typed_base()
        craft = self._typed_craft_with_old_times()

        # A unit with a base keeps its old windows, unused, in case the planner goes back to them.
        # Default windows are shown with their chosen departures, which are derived and must not be saved.
        keeps_windows = base is not None or (self.timing.is_default("windows") and bool(craft.windows))
        windows = craft.windows if keeps_windows else self.timing.typed_windows()
        return craft.changed(
            base=base,
            windows=windows,
            notice_min=self.timing.value("notice_min"),
            defaults=self._names_of_defaults(craft, has_base=base is not None),
        )

    def _names_of_defaults(self, craft: Craft, *, has_base: bool) -> tuple[str, ...]:
        """Return the names of a typed craft's fields that nobody has confirmed, with those of its timing."""
        names = [name for name in craft.defaults if name not in ("windows", "base")]
        if self.timing.is_default("windows"):
            names.append("windows")
        if has_base and self.timing.is_default("ready"):
            names.append("base")

        # They keep their old order, so that a unit which was not edited is equal to what it was.
        old_names_then_new = [*self._unit.craft.defaults, *names]
        return tuple(sorted(names, key=old_names_then_new.index))

    def _apply(self) -> None:
        """Put the typed unit in the case, as one step of undo."""
        unit = self.general.applied_to(self._unit, craft=self._typed_craft())
        edited_case = replace_units(self._case, {self._index: unit})
        self._state.document.edit("Change unit", edited_case)
