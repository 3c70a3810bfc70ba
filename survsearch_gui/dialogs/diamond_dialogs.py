"""The dialogs in which tidal diamonds are typed, kept with the station, and chosen for a case."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from survsearch.case.station_diamonds import StationDiamonds
from survsearch.drift.tides.diamond import GREATEST_RANGE_M, N_ROWS, Diamond, ReferencePort
from survsearch.errors import InputError
from survsearch.notation.positions import Position
from survsearch.notation.times import format_span
from survsearch.readers.diamonds import parse_high_waters, parse_rows, write_high_waters, write_rows
from survsearch.sea.projection import course_and_distance
from survsearch_gui.document.diamonds import read_station_diamonds, write_station_diamonds
from survsearch_gui.widgets.basic import ask, button, column, row
from survsearch_gui.widgets.entries import Text, number, position
from survsearch_gui.widgets.form import Form, FormDialog
from survsearch_gui.widgets.pasted_text import PastedText

_BOX_FRAME_PX = 16  # room for a text box's border and margins
_DIALOG_WIDTH_PX = 600  # room for a diamond's name, distance and high waters on one line


class DiamondsDialog(FormDialog):
    """The list of the station's diamonds and the case's. OK gives those that are ticked to `take`.

    `place` and `time` are the incident's, if they are known yet. With no diamond `in_use`, those near the
    place begin ticked. A diamond that is typed or changed here is kept with the station at once.
    """

    def __init__(
        self,
        parent: QWidget,
        in_use: Sequence[Diamond],
        place: Position | None,
        time: datetime | None,
        take: Callable[[tuple[Diamond, ...]], None],
    ) -> None:
        self._place = place
        self._time = time
        self.list = QListWidget()
        self.list.setAccessibleName("Tidal diamonds")
        self.list.itemDoubleClicked.connect(self._change)
        buttons = row(
            button("New…", partial(self._open_form, None)),
            button("Change, or add high waters…", self._change),
            button("Forget", self._ask_to_forget),
        )
        note = "Tick the diamonds to use. Their stream is added to the current, and is copied into the case."
        super().__init__(
            parent, "Tidal diamonds", column(self.list, buttons), lambda: take(self._chosen()), note
        )
        self.setMinimumWidth(_DIALOG_WIDTH_PX)

        try:
            kept = read_station_diamonds()
        except InputError as error:
            kept = StationDiamonds()
            self.refuse(error)

        # The case's own copy of a diamond stands in for the station's, which may have changed since.
        for diamond in in_use:
            kept = kept.without(diamond.name)
        self._offered = kept.changed(diamonds=[*in_use, *kept.diamonds])
        ticked = in_use
        if place and not in_use:
            ticked = kept.near(place)
        self._show({diamond.name for diamond in ticked})

    def _distance_nm(self, diamond: Diamond) -> float:
        """Return a diamond's distance from the incident in a straight line, or 0 if that is not known."""
        if self._place is None:
            return 0
        _, distance_nm = course_and_distance(self._place, diamond.position)
        return distance_nm

    def _show(self, ticked_names: set[str]) -> None:
        """Fill the list, with the nearest diamond first."""
        self._listed = sorted(self._offered.diamonds, key=self._distance_nm)
        self.list.clear()
        for diamond in self._listed:
            item = QListWidgetItem(self._words_for(diamond), self.list)
            is_ticked = diamond.name in ticked_names
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
        self.list.setCurrentRow(0)

    def _words_for(self, diamond: Diamond) -> str:
        """Name a diamond, with its distance and the span of its high waters."""
        words = diamond.name
        if self._place:
            words += f", {self._distance_nm(diamond):.0f} NM away"
        port = diamond.port
        if not port.high_waters:
            return f"{words}: needs high waters at {port.name}"
        span = format_span(port.high_waters[0].time, port.high_waters[-1].time)
        return f"{words}: high waters at {port.name}, {span}"

    def _ticked(self) -> list[Diamond]:
        states = [self.list.item(place).checkState() for place in range(self.list.count())]
        pairs = zip(self._listed, states, strict=True)
        return [diamond for diamond, state in pairs if state == Qt.CheckState.Checked]

    def _chosen(self) -> tuple[Diamond, ...]:
        """Return the ticked diamonds, or raise `InputError` if one has no high waters for the incident."""
        for diamond in self._ticked():
            diamond.require_high_waters(self._time)
        return tuple(self._ticked())

    def _change(self) -> None:
        """Open the form of the selected diamond."""
        if self._listed:
            self._open_form(self._listed[self.list.currentRow()])

    def _ask_to_forget(self) -> None:
        """Ask whether to take the selected diamond off the station's list."""
        if self._listed:
            name = self._listed[self.list.currentRow()].name
            forget = partial(self.attempt, partial(self._forget, name))
            ask(self, f"Take diamond {name} off the station's list?", {"Forget it": forget, "Cancel": None})

    def _forget(self, name: str) -> bool:
        """Take a diamond off the station's list and this one. Return False, to stay open."""
        write_station_diamonds(read_station_diamonds().without(name))
        ticked_names = {diamond.name for diamond in self._ticked()}
        self._offered = self._offered.without(name)
        self._show(ticked_names)
        return False

    def _open_form(self, earlier: Diamond | None) -> None:
        """Open the form of a new diamond, or of a change to an `earlier` one."""
        form = _diamond_form(self._place)
        if earlier:
            _load_port(form, earlier.port)
            form.load({"name": earlier.name, "position": earlier.position, "rows": write_rows(earlier.rows)})
            form.entries["high_waters"].setFocus()
        elif self._listed:
            _load_port(form, self._listed[0].port)  # the diamonds of one chart share a port

        def apply() -> None:
            self._keep(_typed_diamond(form, self._time), earlier)

        note = "Type or paste the diamond as the chart prints it. A range is high water less low water."
        dialog = FormDialog(self, "Tidal diamond", form, apply, note)
        dialog.setMinimumWidth(_DIALOG_WIDTH_PX)
        dialog.open()

    def _keep(self, diamond: Diamond, earlier: Diamond | None) -> None:
        """Put a diamond on the station's list and on this one, ticked, in place of an `earlier` one."""
        kept = read_station_diamonds()
        offered = self._offered
        if earlier:
            kept = kept.without(earlier.name)
            offered = offered.without(earlier.name)
        if offered.named(diamond.name):
            raise InputError(f"there is a diamond {diamond.name} already: add the chart's number to the name")

        offered = offered.with_diamond(diamond)
        write_station_diamonds(kept.with_diamond(diamond))
        ticked_names = {each.name for each in self._ticked()}
        self._offered = offered
        self._show(ticked_names | {diamond.name})
        self.fault.clear()


