"""Commands on the selected drawn paths."""

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog

from survsearch.operations import path_edits
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.entries import Choice, number
from survsearch_gui.widgets.form import Form, FormDialog


def duplicate(state: AppState) -> None:
    if state.edit("Duplicate path", path_edits.duplicate_path, state.chosen_paths[0]):
        state.view.set(paths=(len(state.case.drawn) - 1,))


def delete(state: AppState) -> None:
    paths = state.chosen_paths
    state.view.set(paths=())
    state.edit("Delete paths", path_edits.delete_paths, paths)


def hide(state: AppState) -> None:
    paths = state.chosen_paths
    state.edit(
        "Hide or show paths",
        path_edits.set_path_values,
        "hidden",
        paths,
        not state.case.drawn.hidden[paths].all(),
    )


def recolour(state: AppState) -> None:
    paths = state.chosen_paths
    colour = QColorDialog.getColor(
        QColor(int(state.case.drawn.colour[paths[0]])), state.window, "Path colour"
    )
    if colour.isValid():
        state.edit("Colour paths", path_edits.set_path_values, "colour", paths, colour.rgb() & 0xFFFFFF)


def insert_step(state: AppState) -> None:
    state.edit("Insert step", path_edits.insert_step, state.chosen_paths[0], state.view.period)


def remove_step(state: AppState) -> None:
    state.edit("Remove step", path_edits.remove_step, state.chosen_paths[0], state.view.period)


def select_next(state: AppState) -> None:
    state.view.set(
        paths=((max(state.chosen_paths, default=-1) + 1) % len(state.case.drawn),), cells=np.zeros(0, int)
    )


def fan_out(state: AppState) -> None:
    path = state.chosen_paths[0]
    form = Form(
        spread_cells=("Spread by the last period, cells (1 σ)", number(0.1, 500)),
        n_rings=("Variants", Choice({1: "Up to 8", 2: "Up to 24", 4: "Up to 80"})),
    ).load({"spread_cells": 1.0, "n_rings": 2})

    def accept() -> None:
        state.document.edit("Fan out", path_edits.fan_out(state.case, path, **form.values()))

    note = "The variants stray further with each period, and share the path's weight."
    FormDialog(state.window, "Fan out", form, accept, note).open()
