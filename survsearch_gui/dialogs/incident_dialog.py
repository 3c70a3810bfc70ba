"""The incident on one form, which leads from a distress call to a case and serves for later changes too.

A case with imported or drawn paths has no incident, and gets the smaller `objects_dialog` instead.
"""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt

from survsearch import limits
from survsearch.case.case import MOST_PERSONS, ChartedCase
from survsearch.case.conditions import Conditions
from survsearch.case.derivation import LONGEST_CASE
from survsearch.case.objects import SearchObject
from survsearch.case.units import CraftUnit, usual_units
from survsearch.case.usual_water import WATER, UsualWater
from survsearch.drift.changes import require_within
from survsearch.drift.forcing import KINDS, Forcing, Kind
from survsearch.drift.incident import SHORES, Incident
from survsearch.drift.starts.start import Start
from survsearch.drift.unknown_wind import wind_for_starts
from survsearch.errors import InputError
from survsearch.notation.times import format_lapse, format_time, utc_now
from survsearch.operations.history import History
from survsearch.operations.incident_edits import (
    IncidentEntry,
    changed_weather,
    with_incident,
    with_objects_and_conditions,
)
from survsearch.operations.log_edits import require_within_case
from survsearch.operations.voyage_timing import hours_to_drift, known_at
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Files
from survsearch.reports.condition_sources import origin_of
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.condition_defaults import ConditionDefaults, WaterQuestions
from survsearch_gui.dialogs.drift_error_form import DriftErrorForm
from survsearch_gui.dialogs.forcing_entry import ForcingEntry
from survsearch_gui.dialogs.great_current_note import GreatCurrentNote
from survsearch_gui.dialogs.incident_parts import (
    conditions_form,
)
from survsearch_gui.dialogs.incident_timing import ClockForm, drifting_well_beyond
from survsearch_gui.dialogs.object_form import show_survival_in
from survsearch_gui.dialogs.object_tabs import ObjectTabs
from survsearch_gui.dialogs.progress import add_progress_bar
from survsearch_gui.dialogs.starts.home_waters import remember_waters
from survsearch_gui.dialogs.starts.kind_form import Context
from survsearch_gui.dialogs.starts.own_objects import ObjectOnOffer
from survsearch_gui.dialogs.starts.starts_with_chart import StartsWithChart
from survsearch_gui.dialogs.unit_rows import UnitRows
from survsearch_gui.document.app_state import AppState
from survsearch_gui.document.saving import once_saved
from survsearch_gui.document.station import station_units
from survsearch_gui.widgets.basic import ask, column
from survsearch_gui.widgets.entries import Choice, Switch, number, whole
from survsearch_gui.widgets.form import FieldError, Form, FormDialog

_DRIFT_JOB = "Computing the drift"

_MOST_JIBES_PER_HOUR = 0.99  # the most that an incident accepts

# The rows that are folded away until the planner asks for more.
_FURTHER_START_ROWS = ("initial_survival",)
_FURTHER_OBJECT_ROWS = ("target", "flotation", "light", "half_life_h", "longest_h")

# The dialog fits a 1366 × 768 screen.
_DIALOG_WIDTH_PX = 1160
_DIALOG_HEIGHT_PX = 620
_OBJECTS_DIALOG_WIDTH_PX = 540  # room for an object's description