def _diamond_form(near: Position | None) -> Form:
    """Make the empty form of one diamond."""
    rows = PastedText("-6  201  1.0  0.5\n-5  slack\n…\n+6  195  0.8  0.4")
    rows.box.setFixedHeight((N_ROWS + 1) * rows.fontMetrics().lineSpacing() + _BOX_FRAME_PX)
    return Form(
        name=("Name", Text(hint="2045 A: the chart and the letter")),
        position=("Position", position(near)),
        rows=("Hour, set, spring, neap", rows),
        port=("Reference port", Text(hint="Dover")),
        spring_range_m=("Mean spring range, m", number(0, GREATEST_RANGE_M)),
        neap_range_m=("Mean neap range, m", number(0, GREATEST_RANGE_M)),
        high_waters=("High water UTC, range m", PastedText("100712Z JUN 26  4.8\n101941Z JUN 26  4.6")),
    )


def _load_port(form: Form, port: ReferencePort) -> None:
    """Fill the rows of a diamond's form that describe its port."""
    form.load(
        {
            "port": port.name,
            "spring_range_m": port.spring_range_m,
            "neap_range_m": port.neap_range_m,
            "high_waters": write_high_waters(port.high_waters),
        }
    )


def _typed_diamond(form: Form, around: datetime | None) -> Diamond:
    """Return the diamond on a form. Its high waters may be left for the day of an incident."""
    if not form.value("name") or not form.value("port"):
        raise InputError("name the diamond and its reference port")
    high_water_lines = form.entries["high_waters"].box.toPlainText().splitlines()
    port = ReferencePort(
        name=form.value("port"),
        spring_range_m=form.value("spring_range_m"),
        neap_range_m=form.value("neap_range_m"),
        high_waters=parse_high_waters(high_water_lines, around),
    )
    rows = parse_rows(form.value("rows"))
    return Diamond(name=form.value("name"), position=form.value("position"), rows=rows, port=port)
