"""Forms, and the dialog that holds one.

A form is a column of titled entries. A note under each says what was understood, or what is wrong, as
it is typed. A value that nobody has confirmed is marked "default" until the planner types over it.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Self, TypeVar

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLayout, QPushButton, QWidget

from survsearch.errors import InputError
from survsearch.record import Record
from survsearch_gui.widgets.basic import Label, column, row, sentence
from survsearch_gui.widgets.entries import Entry, Number
from survsearch_gui.widgets.style import GAP_PX, SMALL_GAP_PX, SMALL_TEXT

RecordType = TypeVar("RecordType", bound=Record)

_TITLE_WIDTH_PX = 145  # the same in every form, so that one form lines up under another
_ROW_SPACING_PX = 3  # tight, so that a long form fits a small screen

_DIALOG_WIDTH_PX = 460  # the least: room for a title, and a position or a time beside it
_DIALOG_MARGIN_PX = 10
_TITLE_BAR_PX = 40  # an allowance for the window's frame, which a dialog's own height leaves out


class FieldError(InputError):
    """An error in one entry of a form. It carries the entry, so that the dialog can put the cursor there."""

    def __init__(self, message: str, entry: Entry) -> None:
        super().__init__(message)
        self.entry = entry


@dataclass
class _Row:
    """What a form shows around one entry."""

    title: Label
    default_mark: Label  # the word "default", beside the entry
    note: Label  # under the entry
    layout: QLayout  # holds the entry, the mark and the note


class Form(QWidget):
    """A column of rows, each given as `name=(title, entry)`.

    A row can be out of sight in two ways. A hidden row does not apply, and is not read. A folded row is
    only put away to keep the form short, and is still read.
    """

    edited = Signal(str)  # the name of the row

    def __init__(self, **rows: tuple[str, Entry]) -> None:
        super().__init__()
        self.entries: dict[str, Any] = {}  # by name; each is some kind of `Entry`
        self._form_rows: dict[str, _Row] = {}
        self._hidden_names: set[str] = set()
        self._folded_names: set[str] = set()
        self._default_names: set[str] = set()

        self._form_layout = QFormLayout(self, verticalSpacing=_ROW_SPACING_PX)
        self._form_layout.setContentsMargins(0, 0, 0, 0)
        self._form_layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)

        for name, (title, entry) in rows.items():
            self.entries[name] = entry
            self._form_rows[name] = self._lay_out_row(title, entry)
            _tell_entry_its_title(entry, title)
            entry.edited.connect(partial(self._entry_edited, name))

    def _lay_out_row(self, title: str, entry: Entry) -> _Row:
        """Add a row at the foot of the form. Its mark and its note are hidden until they are needed."""
        title_label = Label(title, wraps=False)
        title_label.setMinimumWidth(_TITLE_WIDTH_PX)
        note = Label(size=SMALL_TEXT)
        default_mark = Label("default", "faint", wraps=False, size=SMALL_TEXT)

        entry_and_mark = row(entry, default_mark)
        entry_and_mark.setStretchFactor(entry, 1)
        layout = column(entry_and_mark, note)
        layout.setSpacing(0)
        self._form_layout.addRow(title_label, layout)

        note.hide()
        default_mark.hide()
        return _Row(title=title_label, default_mark=default_mark, note=note, layout=layout)

    def _entry_edited(self, name: str) -> None:
        """Follow the planner's edit of a row, whose value is then no longer a default."""
        self._default_names.discard(name)
        self._update_mark_and_note(name)
        self.edited.emit(name)

    def _is_in_sight(self, name: str) -> bool:
        """Return whether a row is neither hidden nor folded."""
        return name not in self._hidden_names and name not in self._folded_names

    def _update_mark_and_note(self, name: str) -> None:
        """Show whether a row holds a default, and say under it what was understood or what is wrong."""
        entry = self.entries[name]
        form_row = self._form_rows[name]
        is_in_sight = self._is_in_sight(name)
        form_row.default_mark.setVisible(is_in_sight and self.is_default(name))

        try:
            entry.value()  # only to learn whether it can be read
            text = entry.echo()
            tone = "faint"
        except InputError as error:
            # A blank may be about to be filled in, so it is refused only when the form is read.
            text = "" if entry.is_blank() else sentence(error)
            tone = "warning"

        if not is_in_sight:
            text = ""
        form_row.note.say_or_hide(text, tone)

    def load(self, values: Record | Mapping[str, Any], defaults: Collection[str] = ()) -> Self:
        """Fill each row that has a value of the same name, and return the form.

        A row is marked as a default if it is named in `defaults`, or in the values' own field "defaults".
        """
        fields = vars(values) if isinstance(values, Record) else values
        default_names = {*defaults, *fields.get("defaults", ())}

        for name in self.entries.keys() & fields.keys():
            self.entries[name].load(fields[name])
            if name in default_names:
                self._default_names.add(name)
            else:
                self._default_names.discard(name)
            self._update_mark_and_note(name)
        return self

    def is_default(self, name: str) -> bool:
        """Return whether a row was loaded as a default, and has not been edited since."""
        return name in self._default_names

    def show_rows(self, **shown: bool) -> None:
        """Show or hide rows, each given as `name=is_shown`. A hidden row is not read."""
        for name, is_shown in shown.items():
            if is_shown:
                self._hidden_names.discard(name)
            else:
                self._hidden_names.add(name)
            self._update_visibility(name)

    def fold(self, *names: str) -> None:
        """Fold these rows away, and unfold all others. A folded row is still read."""
        self._folded_names = set(names)
        for name in self.entries:
            self._update_visibility(name)

    def _update_visibility(self, name: str) -> None:
        """Put a row in sight or out of it, according to whether it is hidden or folded."""
        self._form_layout.setRowVisible(self._form_rows[name].layout, self._is_in_sight(name))
        # Showing a row shows all its parts, even a mark or a note that has nothing to say.
        self._update_mark_and_note(name)

    def remark(self, name: str, text: str, tone: str = "faint") -> None:
        """Put this text in the note under a row, until the row is next edited, loaded or shown."""
        if name in self._folded_names:
            text = ""
        self._form_rows[name].note.say_or_hide(text, tone)

    def retitle(self, **titles: str) -> None:
        """Change the titles of rows, each given as `name=title`."""
        for name, title in titles.items():
            self._form_rows[name].title.setText(title)

    def value(self, name: str) -> Any:
        """Return one row's value, or raise `FieldError` with the row's title and what is wrong."""
        entry = self.entries[name]
        try:
            return entry.value()
        except InputError as error:
            title = self._form_rows[name].title.text()
            reason = "it is needed" if entry.is_blank() else str(error)
            raise FieldError(f"{title}: {reason}", entry) from None

    def values(self) -> dict[str, Any]:
        """Return, by name, the value of each row that is not hidden. Raise `FieldError` at a bad one."""
        return {name: self.value(name) for name in self.entries if name not in self._hidden_names}

    def applied_to(self, record: RecordType, **more: object) -> RecordType:
        """Return a copy of a record, with the form's values and then `more` in the fields of those names.

        If the record lists which of its fields are defaults, that list is brought up to date.
        """
        fields = vars(record)
        changes = {name: value for name, value in self.values().items() if name in fields}
        changes.update(more)
        if "defaults" in fields and "defaults" not in changes:
            changes["defaults"] = self._defaults_after_editing(fields["defaults"])
        return record.changed(**changes)

    def _defaults_after_editing(self, earlier_names: Iterable[str]) -> tuple[str, ...]:
        """Return the names of a record's fields that are defaults, given those that were before this form.

        A default that was typed over is one no longer, even if the same value was typed.
        """
        still_defaults = [name for name in earlier_names if name not in self.entries or self.is_default(name)]
        names = still_defaults + sorted(self._default_names)
        return tuple(dict.fromkeys(names))  # each once, in order


