"""A chart's time line: the clock, the night, a row of sorties for each unit, and the marks of now and T*."""

from datetime import datetime, timedelta
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from survsearch.analysis.outlook import Outlook
from survsearch.case.case import ChartedCase
from survsearch.case.searches import SortieKey
from survsearch.notation.numbers import abridged
from survsearch.notation.times import HOUR, from_unix
from survsearch.search.scene import Scene
from survsearch.sorties.order import Order
from survsearch.sorties.tasking import Tasking
from survsearch_gui.chart.time_track import HEADING_PX, Track
from survsearch_gui.drawing.canvas import Canvas, place_of
from survsearch_gui.drawing.labels import MIDDLE_RIGHT, TOP_MIDDLE, Priority
from survsearch_gui.drawing.theme import with_alpha

UNIT_NAMES_PX = 95  # to the left of the track
_MOST_NAME_CHARACTERS = 14
_MOST_ROW_PX = 15
_LEAST_NAMED_ROW_PX = 10.5  # a lower row has no room for text
_LEAST_NAMED_BAR_PX = 22
_NIGHT_DIMMING_PCT = 260  # so that a bar is no bright patch, and its name still stands out
_TRANSIT_PX = 2
_STOP_RANGE_PX = 4
_STOP_RANGE_OPACITY = 0.6

_NIGHT_COLOUR = "#31507a"
_OPACITY_OF_LIGHT = {"day": 0, "twilight": 0.14, "night": 0.3}
_LONGEST_SHADED = 500 * HOUR  # beyond this the nights are too narrow to be worth working out
_TICK_SPACING_PX = 70
_TICK_LINE_PX = 0.5


class SortieBar(NamedTuple):
    """A search that is over, or an order, on its unit's row."""

    key: SortieKey
    name: str
    box: QRectF
    order: Order | None  # None for a search that is over

    @property
    def has_room_for_name(self) -> bool:
        return self.box.width() > _LEAST_NAMED_BAR_PX and self.box.height() + 1 >= _LEAST_NAMED_ROW_PX


def _row(track: Track, case: ChartedCase, number: int) -> QRectF:
    """Return the row of a unit, by its index."""
    room_px = track.box.height() - HEADING_PX - 1
    height_px = min(room_px / len(case.units), _MOST_ROW_PX)
    return track.span(0, track.n_periods, track.box.top() + HEADING_PX + number * height_px, height_px)


def _between(track: Track, case: ChartedCase, start: datetime, end: datetime, row: QRectF) -> QRectF:
    """Return the part of a row between two times."""
    chart = case.grid.chart
    return track.span(chart.periods_to(start), chart.periods_to(end), row.top(), row.height())


def sortie_bars(track: Track, case: ChartedCase, tasking: Tasking | None) -> list[SortieBar]:
    """Lay out a bar for each sortie's time on scene."""
    bars = []
    for number, unit in enumerate(case.units):
        row = _row(track, case, number).adjusted(0, 0, 0, -1)  # which leaves a gap between the rows
        for search in case.flown:
            if unit.answers_to(search.unit.name):
                box = _between(track, case, from_unix(search.time_s[0]), from_unix(search.time_s[-1]), row)
                bars.append(SortieBar(search.key, search.name, box, order=None))
        for order in tasking.orders if tasking else ():
            if unit.answers_to(order.sortie.unit.name):
                box = _between(track, case, order.start, order.end, row)
                bars.append(SortieBar(order.sortie.key, order.name, box, order))
    return bars


def draw_sortie_bars(
    canvas: Canvas,
    track: Track,
    case: ChartedCase,
    tasking: Tasking | None,
    outlook: Outlook | None,
    selected: SortieKey | None,
) -> None:
    """Draw a chart's whole track, from the back to the front."""
    _draw_clock(canvas, track, case, tasking)
    for number, unit in enumerate(case.units):
        row = _row(track, case, number)
        if row.height() >= _LEAST_NAMED_ROW_PX:
            name = abridged(unit.name, _MOST_NAME_CHARACTERS)
            canvas.text(name, complex(row.left(), row.center().y()), MIDDLE_RIGHT)
    for bar in sortie_bars(track, case, tasking):
        _draw_bar(canvas, track, case, bar, is_selected=bar.key == selected)

    chart = case.grid.chart
    track.draw_mark(canvas, chart.periods_to(case.time_now()), "Now", canvas.palette.warning)
    if outlook and not case.log.found:
        _draw_range_of_stop(canvas, track, case, outlook)
        pays_until = outlook.pays_until or case.grid.end
        text = "T* is later ▸" if pays_until >= case.grid.end else "T*"
        track.draw_mark(canvas, chart.periods_to(pays_until), text, canvas.palette.second)


