"""One or more forms of a kind, as tabs: the starts of an incident, or the objects that may be adrift."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QWidget

from survsearch.errors import InputError
from survsearch_gui.widgets.basic import column, holder, small_button
from survsearch_gui.widgets.form import RecordForm, RecordType

FormType = TypeVar("FormType", bound=RecordForm)


class Repeated(QTabWidget, Generic[RecordType, FormType]):
    """A tab for each of some records, with a button that adds another.

    `noun` names one record, as in "Add start" and "Start 2". `make` returns the form for a record, or a
    blank form for None. `values` are the records to begin with. There is always one form, and the button
    stops adding at `most`.

    Each form must have a row named "weight". It shows only while there are several forms to weigh.
    """

    edited = Signal()  # a form was edited, added or removed

    def __init__(
        self,
        noun: str,
        make: Callable[[RecordType | None], FormType],
        values: Sequence[RecordType | None],
        most: int,
    ) -> None:
        super().__init__(documentMode=True)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._noun = noun
        self._make_form = make
        self._most_forms = most
        self.forms: list[FormType] = []

        # Only the tab bar itself takes the focus. Otherwise the Tab key would stop at it while it is hidden.
        self.setFocusProxy(None)  # type: ignore[arg-type]
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)

        self.add_button = small_button(f"Add {noun}")
        self.add_button.clicked.connect(self._add_blank_form)
        self.setCornerWidget(self.add_button)
        self.tabCloseRequested.connect(self._remove_form)
        self.currentChanged.connect(self.updateGeometry)

        for record in values:
            self._add_form(record)
        if not self.forms:
            self._add_form(None)

    # Qt would keep room for the tallest page, and for a hidden tab bar. That leaves a gap under a short one.

    def heightForWidth(self, width_px: int) -> int:
        """Return the height of the page in front, with the tabs if they show."""
        page = self.currentWidget()
        if page is None:
            return 0
        height_px = page.sizeHint().height()
        if page.hasHeightForWidth():
            height_px = page.heightForWidth(width_px)
        if not self.tabBar().isHidden():
            height_px += self.tabBar().sizeHint().height()
        return height_px

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self.heightForWidth(self.width()))

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), self.heightForWidth(self.width()))

    def records(self) -> tuple[RecordType, ...]:
        """Return each form's record. If one raises `InputError`, bring its tab to the front and raise it."""
        records = []
        for index, form in enumerate(self.forms):
            try:
                records.append(self._record_of(form))
            except InputError:
                self.setCurrentIndex(index)
                raise
        return tuple(records)

    def _record_of(self, form: FormType) -> RecordType:
        """Return the record that one tab describes."""
        return form.record()

    def _page_for(self, form: FormType) -> QWidget:
        """Make the page of a form's tab."""
        return holder(column(form, None))  # the stretch keeps a short form at the top

    def fold(self, *names: str) -> None:
        """Fold these rows away in every form, and unfold all others.

        While a lone form is folded, its tab and the button that adds another are put away too.
        """
        for form in self.forms:
            form.fold(*names)

        shows_tabs = not names or len(self.forms) > 1
        self.tabBar().setVisible(shows_tabs)
        self.add_button.setVisible(shows_tabs)

    def _add_form(self, record: RecordType | None) -> None:
        """Add a last tab, with the form for this record or a blank one."""
        form = self._make_form(record)
        form.edited.connect(self.edited)
        self.forms.append(form)

        self.addTab(self._page_for(form), "")
        self._number_of_forms_changed()

    def _add_blank_form(self) -> None:
        """Add a blank form, and bring it to the front."""
        self._add_form(None)
        self.setCurrentIndex(self.count() - 1)

    def _remove_form(self, index: int) -> None:
        """Remove a form and its tab."""
        del self.forms[index]
        page = self.widget(index)
        if page is not None:
            self.removeTab(index)
            page.deleteLater()
        self._number_of_forms_changed()

    def _number_of_forms_changed(self) -> None:
        """Title the tabs again, and offer only what suits this many forms: adding, closing and weights."""
        has_several = len(self.forms) > 1
        self.setTabsClosable(has_several)
        self.add_button.setEnabled(len(self.forms) < self._most_forms)

        for index, form in enumerate(self.forms):
            title = self._noun.capitalize()
            if has_several:
                title += f" {index + 1}"
            self.setTabText(index, title)
            form.show_rows(weight=has_several)
        self.edited.emit()
