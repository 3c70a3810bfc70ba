"""A row for each unit that is sent: what it is, and how soon it is on scene."""

from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from PySide6.QtWidgets import QGridLayout, QWidget

from survsearch import limits
from survsearch.case.units import CraftUnit
from survsearch.errors import InputError
from survsearch.operations.unit_edits import arriving, usual_stay_h
from survsearch_gui.widgets.basic import Label
from survsearch_gui.widgets.entries import Choice, Text, number
from survsearch_gui.widgets.form import FieldError


class UnitRows(QWidget):
    """There is always a blank row at the end."""

    def __init__(self, offered: Sequence[CraftUnit]) -> None:
        super().__init__()
        self._offered, self._grid = offered, QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(3)
        self.rows: list[tuple[Choice[int], Text[float], Text[float], Text[str]]] = []
        for place, title in enumerate(("Unit", "On scene in, min", "For, hours", "Its name")):
            self._grid.addWidget(Label(title, wraps=False), 0, place)
        self._add_row()

    def _add_row(self) -> None:
        kind = Choice({-1: "Add a unit…"} | {n: unit.name for n, unit in enumerate(self._offered)})
        entries = (
            kind,
            number(0, 30_000, hint="as usual", optional=True),
            number(0.1, 500, optional=True),
            Text(str, optional=True),
        )
        before = [self.rows[-1][-1].line] if self.rows else []
        self.rows.append(entries)
        fields = [kind.combo, *(entry.line for entry in entries[1:])]
        for place, (field, name) in enumerate(zip(fields, ("Unit", "Minutes", "Hours", "Name"), strict=True)):
            self._grid.addWidget(field.parentWidget() or field, len(self.rows), place)
            field.setAccessibleName(name)
        for one, following in pairwise([*before, *fields]):
            QWidget.setTabOrder(one, following)
        kind.edited.connect(self._follow)

    def _follow(self) -> None:
        for kind, _, hours, name in self.rows:
            if kind.value() >= 0:
                hours.line.setPlaceholderText(f"{usual_stay_h(self._offered[kind.value()]):g}")
                name.line.setPlaceholderText(self._offered[kind.value()].name)
        if self.rows[-1][0].value() >= 0 and len(self.rows) < limits.MAX_UNITS:
            self._add_row()

    def units(self, now: datetime) -> list[CraftUnit]:
        units = []
        for kind, minutes, hours, name in self.rows:
            if kind.value() >= 0:
                unit = self._offered[kind.value()]
                try:
                    units.append(
                        arriving(
                            unit.changed(name=name.value() or unit.name), now, minutes.value(), hours.value()
                        )
                    )
                except InputError as error:
                    raise FieldError(f"{unit.name}: {error}", minutes) from None
        return units
