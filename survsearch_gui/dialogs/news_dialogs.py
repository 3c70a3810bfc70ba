"""One small dialog for each kind of entry in the log.

Each function here makes a form, and an `enter` that turns the form's values into the case with the entry.
`NewsDialog` does the rest.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from survsearch.case.case import ChartedCase
from survsearch.case.conditions import SomeConditions
from survsearch.case.usual_water import WATER, UsualWater
from survsearch.drift.buoy import USUAL_REACH_NM, Buoy
from survsearch.drift.clues import USUAL_CREDIBILITY
from survsearch.drift.forcing import KINDS, Kind
from survsearch.errors import InputError, Tick
from survsearch.notation.positions import Position, parse_position
from survsearch.notation.times import HOUR, format_lapse, format_time
from survsearch.operations import buoy_edits, log_edits, weather_edits
from survsearch.operations.order_edits import Deviation, reported
from survsearch.operations.our_waters import tracks_on_offer
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Files
from survsearch.reports.log_lines import consequences
from survsearch.sorties.order import Order
from survsearch_gui.dialogs import ranges
from survsearch_gui.dialogs.condition_defaults import WaterQuestions
from survsearch_gui.dialogs.forcing_entry import ForcingEntry
from survsearch_gui.dialogs.import_dialog import TracksEntry
from survsearch_gui.dialogs.incident_parts import CONDITION_FIELDS, leeway_entry
from survsearch_gui.dialogs.our_waters import offer_datum_buoys
from survsearch_gui.dialogs.progress import add_progress_bar
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.widgets.basic import ask, tell
from survsearch_gui.widgets.entries import (
    Entry,
    Switch,
    Text,
    moment,
    number,
    position,
    typed_time,
    whole,
    written_position,
    written_time,
)
from survsearch_gui.widgets.form import Form, FormDialog
from survsearch_gui.widgets.rows_entry import Rows

Values = dict[str, Any]
"""What is entered in each row of a form that is not hidden, by the row's name."""

Enter = Callable[[Values, Answers, Tick], ChartedCase]
"""A function that returns the case with the entry. It runs in a worker, and must not touch a widget."""

_ENTERING_JOB = "Entering it in the log"

# A new time for the clock that has no date is read as the one nearest to this long after now. Just under half
# a day makes it the first such time from now on, even if it is now itself.
_NEW_CLOCK_EXPECTED_AFTER = 11.99 * HOUR

_USUAL_CLUE_ERROR_NM = 1  # an assumption, which is marked as a default until it is typed over
_FIXES_SHOWN = 5  # a longer table scrolls
_DIALOG_WIDTH_PX = 560  # room for a buoy's time and position side by side


class _Entered(NamedTuple):
    """What comes of making an entry."""

    case: ChartedCase
    messages: list[str]  # what the planner should be told of it