def _draw_range_of_stop(canvas: Canvas, track: Track, case: ChartedCase, outlook: Outlook) -> None:
    """Draw a bar along the foot of the track, from T* on the likely curve to T* on the hopeful one."""
    earliest = outlook.earliest or outlook.end
    latest = outlook.latest or outlook.end
    if earliest >= min(latest, case.grid.end):
        return
    chart = case.grid.chart
    top_px = track.box.bottom() - _STOP_RANGE_PX
    bar = track.span(chart.periods_to(earliest), chart.periods_to(latest), top_px, _STOP_RANGE_PX)
    canvas.painter.fillRect(bar, with_alpha(canvas.palette.second, _STOP_RANGE_OPACITY))
    if earliest < (outlook.pays_until or outlook.end):
        track.draw_mark(canvas, chart.periods_to(earliest), "Early T*", canvas.palette.second)


def _shade_nights(canvas: Canvas, track: Track, case: ChartedCase, site: int, box: QRectF) -> None:
    """Shade a site's nights and twilights within a box."""
    start = case.grid.chart.start
    end = min(case.grid.end, start + _LONGEST_SHADED)
    for first, last, light in Scene.of(case).at_site(site).light_spans(start, end):
        shade = with_alpha(_NIGHT_COLOUR, _OPACITY_OF_LIGHT[light])
        canvas.painter.fillRect(_between(track, case, first, last, box).intersected(box), shade)


def _shade_nights_by_unit(canvas: Canvas, track: Track, case: ChartedCase, tasking: Tasking) -> None:
    """Shade each unit's row with the nights of the site that it goes to next, or went to last."""
    for number, unit in enumerate(case.units):
        row = _row(track, case, number)
        sorties = [sortie for sortie in tasking.allocation.sorties if unit.answers_to(sortie.unit.name)]
        start = case.grid.chart.start
        for sortie in sorties:
            end = case.grid.end if sortie is sorties[-1] else sortie.end
            _shade_nights(canvas, track, case, sortie.site, _between(track, case, start, end, row))
            start = end


def _draw_clock(canvas: Canvas, track: Track, case: ChartedCase, tasking: Tasking | None) -> None:
    """Shade the nights and twilights, and mark round times."""
    palette = canvas.palette
    below_heading = track.box.adjusted(0, HEADING_PX - 1, 0, 0)
    if tasking and tasking.allocation.case.ensemble is case.ensemble and case.ensemble.sites.are_several:
        _shade_nights_by_unit(canvas, track, case, tasking)
    else:
        _shade_nights(canvas, track, case, 0, below_heading)

    most_ticks = int(track.box.width() / _TICK_SPACING_PX)
    for periods_gone, text in case.grid.clock_ticks(most_ticks).items():
        x_px = track.x_of(periods_gone)
        ends_px = [complex(x_px, below_heading.top()), complex(x_px, below_heading.bottom())]
        canvas.line(ends_px, palette.line, _TICK_LINE_PX)
        at_px = complex(x_px, track.box.top())
        canvas.label(text, [at_px], anchor=TOP_MIDDLE, priority=Priority.AXIS, colour=palette.faint)


def _draw_bar(canvas: Canvas, track: Track, case: ChartedCase, bar: SortieBar, *, is_selected: bool) -> None:
    """Draw a bar in the colour of its state: over, issued or proposed. An order's transits are a line."""
    palette = canvas.palette
    colour = palette.faint
    if bar.order:
        colour = palette.text if bar.order.issued else palette.accent
        line = QRectF(0, bar.box.center().y() - _TRANSIT_PX / 2, 0, _TRANSIT_PX)
        canvas.painter.fillRect(_between(track, case, *_time_away(bar.order), line), colour)

    # It stops a pixel short, so that two sorties end to end are seen as two.
    body = bar.box.adjusted(0, 0, -1, 0)
    fill = QColor(palette.second if is_selected else colour)
    name_colour = palette.base
    if palette.time_of_day == "night":
        canvas.rectangle(body, fill)
        fill = fill.darker(_NIGHT_DIMMING_PCT)
        name_colour = palette.text
    canvas.painter.fillRect(body, fill)
    if bar.has_room_for_name:
        canvas.text(bar.name, place_of(bar.box.center()), colour=name_colour)


def _time_away(order: Order) -> tuple[datetime, datetime]:
    """Return when an order's unit sets out for its area, and when it is home if this area is its last."""
    placement = order.placement
    sets_out = order.start
    if placement.approach:
        sets_out -= timedelta(minutes=placement.approach.minutes)
    is_home = order.end
    if placement.onward and order.sortie.end >= order.sortie.trip.end:
        is_home += timedelta(minutes=placement.onward.minutes)
    return sets_out, is_home
