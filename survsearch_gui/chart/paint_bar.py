"""The brush's options, which are on show while it is in hand: what to paint, its value, and the shape."""

from typing import NamedTuple

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from survsearch.arrays import Ints
from survsearch.case.case import Case, ChartedCase
from survsearch.notation.numbers import parse_number
from survsearch.notation.times import to_minute
from survsearch.operations.path_edits import paint, paint_likelihood
from survsearch.operations.tables.chances import parse_percentage, settled_chances
from survsearch_gui.chart.paint_tool import PaintTool
from survsearch_gui.document.app_state import AppState
from survsearch_gui.widgets.basic import Label, row


class _Paint(NamedTuple):
    """One thing that can be painted."""

    key: str  # a table of the cells, or "likelihood", "close" or "open"
    title: str
    first_value: str = ""  # what is offered until the planner types another; nothing if it takes no value


_OPEN = _Paint("open", "Open to search")

# On a plain grid a value is the paper's rate. Each first value differs from a blank grid's, so that it shows.
_PLAIN_GRID_PAINTS = (
    _Paint("death", "Death (q)", "50%"),
    _Paint("detection", "Detection (a)", "2"),
    _Paint("cost", "Cost (c)", "2"),
    _Paint("close", "Close to search"),
    _OPEN,
)
# On a chart a value is a factor. The first values suit colder water, fog, a shoal and a likelier place.
_CHART_PAINTS = (
    _Paint("death", "Death rate ×", "2"),
    _Paint("detection", "Detection ×", "0.5"),
    _Paint("cost", "Cost ×", "2"),
    _Paint("likelihood", "Likelihood, at the time on show ×", "2"),
)
_RATES = ("death", "detection", "cost")  # the cells can be coloured by each of these

# Each shape, with the brush's width in cells.
_SHAPES = {"Brush, 1 cell": 1, "Brush, 3 cells": 3, "Brush, 7 cells": 7, "Rectangle": None}

# These are far beyond any real value, and only keep the arithmetic finite.
_MOST_RATE = 1e12
_MOST_LIKELIHOOD = 1e6
_VALUE_WIDTH_PX = 60


class PaintBar(QWidget):
    """The options of a `PaintTool`. While a rate is painted, the cells are coloured by that rate."""

    def __init__(self, state: AppState, tool: PaintTool) -> None:
        super().__init__(autoFillBackground=True, visible=False)
        self._state = state
        self._tool = tool
        tool.apply = self._painted
        self._paints: tuple[_Paint, ...] = ()
        self._typed: dict[_Paint, str] = {}  # each paint keeps its own value
        self._layer_before: str | None = None  # what coloured the cells before the brush was picked up

        self.kind = QComboBox()
        self.kind.setAccessibleName("What to paint")
        self.kind.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.value = QLineEdit()
        self.value.setAccessibleName("Value")
        self.value.setMaximumWidth(_VALUE_WIDTH_PX)
        self.shape = QComboBox()
        self.shape.setAccessibleName("Paint with")
        self.shape.addItems(list(_SHAPES))
        self.setLayout(row(Label("Paint", wraps=False), self.kind, self.value, self.shape, margin=1))
        self._offer_paints()

        self.kind.activated.connect(self._kind_chosen)
        self.value.textEdited.connect(self._value_typed)
        self.shape.activated.connect(self._shape_chosen)
        state.document.opened.connect(self._offer_paints)
        state.view.changed.connect(self._view_changed)

    @property
    def _paint(self) -> _Paint:
        return self._paints[self.kind.currentIndex()]

    def _offer_paints(self) -> None:
        """List what can be painted in this kind of case."""
        paints: tuple[_Paint, ...] = _PLAIN_GRID_PAINTS
        case = self._state.charted
        if case:
            # A chart's water is closed with zones, but an older file may have closed cells to open.
            paints = _CHART_PAINTS
            if any(mark.kind == "closed" for mark in case.marks):
                paints += (_OPEN,)
        if paints != self._paints:
            self._paints = paints
            self.kind.clear()
            self.kind.addItems([each.title for each in paints])
            self._show_value()

    def _painted(self, case: Case, cells: Ints) -> Case:
        """Return the case with the chosen paint in some cells. A bad value raises `InputError`."""
        key = self._paint.key
        if key == "death" and not isinstance(case, ChartedCase):
            # The paper's q is a chance, and is typed as in the table of cells.
            settled = settled_chances([self.value.text()])
            death = parse_percentage(settled.texts[0])
            self.value.setText(settled.texts[0])
            if settled.note:
                self._state.inform(settled.note)
            return paint(case, key, cells, death)
        if key in _RATES:
            return paint(case, key, cells, parse_number(self.value.text(), 0, _MOST_RATE))
        if key == "likelihood":
            assert isinstance(case, ChartedCase)  # it is offered only on a chart
            moment = to_minute(case.grid.chart.time_at(self._state.view.periods_gone))
            return paint_likelihood(case, cells, parse_number(self.value.text(), 0, _MOST_LIKELIHOOD), moment)
        return paint(case, "closed", cells, key == "close")

    def _kind_chosen(self) -> None:
        self._show_value()
        self._colour_cells_by_paint()

    def _show_value(self) -> None:
        self.value.setText(self._typed.get(self._paint, self._paint.first_value))
        self.value.setEnabled(bool(self._paint.first_value))

    def _value_typed(self, text: str) -> None:
        self._typed[self._paint] = text

    def _shape_chosen(self) -> None:
        self._tool.brush_cells = _SHAPES[self.shape.currentText()]

    def _colour_cells_by_paint(self) -> None:
        """Colour the cells by the rate that is being painted, or for any other paint, as they were before."""
        if self._paint.key in _RATES:
            self._state.view.set(layer=self._paint.key)
        elif self._layer_before is not None:
            self._state.view.set(layer=self._layer_before)

    def _view_changed(self, names: set[str]) -> None:
        """Come and go with the brush, and give the cells back their colours when it is put down."""
        if "tool" not in names:
            return
        view = self._state.view
        self.setVisible(view.tool == "paint")
        if view.tool == "paint":
            self._layer_before = view.layer
            self._colour_cells_by_paint()
        elif self._layer_before is not None:
            view.set(layer=self._layer_before)
            self._layer_before = None
