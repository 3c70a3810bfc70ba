"""Labelled entries that say, under each, what was understood or what is wrong."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any, Generic, Self, TypeVar

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLayout, QWidget

from survsearch.errors import InputError
from survsearch.record import Record
from survsearch_gui.widgets.basic import Label, column, row, sentence
from survsearch_gui.widgets.entries import Entry, Number

R = TypeVar("R", bound=Record)


class Form(QWidget):
    edited = Signal(str)

    def __init__(self, **rows: tuple[str, Entry]) -> None:
        super().__init__()
        self.entries: dict[str, Any] = {name: entry for name, (_, entry) in rows.items()}
        self._titles = {name: title for name, (title, _) in rows.items()}
        self._labels = {name: Label(title, wraps=False) for name, title in self._titles.items()}
        self._hidden: set[str] = set()
        self._folded: set[str] = set()
        self._defaults: set[str] = set()
        self._notes, self._marks, self._lines = {}, {}, {}
        self._layout = QFormLayout(self, verticalSpacing=3)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, (title, entry) in rows.items():
            self._labels[name].setMinimumWidth(145)  # so that one form lines up under another
            note = self._notes[name] = Label(size=0.92)
            mark = self._marks[name] = Label("default", "faint", wraps=False, size=0.92)
            line = row(entry, mark)
            line.setStretch(0, 1)
            self._lines[name] = column(line, note)
            self._lines[name].setSpacing(0)
            self._layout.addRow(self._labels[name], self._lines[name])
            note.hide()
            mark.hide()
            if isinstance(entry, Number):
                entry.title = title
            if title:
                (entry.focusProxy() or entry).setAccessibleName(title)
            entry.edited.connect(partial(self._edited, name))

    def _edited(self, name: str) -> None:
        self._defaults.discard(name)
        self._review(name, while_typing=True)
        self.edited.emit(name)

    def _review(self, name: str, *, while_typing: bool = False) -> None:
        entry, note = self.entries[name], self._notes[name]
        is_shown = name not in self._hidden | self._folded
        self._marks[name].setVisible(name in self._defaults and is_shown)
        try:
            entry.value()
            text, tone = entry.echo(), "faint"
        except InputError as error:
            text, tone = "" if while_typing and entry.is_blank() else sentence(error), "warning"
        note.say_or_hide(text if is_shown else "", tone)

    def load(self, values: Record | Mapping[str, Any], defaults: Collection[str] = ()) -> Self:
        given = vars(values) if isinstance(values, Record) else values
        for name in self.entries.keys() & given.keys():
            self.entries[name].load(given[name])
            if name in defaults or name in given.get("defaults", ()):
                self._defaults.add(name)
            else:
                self._defaults.discard(name)
            self._review(name, while_typing=True)
        return self

    def is_default(self, name: str) -> bool:
        return name in self._defaults

    def show_rows(self, **shown: bool) -> None:
        """A hidden row is not read."""
        for name, is_shown in shown.items():
            if is_shown:
                self._hidden.discard(name)
            else:
                self._hidden.add(name)
            self._layout.setRowVisible(self._lines[name], is_shown and name not in self._folded)
            self._review(name, while_typing=True)

    def fold(self, *names: str) -> None:
        """These rows are out of sight, but still read. With none, all come back."""
        self._folded = set(names)
        self.show_rows(**{name: name not in self._hidden for name in self.entries})

    def remark(self, name: str, text: str, tone: str = "faint") -> None:
        self._notes[name].say_or_hide("" if name in self._folded else text, tone)

    def retitle(self, **titles: str) -> None:
        self._titles |= titles
        for name, title in titles.items():
            self._labels[name].setText(title)

    def value(self, name: str) -> Any:
        entry = self.entries[name]
        try:
            return entry.value()
        except InputError as error:
            reason = "it is needed" if entry.is_blank() else error
            raise FieldError(f"{self._titles[name]}: {reason}", entry) from None

    def values(self) -> dict[str, Any]:
        return {name: self.value(name) for name in self.entries if name not in self._hidden}

    def applied_to(self, record: R, **more: object) -> R:
        """A default that was typed over is one no longer, even with the same value."""
        values = {name: value for name, value in self.values().items() if name in vars(record)} | more
        if "defaults" in vars(record):
            earlier = vars(record)["defaults"]
            kept = [name for name in earlier if name not in self.entries or name in self._defaults]
            values.setdefault("defaults", tuple(dict.fromkeys([*kept, *sorted(self._defaults)])))
        return record.changed(**values)


class RecordForm(Form, Generic[R]):
    def record(self) -> R:
        raise NotImplementedError


class FieldError(InputError):
    def __init__(self, message: str, entry: Entry) -> None:
        super().__init__(message)
        self.entry = entry


class FormDialog(QDialog):
    """OK calls `apply`. If that raises `InputError` the dialog stays open, says why, and loses nothing.
    If it returns False the dialog stays open too, for whoever is still at work to close."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        body: QWidget | QLayout,
        apply: Callable[[], object],
        note: str = "",
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self._apply = apply
        self.fault = Label(tone="warning")
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.ok = self.buttons.button(standard.Ok)
        self.footer = row(self.fault, self.buttons)
        self.footer.setStretch(0, 1)
        layout = column(body, self.footer, margin=10)
        if note:
            layout.insertWidget(0, Label(note, "faint"))
        self.setLayout(layout)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)

    def event(self, event: QEvent) -> bool:
        """Qt does not make room for a message that wraps, and would squash the entries."""
        is_handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible() and (layout := self.layout()):
            needed_px = min(
                layout.minimumHeightForWidth(self.width()), self.screen().availableSize().height() - 40
            )
            self.resize(self.width(), max(self.height(), needed_px))
        return is_handled

    def _try(self) -> None:
        self.ok.setFocus()  # which ends an edit in a table's cell
        self.attempt(self._apply)

    def attempt(self, apply: Callable[[], object]) -> None:
        self.fault.clear()
        try:
            if apply() is not False:
                self.accept()
        except InputError as error:
            self.refuse(error)

    def refuse(self, error: InputError) -> None:
        self.fault.say(sentence(error), "warning")
        if isinstance(error, FieldError):
            error.entry.setFocus()