class IncidentDialog(FormDialog):
    """The form of a new incident or, given an `earlier` case, of a change to that case's incident.

    OK reads the form, asks about anything doubtful, and drifts the paths in the background. The dialog stays
    open until that succeeds, so that a refusal loses nothing. A new incident's form that is cancelled is
    kept as a *draft*, which `open_new` brings back.
    """

    def __init__(self, state: AppState, earlier: ChartedCase | None = None) -> None:
        self._state = state
        self._earlier = earlier
        self._conditions_before = earlier.conditions if earlier else Conditions()
        self.is_draft = earlier is None

        self._make_parts()
        self._lay_out_parts()
        title = "Change the incident" if earlier else "New incident"
        super().__init__(state.window, title, self.starts_with_chart, self._submit)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)  # `_put_away` decides
        self._fill_footer()
        self._fold_further_rows()
        self.resize(_DIALOG_WIDTH_PX, _DIALOG_HEIGHT_PX)

        self._connect_parts()
        self._offer_objects_to_starts()
        self.starts.forms[0].kind_form.focus_first_row()

    # Building the form

    def _make_parts(self) -> None:
        """Make each part of the form, filled from the earlier case if there is one."""
        state = self._state
        earlier = self._earlier
        incident = earlier.incident if earlier else None

        starts = incident.starts if incident else ()
        logged_entries = earlier.learned_starts if earlier else []
        logged_starts = [start for entry in logged_entries for start in entry.starts]
        self.starts_with_chart = StartsWithChart(Context(state), starts, later=logged_starts)
        self.starts = self.starts_with_chart.tabs

        self.weather = Form(
            wind=("Wind from/knots", ForcingEntry(state, "wind", self._typed_region)),
            current=("Current toward/knots", ForcingEntry(state, "current", self._typed_region)),
        )
        if incident:
            self.weather.load(incident)
        self.great_current = GreatCurrentNote(self.starts, self.weather.entries["current"], earlier)

        self.sea = DriftErrorForm(incident)

        self.conditions = conditions_form(self._conditions_before, with_wind=False)
        self._condition_defaults = ConditionDefaults(self.conditions, earlier)
        objects = earlier.objects if earlier else ()
        now = earlier.time_now if earlier else utc_now
        self.objects = ObjectTabs(objects, self._typed_conditions, self._typed_beginning, now)

        self.persons = _persons_form(earlier)
        self.drift = _drift_form(incident)
        self.units = UnitRows([*station_units(state), *usual_units()])
        self.clock = ClockForm()

    def _lay_out_parts(self) -> None:
        """Put the conditions under the chart, and all else on the left so that the chart stays large."""
        self.starts_with_chart.add_under_form(
            self.clock, self.objects, self.persons, self.weather, self.great_current, self.units, self.drift
        )
        self.starts_with_chart.add_under_chart(self.conditions, self.sea)

    def _fill_footer(self) -> None:
        """Name the OK button, and add the progress bar and the switch that unfolds the further rows."""
        self.ok.setText("Make the plan")
        add_progress_bar(self, self._state.tasks)

        self.more = Switch("Details: a time window, several objects, a capsize, flotation, an exercise")
        self.more.load(self._earlier is not None)  # a new incident's form starts short, to be quick
        self.footer.insertWidget(0, self.more)

    def _connect_parts(self) -> None:
        """Make each part follow the edits that bear on it."""
        self.more.edited.connect(self._fold_further_rows)
        self.starts.edited.connect(self._offer_exercise)
        self.starts.edited.connect(self._show_drift_error)
        self.starts.edited.connect(self.objects.show_dates)
        # Showing the row renews its note, which names the tidal streams at the start.
        self.starts.edited.connect(lambda: self.weather.show_rows(current=True))
        self.conditions.edited.connect(lambda: show_survival_in(self.objects.forms))
        self.objects.edited.connect(self._offer_objects_to_starts)
        self.starts_with_chart.usual_object_changed.connect(self._offer_usual_object)
        self.finished.connect(self._put_away)
        self.starts.edited.connect(self._follow_with_conditions)
        self.weather.edited.connect(self._follow_with_conditions)
        self._follow_with_conditions()
        self.great_current.follow()

    # Following what is typed

    def _fold_further_rows(self) -> None:
        """Show or put away the rows that few incidents need, as the Details switch says."""
        shows_all = self.more.value()
        self.drift.setVisible(shows_all)
        if shows_all:
            self.starts.fold()
            self.objects.fold()
        else:
            self.starts.fold(*_FURTHER_START_ROWS)
            self.objects.fold(*_FURTHER_OBJECT_ROWS)
        show_survival_in(self.objects.forms)  # folding clears the notes under the rows
        self._offer_exercise()

    def _follow_with_conditions(self) -> None:
        """Fill the conditions that are not typed, from the first start and the files of weather."""
        first_start = None
        with suppress(InputError):  # it may be half typed
            first_start = self.starts.forms[0].starts()[0]
        sources = [self.weather.entries[kind].source() for kind in KINDS]
        self._condition_defaults.follow(first_start, [source for source in sources if source])
        show_survival_in(self.objects.forms)

    def _offer_exercise(self) -> None:
        """Let a new incident be an exercise: under Details, or unasked if its time is doubtful."""
        if self._earlier:
            return
        starts: list[Start] = []
        for form in self.starts.forms:
            with suppress(InputError):  # it may be half typed
                starts += form.starts()
        self.clock.offer(starts, always=self.more.value())

    def _show_drift_error(self) -> None:
        """Show the drift's error at the places that are typed so far, even before they have a time."""
        starts: list[Start] = []
        for form in self.starts.forms:
            with suppress(InputError):
                starts += form.previewed()
        self.sea.follow(starts)

    def _offer_objects_to_starts(self) -> None:
        """Tell the starts which objects may be adrift at first, so that each can name its own."""
        on_offer = []
        for place, form in enumerate(self.objects.forms):
            if self.objects.pages[form].origin is None:
                name = form.entries["leeway"].combo.currentText()
                on_offer.append(ObjectOnOffer(key=form, place=place, name=name))
        self.starts.offer_objects(on_offer)

    def _offer_usual_object(self, leeway: str) -> None:
        """Make the starts' usual object the default, unless the planner has chosen or is typing another."""
        form = self.objects.forms[0]
        is_being_typed = form.entries["leeway"].combo.lineEdit().isModified()
        if len(self.objects.forms) > 1 or not form.is_default("leeway") or is_being_typed:
            return

        usual = SearchObject.of_kind(leeway) if leeway else SearchObject.unknown()
        names = [name for name in ("leeway", "target", "flotation") if form.is_default(name)]
        form.load({name: getattr(usual, name) for name in names}, defaults=names)
        form.show_survival()

    # Reading the form. Except where they say otherwise, these raise `InputError` at a bad entry.

    def _typed_region(self) -> Region | None:
        """Return the place and time around the first start, or None if they cannot be read yet."""
        try:
            first_start = self.starts.forms[0].starts()[0]
            return Region.around(first_start.points[0], first_start.earliest)
        except InputError:
            return None

    def _typed_beginning(self) -> datetime:
        """Return the earliest time of any start."""
        return min(start.earliest for form in self.starts.forms for start in form.starts())

    def _typed_conditions(self) -> Conditions:
        """Return the conditions as the form shows them, which may be a file's first values."""
        return self.conditions.applied_to(self._conditions_before)

    def _typed_entry(self) -> IncidentEntry:
        """Return all that the form says."""
        starts = self.starts_with_chart.starts()
        objects = self.objects.records()
        now = self.clock.now_for(starts)
        if now:
            starts = self._known_at(starts, now)

        settings = self.drift.values()
        settings["hours"] = hours_to_drift(
            starts, settings["hours"], is_default=self.drift.is_default("hours")
        )
        incident = Incident(
            starts=starts,
            forecast_error=self.sea.level_for(starts),
            wind=self._typed_wind(starts),
            current=self.weather.value("current"),
            **settings,
        )
        if self._earlier and self._earlier.incident:
            incident = incident.with_edited_tracks_of(self._earlier.incident)

        if now and not self._earlier:
            require_within_case(incident.start, now)
            incident = drifting_well_beyond(incident, now)

        added_units = self._typed_units(now or incident.start)
        return IncidentEntry(
            incident=incident,
            files=self._chosen_files(),
            objects=objects,
            conditions=self._condition_defaults.typed(),
            added_units=added_units,
            n_persons=self.persons.value("n_persons"),
            now=now,
            is_live=self.clock.value("is_live"),
        )

    def _typed_wind(self, starts: tuple[Start, ...]) -> Forcing:
        """Return the wind. One that is not known keeps a case's usual winds while the starts are the same."""
        wind = self.weather.value("wind")
        earlier = self._earlier.incident if self._earlier else None
        if earlier and earlier.starts == starts and earlier.wind.is_unknown and wind.is_unknown:
            return earlier.wind
        try:
            return wind_for_starts(wind, starts)
        except InputError as error:
            raise FieldError(str(error), self.weather.entries["wind"]) from None

    def _known_at(self, starts: tuple[Start, ...], new_case_now: datetime) -> tuple[Start, ...]:
        """Return the starts with no distress later than now. A case's unchanged starts stay as they are."""
        earlier = self._earlier
        if earlier is None:
            return known_at(starts, new_case_now)
        if earlier.incident and earlier.incident.starts == starts:
            return starts
        return known_at(starts, earlier.time_now())

    def _typed_units(self, new_case_now: datetime) -> list[CraftUnit]:
        """Return the units to add. Their minutes count from an earlier case's clock, or else from this."""
        if self._earlier:
            return self.units.units(self._earlier.time_now())

        units = self.units.units(new_case_now)
        if not units:
            raise FieldError("add at least one unit", self.units.rows[0].kind)
        return units

    def _chosen_files(self) -> dict[Kind, Files]:
        """Return the files of the wind and of the current, for whichever has any."""
        files_by_kind = {}
        for kind in KINDS:
            files = self.weather.entries[kind].files
            if files:
                files_by_kind[kind] = files
        return files_by_kind

    # From OK to the case

    def _submit(self) -> bool:
        """Read the form, ask about anything doubtful, and start the drift. Return False, to stay open."""
        self._follow_with_conditions()
        entry = self._typed_entry()
        if self._condition_defaults.asks_about_water(self, partial(self.attempt, self._submit)):
            return False
        if self._begins_in_the_future(entry):
            self._ask_about_future_time(entry)
        elif self._changes_weather_after_news(entry):
            self._ask_whether_weather_is_news(entry)
        else:
            self._start_drift(entry)
        return False

    def _begins_in_the_future(self, entry: IncidentEntry) -> bool:
        """Return whether the incident is still to come, unless it is a change to a case on a typed clock."""
        if self._earlier and not self._earlier.is_live:
            return False
        return entry.incident.start > utc_now() + ranges.CLOCK_SLACK

    def _ask_about_future_time(self, entry: IncidentEntry) -> None:
        """Say how far ahead the incident's time is, and drift only if the planner keeps it."""
        began = entry.incident.start
        question = (
            f"The incident's time, {format_time(began)}, is {format_lapse(began - utc_now())} in the future."
        )
        choices = {"Correct it": None, "Keep it": partial(self._start_drift, entry), "Cancel": None}
        ask(self, question, choices)

    def _changes_weather_after_news(self, entry: IncidentEntry) -> bool:
        """Return whether the weather was edited in a case whose log already bears on the plan."""
        if self._earlier is None:
            return False
        changed_forcings, changed_conditions = changed_weather(self._earlier, entry)
        log_bears_on_plan = self._earlier.log.revision.n_entries > 0
        return log_bears_on_plan and bool(changed_forcings or changed_conditions.given)

    def _ask_whether_weather_is_news(self, entry: IncidentEntry) -> None:
        """Ask whether the edited weather applies from now on or from the start, and drift accordingly."""
        question = (
            "Has the weather changed, or was it entered wrongly? "
            "A correction changes what the searches so far are worth."
        )
        entry_as_news = replace(entry, weather_is_news=True)
        choices = {
            "It has changed, from now": partial(self._start_drift, entry_as_news),
            "Correct it from the start": partial(self._start_drift, entry),
            "Cancel": None,
        }
        ask(self, question, choices)

    def _start_drift(self, entry: IncidentEntry) -> None:
        """Make the case in the background, in place of any that is being made."""
        self._state.tasks.cancel(_DRIFT_JOB)
        make_case = partial(with_incident, self._earlier, entry)
        self._state.run(_DRIFT_JOB, make_case, self._take_case, failed=self.refuse, parent=self)

    def _take_case(self, case: ChartedCase) -> None:
        """Close the dialog, and make the drifted case the open one."""
        earlier = self._earlier
        if earlier is None:
            # It replaces the open case, so the planner is first offered the chance to save that.
            once_saved(self._state, partial(self._open_new_case, case), self)
            return

        self.accept()
        was_logged = case.log is not earlier.log
        if was_logged:
            self._state.recorded(earlier, case)
        else:
            self._state.document.edit("Change the incident", case)

    def _open_new_case(self, case: ChartedCase) -> None:
        self.accept()
        if case.incident:
            remember_waters(case.incident.datum)
        self._state.document.open(History(case, is_saved=False))

    def _put_away(self) -> None:
        """Stop the work once the dialog has closed, and delete the dialog unless it stays as a draft."""
        self._state.tasks.cancel(_DRIFT_JOB)

        was_accepted = bool(self.result())
        if self._earlier or was_accepted:
            self.is_draft = False
            self.starts_with_chart.stop_work()
            self.deleteLater()


