"""A stand-in for the planner, who works the window with mouse and key events alone."""

import time

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QCheckBox, QFileDialog, QMenu, QTabBar

from survsearch.operations.history import History
from survsearch_gui.document.jobs import Lane

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def pause(ms):
    """Unlike QTest.qWait, this lets the workers have the interpreter."""
    loop = QEventLoop()
    QTimer.singleShot(ms, loop.quit)
    loop.exec()


def pixel(at_px):
    return QPoint(round(at_px.real), round(at_px.imag))


class Planner:
    def __init__(self, window):
        self.window, self.state, self.case_page = window, window.state, window.case_page
        self.document, self.view, self.chart = (
            window.state.document,
            window.state.view,
            window.case_page.chart,
        )

    @property
    def case(self):
        return self.state.case

    @property
    def dialog(self):
        QApplication.processEvents()
        return QApplication.activeModalWidget()

    def until(self, condition, timeout_s=60):
        deadline = time.monotonic() + timeout_s
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            pause(3)

    def settle(self):
        lanes = self.window.findChildren
        self.until(lambda: not self.document.is_working and not any(lane.jobs for lane in lanes(Lane)))
        QApplication.processEvents()
        return self

    def open(self, case):
        self.document.open(History(case))
        return self.settle()

    def figures(self):
        """The first two of the headline, as the screen shows them."""
        return tuple(label.text() for label in self.settle().window.headline.values[:2])

    def advice(self):
        return self.settle().drawer("Remarks").notes.toPlainText()

    def drawer(self, title):
        """Open a page: by its handle on a chart, and by its tab on a plain grid."""
        if self.view.drawer == title:
            return self.case_page.pages[title]
        if self.state.charted is None:
            self.tab(self.case_page.tabs, title)
        else:
            self.click(self.case_page.handles[title])
        return self.case_page.pages[title]

    def study(self, title):
        studies = self.drawer("Analysis").list
        row = next(n for n in range(studies.count()) if studies.item(n).text() == title)
        self.click_item(studies, studies.model().index(row, 0))
        return self.settle().case_page.analysis

    def edit_orders(self, text):
        self.settle().pick(self.case_page.orders.edit_menu, text)

    def _focus(self):
        top = self.dialog or self.window
        if not top.isActiveWindow():
            top.activateWindow()
            QApplication.processEvents()
        return QApplication.activePopupWidget() or QApplication.focusWidget() or top

    def keys(self, *sequences):
        for sequence in sequences:
            combination = QKeySequence(sequence)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def type(self, text):
        for character in text:
            self.keys({"\n": "Return", "\t": "Tab"}[character]) if character in "\n\t" else QTest.keyClicks(
                self._focus(), character
            )

    def click(self, widget, at=None, modifier=NO_KEY):
        self._focus()
        assert widget.isVisible() and widget.isEnabled()
        at = at or (
            QPoint(8, widget.height() // 2) if isinstance(widget, QCheckBox) else widget.rect().center()
        )
        QTest.mouseClick(widget, LEFT, modifier, at)
        QApplication.processEvents()

    def press(self, text, within=None):
        buttons = (within or self.dialog or self.window).findChildren(QAbstractButton)
        self.click(
            next(each for each in buttons if each.isVisible() and each.text().replace("&", "") == text)
        )

    def fill(self, form, **texts):
        for name, text in texts.items():
            self.click(form.entries[name].line)
            self.keys("Ctrl+A", "Backspace")
            self.type(text)

    def choose(self, combo, text):
        combo.setFocus()
        index = next(n for n in range(combo.count()) if combo.itemText(n).startswith(text))
        self.keys(*["Down" if index > combo.currentIndex() else "Up"] * abs(index - combo.currentIndex()))

    def select_in(self, combo, text):
        """From its open list, for a box that acts on each change."""
        self.click(combo)
        index = next(n for n in range(combo.count()) if combo.itemText(n).startswith(text))
        for key in (Qt.Key.Key_Home, *[Qt.Key.Key_Down] * index, Qt.Key.Key_Return):
            QTest.keyClick(combo.view(), key)
        self.settle()

    def accept_import(self):
        self.settle().press("Accept")
        pause(5)
        return self.settle()

    def tab(self, tabs, title):
        index = next(n for n in range(tabs.count()) if tabs.tabText(n) == title)
        bar = tabs if isinstance(tabs, QTabBar) else tabs.tabBar()
        self.click(bar, bar.tabRect(index).center())

    def pick(self, menu, text):
        menu.popup(self.window.pos())
        action = next(each for each in menu.actions() if each.text().replace("&", "").startswith(text))
        assert action.isEnabled()
        QTest.mouseClick(menu, LEFT, NO_KEY, menu.actionGeometry(action).center())
        QApplication.processEvents()

    def menu(self, title, text):
        self.pick(
            next(
                each
                for each in self.window.menuBar().findChildren(QMenu)
                if each.title().replace("&", "") == title
            ),
            text,
        )

    def cell_px(self, cell):
        return complex(self.chart.port.to_px(self.case.grid.centres(cell - 1)))

    def click_cells(self, *cells):
        for cell in cells:
            self.click(self.chart, pixel(self.cell_px(cell)))

    def drag(self, *points_px, widget=None, modifier=NO_KEY, before_release=lambda: None):
        widget = widget or self.chart
        QTest.mousePress(widget, LEFT, modifier, pixel(points_px[0]))
        for at_px in points_px[1:]:
            QTest.mouseMove(widget, pixel(at_px))
        before_release()
        QTest.mouseRelease(widget, LEFT, modifier, pixel(points_px[-1]))

    def click_item(self, view, index, modifier=NO_KEY):
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), modifier)

    def select(self, tab, title, first, last=None):
        """Rows of a table's column, counted from 1."""
        self.drawer("Units" if tab == "Units" else "Tables")
        table = getattr(self.case_page, tab.lower()).table
        place = next(
            n for n, column in enumerate(table.source.table.columns) if column.title.startswith(title)
        )
        self.click_item(table, table.source.index(first - 1, place))
        if last:
            self.click_item(table, table.source.index(last - 1, place), Qt.KeyboardModifier.ShiftModifier)
        return table

    def sortie(self, row):
        """Select a card, counted from 0, and unfold it."""
        card = self.card(row)
        if not card.is_selected:
            self.click(card, card.times.mapTo(card, card.times.rect().center()))
        if not card.arrow.is_unfolded:
            self.click(card, card.arrow.mapTo(card, card.arrow.rect().center()))

    def card(self, row):
        self.settle().tab(self.case_page.panels, "Orders")
        card = self.case_page.orders.cards[row]
        self.case_page.orders.list.ensureWidgetVisible(card.face)
        return card

    def news(self, title, **texts):
        self.settle().menu("Log", title)
        self.fill(self.dialog.form, **texts)
        self.press("OK")
        return self.settle()

    def retract(self, number):
        self.settle().tab(self.case_page.panels, "Log")
        entries = self.case_page.log.list
        self.click_item(entries, entries.model().index(entries.log.place_of(number), 0))
        self.press("Retract…")
        self.press("Retract it")
        pause(5)
        return self.settle()

    def name_file(self, path):
        """Type this into the next file dialog, which blocks whoever opens it."""

        def answer():
            if isinstance(dialog := QApplication.activeModalWidget(), QFileDialog):
                self.keys("Ctrl+A")
                self.type(f"{path}\n")
                assert not dialog.isVisible()
            else:
                QTimer.singleShot(5, self.window, answer)

        QTimer.singleShot(0, self.window, answer)
        return path

    def export(self, text, path):
        self.name_file(path)
        self.menu("Export", text)
        self.settle()
        return path