def _tell_entry_its_title(entry: Entry, title: str) -> None:
    """Give an entry its title, from which a number takes its unit and a screen reader takes its name."""
    if isinstance(entry, Number):
        entry.title = title
    if title:
        focused_widget = entry.focusProxy() or entry
        focused_widget.setAccessibleName(title)


class RecordForm(Form, Generic[RecordType]):
    """A form whose rows together describe one record."""

    def record(self) -> RecordType:
        """Return the record that is entered, or raise `InputError`."""
        raise NotImplementedError


class FormDialog(QDialog):
    """A dialog with a `body`, a faint `note` above that, and OK and Cancel below.

    OK calls `apply`, and then closes the dialog, except in two cases:

    - If `apply` raises `InputError`, the dialog stays open and says why, so nothing typed is lost.
    - If `apply` returns False, its work goes on in the background, and must close the dialog when done.
    """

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
        self.setMinimumWidth(_DIALOG_WIDTH_PX)
        self._apply_on_ok = apply

        self.fault = Label(tone="warning")  # why OK was refused
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.ok = self.buttons.button(standard.Ok)
        self.footer = row(self.fault, self.buttons)
        self.footer.setStretchFactor(self.fault, 1)
        self.footer.setSpacing(GAP_PX)
        self.footer.setContentsMargins(0, GAP_PX, 0, 0)

        layout = column(body, self.footer, margin=_DIALOG_MARGIN_PX)
        if note:
            note_label = Label(note, "faint")
            note_label.setContentsMargins(0, 0, 0, SMALL_GAP_PX)
            layout.insertWidget(0, note_label)
        self.setLayout(layout)

        self.buttons.accepted.connect(self._ok_pressed)
        self.buttons.rejected.connect(self.reject)

    def lead_to(self, main_button: QPushButton, other_button: QPushButton) -> None:
        """Put two buttons and Close in place of OK and Cancel, for a dialog that keeps each change at once.

        The main button is the filled one, which Enter presses.
        """
        close = QDialogButtonBox.StandardButton.Close
        self.buttons.setStandardButtons(close)
        self.buttons.button(close).setAutoDefault(False)
        self.footer.insertWidget(0, main_button)
        self.footer.insertWidget(1, other_button)
        main_button.setDefault(True)

    def event(self, event: QEvent) -> bool:
        """Handle an event as Qt does, and grow if the contents have changed and need more room."""
        is_handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._grow_to_fit_contents()
        return is_handled

    def _grow_to_fit_contents(self) -> None:
        """Make the dialog as tall as its contents need, as far as the screen allows. It never shrinks.

        Qt makes no room for a message that wraps onto more lines, and would squash the entries instead.
        """
        layout = self.layout()
        if layout is None:
            return
        needed_px = layout.minimumHeightForWidth(self.width())
        available_px = self.screen().availableSize().height() - _TITLE_BAR_PX
        wanted_px = min(needed_px, available_px)
        self.resize(self.width(), max(self.height(), wanted_px))

    def _ok_pressed(self) -> None:
        """Apply what is entered."""
        # Moving the focus ends an edit in a table's cell, which would otherwise be left out.
        self.ok.setFocus()
        self.attempt(self._apply_on_ok)

    def attempt(self, apply: Callable[[], object]) -> None:
        """Call `apply`, and close the dialog unless that returns False or raises `InputError`."""
        self.fault.clear()
        try:
            outcome = apply()
            if outcome is not False:
                self.accept()
        except InputError as error:
            self.refuse(error)

    def refuse(self, error: InputError) -> None:
        """Say what is wrong, and put the cursor in the entry at fault if that is known."""
        self.fault.say(sentence(error), "warning")
        if isinstance(error, FieldError):
            error.entry.setFocus()
