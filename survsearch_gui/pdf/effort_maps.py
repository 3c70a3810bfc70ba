"""A plain grid's effort on paper: a small map for each searched period, with the values written in its cells.

All the maps show the same block of cells on the same scale of shades, so that they can be compared. Where the
cells are too small to write in, the rows and columns are numbered, and the largest values are listed below.
Periods and cells are counted from 0 here, and from 1 on the page.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from survsearch.allocation.allocation import Allocation
from survsearch.arrays import Ints
from survsearch.case.grid import Grid
from survsearch.notation.numbers import counted
from survsearch.reports.effort_table import amount_decimals, amount_text
from survsearch_gui.drawing.effort_shade import effort_shade
from survsearch_gui.pdf.fonts import paper_font
from survsearch_gui.pdf.ink import INK, round_numbered
from survsearch_gui.pdf.sizes import FINE_PX, MEDIUM_PX, SMALL_PX
from survsearch_gui.pdf.story import Story

_MOST_MAPS = 12  # about a page of them
_WHOLE_GRID_UP_TO = 8  # rows or columns. Of more, only those around the effort are shown
_MAPS_ACROSS = (3, 2, 1)  # as many as still leave room to write in the cells
_MOST_MAP_HEIGHT_PX = 330  # a third of a page

# The sides of a cell.
_LEAST_WRITTEN_CELL_PX = 25  # room for 0.86
_MOST_CELL_PX = 52
_LEAST_RULED_CELL_PX = 5  # lines any closer would darken the whole map

_CAPTION_PX = 17
_LINE_OF_VALUES_PX = 12
_N_LARGEST_LISTED = 4
_LARGEST_PER_LINE = 2
_ROW_NUMBERS_PX = 20  # room for three digits
_COLUMN_NUMBERS_PX = 11

_CELL_NUMBER_TYPE_PX = 7
_LARGE_VALUE_FROM_CELL_PX = 36  # a cell this large has room for larger type
_RULE_PX = 0.4
_RULE_COLOUR = "#cfd5db"  # paler than the least effort, which must stand out among the lines
_BORDER_PX = 0.8
_TEXT_INSET_PX = 1.5

# The dots that show where the paths are. More paths than this could not be told apart by their colours.
_MOST_PATHS_DOTTED = 6
_DOT_RADIUS_PX = 2
_DOT_SPACING_PX = 4

_ALIGN = Qt.AlignmentFlag


@dataclass(frozen=True, eq=False)
class _Maps:
    """What all the maps of one plan share."""

    allocation: Allocation
    rows: range  # the block of the grid that is shown
    columns: range
    cell_px: float
    n_across: int
    most: float  # the largest effort in any cell and period

    @property
    def grid(self) -> Grid:
        return self.allocation.case.grid

    @property
    def has_written_cells(self) -> bool:
        return self.cell_px >= _LEAST_WRITTEN_CELL_PX

    @property
    def has_dots(self) -> bool:
        """Tell whether each path is shown by a dot in its cell."""
        return self.has_written_cells and len(self.allocation.case.drawn) <= _MOST_PATHS_DOTTED

    @property
    def height_px(self) -> float:
        """Return the height of one map, with the words above and below it."""
        height_px = _CAPTION_PX + len(self.rows) * self.cell_px
        if not self.has_written_cells:
            height_px += _COLUMN_NUMBERS_PX + _LINE_OF_VALUES_PX * (_N_LARGEST_LISTED // _LARGEST_PER_LINE)
        return height_px

    def text_of(self, effort: float) -> str:
        return amount_text(effort, amount_decimals(self.most))

    def cell_box(self, cell: int, block: QRectF) -> QRectF:
        """Return where a cell lies, given where the whole block does."""
        row, column = divmod(cell, self.grid.columns)
        left_px = block.left() + (column - self.columns.start) * self.cell_px
        top_px = block.top() + (row - self.rows.start) * self.cell_px
        return QRectF(left_px, top_px, self.cell_px, self.cell_px)


def add_effort_maps(story: Story, allocation: Allocation) -> None:
    """Add a map for each searched period, or for the first few if there are many."""
    searched = np.unique(allocation.effort.period).tolist()
    if not searched:
        return
    shown = searched[:_MOST_MAPS]
    maps = _lay_out(story, allocation, shown)

    story.heading("Where to search")
    story.text(_key_in_words(maps, len(shown), len(searched)), SMALL_PX)
    story.keep_with_next()

    paints = [partial(_paint_map, maps, period) for period in shown]
    for first in range(0, len(paints), maps.n_across):
        story.figures(maps.height_px, *paints[first : first + maps.n_across], n_across=maps.n_across)


def _lay_out(story: Story, allocation: Allocation, periods: list[int]) -> _Maps:
    """Choose the block of cells that the maps of these periods show, and how large they are."""
    grid = allocation.case.grid
    effort = allocation.effort
    searched_rows, searched_columns = np.divmod(effort.cell[np.isin(effort.period, periods)], grid.columns)
    rows = _span_around(searched_rows, grid.rows)
    columns = _span_around(searched_columns, grid.columns)
    most = float(effort.amount.sum(axis=0).max())

    def cell_px_within(width_px: float) -> float:
        return min(width_px / len(columns), _MOST_MAP_HEIGHT_PX / len(rows), _MOST_CELL_PX)

    for n_across in _MAPS_ACROSS:
        cell_px = cell_px_within(story.figure_width_px(n_across))
        if cell_px >= _LEAST_WRITTEN_CELL_PX:
            return _Maps(allocation, rows, columns, cell_px, n_across, most)

    # The values do not fit at any size, so the maps may as well be small.
    n_across = max(_MAPS_ACROSS)
    cell_px = cell_px_within(story.figure_width_px(n_across) - _ROW_NUMBERS_PX)
    return _Maps(allocation, rows, columns, cell_px, n_across, most)


def _span_around(searched: Ints, count: int) -> range:
    """Choose among `count` rows or columns: all of a few, or the searched ones and one on each side."""
    if count <= _WHOLE_GRID_UP_TO:
        return range(count)
    first = max(searched.min() - 1, 0)
    last = min(searched.max() + 1, count - 1)
    return range(first, last + 1)


def _key_in_words(maps: _Maps, n_shown: int, n_searched: int) -> str:
    """Say how to read the maps, and what they leave out."""
    whose = " of all units" if len(maps.allocation.case.units) > 1 else ""
    if maps.has_written_cells:
        sentences = [f"Each cell has its number in the corner, and the effort (φ){whose} in the middle."]
    else:
        sentences = [f"The cells with the most effort (φ){whose} are outlined, and listed under each map."]
    sentences.append(f"Darker is more, up to {maps.text_of(maps.most)}.")

    if maps.has_dots:
        sentences.append("The dots are the paths, in the colours of their key.")
    if len(maps.rows) * len(maps.columns) < maps.grid.n_cells:
        sentences.append(
            f"The maps show rows {_span_text(maps.rows)} and columns {_span_text(maps.columns)}."
        )
    if n_shown < n_searched:
        sentences.append(
            f"These are the first {n_shown} of {n_searched} searched periods: the CSV has them all."
        )
    return " ".join(sentences)


def _span_text(span: range) -> str:
    return f"{span.start + 1} to {span.stop}"


def _paint_map(maps: _Maps, period: int, painter: QPainter, box: QRectF) -> None:
    """Paint one period's map, under its caption."""
    cells, amounts = maps.allocation.effort_in(period)
    effort_by_cell = dict(zip(cells.tolist(), amounts.tolist(), strict=True))

    block = QRectF(box.left(), box.top() + _CAPTION_PX, 0, 0)
    block.setWidth(len(maps.columns) * maps.cell_px)
    block.setHeight(len(maps.rows) * maps.cell_px)
    if not maps.has_written_cells:
        block.translate(_ROW_NUMBERS_PX, _COLUMN_NUMBERS_PX)

    _write_caption(maps, period, effort_by_cell, painter, box)
    for cell, effort in effort_by_cell.items():
        painter.fillRect(
            maps.cell_box(cell, block), effort_shade(INK, effort / maps.most) or QColor(INK.base)
        )
    _rule_cells(maps, painter, block)

    if maps.has_written_cells:
        _write_in_cells(maps, effort_by_cell, painter, block)
    else:
        _number_rows_and_columns(maps, painter, block)
        _list_largest(maps, effort_by_cell, painter, block)
    if maps.has_dots:
        _dot_paths(maps, period, painter, block)


