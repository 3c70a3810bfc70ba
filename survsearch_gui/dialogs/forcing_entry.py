"""The entry for a wind or a current.

A constant is typed on its line. Its menu offers a table over time or some files in place of that, and for a
current, a tidal stream on top of any of them.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit, QMenu

from survsearch.drift.flows.readings import Reading
from survsearch.drift.flows.tide import Tide
from survsearch.drift.forcing import FASTEST_KN, TIDE_TWICE, Forcing, Kind, parse_constant
from survsearch.drift.tides.diamond import Diamond
from survsearch.errors import InputError, Tick
from survsearch.notation.directions import parse_direction
from survsearch.notation.numbers import exact, parse_number
from survsearch.notation.positions import Position
from survsearch.notation.times import from_unix
from survsearch.operations.tide_edits import with_noaa_stations
from survsearch.readers.decode.field import Region
from survsearch.readers.inquiry import Files, Inquiry
from survsearch.readers.weather import read_forcing
from survsearch.reports.previews import Preview, forcing_preview
from survsearch_gui.dialogs.diamond_dialogs import DiamondsDialog
from survsearch_gui.dialogs.import_dialog import ImportDialog
from survsearch_gui.document.app_state import Answers, AppState
from survsearch_gui.document.diamonds import offer_of_diamonds
from survsearch_gui.widgets.basic import choose_several, small_button
from survsearch_gui.widgets.entries import Clock, Entry, Text, moment, number, typed_time, written_time
from survsearch_gui.widgets.form import Form, FormDialog
from survsearch_gui.widgets.rows_entry import Rows

_FILE_FILTER = (
    "Forecasts and tables (*.nc *.nc4 *.grb *.grb2 *.grib *.grib2 *.zip *.bz2 *.gz *.json *.csv *.txt *.xlsx)"
)
_HINTS = {"wind": "225/15, calm, or unknown", "current": "040/0.5, or unknown"}

# A wind is named for where it comes from, and a current for where it goes.
_DIRECTION_HEADERS = {"wind": "From, ° true", "current": "Toward, ° true"}

_TABLE_ROWS_SHOWN = 10  # a longer table scrolls
_TABLE_DIALOG_WIDTH_PX = 600  # room for a whole time in each of three equal columns
_FASTEST_TIDE_KN = 20  # an assumption, which only refuses a slip in typing


class _FirstLook(NamedTuple):
    """What some files were found to hold."""

    summary: str
    forcing: Forcing


class ForcingEntry(Entry[Forcing | None]):
    """A line for a constant wind or current, with a menu of other sources.

    Files are not part of its value. They are kept in `files`, and are read again when the drift is computed,
    because the incident's position decides what is kept of them. Meanwhile the value is a calm, with any
    tidal stream.

    `region` returns the place and time to preview files at, if these are known yet. `now` is the case's
    clock, for times such as "2 h ago". If the entry is `optional`, a blank line has the value None.
    """

    def __init__(
        self,
        state: AppState,
        kind: Kind,
        region: Callable[[], Region | None],
        *,
        now: Clock | None = None,
        optional: bool = False,
    ) -> None:
        self.line = QLineEdit(placeholderText=_HINTS[kind])
        super().__init__(self.line)
        self.kind = kind
        self._state = state
        self._region = region
        self._now = now
        self._is_optional = optional

        self.files: Files | None = None
        self.previewed: Forcing | None = None  # the part of the files that the planner was shown
        self._files_summary = ""  # what the files were understood to say
        self._table_or_forecast: Forcing | None = None
        # At most one of these three kinds of tidal stream is set.
        self._tide: Tide | None = None
        self._diamonds: tuple[Diamond, ...] = ()
        self._adds_noaa = False

        self.menu = self._make_menu()
        menu_button = small_button("Sources", self.menu)
        menu_button.setAccessibleName(f"Other sources of {kind}")
        layout = self.layout()
        if layout is not None:
            layout.addWidget(menu_button)
        self.line.textEdited.connect(self.edited)

    def _make_menu(self) -> QMenu:
        """Make the menu of sources."""
        menu = QMenu(self)
        menu.addAction("Constant", self._return_to_constant)
        menu.addAction("Table over time…", self._edit_table)
        menu.addAction("Forecast or table files…", self._choose_files)
        if self.kind == "current":
            menu.addSeparator()
            menu.addAction("Add a chart's tidal diamonds…", self._choose_diamonds)
            menu.addAction("Add NOAA's tidal streams (US waters)", lambda: self._set_tide(adds_noaa=True))
            menu.addAction("Tidal stream from its peak alone…", self._edit_tide)
            menu.addAction("Take away the added tide", lambda: self._set_tide())
        return menu

    def load(self, value: Forcing | None) -> None:
        assert value
        self._tide = value.tide
        self._diamonds = value.diamonds
        self._adds_noaa = value.noaa == "always"

        varies_over_time = len(value.times_s()) > 0
        if varies_over_time:
            self._set_source(table_or_forecast=value)
        else:
            self._set_source()

        if value.is_unknown and value.noaa == "never":
            self.line.setText("calm")
        elif value.is_unknown:
            self.line.setText("unknown")
        elif not varies_over_time:
            constant = value.readings[0]
            self.line.setText(f"{constant.direction_deg:03g}/{constant.speed_kn:g}")

    def value(self) -> Forcing | None:
        if self._is_optional and self.is_blank():
            return None
        if self._table_or_forecast:
            return self._with_tide(self._table_or_forecast.changed(noaa="if_unknown"))

        text = "calm" if self.files else self.line.text()
        return self._with_tide(parse_constant(text, self.kind))

    def _has_tide(self) -> bool:
        return bool(self._tide or self._diamonds or self._adds_noaa)

    def _with_tide(self, forcing: Forcing) -> Forcing:
        """Return a forcing with the tide that was chosen. NOAA's stations are looked for at the drift."""
        noaa = "always" if self._adds_noaa else forcing.noaa
        return forcing.changed(tide=self._tide, diamonds=self._diamonds, noaa=noaa, noaa_stations=())

    def _place(self) -> Position | None:
        """Return the incident's position, if it is known yet."""
        region = self._region()
        if region is None:
            return None
        return region.latitude, region.longitude

    def echo(self) -> str:
        if self.files:
            if self._has_tide():
                return f"{self._files_summary}, with a tidal stream. {TIDE_TWICE}"
            return self._files_summary

        forcing = self.value()
        if forcing is None:
            return ""
        if self.kind == "wind" and forcing.is_unknown:
            return "not known: the paths spread as the usual winds of the place and month would"

        place = self._place() if self.kind == "current" else None
        if place is None:
            return ". ".join([str(forcing), *forcing.cautions])
        forcing = with_noaa_stations(forcing, [place])
        sentences = [str(forcing), *forcing.cautions]
        offer = "" if self._has_tide() else offer_of_diamonds(place)
        if offer:
            sentences.append(f"{offer} Click Sources to add them.")
        return ". ".join(sentences)

    def source(self) -> Forcing | None:
        """Return the table or the forecast that is chosen, as far as it has been read, or else None."""
        return self.previewed or self._table_or_forecast

    def is_blank(self) -> bool:
        return not self.line.text().strip()

    def _set_source(self, *, table_or_forecast: Forcing | None = None, files: Files | None = None) -> None:
        """Take one source in place of any other, and name it on the line, which is then locked.

        With no source, the line is left blank for a constant to be typed.
        """
        self._table_or_forecast = table_or_forecast
        self.files = files
        self.previewed = None
        self.line.setReadOnly(bool(table_or_forecast or files))

        if files:
            self.line.setText(str(files))
        elif table_or_forecast is None:
            self.line.setText("")
        elif table_or_forecast.forecast:
            self.line.setText("Forecast")
        else:
            self.line.setText("Table")

    def _return_to_constant(self) -> None:
        """Drop any table, forecast or files, and put the cursor on the line."""
        if self.line.isReadOnly():
            self._set_source()
            self.edited.emit()
        self.line.setFocus()

    def _choose_files(self) -> None:
        """Ask for files, show how they are read, and make them the source if the planner accepts that."""
        # These are read here, because `read` runs in a worker, which must not touch a widget.
        kind = self.kind
        region = self._region()

        paths = choose_several(self, f"One or more files of {kind}", _FILE_FILTER)
        if not paths:
            return

        def read(inquiry: Inquiry, tick: Tick) -> tuple[_FirstLook, Preview]:
            forcing = read_forcing(paths, kind, region, inquiry)
            # The cautions begin with the doubts about the files, which the inquiry has already.
            inquiry.notes += forcing.cautions[len(forcing.doubts) :]

            place = None
            if region:
                place = (region.latitude, region.longitude)
            preview = forcing_preview(forcing, place)
            if region is None:
                # It was read at the forecast's middle, whose conditions are not those of the start.
                forcing = forcing.changed(conditions=())
            return _FirstLook(preview.summary, forcing), preview

        def take(first_look: _FirstLook, answers: Answers) -> None:
            self._files_summary = first_look.summary
            self._set_source(files=Files(paths, answers))
            self.previewed = first_look.forcing
            self.edited.emit()

        ImportDialog(self._state, self.window(), paths, read, take, prefix=kind).open()

    def _edit_table(self) -> None:
        """Open the dialog in which readings over time are typed or pasted."""
        form = Form(rows=("Readings", self._make_table()))
        readings = self._table_or_forecast.readings if self._table_or_forecast else ()
        form.load({"rows": [(each.time, each.direction_deg, each.speed_kn) for each in readings]})

        def apply() -> None:
            rows_in_time_order = sorted(form.value("rows"))
            if not rows_in_time_order:
                raise InputError("type or paste at least one row")
            typed_readings = tuple(
                Reading(time=time, direction_deg=direction_deg, speed_kn=speed_kn)
                for time, direction_deg, speed_kn in rows_in_time_order
            )
            self._set_source(table_or_forecast=Forcing(kind=self.kind, readings=typed_readings))
            self.edited.emit()

        note = "Type the rows, or paste them from a spreadsheet."
        dialog = FormDialog(self, f"The {self.kind} over time", form, apply, note)
        dialog.setMinimumWidth(_TABLE_DIALOG_WIDTH_PX)
        dialog.open()

    def _make_table(self) -> Rows:
        """Make an empty table whose rows are a time, a direction and a speed."""
        fastest_kn = FASTEST_KN[self.kind]
        return Rows(
            ("Time, UTC", partial(typed_time, now=self._now), written_time),
            (_DIRECTION_HEADERS[self.kind], parse_direction, exact),
            ("Knots", lambda text: parse_number(text, 0, fastest_kn), exact),
            n_shown=_TABLE_ROWS_SHOWN,
        )

    def _set_tide(
        self, *, tide: Tide | None = None, diamonds: tuple[Diamond, ...] = (), adds_noaa: bool = False
    ) -> None:
        """Take one kind of tidal stream in place of any other. With none given, no tide is added."""
        self._tide = tide
        self._diamonds = diamonds
        self._adds_noaa = adds_noaa
        if self._is_optional and self.is_blank() and self._has_tide():
            self.line.setText("unknown")  # a blank line would be no news at all
        self.edited.emit()

    def _choose_diamonds(self) -> None:
        """Open the list of tidal diamonds, and add those that the planner ticks."""
        region = self._region()
        time = from_unix(region.start_s) if region else None

        def take(diamonds: tuple[Diamond, ...]) -> None:
            if diamonds or self._diamonds:
                self._set_tide(diamonds=diamonds)

        DiamondsDialog(self, self._diamonds, self._place(), time, take).open()

    def _edit_tide(self) -> None:
        """Open the dialog that adds, changes or removes the tidal stream."""
        form = Form(
            peak_kn=(
                "Peak rate, knots",
                number(0, _FASTEST_TIDE_KN, hint="blank for no tide", optional=True),
            ),
            flood_toward_deg=("Floods toward, ° true", Text(parse_direction, exact)),
            peak_flood=("Peak of a flood, UTC", moment(now=self._now)),
        )
        if self._tide:
            form.load(self._tide)

        def apply() -> None:
            if form.value("peak_kn"):
                self._set_tide(tide=Tide(**form.values()))
            elif self._tide:
                self._set_tide()

        note = "Use this only with no diamond to hand. It floods and ebbs along one line every 12.42 hours."
        FormDialog(self, "Tidal stream", form, apply, note).open()
