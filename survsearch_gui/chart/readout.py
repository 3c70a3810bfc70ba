"""The line that says what is under the pointer."""

import numpy as np

from survsearch.notation.positions import format_position
from survsearch_gui.document.app_state import AppState
from survsearch_gui.drawing.canvas import ChartViewport, Viewport
from survsearch_gui.drawing.heat import heat_of

_ALWAYS_TOLD = ("effort", "whereabouts")  # after whatever the cells are coloured by


def readout(state: AppState, port: Viewport, at_px: complex) -> str:
    """Return the position or the cell under a point, and its values in the period on show."""
    case = state.document.shown_case
    place = port.to_grid(at_px)
    parts = []
    if isinstance(port, ChartViewport):
        position = port.grid.chart.projection.locate(port.px_to_nm(at_px))
        if np.isfinite(position).all():
            parts.append(format_position(*position))

    cell = int(port.grid.cell_at(place))
    if cell >= 0:
        if not case.sampled:
            parts.append(f"cell {cell + 1}")
        for layer in dict.fromkeys([state.view.layer, *_ALWAYS_TOLD]):
            parts += _value_words(state, layer, port, place)
    return "  ·  ".join(parts)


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