def _write(
    painter: QPainter,
    box: QRectF,
    alignment: Qt.AlignmentFlag,
    text: str,
    size_px: int,
    *,
    faint: bool = False,
) -> None:
    """Write a text in a box, which it may overflow."""
    painter.setFont(paper_font(size_px))
    painter.setPen(QColor(INK.faint if faint else INK.text))
    painter.drawText(box, alignment | Qt.TextFlag.TextDontClip, text)


def _write_caption(
    maps: _Maps, period: int, effort_by_cell: dict[int, float], painter: QPainter, box: QRectF
) -> None:
    """Write a map's period in bold, and after it the whole of its effort."""
    title = f"Period {period + 1}"
    if period + 1 == maps.allocation.plan.stopping_time:
        title += " (T*)"
    painter.setFont(paper_font(MEDIUM_PX, bold=True))
    painter.setPen(QColor(INK.text))
    line = QRectF(box.left(), box.top(), box.width(), _CAPTION_PX)
    painter.drawText(line, _ALIGN.AlignVCenter, title)

    line.setLeft(line.left() + painter.fontMetrics().horizontalAdvance(f"{title}  "))
    total = f"{maps.text_of(sum(effort_by_cell.values()))} in {counted(len(effort_by_cell), 'cell')}"
    _write(painter, line, _ALIGN.AlignVCenter, total, SMALL_PX, faint=True)


