"""What every plot on the screen has: a key above it, a caption under it, and a readout under the pointer.

pyqtgraph is slow to import, so each method that needs it imports it, and the window can open first.
"""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QMouseEvent, QPalette
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QWidget

from survsearch_gui.drawing.theme import Palette, colours
from survsearch_gui.widgets.basic import Label, column, escaped
from survsearch_gui.widgets.style import SMALL_TEXT

_AXIS_SIDES = ("left", "bottom", "right")

# Sizes are small, since several plots may share a low drawer.
_LEAST_HEIGHT_PX = 70
_MARGIN_PX = 4

_READOUT_PADDING_PX = 4
_READOUT_GAP_PX = 14  # from the pointer, so that the arrow does not cover it
_STALE_OPACITY = 0.35


class Key(NamedTuple):
    """One entry of a plot's key."""

    symbol: str
    colour: str
    name: str


class PlotFrame(QWidget):
    """An empty plot, which a subclass draws in. The `name` is what a screen reader calls it.

    pyqtgraph's items are slow to make. So they are made when first needed, and then given new data.
    """

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._is_prepared = False
        self._is_drawn = False  # whether there is anything to read out or to click on
        self._applied_palette: Palette | None = None

        self._small_font = self.font()
        self._small_font.setPointSizeF(SMALL_TEXT * self._small_font.pointSizeF())
        self.key = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.key.setFont(self._small_font)
        self.caption = Label(size=SMALL_TEXT)
        self.caption.hide()
        self.readout = self._make_readout()

        self._column = column(self.key, self.caption, margin=_MARGIN_PX)
        self.setLayout(self._column)

    def point_px(self, x: float, y: float) -> QPoint:
        """Return where a pair of values is drawn, in the pixels of `surface`."""
        import pyqtgraph as pg

        return self._view.mapFromScene(self._plot.getViewBox().mapViewToScene(pg.Point(x, y)))

    # What each kind of plot does in its own way

    def _make_items(self) -> None:
        """Add the lines and bars that will be given data."""
        raise NotImplementedError

    def _colour_items(self, palette: Palette) -> None:
        """Give a theme's colours to the items that do not get theirs with their data."""
        raise NotImplementedError

    def _fit_ticks(self) -> None:
        """Choose ticks that suit the plot's present size."""
        raise NotImplementedError

    def _point_at(self, x: float, y: float) -> list[str]:
        """Mark whatever is nearest to these values, and return the lines of its readout."""
        raise NotImplementedError

    def _stop_pointing(self) -> None:
        """Take away the mark that `_point_at` made."""
        raise NotImplementedError

    def _click_at(self, x: float, y: float) -> None:
        """Act on a click at these values."""
        raise NotImplementedError

    # Drawing

    def show_nothing(self, why: str = "") -> None:
        """Show these words in place of a plot."""
        self._begin_drawing()
        self._is_drawn = False
        self._plot.hide()
        self.caption.say_or_hide("")
        self.key.setText(f'<span style="color:{colours().faint}">{escaped(why)}</span>')

    def set_stale(self, is_stale: bool) -> None:
        """Make the plot faint while it no longer matches the case."""
        if self._is_prepared:
            self._plot.setOpacity(_STALE_OPACITY if is_stale else 1)
            self.caption.say(self.caption.text(), "faint" if is_stale else "plain")

    def _begin_drawing(self) -> None:
        """Get ready for new data, in the present theme."""
        if not self._is_prepared:
            self._make_view()
            self._make_items()
            self._is_prepared = True
        if self._applied_palette is not colours():
            self._apply_theme()
        self._is_drawn = True
        self._plot.show()
        self.set_stale(False)
        self._hide_readout()

    def _show_key(self, title: str, subtitle: str, keys: Iterable[Key]) -> None:
        """Write the line above the plot. It may wrap, but never within one entry."""
        parts = [f"<b>{escaped(title)}</b>{escaped(subtitle)}"]
        for key in keys:
            name = escaped(key.name).replace(" ", "&nbsp;")
            parts.append(f'<span style="color:{key.colour}">{key.symbol}</span>&nbsp;{name}')
        self.key.setText("&nbsp; ".join(parts))

    def _make_view(self) -> None:
        """Make an empty plot that cannot be zoomed or dragged, and takes no keys or dropped files."""
        import pyqtgraph as pg

        self._view = pg.PlotWidget(enableMenu=False)
        self._view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._view.setAcceptDrops(False)
        self._view.setMinimumHeight(_LEAST_HEIGHT_PX)
        self._view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._column.insertWidget(self._column.indexOf(self.caption), self._view, stretch=1)

        self.surface: QWidget = self._view.viewport()  # the widget that the pointer moves over
        self.surface.installEventFilter(self)

        self._plot = self._view.getPlotItem()
        self._plot.setMouseEnabled(x=False, y=False)
        self._plot.hideButtons()
        self._plot.disableAutoRange()
        self._plot.layout.setContentsMargins(0, _MARGIN_PX, _MARGIN_PX, 0)
        for side in _AXIS_SIDES:
            axis = self._plot.getAxis(side)
            axis.setStyle(tickFont=self._small_font, hideOverlappingLabels=False, tickLength=0)

    def _apply_theme(self) -> None:
        """Give the present theme's colours to the background, the axes and the items."""
        palette = colours()
        self._applied_palette = palette
        self._view.setBackground(palette.base)
        for side in _AXIS_SIDES:
            axis = self._plot.getAxis(side)
            axis.setPen(palette.line)
            # The right axis belongs to the dashed series, and so has its colour.
            axis.setTextPen(palette.second if side == "right" else palette.faint)
        self._colour_items(palette)

    # The pointer

    def _make_readout(self) -> QLabel:
        """Make the small box that floats beside the pointer. It is hidden until it has something to say."""
        readout = QLabel(self, textFormat=Qt.TextFormat.RichText, margin=_READOUT_PADDING_PX)
        readout.setFont(self._small_font)
        readout.setFrameShape(QFrame.Shape.StyledPanel)
        readout.setBackgroundRole(QPalette.ColorRole.Window)
        readout.setAutoFillBackground(True)
        readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        readout.hide()
        return readout

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Follow the plot's size, and the pointer over it. A drag acts as a run of clicks."""
        if event.type() == QEvent.Type.Resize and self._is_drawn:
            self._fit_ticks()
        if event.type() == QEvent.Type.Leave:
            self._hide_readout()
        if not (self._is_drawn and isinstance(event, QMouseEvent)):
            return False

        at_px = event.position().toPoint()
        values = self._plot.getViewBox().mapSceneToView(self._view.mapToScene(at_px))
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._click_at(values.x(), values.y())

        lines = self._point_at(values.x(), values.y())
        self._show_readout(lines, self.surface.mapTo(self, at_px))
        return True

    def _show_readout(self, lines: list[str], pointer_px: QPoint) -> None:
        """Show a heading and some lines above the pointer, or else under it, and always within the plot."""
        heading, *details = [escaped(line) for line in lines]
        self.readout.setText("<br>".join([f"<b>{heading}</b>", *details]))
        self.readout.adjustSize()

        left_px = min(pointer_px.x() + _READOUT_GAP_PX, self.width() - self.readout.width())
        top_px = pointer_px.y() - _READOUT_GAP_PX - self.readout.height()
        if top_px < 0:
            top_px = min(pointer_px.y() + _READOUT_GAP_PX, self.height() - self.readout.height())
        self.readout.move(max(left_px, 0), max(top_px, 0))
        self.readout.show()
        self.readout.raise_()

    def _hide_readout(self) -> None:
        self.readout.hide()
        self._stop_pointing()
