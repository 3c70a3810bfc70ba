"""Commands on the selected drawn paths."""

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from survsearch.case.case import Scenario
from survsearch.errors import InputError
from survsearch.operations import path_edits
from survsearch_gui.document.app_state import Desk
from survsearch_gui.widgets.entries import Choice, number
from survsearch_gui.widgets.form import Form, FormDialog


def chosen(desk: Desk) -> list[int]:
    n_drawn = len(desk.scenario.drawn)
    return [path for path in desk.view.paths if path < n_drawn]


def _set_column(scenario: Scenario, field: str, paths: list[int], value: object) -> Scenario:
    return scenario.changed(drawn=path_edits.with_values(scenario.drawn, field, paths, value))


def duplicate(desk: Desk) -> None:
    if desk.edit("Duplicate path", path_edits.duplicate_path, chosen(desk)[0]):
        desk.view.set(paths=(len(desk.scenario.drawn) - 1,))


def delete(desk: Desk) -> None:
    paths = chosen(desk)
    desk.view.set(paths=())
    desk.edit("Delete paths", path_edits.delete_paths, paths)


def hide(desk: Desk) -> None:
    paths = chosen(desk)
    desk.edit("Hide or show paths", _set_column, "hidden", paths, not desk.scenario.drawn.hidden[paths].all())


def recolour(desk: Desk) -> None:
    paths = chosen(desk)
    colour = QColorDialog.getColor(
        QColor(int(desk.scenario.drawn.colour[paths[0]])), desk.window, "Path colour"
    )
    if colour.isValid():
        desk.edit("Colour paths", _set_column, "colour", paths, colour.rgb() & 0xFFFFFF)


def insert_step(desk: Desk) -> None:
    desk.edit("Insert step", path_edits.insert_step, chosen(desk)[0], desk.view.period)


def remove_step(desk: Desk) -> None:
    desk.edit("Remove step", path_edits.remove_step, chosen(desk)[0], desk.view.period)


def shift(desk: Desk, step: complex) -> None:
    for path in chosen(desk)[:1]:
        desk.edit("Shift path", path_edits.shift_path, path, int(step.real), int(step.imag))


def nudge_step(desk: Desk, step: complex) -> None:
    def moved(scenario: Scenario, path: int, period: int) -> Scenario:
        grid = scenario.grid
        cell = int(grid.cell_at(grid.centres(scenario.drawn.cells[path, period]) + step))
        if cell < 0:
            raise InputError("the step would leave the grid")
        return path_edits.move_step(scenario, path, period, cell)

    for path in chosen(desk)[:1]:
        desk.edit("Move step", moved, path, desk.view.period)


def select_next(desk: Desk) -> None:
    desk.view.set(
        paths=((max(chosen(desk), default=-1) + 1) % len(desk.scenario.drawn),), cells=np.zeros(0, int)
    )


def fan_out(desk: Desk) -> None:
    path = chosen(desk)[0]
    form = Form(
        spread_cells=("Spread by the last period, cells (1 σ)", number(0.1, 500)),
        n_rings=("Variants", Choice({1: "Up to 8", 2: "Up to 24", 4: "Up to 80"})),
    ).load({"spread_cells": 1.0, "n_rings": 2})

    def accept() -> None:
        desk.work.edit("Fan out", path_edits.fan_out(desk.scenario, path, **form.values()))

    note = "The variants stray further with each period, and share the path's weight."
    FormDialog(desk.window, "Fan out", form, accept, note).open()