def _rule_cells(maps: _Maps, painter: QPainter, block: QRectF) -> None:
    """Draw the lines between the cells, if they are far enough apart, and a border around them all."""
    if maps.cell_px >= _LEAST_RULED_CELL_PX:
        painter.setPen(QPen(QColor(_RULE_COLOUR), _RULE_PX))
        for x_px in block.left() + maps.cell_px * np.arange(1, len(maps.columns)):
            painter.drawLine(QPointF(x_px, block.top()), QPointF(x_px, block.bottom()))
        for y_px in block.top() + maps.cell_px * np.arange(1, len(maps.rows)):
            painter.drawLine(QPointF(block.left(), y_px), QPointF(block.right(), y_px))
    painter.setPen(QPen(QColor(INK.faint), _BORDER_PX))
    painter.drawRect(block)


def _write_in_cells(maps: _Maps, effort_by_cell: dict[int, float], painter: QPainter, block: QRectF) -> None:
    """Write each cell's number in its corner, and in its middle its effort, or a word if it is closed."""
    value_type_px = MEDIUM_PX if maps.cell_px >= _LARGE_VALUE_FROM_CELL_PX else FINE_PX
    is_closed = maps.allocation.case.cells.closed
    for row in maps.rows:
        for column in maps.columns:
            cell = row * maps.grid.columns + column
            box = maps.cell_box(cell, block)
            corner = box.translated(_TEXT_INSET_PX, 0)
            _write(
                painter,
                corner,
                _ALIGN.AlignTop,
                str(cell + 1),
                _CELL_NUMBER_TYPE_PX,
                faint=cell not in effort_by_cell,
            )

            middle = box.translated(0, _TEXT_INSET_PX)
            if cell in effort_by_cell:
                _write(painter, middle, _ALIGN.AlignCenter, maps.text_of(effort_by_cell[cell]), value_type_px)
            elif is_closed[cell]:
                _write(painter, middle, _ALIGN.AlignCenter, "closed", _CELL_NUMBER_TYPE_PX, faint=True)


def _dot_paths(maps: _Maps, period: int, painter: QPainter, block: QRectF) -> None:
    """Put a dot for each path along the foot of the cell that it is in."""
    drawn = maps.allocation.case.drawn
    colours_by_cell = defaultdict(list)
    for cell, colour in zip(drawn.cells[:, period].tolist(), drawn.colour.tolist(), strict=True):
        row, column = divmod(cell, maps.grid.columns)
        if row in maps.rows and column in maps.columns:
            colours_by_cell[cell].append(INK.shade(colour))

    painter.setPen(QPen(QColor(INK.base), _RULE_PX))  # or a blue dot would be lost on its shade
    for cell, colours in colours_by_cell.items():
        box = maps.cell_box(cell, block)
        first_x_px = box.center().x() - _DOT_SPACING_PX * (len(colours) - 1) / 2
        y_px = box.bottom() - _DOT_RADIUS_PX - _TEXT_INSET_PX
        for number, colour in enumerate(colours):
            painter.setBrush(colour)
            centre = QPointF(first_x_px + number * _DOT_SPACING_PX, y_px)
            painter.drawEllipse(centre, _DOT_RADIUS_PX, _DOT_RADIUS_PX)


def _number_rows_and_columns(maps: _Maps, painter: QPainter, block: QRectF) -> None:
    """Number some rows down the left of a map, and some columns along its top, as far apart as they need."""
    for row in round_numbered(maps.rows, maps.cell_px, _ROW_NUMBERS_PX):
        beside = maps.cell_box(row * maps.grid.columns + maps.columns.start, block)
        beside.moveRight(block.left() - 2 * _TEXT_INSET_PX)
        at_right = _ALIGN.AlignRight | _ALIGN.AlignVCenter
        _write(painter, beside, at_right, str(row + 1), _CELL_NUMBER_TYPE_PX, faint=True)

    for column in round_numbered(maps.columns, maps.cell_px, _ROW_NUMBERS_PX):
        above = maps.cell_box(maps.rows.start * maps.grid.columns + column, block)
        above.moveBottom(block.top() - _TEXT_INSET_PX)
        at_foot = _ALIGN.AlignHCenter | _ALIGN.AlignBottom
        _write(painter, above, at_foot, str(column + 1), _CELL_NUMBER_TYPE_PX, faint=True)


def _list_largest(maps: _Maps, effort_by_cell: dict[int, float], painter: QPainter, block: QRectF) -> None:
    """Outline the few cells with the most effort, and list them with their values under the map."""
    largest = sorted(effort_by_cell, key=lambda cell: -effort_by_cell[cell])[:_N_LARGEST_LISTED]
    painter.setPen(QPen(QColor(INK.text), _BORDER_PX))
    for cell in largest:
        painter.drawRect(maps.cell_box(cell, block))

    entries = [f"Cell {cell + 1}: {maps.text_of(effort_by_cell[cell])}" for cell in largest]
    line = QRectF(block.left(), block.bottom() + _TEXT_INSET_PX, block.width(), _LINE_OF_VALUES_PX)
    for first in range(0, len(entries), _LARGEST_PER_LINE):
        _write(
            painter,
            line,
            _ALIGN.AlignVCenter,
            "    ".join(entries[first : first + _LARGEST_PER_LINE]),
            FINE_PX,
        )
        line.translate(0, _LINE_OF_VALUES_PX)