def _drift_form(incident: Incident | None) -> Form:
    """Make the form of the drift's settings, filled from an incident or else with the defaults."""
    form = Form(
        shore=("Shore", Choice(SHORES)),
        hours=("Drift for, hours", number(*ranges.DRIFT_H)),
        n_paths=("Paths", whole(1, limits.MAX_PATHS)),
        jibes_per_hour=("Jibes an hour", number(0, _MOST_JIBES_PER_HOUR)),
        seed=("Random sample no.", whole(0, ranges.MOST_SEED)),
    )
    if incident:
        return form.load(incident)
    defaults = {name: field.default for name, field in Incident.model_fields.items()}
    return form.load(defaults, defaults=["hours"])


def _persons_form(case: ChartedCase | None) -> Form:
    """Make the form of how many persons went missing."""
    form = Form(n_persons=("Persons", whole(1, MOST_PERSONS, hint="not known: plan for 1", optional=True)))
    return form.load({"n_persons": case.n_persons if case else None})


def open_new(state: AppState) -> None:
    """Open the form of a new incident. One that was put away half typed comes back as it was."""
    for dialog in state.window.findChildren(IncidentDialog):
        if dialog.is_draft:
            dialog.sea.read_our_waters()
            dialog.open()
            return
    IncidentDialog(state).open()


