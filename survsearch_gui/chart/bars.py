"""The strips around the chart: its layers, and the current tool's prompt and options."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSizePolicy, QWidget

from survsearch.arrays import Ints
from survsearch.case.case import Case
from survsearch.notation.numbers import parse_number
from survsearch.operations.path_edits import paint
from survsearch_gui.chart.tools import PaintTool
from survsearch_gui.document.app_state import AppState, Panel
from survsearch_gui.drawing.heat import LAYERS
from survsearch_gui.widgets.basic import Label, column, holder, row

_OVERLAYS = {"paths": "Paths", "outlines": "50/90 %", "areas": "Areas", "manual": "Manual"}
_PAINTS = {
    "death": "Death (q)",
    "detection": "Detection (a)",
    "cost": "Cost (c)",
    "close": "Close to search",
    "open": "Open to search",
}
_SHAPES = {"1": "Brush, 1 cell", "3": "Brush, 3 cells", "7": "Brush, 7 cells", "rectangle": "Rectangle"}


def _combo(name: str, choices: dict[str, str]) -> QComboBox:
    combo = QComboBox()
    combo.setAccessibleName(name)
    for key, text in choices.items():
        combo.addItem(text, key)
    return combo


class ChartBar(Panel):
    def __init__(self, state: AppState, paint_tool: PaintTool) -> None:
        super().__init__(state)
        self._paint_tool, paint_tool.apply = paint_tool, self._painted
        self.layer = _combo("Colour the cells by", LAYERS)
        self.overlays = {name: QCheckBox(text) for name, text in _OVERLAYS.items()}
        self.overlays["manual"].setToolTip(
            "The IAMSAR manual's datum, total probable error and search square"
        )
        self.table, self.shape = _combo("What to paint", _PAINTS), _combo("Paint with", _SHAPES)
        self.value = QLineEdit("0.5")
        self.value.setAccessibleName("Value to paint")
        self.value.setMaximumWidth(80)
        self.prompt = Label(wraps=False)
        self.prompt.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._value_name = Label(wraps=False)
        self._paint_options: QWidget = holder(
            row(Label("Paint", wraps=False), self.table, self._value_name, self.value, self.shape, None)
        )
        self.layers = holder(row(self.layer, *self.overlays.values()))
        self.setLayout(column(self._paint_options, self.prompt, margin=3))
        for combo in (self.table, self.shape):
            combo.currentIndexChanged.connect(self._paint_chosen)
        self.layer.activated.connect(self._layers_chosen)
        for box in self.overlays.values():
            box.clicked.connect(self._layers_chosen)
        state.view.changed.connect(self._view_changed)

    def _painted(self, case: Case, cells: Ints) -> Case:
        table = self.table.currentData()
        if table in ("close", "open"):
            return paint(case, "closed", cells, table == "close")
        most = case.most_death if table == "death" else 1e12
        return paint(case, table, cells, parse_number(self.value.text(), 0, most))

    def _layers_chosen(self) -> None:
        overlays = frozenset(name for name, box in self.overlays.items() if box.isChecked())
        self.state.view.set(layer=self.layer.currentData(), overlays=overlays)

    def _paint_chosen(self) -> None:
        self._paint_tool.shape, table = self.shape.currentData(), self.table.currentData()
        self.state.view.set(layer=table if table in LAYERS else "effort")
        self.invalidate()

    def _view_changed(self, names: set[str]) -> None:
        view = self.state.view
        if "tool" in names and view.tool == "paint":
            self._paint_chosen()
        elif "tool" in names and view.layer == self.table.currentData():
            view.set(layer="effort")
        if names & {"tool", "layer", "draft", "paths", "sortie", "overlays"}:
            self.invalidate()

    def refresh(self) -> None:
        view, on_chart = self.state.view, bool(self.state.charted)
        self.layer.setCurrentIndex(self.layer.findData(view.layer))
        for name, box in self.overlays.items():
            box.setChecked(name in view.overlays)
            box.setVisible(on_chart or name == "paths")
        self._paint_options.setVisible(view.tool == "paint")
        self._value_name.setText(self.state.case.cell_value)
        for widget in (self._value_name, self.value):
            widget.setEnabled(self.table.currentData() in LAYERS)
        self.prompt.say(self._prompt(), "faint" if view.tool == "select" else "plain")

    def _prompt(self) -> str:
        view, case = self.state.view, self.state.case
        if view.tool == "draw":
            ask = f"Period {len(view.draft) + 1} of {case.grid.n_periods}: "
            if not view.draft:
                return ask + "click where a new path starts, or use the arrow keys and Space."
            return ask + "click the next cell, or the same to wait. Enter ends, Backspace undoes, Esc drops."
        if view.tool == "paint":
            return "Drag over the cells, or use the arrow keys and Space. Esc puts the brush down."
        if view.tool == "area":
            return "Drag from one corner of the new area to the opposite one. Esc cancels."
        if view.sortie:
            return "Drag the area to move it, a corner to resize it, or the hollow handle to turn it."
        if view.paths and view.paths[0] < len(case.drawn):
            return "Drag a step to move it, or with Shift the whole path. More is in the Paths menu."
        return "Click a cell, a path or an area to select it. Drag to pan, and scroll to zoom."
