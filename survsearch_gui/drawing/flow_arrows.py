"""Fields of arrows, for a wind or a current that varies from place to place.

The arrows stand on a lattice that is fixed to the sea, so they stay where they are as the chart is panned.
There is none where the flow is not known: beyond a forecast, or far from any tidal station. An arrow flies
with its flow, and its length stands for the same speed at every time and zoom.

Points are complex numbers: x + i·y in pixels, or east + i·north in nautical miles or knots.
"""

import math
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Points
from survsearch.drift.forcing import Forcing
from survsearch.sea.projection import M_S_PER_KN, Projection
from survsearch_gui.drawing.canvas import Canvas, ChartViewport, place_of, separate_lines
from survsearch_gui.drawing.theme import with_alpha

# These are assumptions, which trade the detail of a field against the plan that must read over it.
_LEAST_GAP_PX = 56  # between the arrows of one field; the gap is up to twice this
_LONGEST_PX = 44
_SPEED_OF_LONGEST_KN = {"wind": 40, "current": 3}
_SLOWEST_KN = {"wind": 1, "current": 0.05}  # anything slower has no direction worth showing
_WIDTH_PX = {"wind": 1.0, "current": 1.6}
_OPACITY = 0.6
# A tidal stream changes within a few miles, so arrows that are further apart than this would be noise.
_WIDEST_TIDAL_GAP_NM = 8

_BARB_PX = 5
_BARB_TURN = np.exp(1j * math.radians(150))  # from the way that the arrow flies
_NORTH_PROBE_DEG = 1e-3


class Lattice(NamedTuple):
    """The points of the flat chart that are whole multiples of a gap, within a block."""

    projection: Projection
    gap_nm: float
    columns: range
    rows: range


class ArrowField(NamedTuple):
    """The arrows of one flow. Both arrays are (arrows,)."""

    kind: str  # "wind" or "current"
    points_nm: Points
    velocity_kn: Points  # along the flat chart's own axes


def varies_by_place(forcing: Forcing) -> bool:
    """Return whether a wind or a current differs from place to place."""
    return bool(forcing.forecast or forcing.diamonds or forcing.noaa_stations)


def is_too_coarse_for(forcing: Forcing, lattice: Lattice) -> bool:
    """Return whether a flow is mostly tidal streams, which are too small to be shown on a lattice."""
    return varies_by_place(forcing) and not forcing.forecast and lattice.gap_nm > _WIDEST_TIDAL_GAP_NM


def lattice_over(view: ChartViewport) -> Lattice:
    """Return the lattice that covers a view. A small pan or zoom gives the same one."""
    gap_nm = 2.0 ** math.ceil(math.log2(_LEAST_GAP_PX / view.px_per_nm))
    south_west = view.px_to_nm(place_of(view.box.bottomLeft())) / gap_nm
    north_east = view.px_to_nm(place_of(view.box.topRight())) / gap_nm
    return Lattice(
        view.grid.chart.projection,
        gap_nm,
        columns=range(math.floor(south_west.real), math.ceil(north_east.real) + 1),
        rows=range(math.floor(south_west.imag), math.ceil(north_east.imag) + 1),
    )


def arrow_field(forcing: Forcing, lattice: Lattice, time_s: float) -> ArrowField:
    """Sample a flow on a lattice. This is slow the first time that it meets a tidal station."""
    nothing = ArrowField(forcing.kind, np.zeros(0, complex), np.zeros(0, complex))
    if is_too_coarse_for(forcing, lattice):
        return nothing

    nodes = (np.array(lattice.columns) + 1j * np.array(lattice.rows)[:, None]).ravel()
    if forcing.kind == "wind":
        nodes += 0.5 + 0.5j  # between the current's arrows
    points_nm = lattice.gap_nm * nodes
    latitude, longitude = lattice.projection.locate(points_nm)
    if not np.isfinite(latitude).all():
        return nothing  # the view reaches off the globe

    velocity_kn = forcing.flow().sample(time_s, latitude, longitude) / M_S_PER_KN
    is_drawn = _is_covered(forcing, latitude, longitude) & (np.abs(velocity_kn) >= _SLOWEST_KN[forcing.kind])

    # Far from the centre of the chart, north is not straight up.
    northward_nm = points_nm - lattice.projection.flatten(latitude - _NORTH_PROBE_DEG, longitude)
    on_chart_kn = velocity_kn * np.exp(1j * np.angle(northward_nm / 1j))
    return ArrowField(forcing.kind, points_nm[is_drawn], on_chart_kn[is_drawn])


def _is_covered(forcing: Forcing, latitude: Floats, longitude: Floats) -> Bools:
    """Say whether each place, (places,), is within the flow's forecast. Without one, all are."""
    if forcing.forecast:
        return forcing.forecast.covers(latitude, longitude)
    return np.ones(len(latitude), bool)


def draw_arrow_field(canvas: Canvas, view: ChartViewport, field: ArrowField) -> None:
    """Draw each arrow with its middle on its point, in the colour of its flow's dial."""
    if not len(field.points_nm):
        return
    # The length goes with the square root of the speed, so that a weak flow still shows its direction.
    share = np.minimum(np.abs(field.velocity_kn) / _SPEED_OF_LONGEST_KN[field.kind], 1)
    ahead = np.exp(-1j * np.angle(field.velocity_kn))  # pixels count downward
    half_px = ahead * _LONGEST_PX * np.sqrt(share) / 2
    middles_px = view.nm_to_px(field.points_nm)
    tips_px = middles_px + half_px
    barb_px = _BARB_PX * ahead
    shafts_px = np.column_stack([middles_px - half_px, middles_px, tips_px])
    heads_px = np.column_stack([tips_px + barb_px * _BARB_TURN, tips_px, tips_px + barb_px / _BARB_TURN])

    palette = canvas.palette
    colour = palette.accent if field.kind == "wind" else palette.second
    opacity = 1 if palette.is_high_contrast else _OPACITY
    lines = separate_lines(np.vstack([shafts_px, heads_px]))
    canvas.stroke(lines, with_alpha(colour, opacity), _WIDTH_PX[field.kind])
