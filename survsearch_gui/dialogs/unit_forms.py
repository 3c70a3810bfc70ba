"""The three forms of the unit dialog: what a unit is, its sweep widths, and when it searches."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

from survsearch.allocation.availability import Availability
from survsearch.allocation.schedule import SEPARATION_FT
from survsearch.case.case import ChartedCase
from survsearch.case.objects import SearchObject
from survsearch.case.units import LAWS, PLATFORMS, SENSORS, Base, Craft, CraftUnit, Window
from survsearch.notation.numbers import shortened
from survsearch.notation.odds import format_odds, parse_odds
from survsearch.notation.times import HOUR
from survsearch.operations.unit_edits import usual_stay_h
from survsearch.search.scene import Weather
from survsearch.search.sweep_width import sweep_width
from survsearch_gui.dialogs.ranges import Range
from survsearch_gui.widgets.entries import (
    Choice,
    Entry,
    Switch,
    Text,
    moment,
    number,
    position,
    typed_time,
    whole,
    written_time,
)
from survsearch_gui.widgets.form import Form
from survsearch_gui.widgets.rows_entry import Rows

# These limits are assumptions. They allow for anything from a shore party to a jet, and refuse a slip.
_SEARCH_SPEED_KN = Range(0.5, 600)
_LEAST_ALTITUDE_FT = 100
_MOST_ALTITUDE_FT = 30_000
_TRACK_SPACING_NM = Range(0.1, 50)
_USEFUL_SHARE = Range(0.1, 1)
_TIME_IN_ONE_AREA_H = Range(0.25, 1000)
_SWEEP_WIDTH_NM = Range(0, 100)
_TRANSIT_SPEED_KN = Range(1, 600)
_ENDURANCE_H = Range(0.1, 1000)
_TURNAROUND_H = Range(0, 1000)
_RESERVE_OR_NOTICE_MIN = Range(0, 10_000)
_MOST_TRIPS = 50
_JUST_ABOVE_ZERO = 1e-6  # the least for a quantity that must not be 0

# What a unit that has no base yet is offered for one. Both are assumptions, there to be typed over.
_USUAL_TURNAROUND_H = 1
_USUAL_ENDURANCE_OFF_SCENE_H = 1.5  # added to its usual time on scene

# A unit's times are mostly still to come. One with no date is read as the one nearest to this long after now,
# and so lies from 2 hours ago to 22 hours ahead.
_WINDOW_EXPECTED_AFTER = 10 * HOUR

_WINDOWS_SHOWN = 5  # a longer table scrolls
_MOST_OBJECT_NAME_CHARACTERS = 22  # in a row's title, so that there is room for the entry beside it

_MOST_SEPARATION_FT = 10_000  # only refuses a slip in typing

_USUAL_HINT = "the usual for its type"


def general_form(unit: CraftUnit) -> Form:
    """Make the form of a unit's name, type, speed, sensors and way of searching."""
    sensor_rows = {sensor: ("", Switch(name)) for sensor, name in SENSORS.items()}
    form = Form(
        name=("Name", Text()),
        platform=("Type", Choice(PLATFORMS)),
        speed_kn=("Search speed, knots", number(*_SEARCH_SPEED_KN)),
        altitude_ft=("Altitude, ft", whole(_LEAST_ALTITUDE_FT, _MOST_ALTITUDE_FT)),
        above_helicopters_ft=(
            "Above a helicopter by, ft",
            whole(SEPARATION_FT, _MOST_SEPARATION_FT, hint="keep their areas apart", optional=True),
        ),
        least_spacing_nm=(
            "Least track spacing, NM",
            number(*_TRACK_SPACING_NM, hint=_USUAL_HINT, optional=True),
        ),
        risk_per_hour=("Worth sending for", Text(parse_odds, format_odds)),
        **sensor_rows,
        fatigued=("", Switch("The crew is fatigued")),
        useful_share=("Useful share of speed", number(*_USEFUL_SHARE)),
        longest_area_h=("Longest in one area, hours", number(*_TIME_IN_ONE_AREA_H)),
        law=("Detection law", Choice(LAWS)),
        ceiling=("Highest chance of a find", number(_JUST_ABOVE_ZERO, 1)),
        effort_step=(
            "Effort in blocks of, hours",
            number(_JUST_ABOVE_ZERO, hint="any amount", optional=True),
        ),
    )
    form.load(unit)
    form.load(unit.craft)
    return form


