"""One or more forms of a kind, as tabs."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QTabWidget

from survsearch.errors import InputError
from survsearch_gui.widgets.basic import column, holder, small_button
from survsearch_gui.widgets.form import R, RecordForm

F = TypeVar("F", bound=RecordForm)


class Repeated(QTabWidget, Generic[R, F]):
    """Each form has a row named "weight", which shows once there are several."""

    edited = Signal()

    def __init__(
        self, noun: str, make: Callable[[R | None], F], values: Sequence[R | None], most: int
    ) -> None:
        super().__init__(documentMode=True)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        # Or Tab would stop at the tab bar while that is hidden.
        self.setFocusProxy(None)  # type: ignore[arg-type]
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._noun, self._make, self._most = noun, make, most
        self.forms: list[F] = []
        self.add_button = small_button(f"Add {noun}")
        self.add_button.clicked.connect(self._add_blank)
        self.setCornerWidget(self.add_button)
        self.tabCloseRequested.connect(self._remove)
        for value in values or [None]:
            self._add(value)

    def _add(self, value: R | None) -> None:
        form = self._make(value)
        form.edited.connect(self.edited)
        self.forms.append(form)
        self.addTab(holder(column(form, None)), "")
        self._renumber()

    def _add_blank(self) -> None:
        self._add(None)
        self.setCurrentIndex(self.count() - 1)

    def _remove(self, index: int) -> None:
        del self.forms[index]
        if page := self.widget(index):
            self.removeTab(index)
            page.deleteLater()
        self._renumber()

    def _renumber(self) -> None:
        title = self._noun.capitalize()
        several = len(self.forms) > 1
        self.setTabsClosable(several)
        self.add_button.setEnabled(len(self.forms) < self._most)
        for index, form in enumerate(self.forms):
            self.setTabText(index, f"{title} {index + 1}" if several else title)
            form.show_rows(weight=several)
        self.edited.emit()

    def fold(self, *names: str) -> None:
        """Also its tabs, while there is only one form."""
        for form in self.forms:
            form.fold(*names)
        for widget in (self.tabBar(), self.add_button):
            widget.setVisible(not names or len(self.forms) > 1)

    def records(self) -> tuple[R, ...]:
        """A form at fault is brought to the front."""
        records = []
        for index, form in enumerate(self.forms):
            try:
                records.append(form.record())
            except InputError:
                self.setCurrentIndex(index)
                raise
        return tuple(records)