class NewsDialog(FormDialog):
    """A form whose OK makes an entry in the log, in the background.

    It stays open until the entry is made, so that a refusal loses nothing.
    """

    def __init__(
        self, state: AppState, case: ChartedCase, title: str, form: Form, enter: Enter, note: str = ""
    ) -> None:
        self._state = state
        self._case = case
        self._enter = enter
        self.form = form
        self._water_questions = WaterQuestions(form)
        self.notes: list[str] = []  # `enter` may add what the entry's files left out or assumed

        super().__init__(state.window, title, form, self._submit, note)
        self.setMinimumWidth(_DIALOG_WIDTH_PX)
        add_progress_bar(self, state.tasks)
        self.finished.connect(lambda: state.tasks.cancel(_ENTERING_JOB))

    def _submit(self) -> bool:
        """Start making the entry, but ask first if it is still to happen. Return False, to stay open."""
        values = self.form.values()
        if values.get(WATER) is not None:
            doubt = UsualWater.of_case(self._case).doubt_about(values[WATER])
            if self._water_questions.asks(self, doubt, "Keep it", partial(self.attempt, self._submit)):
                return False

        now = self._case.time_now()
        happened = values.get("time") or values.get("end")  # a search has an end, and other news a time

        # An exercise's clock just moves on to later news. A real one cannot, so this is likely a slip.
        if self._case.is_live and happened and happened > now + ranges.CLOCK_SLACK:
            question = f"{format_time(happened)} is {format_lapse(happened - now)} in the future."
            keep_it = partial(self._start_entering, values)
            ask(self, question, {"Correct it": None, "Keep it": keep_it, "Cancel": None})
        else:
            self._start_entering(values)
        return False

    def _start_entering(self, values: Values) -> None:
        """Make the entry in the background, in place of any that is being made."""

        def make_entry(answers: Answers, tick: Tick) -> _Entered:
            self.notes.clear()  # of an earlier try
            case_after = self._enter(values, answers, tick)
            messages = [*consequences(self._case, case_after), *self.notes]
            return _Entered(case_after, messages)

        self._state.tasks.cancel(_ENTERING_JOB)
        self.form.setEnabled(False)  # a dialog that it opened meanwhile would be deleted along with this one
        self._state.run(_ENTERING_JOB, make_entry, self._take_entry, failed=self.refuse, parent=self)

    def refuse(self, error: InputError) -> None:
        """Say what is wrong, and let the planner edit the form again."""
        self.form.setEnabled(True)
        super().refuse(error)

    def _take_entry(self, entered: _Entered) -> None:
        """Close the dialog, take up the case with the entry, and say what follows from it."""
        self.accept()
        self._state.recorded(self._case, entered.case)
        tracks = tracks_on_offer(self._case, entered.case)
        if tracks:
            offer_datum_buoys(self._state, entered.case, tracks, entered.messages)
        elif entered.messages:
            tell(self._state.window, "\n\n".join(entered.messages))


# Rows that several forms have


def _time_row(case: ChartedCase) -> tuple[str, Entry]:
    """Make the row for when something happened. It says "now", which means when the form was opened."""
    entry = moment(now=case.time_now)
    entry.line.setText("now")
    entry.value()  # the entry keeps its first reading until it is edited
    return "Time, UTC", entry


def _condition_rows(*names: str) -> dict[str, tuple[str, Entry]]:
    """Make a row for each of these conditions, which may be left blank."""
    rows: dict[str, tuple[str, Entry]] = {}
    for name in names:
        field = CONDITION_FIELDS[name]
        rows[name] = (field.title, number(*field.allowed, hint="as expected", optional=True))
    return rows


def _typed_conditions(values: Mapping[str, Any]) -> SomeConditions:
    """Return the conditions among a form's values. One that is blank or has no row is not given."""
    conditions = {name: values.get(name) for name in CONDITION_FIELDS}
    return SomeConditions(**conditions)


# The dialogs


def clock_dialog(state: AppState, case: ChartedCase) -> NewsDialog:
    """Make the dialog that sets the case's clock."""
    time_entry = moment("0610, or in 2 h", now=case.time_now, around=_NEW_CLOCK_EXPECTED_AFTER)
    form = Form(time=("Now, UTC", time_entry))

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        return log_edits.with_clock(case, values["time"], tick)

    note = f"The case is at {format_time(case.time_now())}. Nothing new is planned before its clock."
    return NewsDialog(state, case, "Set the clock", form, enter, note)