def explain_cost(form: Form, craft: Craft) -> None:
    """Say under the general form's row what the cost of an hour means, and where a default comes from."""
    words = "The chance in an hour of saving a life. More is asked at night and in heavy weather."
    if "risk_per_hour" in craft.defaults:
        words += f" The default is {craft.source_of_usual_cost}."
    form.remark("risk_per_hour", words)


# Sweep widths

_Light = Literal["day", "night"]
_LIGHTS: tuple[_Light, ...] = ("day", "night")

_WidthsByLight = dict[_Light, dict[str, float]]
"""The sweep widths that a planner has typed, in NM, by the light and then by the object's leeway key."""


class _WidthRow(NamedTuple):
    """What one row's sweep width is for."""

    light: _Light
    search_object: SearchObject


def _widths_of(craft: Craft) -> _WidthsByLight:
    """Return a copy of the sweep widths that a craft has in place of the tables'."""
    return {"day": dict(craft.day_width_nm), "night": dict(craft.night_width_nm)}


class WidthsForm(Form):
    """A craft's sweep width for each search object, by day and by night. A blank leaves it to the tables."""

    def __init__(self, craft: Craft, objects: Sequence[SearchObject]) -> None:
        width_rows: dict[str, _WidthRow] = {}
        form_rows: dict[str, tuple[str, Entry]] = {}
        for index, search_object in enumerate(objects):
            for light in _LIGHTS:
                name = f"{light}_{index}"
                title = f"By {light}"
                if len(objects) > 1:
                    title += f", {shortened(search_object.name, _MOST_OBJECT_NAME_CHARACTERS)}"
                width_rows[name] = _WidthRow(light, search_object)
                form_rows[name] = (title, number(*_SWEEP_WIDTH_NM, optional=True))
        super().__init__(**form_rows)
        self._width_rows = width_rows

        widths_nm = _widths_of(craft)
        for name, row in width_rows.items():
            self.load({name: widths_nm[row.light].get(row.search_object.leeway)})

    def typed_widths_nm(self, craft: Craft) -> _WidthsByLight:
        """Return a craft's widths with the form's in their place. Those for other objects are kept."""
        widths_nm = _widths_of(craft)
        for name, row in self._width_rows.items():
            widths_in_this_light = widths_nm[row.light]
            leeway_key = row.search_object.leeway
            widths_in_this_light.pop(leeway_key, None)

            typed_nm = self.value(name)
            if typed_nm is not None:
                widths_in_this_light[leeway_key] = typed_nm
        return widths_nm

    def show_working(self, craft: Craft, weather: Weather) -> None:
        """Say under each row how its width is worked out, for this craft in this weather."""
        for name, row in self._width_rows.items():
            weather_in_this_light = replace(weather, light=row.light)
            width = sweep_width(craft, row.search_object, weather_in_this_light)
            self.remark(name, width.working)


# When it searches

_BASE_ROWS = ("where", "ready", "transit_speed_kn", "endurance_h", "reserve_min", "turnaround_h", "n_trips")


