"""The start page's large controls: a button with a description, and a row of pictures to choose from."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPainterPath, QPaintEvent, QPen, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from survsearch_gui.drawing.theme import colours, icon
from survsearch_gui.widgets import style
from survsearch_gui.widgets.basic import as_tip

_BUTTON_LINES = 6  # a large button's height, in lines of the usual text
_CAPTION_LINES = 3  # under a tile's picture: for its title and its details together
_PICTURE_ASPECT = 5 / 3
_TILES_ACROSS = 6
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignTop


def _card_shape(box: QRect) -> QPainterPath:
    """Return a rounded rectangle that leaves room within the box for its outline."""
    inset_px = style.FOCUS_RING_PX / 2
    shape = QPainterPath()
    inner = QRectF(box).adjusted(inset_px, inset_px, -inset_px, -inset_px)
    shape.addRoundedRect(inner, style.CARD_RADIUS_PX, style.CARD_RADIUS_PX)
    return shape


def _outline_pen(*, has_focus: bool, is_hovered: bool) -> QPen:
    """Return the pen for a card's outline, which shows where the keyboard and the pointer are."""
    if has_focus:
        return QPen(QColor(colours().accent), style.FOCUS_RING_PX)
    return QPen(QColor(colours().accent if is_hovered else colours().rule), style.LINE_PX)


class LargeButton(QPushButton):
    """A button with an icon, a title and a description. The primary one is filled with colour."""

    def __init__(self, title: str, description: str, icon_name: str, *, is_primary: bool = False) -> None:
        super().__init__(title)
        self._description = description
        self._icon_name = icon_name
        self._is_primary = is_primary
        self.setAccessibleDescription(description)
        self.setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(_BUTTON_LINES * self.fontMetrics().height())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Take Enter as a click, which outside a dialog Qt does only for the space bar."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = colours()
        fill = palette.hover if self.underMouse() else palette.base
        title_colour = palette.text
        description_colour = palette.faint
        icon_colour = palette.accent
        title_size = style.HEADING_TEXT
        pen = _outline_pen(has_focus=self.hasFocus(), is_hovered=self.underMouse())
        if self._is_primary:
            fill = palette.primary
            title_colour = description_colour = icon_colour = palette.on_primary
            title_size = style.FIGURE_TEXT
            if self.hasFocus():
                pen.setColor(QColor(palette.text))

        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen)
            painter.setBrush(QColor(fill))
            painter.drawPath(_card_shape(self.rect()))

            gap_px = style.LARGE_GAP_PX
            icon_box = QRect(gap_px, 0, style.LARGE_ICON_PX, self.height())
            icon(self._icon_name, icon_colour).paint(painter, icon_box)

            words = self.rect().adjusted(icon_box.right() + gap_px, gap_px, -style.GAP_PX, 0)
            painter.setFont(style.scaled_font(self.font(), title_size, bold=True))
            painter.setPen(QColor(title_colour))
            painter.drawText(words, _WRAPPED, self.text())

            words.setTop(words.top() + painter.fontMetrics().height() + style.SMALL_GAP_PX)
            painter.setFont(self.font())
            painter.setPen(QColor(description_colour))
            painter.drawText(words, _WRAPPED, self._description)


class Tile(NamedTuple):
    """One thing to open. With `details`, its title has one line, and without them it may wrap."""

    title: str
    picture: Path  # if there is no such file, an icon stands in
    follow: Callable[[], object]
    tip: str = ""
    state: str = ""  # a word or two, shown on the picture
    is_urgent: bool = False  # whether the state is shown in the colour of a warning
    details: str = ""


class TileRow(QListWidget):
    """A row of tiles. One click, or Enter, follows a tile. The `name` is what a screen reader calls it."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.tiles: list[Tile] = []
        self.pictures: list[QPixmap] = []  # one for each tile
        self.setAccessibleName(name)
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_TilePainter(self))
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.itemClicked.connect(self._follow)
        self.itemActivated.connect(self._follow)

    def fill(self, tiles: Iterable[Tile]) -> None:
        """Show these tiles in place of any others, or as many of them as make one row."""
        self.clear()
        self.tiles = list(tiles)[:_TILES_ACROSS]
        self.pictures = [QPixmap(str(tile.picture)) for tile in self.tiles]
        for tile in self.tiles:
            item = QListWidgetItem(tile.title, self)  # which adds it to this list
            item.setToolTip(as_tip(tile.tip or tile.title))
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, f"{tile.state} {tile.details}")

    def tile_size(self) -> QSize:
        """Return the room for one tile, with the gap that follows it."""
        width_px = self.width() // _TILES_ACROSS
        picture_height_px = round((width_px - style.GAP_PX) / _PICTURE_ASPECT)
        return QSize(
            width_px, picture_height_px + _CAPTION_LINES * self.fontMetrics().height() + style.GAP_PX
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Share the new width among the tiles, and be just as high as they are."""
        super().resizeEvent(event)
        self.setFixedHeight(self.tile_size().height())
        self.scheduleDelayedItemsLayout()

    def _follow(self, item: QListWidgetItem) -> None:
        self.tiles[self.row(item)].follow()


