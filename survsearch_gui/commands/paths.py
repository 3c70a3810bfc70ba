"""Commands on the selected drawn paths."""

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from survsearch.case.case import Case
from survsearch.errors import InputError
from survsearch.operations import path_edits
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.entries import Choice, number
from survsearch_gui.widgets.form import Form, FormDialog


def chosen(state: AppState) -> list[int]:
    n_drawn = len(state.case.drawn)
    return [path for path in state.view.paths if path < n_drawn]


def _set_column(case: Case, field: str, paths: list[int], value: object) -> Case:
    return case.changed(drawn=path_edits.with_values(case.drawn, field, paths, value))


def duplicate(state: AppState) -> None:
    if state.edit("Duplicate path", path_edits.duplicate_path, chosen(state)[0]):
        state.view.set(paths=(len(state.case.drawn) - 1,))


def delete(state: AppState) -> None:
    paths = chosen(state)
    state.view.set(paths=())
    state.edit("Delete paths", path_edits.delete_paths, paths)


def hide(state: AppState) -> None:
    paths = chosen(state)
    state.edit("Hide or show paths", _set_column, "hidden", paths, not state.case.drawn.hidden[paths].all())


def recolour(state: AppState) -> None:
    paths = chosen(state)
    colour = QColorDialog.getColor(
        QColor(int(state.case.drawn.colour[paths[0]])), state.window, "Path colour"
    )
    if colour.isValid():
        state.edit("Colour paths", _set_column, "colour", paths, colour.rgb() & 0xFFFFFF)


def insert_step(state: AppState) -> None:
    state.edit("Insert step", path_edits.insert_step, chosen(state)[0], state.view.period)


def remove_step(state: AppState) -> None:
    state.edit("Remove step", path_edits.remove_step, chosen(state)[0], state.view.period)


def shift(state: AppState, step: complex) -> None:
    for path in chosen(state)[:1]:
        state.edit("Shift path", path_edits.shift_path, path, int(step.real), int(step.imag))


def nudge_step(state: AppState, step: complex) -> None:
    def moved(case: Case, path: int, period: int) -> Case:
        grid = case.grid
        cell = int(grid.cell_at(grid.centres(case.drawn.cells[path, period]) + step))
        if cell < 0:
            raise InputError("the step would leave the grid")
        return path_edits.move_step(case, path, period, cell)

    for path in chosen(state)[:1]:
        state.edit("Move step", moved, path, state.view.period)


def select_next(state: AppState) -> None:
    state.view.set(
        paths=((max(chosen(state), default=-1) + 1) % len(state.case.drawn),), cells=np.zeros(0, int)
    )


def fan_out(state: AppState) -> None:
    path = chosen(state)[0]
    form = Form(
        spread_cells=("Spread by the last period, cells (1 σ)", number(0.1, 500)),
        n_rings=("Variants", Choice({1: "Up to 8", 2: "Up to 24", 4: "Up to 80"})),
    ).load({"spread_cells": 1.0, "n_rings": 2})

    def accept() -> None:
        state.document.edit("Fan out", path_edits.fan_out(state.case, path, **form.values()))

    note = "The variants stray further with each period, and share the path's weight."
    FormDialog(state.window, "Fan out", form, accept, note).open()