class TimingForm(Form):
    """When a unit searches: either typed windows on scene, or a base from which these are worked out."""

    def __init__(self, case: ChartedCase, unit: CraftUnit) -> None:
        parse_time = partial(typed_time, now=case.time_now, around=_WINDOW_EXPECTED_AFTER)
        windows_table = Rows(
            ("From, UTC", parse_time, written_time),
            ("To, UTC", parse_time, written_time),
            n_shown=_WINDOWS_SHOWN,
        )
        words_by_has_base = {False: "Typed windows on scene", True: "From its base and endurance"}
        chart = case.grid.chart
        super().__init__(
            has_base=("Times", Choice(words_by_has_base)),
            windows=("On scene", windows_table),
            where=("Base", position(near=(chart.latitude, chart.longitude))),
            ready=("Ready, UTC", moment(now=case.time_now)),
            transit_speed_kn=("Transit speed, knots", number(*_TRANSIT_SPEED_KN)),
            endurance_h=("Endurance, hours", number(*_ENDURANCE_H)),
            reserve_min=(
                "Reserve, minutes",
                number(*_RESERVE_OR_NOTICE_MIN, hint=_USUAL_HINT, optional=True),
            ),
            turnaround_h=("Turnaround, hours", number(*_TURNAROUND_H)),
            n_trips=("Trips", whole(1, _MOST_TRIPS)),
            notice_min=("Notice, minutes", number(*_RESERVE_OR_NOTICE_MIN, hint=_USUAL_HINT, optional=True)),
        )

        craft = unit.craft
        self.load({"has_base": craft.base is not None, "notice_min": craft.notice_min}, craft.defaults)
        self._load_windows(case, unit)
        if craft.base:
            self._load_base(craft.base, is_default="base" in craft.defaults)
        else:
            self._load_usual_base(case, unit)

    def _load_windows(self, case: ChartedCase, unit: CraftUnit) -> None:
        """Fill in the unit's windows on scene. If nobody has given its times, show those that are assumed."""
        craft = unit.craft
        windows: Sequence[Window] = craft.windows
        if "windows" in craft.defaults and not craft.base:
            windows = Availability(case).windows(unit)
        rows = [(window.start, window.end) for window in windows]
        self.load({"windows": rows}, craft.defaults)

    def _load_base(self, base: Base, *, is_default: bool) -> None:
        """Fill in the unit's own base. If that is a default, it is the ready time that needs confirming."""
        default_rows = ["ready"] if is_default else []
        self.load(vars(base) | {"where": (base.latitude, base.longitude)}, default_rows)

    def _load_usual_base(self, case: ChartedCase, unit: CraftUnit) -> None:
        """Fill in all of a base but its place, in case the planner gives the unit one."""
        usual_values = {
            "ready": case.time_now(),
            "turnaround_h": _USUAL_TURNAROUND_H,
            "n_trips": 1,
            "transit_speed_kn": unit.craft.speed_kn,
            "endurance_h": usual_stay_h(unit) + _USUAL_ENDURANCE_OFF_SCENE_H,
        }
        self.load(usual_values, defaults=["ready", "transit_speed_kn", "endurance_h"])

    def show_rows_that_apply(self) -> None:
        """Show either the base's rows or the table of windows, whichever is chosen."""
        has_base = self.value("has_base")
        self.show_rows(windows=not has_base)
        self.show_rows(**dict.fromkeys(_BASE_ROWS, has_base))

    def typed_base(self) -> Base | None:
        """Return the base, or None if windows are typed instead."""
        if not self.value("has_base"):
            return None
        latitude, longitude = self.value("where")
        return Base(
            latitude=latitude,
            longitude=longitude,
            ready=self.value("ready"),
            transit_speed_kn=self.value("transit_speed_kn"),
            endurance_h=self.value("endurance_h"),
            reserve_min=self.value("reserve_min"),
            turnaround_h=self.value("turnaround_h"),
            n_trips=self.value("n_trips"),
        )

    def typed_windows(self) -> tuple[Window, ...]:
        """Return the windows in the table, earliest first."""
        rows = sorted(self.value("windows"))
        return tuple(Window(start=start, end=end) for start, end in rows)
