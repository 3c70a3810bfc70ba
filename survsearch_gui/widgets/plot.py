"""The widget that draws a `Graph` on the screen, with pyqtgraph.

A `Graph` says only what is plotted: a title, some series of x and y, and perhaps a marked x and a shaded
band. The PDF draws the same graphs in its own way.

pyqtgraph is slow to import, so each method that needs it imports it, and the window can open first.
"""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics
from PySide6.QtWidgets import QGraphicsPathItem

from survsearch.reports.graph import HALF_STEP, Graph, Series, round_ticks
from survsearch_gui.drawing.theme import Palette, colours, with_alpha
from survsearch_gui.widgets.plot_frame import Key, PlotFrame


class _SeriesLook(NamedTuple):
    """How one style of series is drawn."""

    pen_style: Qt.PenStyle
    colour_name: str  # a field of the theme's palette
    key_symbol: str

    def colour(self) -> str:
        """Return its colour in the present theme."""
        return getattr(colours(), self.colour_name)


class _Range(NamedTuple):
    """The values at the two ends of an axis."""

    low: float
    high: float


_LOOK_OF_STYLE = {
    "solid": _SeriesLook(Qt.PenStyle.SolidLine, "accent", "━"),
    "dashed": _SeriesLook(Qt.PenStyle.DashLine, "second", "╍"),
    "dotted": _SeriesLook(Qt.PenStyle.DotLine, "faint", "┅"),
    "bars": _SeriesLook(Qt.PenStyle.SolidLine, "accent", "■"),
    "pinned": _SeriesLook(Qt.PenStyle.DashDotLine, "painted", "━·━"),
}
_BAND_COLOUR = "#009e73"  # Okabe and Ito's green, which shows on a light and on a dark background

_LINE_WIDTH_PX = 2
_CURSOR_WIDTH_PX = 5
_DOT_SIZE_PX = 8
_MARK_LABEL_MARGIN_PX = 2

# A mark's label hangs from the top of its line by a top corner, on the side that has more room.
_MARK_LABEL_PLACE = {"position": 1, "anchors": [(0, 0), (1, 0)]}

# Each tick gets about this much of the plot's width or height, so that labels never crowd.
_X_TICK_ROOM_PX = 28
_Y_TICK_ROOM_PX = 28
_FEWEST_TICK_STEPS = 3
_MOST_X_STEPS_WITH_FRACTIONS = 6  # their labels are wider than those of whole numbers

# Whatever lies behind the lines is faint, so that the lines stand out.
_BAR_OPACITY = 0.35
_BAND_OPACITY = 0.18
_BAND_KEY_OPACITY = 0.5  # a small square needs more colour than a wide band
_CURSOR_OPACITY = 0.2
_GRID_OPACITY = 0.25
_BEHIND_THE_LINES = -10  # as pyqtgraph orders its items
_OVER_THE_LINES = 10

# These are in units of x, which steps by 1 from one period to the next.
_BAR_WIDTH = 0.8  # leaves a gap between bars
_LONE_POINT_HALF_WIDTH = 0.3  # of the dash that stands for a series of one point

# The room around the data, which keeps a line off the edge of the plot.
_X_MARGIN_SHARE = 0.04  # of the span of x, at each end
_X_PADDING_SHARE = 0.01  # of the range, at each end, on top of that
_Y_PADDING_PX = 8  # pyqtgraph leaves out the label of 0 if it is much nearer to the edge
_LEAST_HEIGHT_OF_DATA = 1e-9  # less is 0 but for rounding


