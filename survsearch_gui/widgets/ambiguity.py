"""Put an ambiguity to the planner. Nothing is chosen for them."""

from collections.abc import Callable

from PySide6.QtWidgets import QListWidget, QWidget

from survsearch.errors import AmbiguousInput, InputError
from survsearch_gui.widgets.basic import Label, column, sentence
from survsearch_gui.widgets.form import FormDialog


def ask_which(parent: QWidget, error: AmbiguousInput, chosen: Callable[[str], object]) -> None:
    choices = QListWidget()
    choices.setAccessibleName("Choices")
    choices.addItems(list(error.choices.values()))
    choices.setFixedHeight(min(len(error.choices), 8) * choices.sizeHintForRow(0) + 8)
    body = column(Label(sentence(error)), choices)

    def accept() -> None:
        if not choices.selectedItems():
            raise InputError("choose one, or cancel")
        chosen(list(error.choices)[choices.currentRow()])

    dialog = FormDialog(parent, "Which is meant?", body, accept)
    dialog.setMinimumWidth(560)
    dialog.open()