def objects_dialog(state: AppState, case: ChartedCase) -> FormDialog:
    """Make the dialog for the search objects and the conditions, where the paths were imported or drawn."""
    persons = _persons_form(case)
    conditions = conditions_form(case.conditions, with_wind=True)

    def typed_conditions() -> Conditions:
        return conditions.applied_to(case.conditions)

    objects = ObjectTabs(case.objects, typed_conditions, lambda: case.began, case.time_now)
    conditions.edited.connect(lambda: show_survival_in(objects.forms))
    questions = WaterQuestions(conditions)
    origin = origin_of(case.logged_conditions, WATER, case.began.timestamp())
    if case.conditions.is_water_usual:
        conditions.remark(WATER, origin)

    def apply() -> bool:
        water_c = conditions.value(WATER)
        if water_c != case.conditions.water_temperature_c:
            doubt = UsualWater.of_case(case).doubt_about(water_c)
            if questions.asks(dialog, doubt, "Keep it", partial(dialog.attempt, apply)):
                return False

        edited_case = with_objects_and_conditions(case, objects.records(), typed_conditions())
        require_within(edited_case.changes, case.began, case.began + LONGEST_CASE)
        edited_case = edited_case.changed(n_persons=persons.value("n_persons"))
        state.document.edit("Change the object and conditions", edited_case)
        return True

    body = column(objects, persons, conditions)
    note = "These set the sweep widths and the survival time. The paths stay as they are."
    dialog = FormDialog(state.window, "Search object and conditions", body, apply, note)
    dialog.setMinimumWidth(_OBJECTS_DIALOG_WIDTH_PX)
    return dialog