def nothing_found_dialog(state: AppState, case: ChartedCase, order: Order) -> NewsDialog:
    """Make the dialog that reports a search in vain. It starts filled in as the search was ordered."""
    form = Form(
        start=("On scene from", moment(now=case.time_now, around=order.end)),
        end=("Until", moment(now=case.time_now, around=order.end)),
        share_flown=("Route flown, %", number(1, 100)),
        file=("Recorded track", TracksEntry(state, "The unit's recorded track", "None: as ordered")),
        quality=("Sweep width achieved, %", number(0, 100)),
        **_condition_rows("visibility_nm", "sea_height_m", "wind_kn"),
    )

    # A real search that is reported while it is under way has been flown only until now.
    is_under_way = case.is_live and order.start < case.time_now() < order.end
    end = case.time_now() if is_under_way else order.end
    form.load({"start": order.start, "end": end, "share_flown": 100, "quality": 100})

    def follow_edit(edited_row: str) -> None:
        # A recorded track itself shows how much was flown.
        has_track = bool(form.value("file"))
        form.show_rows(share_flown=not has_track)

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        flown_pct = values.get("share_flown", 100)
        deviation = Deviation(
            start=values["start"],
            end=values["end"],
            share_flown=flown_pct / 100,
            quality=values["quality"] / 100,
            met=_typed_conditions(values),
            track=values["file"],
        )
        return reported(case, order, deviation, tick)

    form.edited.connect(follow_edit)
    note = f"{order.name}, {order.sortie.unit.name}. Change only what differed from the order."
    return NewsDialog(state, case, "Nothing found", form, enter, note)


def weather_dialog(state: AppState, case: ChartedCase) -> NewsDialog:
    """Make the dialog for a new wind, current or conditions."""
    region = None
    if incident := case.known_incident:
        region = Region.around(incident.datum, case.time_now())

    def forcing_entry(kind: Kind) -> ForcingEntry:
        return ForcingEntry(state, kind, lambda: region, now=case.time_now, optional=True)

    form = Form(
        wind=("Wind from/knots", forcing_entry("wind")),
        current=("Current toward/knots", forcing_entry("current")),
        **_condition_rows("visibility_nm", "sea_height_m", "water_temperature_c"),
        start=("Applies from, UTC", moment("now, or a file's own start", optional=True, now=case.time_now)),
    )
    form.show_rows(current=bool(case.incident))  # no current can move imported or drawn paths

    # Files are not among the form's values. They are copied here at each edit, for the worker to read.
    chosen_files: dict[Kind, Files | None] = {}

    def follow_edit(edited_row: str) -> None:
        for kind in KINDS:
            chosen_files[kind] = form.entries[kind].files

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        sources = {}
        for kind in KINDS:
            if values.get(kind):
                sources[kind] = chosen_files.get(kind) or values[kind]
        conditions = _typed_conditions(values)
        return weather_edits.with_weather(
            case, sources, conditions, values["start"], answers, tick, tide_for_files=values.get("current")
        )

    form.edited.connect(follow_edit)
    note = "Leave blank what has not changed. The earlier weather still covers the hours before it."
    return NewsDialog(state, case, "Weather received", form, enter, note)


def buoy_dialog(state: AppState, case: ChartedCase) -> NewsDialog:
    """Make the dialog for a datum buoy's fixes, which come from a file or are typed."""
    fixes_table = Rows(
        ("Time, UTC", partial(typed_time, now=case.time_now), written_time),
        ("Position", parse_position, written_position),
        n_shown=_FIXES_SHOWN,
    )
    form = Form(
        file=("File of fixes", TracksEntry(state, "The buoy's track", "None: type them below")),
        name=("Buoy's name", Text(hint="needed only if there are several")),
        fixes=("Fixes", fixes_table),
        windage_pct=("Windage, % of the wind", number(*ranges.BUOY_WINDAGE_PCT)),
        reach_nm=("Half trusted at, NM", number(*ranges.BUOY_REACH_NM)),
    )
    form.load({"windage_pct": 0, "reach_nm": USUAL_REACH_NM}, defaults=["windage_pct", "reach_nm"])

    def follow_edit(edited_row: str) -> None:
        is_typed = not form.value("file")
        form.show_rows(name=is_typed, fixes=is_typed)

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        case_after, note_on_choice = buoy_edits.with_buoys(case, _entered_buoys(values), tick)
        if note_on_choice:
            dialog.notes.append(note_on_choice)
        return case_after

    form.edited.connect(follow_edit)
    note = "A buoy with a drogue has no windage. Later fixes carry on its track."
    dialog = NewsDialog(state, case, "Datum buoy fixes", form, enter, note)
    return dialog


