"""A `Graph` on the screen."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from survsearch.reports.graphs import Graph
from survsearch_gui.drawing.theme import Palette, colours, with_alpha
from survsearch_gui.widgets.basic import column, escaped

_LOOKS = {
    "solid": (Qt.PenStyle.SolidLine, "accent", "━"),
    "dashed": (Qt.PenStyle.DashLine, "second", "╍"),
    "dotted": (Qt.PenStyle.DotLine, "faint", "┅"),
    "bars": (Qt.PenStyle.SolidLine, "accent", "■"),
}


class Plot(QWidget):
    """Its items are kept and given new data, since making them is slow."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._legend = QLabel(textFormat=Qt.TextFormat.RichText, indent=6, wordWrap=True)
        self._styled_for: Palette | None = None
        self._column = column(self._legend)
        self.setLayout(self._column)

    def prepare(self) -> None:
        """It and the import of pyqtgraph are slow enough to leave until the window is up."""
        if self._column.count() > 1:
            return
        import pyqtgraph as pg

        self._view = pg.PlotWidget(enableMenu=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._view.setAcceptDrops(False)
        self._view.setMinimumHeight(70)
        self._view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._plot = self._view.getPlotItem()
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.disableAutoRange()
        self._plot.layout.setContentsMargins(4, 4, 6, 0)
        self._bars = pg.BarGraphItem(x=[], height=[], width=0.8)
        self._mark = pg.InfiniteLine(label="T*", labelOpts={"position": 0.12})
        self._cursor = pg.InfiniteLine()
        self._curves: list[pg.PlotCurveItem] = []
        for item in (self._bars, self._mark, self._cursor):
            self._plot.addItem(item)
        font = self.font()
        font.setPointSizeF(0.88 * font.pointSizeF())
        self._legend.setFont(font)
        self._mark.label.setFont(font)
        for side in ("left", "bottom", "right"):
            self._plot.getAxis(side).setStyle(
                tickFont=font, maxTickLevel=1, maxTextLevel=0, hideOverlappingLabels=False
            )
        self._column.addWidget(self._view, 1)
        self._restyle()

    def _restyle(self) -> None:
        import pyqtgraph as pg

        self._styled_for = palette = colours()
        self._view.setBackground(palette.base)
        self._mark.setPen(pg.mkPen(palette.text))
        self._cursor.setPen(pg.mkPen(with_alpha(palette.text, 0.25), width=5))
        self._mark.label.setColor(palette.text)
        self._bars.setOpts(brush=with_alpha(palette.accent, 0.35), pen=pg.mkPen(None))
        for side in ("left", "bottom", "right"):
            self._plot.getAxis(side).setPen(palette.line)
            self._plot.getAxis(side).setTextPen(palette.second if side == "right" else palette.faint)

    def show_graph(self, graph: Graph | None, empty_text: str = "", *, is_stale: bool = False) -> None:
        self.prepare()
        if self._styled_for is not colours():
            self._restyle()
        self._plot.setVisible(graph is not None)
        if graph is None:
            self._legend.setText(f'<span style="color:{colours().faint}">{escaped(empty_text)}</span>')
            return
        self._plot.setOpacity(0.35 if is_stale else 1)
        self._show_series(graph)
        x = np.concatenate([series.x for series in graph.series])
        y = np.concatenate([series.y for series in graph.series])
        low, high = float(np.nanmin(y, initial=0)), float(np.nanmax(y, initial=0))
        reach = 0.5 if self._bars.isVisible() or np.ptp(x) == 0 else 0.04 * np.ptp(x)
        self._plot.setRange(
            xRange=(x.min() - reach, x.max() + reach),
            yRange=(low, high * 1.08 if high > 0 else 1 if low == 0 else 0),
            padding=0.01,
        )
        self._cursor.setVisible(graph.x_name in ("Period", "Time"))
        self._mark.setVisible(graph.mark is not None)
        if graph.mark:
            self._mark.setValue(graph.mark[0])
            self._mark.label.setFormat(graph.mark[1])
        self._plot.showAxis("right", graph.right_scale is not None)
        self._plot.getAxis("right").setScale(graph.right_scale or 1.0)
        ticks = graph.x_ticks
        if not ticks and np.ptp(x) <= 12 and (x % 1 == 0).all():
            ticks = {float(whole): f"{whole:g}" for whole in np.unique(x)}
        self._plot.getAxis("bottom").setTicks([list(ticks.items())] if ticks else None)

    def show_cursor(self, x: float) -> None:
        self.prepare()
        self._cursor.setValue(x)

    def _show_series(self, graph: Graph) -> None:
        import pyqtgraph as pg

        lines = [series for series in graph.series if series.style != "bars"]
        while len(self._curves) < len(lines):
            self._curves.append(pg.PlotCurveItem(antialias=True))
            self._plot.addItem(self._curves[-1])
        for number, curve in enumerate(self._curves):
            curve.setVisible(number < len(lines))
        self._bars.setVisible(len(lines) < len(graph.series))
        keys = []
        for series in graph.series:
            dashes, role, glyph = _LOOKS[series.style]
            colour = getattr(colours(), role)
            keys.append(f'<span style="color:{colour}">{glyph}</span>&nbsp;{escaped(series.name)}')
            if series.style == "bars":
                self._bars.setOpts(x=series.x, height=series.y)
            else:
                x, y = series.x, series.y
                if len(x) == 1:  # one period would be a line of no length
                    x, y = x + np.array([-0.3, 0.3]), y.repeat(2)
                pen = pg.mkPen(colour, width=2 * self.devicePixelRatioF(), style=dashes)
                self._curves[lines.index(series)].setData(x, y, pen=pen, connect="finite")
        against = f" by {graph.x_name[0].lower()}{graph.x_name[1:]}" if graph.x_name else ""
        self._legend.setText(f"<b>{graph.title}</b>{escaped(against)}&nbsp; " + "&nbsp; ".join(keys))