class Plot(PlotFrame):
    """A graph of lines, steps and bars. The `name` is what a screen reader calls it."""

    period_clicked = Signal(int)  # counted from 0; it may lie beyond the case's periods

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.graph: Graph | None = None
        self._period_on_show: int | None = None

    def show_graph(self, graph: Graph | None, empty_text: str = "") -> None:
        """Draw a graph. If there is none, show `empty_text` in its place."""
        self.graph = graph
        if graph is None:
            self.show_nothing(empty_text)
            return

        self._begin_drawing()
        self._show_lines([series for series in graph.series if series.style != "bars"])
        self._show_bars([series for series in graph.series if series.style == "bars"])
        self._show_band(graph)
        self._show_spread(graph)
        self._show_mark(graph)
        self._show_cursor()
        self._show_key(graph.title, _subtitle(graph), _keys(graph))
        # A line must not break in the middle of "T* = 6".
        self.caption.say_or_hide(graph.caption.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"))

        self._plot.setXRange(*_x_range(graph), padding=_X_PADDING_SHARE)
        self._fit_ticks()
        is_clickable = graph.time_axis is not None
        self.surface.setCursor(
            Qt.CursorShape.PointingHandCursor if is_clickable else Qt.CursorShape.ArrowCursor
        )

    def show_period(self, period: int) -> None:
        """Mark the period that is on the chart, counted from 0, if this is a plot over time."""
        if period != self._period_on_show:
            self._period_on_show = period
            self._show_cursor()

    def _make_items(self) -> None:
        """Add everything but the curves, which are added as graphs need them."""
        import pyqtgraph as pg

        self._band = pg.LinearRegionItem(movable=False, pen=pg.mkPen(None))
        self._band.setBrush(with_alpha(_BAND_COLOUR, _BAND_OPACITY))
        self._band.setZValue(_BEHIND_THE_LINES)
        self._spread = QGraphicsPathItem()
        self._spread.setPen(Qt.PenStyle.NoPen)
        self._spread.setBrush(with_alpha(_BAND_COLOUR, _BAND_OPACITY))
        self._spread.setZValue(_BEHIND_THE_LINES)
        self._bars = pg.BarGraphItem(x=[], height=[], width=_BAR_WIDTH)
        self._mark = pg.InfiniteLine(label="T*", labelOpts=_MARK_LABEL_PLACE)
        self._mark.label.setFont(self._small_font)
        self._mark.label.textItem.document().setDocumentMargin(_MARK_LABEL_MARGIN_PX)
        self._mark.setZValue(_OVER_THE_LINES)
        self._cursor = pg.InfiniteLine()
        self._dot = pg.ScatterPlotItem(size=_DOT_SIZE_PX)  # on the point that is read out
        self._dot.setZValue(_OVER_THE_LINES)
        self._curves: list[pg.PlotCurveItem] = []
        for item in (self._band, self._spread, self._bars, self._mark, self._cursor, self._dot):
            self._plot.addItem(item)
        self._plot.getAxis("left").setGrid(round(255 * _GRID_OPACITY))

    def _colour_items(self, palette: Palette) -> None:
        import pyqtgraph as pg

        self._mark.setPen(pg.mkPen(palette.text))
        self._mark.label.setColor(palette.text)
        self._cursor.setPen(pg.mkPen(with_alpha(palette.text, _CURSOR_OPACITY), width=_CURSOR_WIDTH_PX))
        self._bars.setOpts(brush=with_alpha(palette.accent, _BAR_OPACITY), pen=pg.mkPen(None))
        self._dot.setBrush(palette.accent)
        self._dot.setPen(palette.base)

    def _show_lines(self, lines: list[Series]) -> None:
        """Draw each series as a curve, with a gap wherever y is not finite. Hide the curves left over."""
        import pyqtgraph as pg

        while len(self._curves) < len(lines):
            curve = pg.PlotCurveItem(antialias=True)
            self._curves.append(curve)
            self._plot.addItem(curve)
        for index, curve in enumerate(self._curves):
            curve.setVisible(index < len(lines))

        width_px = _LINE_WIDTH_PX * self.devicePixelRatioF()
        for series, curve in zip(lines, self._curves, strict=False):
            x, y = series.outline()
            if len(x) == 1:
                # One point would be a line of no length, so it is drawn as a short dash.
                x = x + np.array([-_LONE_POINT_HALF_WIDTH, _LONE_POINT_HALF_WIDTH])
                y = y.repeat(2)
            look = _LOOK_OF_STYLE[series.style]
            pen = pg.mkPen(look.colour(), width=width_px, style=look.pen_style)
            curve.setData(x, y, pen=pen, connect="finite")

    def _show_bars(self, bar_series: list[Series]) -> None:
        """Draw a series as bars, or hide the bars if there is none. There is room for only one."""
        self._bars.setVisible(bool(bar_series))
        if bar_series:
            series = bar_series[-1]
            self._bars.setOpts(x=series.x, height=series.y)

    def _show_band(self, graph: Graph) -> None:
        """Shade the graph's band, if it has one."""
        self._band.setVisible(graph.band is not None)
        if graph.band:
            self._band.setRegion((graph.band.left, graph.band.right))

    def _show_spread(self, graph: Graph) -> None:
        """Shade the room between two of the graph's lines, if it asks for that."""
        import pyqtgraph as pg

        self._spread.setVisible(graph.spread is not None)
        if graph.spread:
            self._spread.setPath(pg.arrayToQPath(*graph.spread.outline()))

    def _show_mark(self, graph: Graph) -> None:
        """Draw the graph's labelled vertical line, such as the one at T*, if it has one."""
        self._mark.setVisible(graph.mark is not None)
        if graph.mark:
            self._mark.setValue(graph.mark.x)
            self._mark.label.setFormat(graph.mark.label)

    def _show_cursor(self) -> None:
        """Put the cursor on the period that is on the chart, or hide it if x is not a time."""
        if self.graph is None:
            return
        time_axis = self.graph.time_axis
        if time_axis is None or self._period_on_show is None:
            self._cursor.hide()
            return
        self._cursor.setValue(time_axis.x_of(self._period_on_show))
        self._cursor.show()

    def _fit_ticks(self) -> None:
        """Label the axes with as many round numbers as there is room for, and leave room for the lowest."""
        graph = self.graph
        if graph is None:
            return

        most_x_steps = max(self._view.width() // _X_TICK_ROOM_PX, _FEWEST_TICK_STEPS)
        self._set_ticks("bottom", graph.x_ticks or _round_x_ticks(graph, most_x_steps))

        most_y_steps = max(self._view.height() // _Y_TICK_ROOM_PX, _FEWEST_TICK_STEPS)
        low, high = _y_range(graph)
        self._fit_y_range(_Range(low, high), has_mark=graph.mark is not None)
        self._set_ticks("left", round_ticks(low, high, most_y_steps))

        # A series on the right axis was divided by this scale to fit the left one.
        scale = graph.right_scale
        self._plot.showAxis("right", scale is not None)
        if scale:
            values = graph.series[-1].y * scale
            least_step = 1 if np.allclose(values, values.round()) else 0  # there is no T* of 1.5
            ticks = round_ticks(low * scale, high * scale, most_y_steps, least_step)
            self._set_ticks("right", {value / scale: label for value, label in ticks.items()})

    def _fit_y_range(self, data: _Range, *, has_mark: bool) -> None:
        """Show the data with some room around it. A mark's label gets a clear strip above the highest."""
        above_px = _Y_PADDING_PX
        if has_mark:
            above_px = QFontMetrics(self._small_font).height() + 2 * _MARK_LABEL_MARGIN_PX + _LINE_WIDTH_PX
        x_axis_px = self._plot.getAxis("bottom").height()
        data_px = max(self._view.height() - x_axis_px - above_px - _Y_PADDING_PX, _Y_TICK_ROOM_PX)
        y_per_px = (data.high - data.low) / data_px
        self._plot.setYRange(data.low - _Y_PADDING_PX * y_per_px, data.high + above_px * y_per_px, padding=0)

    def _set_ticks(self, side: str, labels: dict[float, str]) -> None:
        self._plot.getAxis(side).setTicks([list(labels.items())])

    def _point_at(self, x: float, y: float) -> list[str]:
        """Put a dot on the main series' nearest point, and read out every series there."""
        assert self.graph is not None
        nearest_x = self.graph.nearest_x(x)
        main = self.graph.series[0]
        is_nearest = (main.x == nearest_x) & np.isfinite(main.y)
        self._dot.setData(main.x[is_nearest], main.y[is_nearest])
        self._dot.show()
        return self.graph.readout(nearest_x)

    def _stop_pointing(self) -> None:
        self._dot.hide()

    def _click_at(self, x: float, y: float) -> None:
        """Tell which period was clicked, if this is a plot over time."""
        if self.graph and self.graph.time_axis:
            self.period_clicked.emit(self.graph.time_axis.period_at(x))


def _x_range(graph: Graph) -> _Range:
    """Return a range that holds every x, with some room at each end."""
    x = np.concatenate([series.x for series in graph.series])
    span = np.ptp(x)
    half_steps = [series.half_step for series in graph.series if series.in_steps or series.style == "bars"]
    margin = max(half_steps, default=_X_MARGIN_SHARE * span or HALF_STEP)
    return _Range(x.min() - margin, x.max() + margin)


def _y_range(graph: Graph) -> _Range:
    """Return a range that holds zero and every y that is a number."""
    y = np.concatenate([series.y for series in graph.series])
    lowest = float(np.nanmin(y, initial=0))
    highest = float(np.nanmax(y, initial=0))
    if highest - lowest < _LEAST_HEIGHT_OF_DATA:
        return _Range(0, 1)  # everything is zero, but an axis needs some length
    return _Range(lowest, highest)


def _round_x_ticks(graph: Graph, most_steps: int) -> dict[float, str]:
    """Return round values of x. If every x is whole, so is every tick, since there is no period 1.5."""
    low, high = _x_range(graph)
    if all((series.x % 1 == 0).all() for series in graph.series):
        return round_ticks(low, high, most_steps, least_step=1)
    return round_ticks(low, high, min(most_steps, _MOST_X_STEPS_WITH_FRACTIONS))


def _subtitle(graph: Graph) -> str:
    """Return the words after a graph's title that say what it is plotted against, unless the title does."""
    if not graph.x_name or " by " in graph.title:
        return ""
    return f" by {graph.x_name[0].lower()}{graph.x_name[1:]}"


def _keys(graph: Graph) -> list[Key]:
    """Return a key for each series, and one for the band."""
    keys = []
    for series in graph.series:
        look = _LOOK_OF_STYLE[series.style]
        keys.append(Key(look.key_symbol, look.colour(), series.name))
    if graph.band:
        colour = with_alpha(_BAND_COLOUR, _BAND_KEY_OPACITY).name(QColor.NameFormat.HexArgb)
        keys.append(Key("■", colour, graph.band.name))
    return keys