def _entered_buoys(values: Values) -> list[Buoy]:
    """Return the buoys in the form's file or, with no file, the one whose fixes are typed."""
    windage_pct = values["windage_pct"]
    reach_nm = values["reach_nm"]
    if values["file"]:
        return buoy_edits.buoys_in(values["file"], windage_pct=windage_pct, reach_nm=reach_nm)

    fixes: Sequence[tuple[datetime, Position]] = sorted(values["fixes"])
    if not fixes:
        raise InputError("choose a file, or type at least one fix")

    times_s = []
    latitudes = []
    longitudes = []
    for time, (latitude, longitude) in fixes:
        times_s.append(time.timestamp())
        latitudes.append(latitude)
        longitudes.append(longitude)

    buoy = Buoy(
        name=values["name"],
        time_s=np.array(times_s, float),
        latitude=np.array(latitudes, float),
        longitude=np.array(longitudes, float),
        windage_pct=windage_pct,
        reach_nm=reach_nm,
    )
    return [buoy]


def clue_dialog(state: AppState, case: ChartedCase, *, is_debris: bool) -> NewsDialog:
    """Make the dialog for debris that was found, or for a sighting of the survivor."""
    form = Form(
        position=("Position", position()),
        time=_time_row(case),
        debris=("It drifts like", leeway_entry()),
        error_nm=("Error, NM (50 %)", number(*ranges.POSITION_ERROR_NM)),
        credibility=("Chance that it is ours, %", number(1, 100)),
        is_alive=("", Switch("Seen alive: it moved, waved or called")),
    )
    usual_values = {
        "debris": "debris",
        "error_nm": _USUAL_CLUE_ERROR_NM,
        "credibility": 100 * USUAL_CREDIBILITY,
    }
    form.load(usual_values, defaults=["error_nm", "credibility"])
    form.show_rows(debris=is_debris, is_alive=not is_debris)

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        return log_edits.with_clue(
            case,
            time=values["time"],
            position=values["position"],
            error_nm=values["error_nm"],
            credibility=values["credibility"] / 100,
            debris=values.get("debris"),
            tick=tick,
            is_alive=values.get("is_alive", False),
        )

    title = "Debris found" if is_debris else "Sighting of the survivor"
    return NewsDialog(state, case, title, form, enter, "The paths that agree with it gain weight.")


def note_dialog(state: AppState, case: ChartedCase) -> NewsDialog:
    """Make the dialog for a note, which changes nothing in the plan."""
    form = Form(text=("Note", Text()))

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        return log_edits.with_note(case, values["text"])

    return NewsDialog(state, case, "Note", form, enter)


def found_dialog(state: AppState, case: ChartedCase) -> NewsDialog:
    """Make the dialog for where and when the missing persons, or some of them, were found."""
    form = Form(
        position=("Position", position()),
        time=_time_row(case),
        n_found=(f"How many, of {case.n_missing:,}", whole(1, case.n_missing)),
        adrift_as=("They were adrift as", leeway_entry()),
        text=("Remarks", Text()),
    )
    form.load({"adrift_as": case.objects[0].leeway})
    # Where several are missing the count is left blank, so that nobody closes the case by a slip.
    has_several = case.n_missing > 1
    form.show_rows(n_found=has_several, adrift_as=has_several and not case.tracks)

    def enter(values: Values, answers: Answers, tick: Tick) -> ChartedCase:
        return log_edits.with_persons_found(
            case,
            values["time"],
            values["position"],
            values.get("n_found", 1),
            adrift_as=values.get("adrift_as"),
            text=values["text"],
            tick=tick,
        )

    note = "This closes the case."
    if has_several:
        note = "If all are found, this closes the case. If not, the search goes on for the rest."
    return NewsDialog(state, case, "Found", form, enter, note)