class _TilePainter(QStyledItemDelegate):
    """Paints each tile of a row as a card: a picture, with words under it."""

    def __init__(self, row: TileRow) -> None:
        super().__init__(row)
        self._row = row

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex) -> QSize:
        return self._row.tile_size()

    def paint(
        self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        tile = self._row.tiles[index.row()]
        card = option.rect.adjusted(0, 0, -style.GAP_PX, 0)
        picture_box = QRect(card.topLeft(), QSize(card.width(), round(card.width() / _PICTURE_ASPECT)))
        shape = _card_shape(card)

        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.fillPath(shape, QColor(colours().base))
        self._paint_picture(painter, self._row.pictures[index.row()], picture_box, shape)
        if tile.state:
            self._paint_state(painter, tile, picture_box)
        caption_top_px = picture_box.height() + style.SMALL_GAP_PX
        self._paint_caption(painter, tile, card.adjusted(style.GAP_PX, caption_top_px, -style.GAP_PX, 0))

        has_focus = QStyle.StateFlag.State_HasFocus in option.state
        is_hovered = QStyle.StateFlag.State_MouseOver in option.state
        painter.strokePath(shape, _outline_pen(has_focus=has_focus, is_hovered=is_hovered))
        painter.restore()

    def _paint_picture(self, painter: QPainter, picture: QPixmap, box: QRect, shape: QPainterPath) -> None:
        """Paint a picture within the card's rounded corners, or an icon if there is none."""
        painter.save()
        painter.setClipPath(shape)
        if picture.isNull():
            painter.fillRect(box, QColor(colours().hover))
            icon_box = QRect(0, 0, style.LARGE_ICON_PX, style.LARGE_ICON_PX)
            icon_box.moveCenter(box.center())
            icon("export", colours().faint).paint(painter, icon_box)
        else:
            painter.drawPixmap(box, picture)
        painter.restore()

    def _paint_state(self, painter: QPainter, tile: Tile, picture_box: QRect) -> None:
        """Paint the tile's state as a badge in the corner of its picture."""
        painter.setFont(style.scaled_font(self._row.font(), style.SMALL_TEXT, bold=True))
        badge = QRect(picture_box.topLeft(), painter.fontMetrics().size(0, tile.state))
        badge.adjust(0, 0, 2 * style.GAP_PX, style.SMALL_GAP_PX)
        badge.translate(style.GAP_PX, style.GAP_PX)
        painter.setBrush(QColor(colours().base))
        painter.setPen(QColor(colours().warning if tile.is_urgent else colours().faint))
        painter.drawRoundedRect(badge, style.CONTROL_RADIUS_PX, style.CONTROL_RADIUS_PX)
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, tile.state)

    def _paint_caption(self, painter: QPainter, tile: Tile, box: QRect) -> None:
        """Paint the title, and under it any details."""
        font = self._row.font()
        painter.setFont(style.scaled_font(font, style.BODY_TEXT, bold=bool(tile.details)))
        painter.setPen(QColor(colours().text))
        if not tile.details:
            painter.drawText(box, _WRAPPED, tile.title)
            return

        metrics = painter.fontMetrics()
        box = box.adjusted(0, style.SMALL_GAP_PX, 0, 0)
        painter.drawText(box, 0, metrics.elidedText(tile.title, Qt.TextElideMode.ElideMiddle, box.width()))
        painter.setFont(style.scaled_font(font, style.SMALL_TEXT))
        painter.setPen(QColor(colours().faint))
        painter.drawText(box.adjusted(0, metrics.height() + style.TIGHT_GAP_PX, 0, 0), _WRAPPED, tile.details)
