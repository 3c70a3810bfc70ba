"""The probability that no unit can reach in the period on show: in zones, or beyond every unit's range."""

from weakref import WeakKeyDictionary

from survsearch.allocation.allocation import ChartAllocation
from survsearch.search.reach import unreachable_at
from survsearch_gui.drawing.canvas import Canvas
from survsearch_gui.drawing.labels import BOTTOM_RIGHT, Priority
from survsearch_gui.drawing.picture import ChartPicture, Layer

_OFFSET_PX = 4 + 72j  # above the legend, the moment and the chance ashore

# The figure is too slow to work out for every frame.
_texts_by_period: "WeakKeyDictionary[ChartAllocation, dict[int, str]]" = WeakKeyDictionary()


def _draw(canvas: Canvas, picture: ChartPicture) -> None:
    allocation = picture.allocation
    if not allocation or picture.look.is_stale:
        return
    texts = _texts_by_period.setdefault(allocation, {})
    if picture.period not in texts:
        time_s = picture.case.grid.midpoints_s()[picture.period]
        texts[picture.period] = unreachable_at(allocation.case, allocation.belief, time_s).in_words()

    if texts[picture.period]:
        canvas.corner_label(
            texts[picture.period],
            picture.view.box,
            corner=BOTTOM_RIGHT,
            offset_px=_OFFSET_PX,
            priority=Priority.KEY,
            colour=canvas.palette.warning,
        )


LAYER = Layer("unreachable", ChartPicture, _draw)
