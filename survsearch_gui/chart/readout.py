"""The line that says what is under the pointer."""

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.case.case import ChartedCase
from survsearch.notation.numbers import percent
from survsearch.notation.positions import Position, format_position
from survsearch.sea.depths import depths_m
from survsearch.search.chance_near import chance_near
from survsearch_gui.chart.surface import Surface
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.canvas import ChartViewport, Viewport, point
from survsearch_gui.drawing.flow_arrows import is_too_coarse_for, lattice_over
from survsearch_gui.drawing.heat import heat_of
from survsearch_gui.drawing.seabed import shows_depths

_DEPTH_DIGITS = 2  # the data are good for no more
_ALWAYS_TOLD = ("effort", "whereabouts")  # after whatever the cells are coloured by


def position_under(port: Viewport, at_px: complex) -> Position | None:
    """Return the position of a point, or None on a plain grid or off the globe."""
    if not isinstance(port, ChartViewport):
        return None
    position = port.grid.chart.projection.locate(complex(port.px_to_nm(at_px)))
    if not np.isfinite(position).all():
        return None
    return position


def readout(state: AppState, surface: Surface, at_px: complex) -> str:
    """Return the position or the cell under a point, and its values at the time on show."""
    case = state.document.shown_case
    port = surface.port
    place = port.to_grid(at_px)
    parts = []
    position = position_under(port, at_px)
    layers = [state.view.layer, *_ALWAYS_TOLD]
    if position and isinstance(port, ChartViewport) and isinstance(case, ChartedCase):
        is_water = surface.shows_water_at(at_px)
        parts.append(format_position(*position))
        is_on_our_chart = surface.uncharted is None or surface.uncharted.contains(point(at_px))
        if is_water and is_on_our_chart and shows_depths(port):
            parts += _depth_words(position)
        parts += _chance_words(state, port, at_px)
        if is_water:
            parts += _current_words(case, port, state.view.periods_gone, position)
        if case.sampled:
            layers = [state.view.layer]  # the line has no room for more

    cell = int(port.grid.cell_at(place))
    if cell >= 0:
        if not case.sampled:
            parts.append(f"cell {cell + 1}")
        for layer in dict.fromkeys(layers):
            parts += _value_words(state, layer, port, place)
    return "  ·  ".join(parts)


def _depth_words(position: Position) -> list[str]:
    """Return the words for the depth, or none if the data have none there."""
    depth_m = float(depths_m(*position))
    if np.isnan(depth_m):
        return []
    rounded_m = float(f"{depth_m:.{_DEPTH_DIGITS}g}")
    return [f"about {rounded_m:.0f} m deep"]


def _chance_words(state: AppState, port: ChartViewport, at_px: complex) -> list[str]:
    """Return the words for the chance that the survivor is near a point, or none without a current plan."""
    results = state.document.current
    if results is None or not isinstance(results.allocation, ChartAllocation):
        return []
    time_s = port.grid.chart.time_at(state.view.periods_gone).timestamp()
    near = chance_near(results.allocation.belief, time_s, complex(port.px_to_nm(at_px)))
    if near is None:
        return []
    return [f"{percent(near.chance)} chance within {near.radius_nm:g} NM"]


def _current_words(
    case: ChartedCase, port: ChartViewport, periods_gone: float, position: Position
) -> list[str]:
    """Return the words for the current, or none where it is not known."""
    flows = case.flows
    if not flows:
        return []
    moment = port.grid.chart.time_at(periods_gone)
    current = flows.current.at(moment.timestamp())
    # In so wide a view, each move of the pointer would wait for the streams of another stretch of coast.
    if is_too_coarse_for(current, lattice_over(port)) or not current.is_known_at(position):
        return []
    latitude, longitude = position
    if current.forecast and not current.forecast.covers(np.array([latitude]), np.array([longitude])).all():
        return []
    return [f"current to {current.reading_at(moment, latitude, longitude)}"]


def _value_words(state: AppState, layer: str, port: Viewport, place: complex) -> list[str]:
    """Return the words for one layer's value at a place on the grid, or none if it has no value there."""
    heat = heat_of(layer, state.document.shown_case, state.document.drawable)
    if heat is None:
        return []
    period = state.view.period
    frame = heat.frames[period]  # which may have finer cells than the grid
    cells, values = heat.in_period(period)
    here = values[cells == frame.cell_at(port.grid, place)]

    # A cell that is not listed has no effort and no chance. But with no one in it, it has no survival.
    if not len(here) and heat.clear_value is None:
        return []
    return [f"{heat.title}: {heat.shown(here.sum())}"]
