"""The drawer's page of studies. Each study is of the current plan, and is run when it is asked for."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QComboBox, QListWidget, QListWidgetItem, QSizePolicy

from survsearch.analysis.results import Results
from survsearch.analysis.studies import Study
from survsearch.analysis.variants import INPUTS
from survsearch.disk import write_atomically
from survsearch.errors import InputError, Tick
from survsearch.reports.graph import Graph, Tornado
from survsearch.reports.study_list import (
    STOPPING,
    SWEEP,
    WHAT_HELPS,
    Choices,
    StudyKind,
    studies_for,
    study_csv,
    study_rows,
)
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.document.jobs import Job
from survsearch_gui.document.saving import choose_output, export_options, write_file
from survsearch_gui.panels.figures_table import FiguresTable
from survsearch_gui.panels.plots import link_to_time_line
from survsearch_gui.widgets.basic import Label, button, column, holder, row, sentence
from survsearch_gui.widgets.plot import Plot
from survsearch_gui.widgets.style import SMALL_TEXT
from survsearch_gui.widgets.tornado_plot import TornadoPlot

_MOST_ROWS_SHOWN = 500  # a longer table is slow to fill; the exported file has every row
_LEAST_WIDTH_SIDE_BY_SIDE_PX = 900  # in a narrower page, the plot lies above the table
_LIST_WIDTH_CHARACTERS = 23  # enough for each study's title, and for each input's name
_LIST_SPACING_PX = 2
_PLOT_STRETCH = 3
_LOW_TABLE_STRETCH = 2  # under its plot; beside it, the two are equally wide
_MARGIN_PX = 3


class _Request(NamedTuple):
    """What a study was asked of, so that it is not run twice."""

    expected: object  # the figures of the plan, which are another object for each new plan
    kind: StudyKind
    symbol: str  # of the input that is chosen to be varied


class AnalysisPanel(Panel):
    """A short list of studies, beside the plot and the table of the one that is chosen."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state, follows_results=True)
        self.study: Study | None = None  # the one on show
        self._request: _Request | None = None
        self._kinds: list[StudyKind] = []  # those in the list

        self.list = QListWidget()
        self.list.setAccessibleName("Studies")
        self.list.setSpacing(_LIST_SPACING_PX)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.varied_input = QComboBox()
        self.varied_input.setAccessibleName("The input to vary")
        for symbol, name in INPUTS.items():
            self.varied_input.addItem(name, symbol)
        self.force_button = button("Force the selected stop", self._force_stop)
        self.export_button = button("Export CSV…", self._export)

        self.question = Label(bold=True)
        self.remark = Label(size=SMALL_TEXT)
        self.plot = Plot("Study")
        self.tornado = TornadoPlot("Which input matters most")
        self.table = FiguresTable("Study")
        self._lay_out()

        link_to_time_line(self.plot, state)
        self.list.currentRowChanged.connect(self.invalidate)
        self.varied_input.currentIndexChanged.connect(self.invalidate)
        self.tornado.input_clicked.connect(self._vary_input)

    def _lay_out(self) -> None:
        """Put the list and the buttons on the left, and the answer on the right."""
        controls = holder(column(self.list, self.varied_input, self.force_button, self.export_button))
        controls.setFixedWidth(_LIST_WIDTH_CHARACTERS * self.fontMetrics().horizontalAdvance("n"))

        self._plot_and_table = row(self.plot, self.tornado, self.table)
        for widget in (self.plot, self.tornado, self.table):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._plot_and_table.setStretchFactor(widget, _PLOT_STRETCH)

        answer = column(self.question, self.remark, self._plot_and_table)
        answer.setStretchFactor(self._plot_and_table, 1)
        self.setLayout(row(controls, answer, margin=_MARGIN_PX))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.width() >= _LEAST_WIDTH_SIDE_BY_SIDE_PX:
            self._plot_and_table.setDirection(QBoxLayout.Direction.LeftToRight)
            self._plot_and_table.setStretchFactor(self.table, _PLOT_STRETCH)
        else:
            self._plot_and_table.setDirection(QBoxLayout.Direction.TopToBottom)
            self._plot_and_table.setStretchFactor(self.table, _LOW_TABLE_STRETCH)

    def _list_studies(self) -> None:
        """List the studies that apply to the open case, unless they are listed already."""
        kinds = studies_for(self.state.case)
        if kinds == self._kinds:
            return
        self._kinds = kinds
        self.list.blockSignals(True)
        self.list.clear()
        for kind in kinds:
            QListWidgetItem(kind.title, self.list).setToolTip(kind.question)
        self.list.setCurrentRow(0)
        self.list.blockSignals(False)

    def _chosen_kind(self) -> StudyKind:
        return self._kinds[self.list.currentRow()]

    def _vary_input(self, name: str) -> None:
        """Go from the tornado to the study that varies the input of this name."""
        self.varied_input.blockSignals(True)
        self.varied_input.setCurrentText(name)
        self.varied_input.blockSignals(False)
        self.list.setCurrentRow(self._kinds.index(SWEEP))

    def refresh(self) -> None:
        """Start the chosen study, unless it is already on show or under way for this plan."""
        self._list_studies()
        document = self.state.document
        results = document.current
        kind = self._chosen_kind()
        choices = Choices(self.state.view.paths, self.varied_input.currentData())
        request = None
        if results and results.checks:
            request = _Request(results.expected, kind, choices.symbol)

        if results and request and request == self._request:
            if self.study:
                self._show(results, self.study)
            return

        self._request = request
        self.state.studies.cancel()
        self._show_nothing()
        if request or document.is_working:
            self.remark.say("Working…", "faint")
        else:
            self.remark.say("The studies need a plan that is up to date.", "faint")

        if request and results:
            work = partial(kind.run, results, choices)
            self.state.studies.start(Job(kind.title, work, partial(self._show, results), self._show_failure))

    def cancel(self) -> None:
        """Stop the study that is under way, if there is one, and say so."""
        if self.state.studies.jobs:
            self.state.studies.cancel()
            self.remark.say("Cancelled. Choose another study, or change the plan.", "faint")

    def _show_failure(self, error: InputError) -> None:
        self.remark.say(sentence(error), "warning")

    def _show_nothing(self) -> None:
        """Show the chosen study's question and controls, with no answer yet."""
        kind = self._chosen_kind()
        self.study = None
        self.question.setText(kind.question)
        self.varied_input.setVisible(kind is SWEEP)
        self.force_button.setVisible(kind is STOPPING)
        self.force_button.setEnabled(False)
        self.export_button.setEnabled(False)
        self.plot.hide()
        self.tornado.hide()
        self.table.show_rows([])

    def _show(self, results: Results, study: Study) -> None:
        """Show a finished study of the chosen kind, which was made of these results."""
        kind = self._chosen_kind()
        self.study = study
        self.force_button.setEnabled(True)
        self.export_button.setEnabled(True)
        self.table.show_rows(study_rows(study, results.allocation.case, _MOST_ROWS_SHOWN))
        if kind is WHAT_HELPS:
            self._align_as_words()
        self.remark.say(self._remark_on(study, kind), "faint")

        picture = kind.graph(study, results) if study.rows and kind.graph else None
        if isinstance(picture, Graph):
            self.plot.show_graph(picture)
            self.plot.show()
        elif isinstance(picture, Tornado):
            self.tornado.show_tornado(picture)
            self.tornado.show()

    def _align_as_words(self) -> None:
        """Align the whole table to the left, for a study whose cells are words and not figures."""
        for row_index in range(self.table.rowCount()):
            for column_index in range(self.table.columnCount()):
                item = self.table.item(row_index, column_index)
                if item:
                    item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def _remark_on(self, study: Study, kind: StudyKind) -> str:
        """Return the study's own remark, with what it is a study of and whether its table is cut short."""
        remark = study.remark
        if self.state.charted and kind.graph:
            basis = "For the best spread of effort within the time line's hours, not the sorties as ordered."
            remark = f"{basis} {remark}"
        if len(study.rows) > _MOST_ROWS_SHOWN:
            remark += f" The first {_MOST_ROWS_SHOWN} rows are shown."
        return remark

    def _force_stop(self) -> None:
        """Make the search stop after the period of the selected row."""
        selected_row = self.table.currentRow()
        if not self.study or selected_row < 0:
            self.state.warn("Select a row of the table first.")
            return
        period, *_figures = self.study.rows[selected_row]
        self.state.edit("Force a stop", lambda case: case.with_stop_after(period))

    def _export(self) -> None:
        """Ask for a file, and write the study's whole table to it as CSV."""
        study = self.study
        if study is None:
            return
        semicolons = export_options().semicolons
        path = choose_output(self.state, "Export the study", "-study.csv")
        if path is None:
            return

        def write(tick: Tick) -> None:
            write_atomically(path, study_csv(study, semicolons))

        write_file(self.state, path, write)
