"""Everything about one unit on a chart, with the working of its sweep widths."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from survsearch.allocation.availability import Availability
from survsearch.case.case import ChartedCase
from survsearch.case.units import LAWS, PLATFORMS, SENSORS, Base, Craft, Window
from survsearch.errors import InputError
from survsearch.notation.numbers import shortened
from survsearch.notation.times import HOUR
from survsearch.operations.unit_edits import replace_units, usual_stay_h
from survsearch.search.sweep_width import sweep_width
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import Label, column, row, scrolling
from survsearch_gui.widgets.entries import (
    Choice,
    Switch,
    Text,
    moment,
    number,
    position,
    typed_time,
    whole,
    written_time,
)
from survsearch_gui.widgets.form import Form, FormDialog
from survsearch_gui.widgets.rows_entry import Rows

_BASE_ROWS = ("where", "ready", "transit_speed_kn", "endurance_h", "reserve_min", "turnaround_h", "n_trips")


class UnitDialog(FormDialog):
    def __init__(self, state: AppState, case: ChartedCase, index: int) -> None:
        self._state, self._index, self._case = state, index, case
        self._unit = unit = case.units[index]
        self.general = Form(
            name=("Name", Text()),
            platform=("Type", Choice(PLATFORMS)),
            speed_kn=("Search speed, knots", number(0.5, 600)),
            altitude_ft=("Altitude, ft", whole(100, 30_000)),
            least_spacing_nm=(
                "Least track spacing, NM",
                number(0.1, 50, hint="the usual for its type", optional=True),
            ),
            risk_per_hour=("Risk, crew lives an hour", number()),
            **{sensor: ("", Switch(name)) for sensor, name in SENSORS.items()},
            fatigued=("", Switch("The crew is fatigued")),
            useful_share=("Useful share of speed", number(0.1, 1)),
            longest_area_h=("Longest in one area, hours", number(0.25, 1000)),
            law=("Detection law", Choice(LAWS)),
            ceiling=("Highest chance of a find", number(1e-6, 1)),
            effort_step=("Effort in blocks of, hours", number(1e-6, hint="any amount", optional=True)),
        )
        self.general.load(unit).load(unit.craft)
        self.widths, self.timing = self._widths_form(), self._timing_form()
        self._on_scene = Label(tone="faint")
        headings = [
            Label(text, bold=True)
            for text in ("When it searches", "Sweep width, NM: leave blank to use the tables")
        ]
        right = column(headings[0], self.timing, self._on_scene, headings[1], self.widths, None)
        body = row(scrolling(column(self.general, None)), scrolling(right))
        super().__init__(state.window, "Unit", body, self._apply_unit)
        self.resize(980, 540)
        for form in (self.general, self.widths, self.timing):
            form.edited.connect(self._follow)
        self._follow("has_base")

    def _widths_form(self) -> Form:
        objects = self._case.objects
        self._width_rows = {
            f"{part}_{n}": (part, adrift) for n, adrift in enumerate(objects) for part in ("day", "night")
        }
        titles = {
            name: f"By {part}, {shortened(adrift.name, 22)}" if len(objects) > 1 else f"By {part}"
            for name, (part, adrift) in self._width_rows.items()
        }
        form = Form(**{name: (title, number(0, 100, optional=True)) for name, title in titles.items()})
        typed = {"day": self._unit.craft.day_width_nm, "night": self._unit.craft.night_width_nm}
        return form.load(
            {name: typed[part].get(adrift.leeway) for name, (part, adrift) in self._width_rows.items()}
        )

    def _timing_form(self) -> Form:
        craft = self._unit.craft
        now = self._case.time_now()
        ends = [
            (header, partial(typed_time, now=self._case.time_now, around=10 * HOUR), written_time)
            for header in ("From, UTC", "To, UTC")
        ]
        form = Form(
            has_base=(
                "Times",
                Choice({False: "Typed windows on scene", True: "From its base and endurance"}),
            ),
            windows=("On scene", Rows(*ends, n_shown=5)),
            where=("Base", position((self._case.grid.chart.latitude, self._case.grid.chart.longitude))),
            ready=("Ready, UTC", moment(now=self._case.time_now)),
            transit_speed_kn=("Transit speed, knots", number(1, 600)),
            endurance_h=("Endurance, hours", number(0.1, 1000)),
            reserve_min=("Reserve, minutes", number(0, 10_000, hint="the usual for its type", optional=True)),
            turnaround_h=("Turnaround, hours", number(0, 1000)),
            n_trips=("Trips", whole(1, 50)),
            notice_min=("Notice, minutes", number(0, 10_000, hint="the usual for its type", optional=True)),
        )
        is_usual = "windows" in craft.defaults and not craft.base
        windows = Availability(self._case).windows(self._unit) if is_usual else craft.windows
        form.load(
            {
                "has_base": bool(craft.base),
                "notice_min": craft.notice_min,
                "windows": [(span.start, span.end) for span in windows],
            },
            craft.defaults,
        )
        if craft.base:
            return form.load(
                vars(craft.base) | {"where": (craft.base.latitude, craft.base.longitude)},
                ["ready"] if "base" in craft.defaults else [],
            )
        return form.load(
            {
                "ready": now,
                "turnaround_h": 1,
                "n_trips": 1,
                "transit_speed_kn": craft.speed_kn,
                "endurance_h": usual_stay_h(self._unit) + 1.5,
            },
            ["ready", "transit_speed_kn", "endurance_h"],
        )

    def _craft(self) -> Craft:
        timing, base = self.timing, None
        if timing.value("has_base"):
            latitude, longitude = timing.value("where")
            base = Base(
                latitude=latitude,
                longitude=longitude,
                **{name: timing.value(name) for name in _BASE_ROWS[1:]},
            )
        craft = self._equipped()
        windows = (
            craft.windows
            if base
            else tuple(Window(start=start, end=end) for start, end in sorted(timing.value("windows")))
        )
        defaults = [name for name in craft.defaults if name not in ("windows", "base")]
        if timing.is_default("windows"):
            defaults.append("windows")
        if base and timing.is_default("ready"):
            defaults.append("base")
        order = [*self._unit.craft.defaults, *defaults]
        return craft.changed(
            base=base,
            windows=windows,
            notice_min=timing.value("notice_min"),
            defaults=tuple(sorted(defaults, key=order.index)),
        )

    def _equipped(self) -> Craft:
        craft = self._unit.craft
        typed = {"day": dict(craft.day_width_nm), "night": dict(craft.night_width_nm)}
        for name, (part, adrift) in self._width_rows.items():
            typed[part].pop(adrift.leeway, None)
            if (width_nm := self.widths.value(name)) is not None:
                typed[part][adrift.leeway] = width_nm
        return self.general.applied_to(craft, day_width_nm=typed["day"], night_width_nm=typed["night"])

    def _follow(self, name: str) -> None:
        if name == "platform":
            preset = Craft.preset(self.general.value("platform"))
            self.general.load(preset)
        if name in ("platform", "has_base"):
            has_base = self.timing.value("has_base")
            flies = Craft.preset(self.general.value("platform")).is_aircraft
            self.general.show_rows(altitude_ft=flies, goggles=flies)
            self.timing.show_rows(windows=not has_base, **dict.fromkeys(_BASE_ROWS, has_base))
        self._on_scene.clear()
        timed = self._unit.craft.changed(windows=(), base=None)  # until the typed times can be read
        available = Availability(self._case)
        with suppress(InputError):
            timed = self._craft()
            if timed.base:
                windows = available.windows(self._unit.changed(craft=timed))
                when = "; ".join(map(str, windows)) or "never: the transit takes all its endurance"
                self._on_scene.setText(f"On scene at best {when}.")
        with suppress(InputError):
            craft, conditions = (
                self._equipped(),
                available.weather_on_arrival(self._unit.changed(craft=timed)),
            )
            for row_name, (part, adrift) in self._width_rows.items():
                self.widths.remark(
                    row_name,
                    sweep_width(
                        craft, adrift, replace(conditions, light="day" if part == "day" else "night")
                    ).working,
                )

    def _apply_unit(self) -> None:
        unit = self.general.applied_to(self._unit, craft=self._craft())
        self._state.document.edit("Change unit", replace_units(self._case, {self._index: unit}))
