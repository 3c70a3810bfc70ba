"""The small chart of imported tracks, on which a slip of a degree or a hemisphere shows."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent

from survsearch.arrays import Floats
from survsearch.case.grid import ChartGrid, Grid
from survsearch.notation.positions import Position
from survsearch.notation.times import from_unix
from survsearch.sea.projection import projection_at
from survsearch.sea.tracks import Fixes, Tracks
from survsearch_gui.chart.surface import Surface
from survsearch_gui.drawing.canvas import Canvas, ChartViewport
from survsearch_gui.drawing.layers.graticule import draw_graticule
from survsearch_gui.drawing.layers.scale_bar import draw_scale_bar
from survsearch_gui.drawing.layers.towns import draw_towns
from survsearch_gui.drawing.seabed import draw_seabed
from survsearch_gui.drawing.theme import colours

# The least size at which a coast and a few names can be made out.
_LEAST_WIDTH_PX = 260
_LEAST_HEIGHT_PX = 200

# A chart's *reach* is the distance from its middle to its edge. These are assumptions: a longer reach shows
# more coast to know the place by, and a shorter one shows more of what was entered.
_REACH_PER_EXTENT = 0.65  # a half would just hold the places, and the rest is a margin
_LEAST_REACH_FOR_TRACKS_NM = 8
_MOST_REACH_NM = 2000

_CELLS_PER_SIDE = 10  # of the grid that frames the view; it is never drawn, so any number would do

# A large file is thinned to about this much, so that it is drawn at once.
_MOST_TRACKS = 60
_MOST_FIXES_PER_TRACK = 400

_TRACK_WIDTH_PX = 1.5
_FIRST_FIX_RADIUS_PX = 3  # of the dot that shows which end a track begins at


def _square_grid_around(places: Sequence[Position], least_reach_nm: float) -> ChartGrid:
    """Return a square grid that holds some places with a margin, for a chart to be fitted to."""
    # Points on the flat chart are complex, east + i·north. One that cannot be projected is put at the origin.
    projection = projection_at(*places[0])
    latitudes, longitudes = np.transpose(places)
    points_nm = np.nan_to_num(projection.flatten(latitudes, longitudes), posinf=0, neginf=0)
    east_nm = points_nm.real
    north_nm = points_nm.imag

    middle_east_nm = (east_nm.min() + east_nm.max()) / 2
    middle_north_nm = (north_nm.min() + north_nm.max()) / 2
    middle_nm = complex(middle_east_nm, middle_north_nm)
    middle_latitude, middle_longitude = projection.locate(np.array([middle_nm]))

    extent_nm = max(np.ptp(east_nm), np.ptp(north_nm))
    reach_nm = float(np.clip(_REACH_PER_EXTENT * extent_nm, least_reach_nm, _MOST_REACH_NM))
    return ChartGrid.centred(
        centre=(middle_latitude[0], middle_longitude[0]),
        rows=_CELLS_PER_SIDE,
        columns=_CELLS_PER_SIDE,
        n_periods=1,
        start=from_unix(0),  # nothing that is drawn depends on the time
        cell_size_nm=2 * reach_nm / _CELLS_PER_SIDE,
    )


class SmallChart(Surface):
    """A chart of the coast and its towns, on which a subclass draws. It is blank until it has a place."""

    def __init__(self, accessible_name: str) -> None:
        super().__init__(Grid(rows=1, columns=1, n_periods=1))
        self._has_places = False
        self.setAccessibleName(accessible_name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(_LEAST_WIDTH_PX, _LEAST_HEIGHT_PX)

    def frame_places(self, places: Sequence[Position], least_reach_nm: float) -> None:
        """Move and zoom the chart so that it holds these places, and draw it again."""
        self._has_places = bool(places)
        if places:
            self.show_grid(_square_grid_around(places, least_reach_nm))
            self.fit()
        self.update()

    def _draw_subject(self, canvas: Canvas, port: ChartViewport) -> None:
        """Draw what the chart is there to show, over the land and under the labels."""
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw the sea, and on it the chart if it has a place."""
        with QPainter(self) as painter:
            canvas = Canvas(painter, colours())
            port = self.port
            painter.fillRect(port.box, canvas.palette.sea)

            if not self._has_places or not isinstance(port, ChartViewport):
                return

            draw_seabed(canvas, port, self.seabed())
            self.draw_land(painter)
            draw_graticule(canvas, port)
            draw_towns(canvas, port)
            draw_scale_bar(canvas, port)
            self._draw_subject(canvas, port)
            canvas.draw_labels(port.box)


class _Line(NamedTuple):
    """The fixes of one track that are drawn. Each array is (fixes,)."""

    latitude: Floats
    longitude: Floats


def _thinned_lines(tracks: Sequence[Fixes]) -> list[_Line]:
    """Return evenly spaced tracks, each with evenly spaced fixes, within the limits on what is drawn."""
    track_step = max(math.ceil(len(tracks) / _MOST_TRACKS), 1)

    lines = []
    for fixes in tracks[::track_step]:
        fix_step = len(fixes.latitude) // _MOST_FIXES_PER_TRACK + 1
        lines.append(_Line(fixes.latitude[::fix_step], fixes.longitude[::fix_step]))
    return lines


class TracksPreview(SmallChart):
    """A small chart of the tracks in a file."""

    def __init__(self) -> None:
        super().__init__("The tracks on a chart")
        self._lines: list[_Line] = []

    def show_tracks(self, tracks: Tracks) -> None:
        """Draw these tracks, or some of them if there are many."""
        track_step = len(tracks.latitude) // _MOST_TRACKS + 1
        self.show_fixes([tracks.fixes(track) for track in range(0, len(tracks.latitude), track_step)])

    def show_fixes(self, tracks: Sequence[Fixes]) -> None:
        """Draw tracks that each have their own times, or some of them if there are many."""
        self._lines = _thinned_lines(tracks)
        places: list[Position] = []
        for line in self._lines:
            places.extend(zip(line.latitude.tolist(), line.longitude.tolist(), strict=True))
        self.frame_places(places, _LEAST_REACH_FOR_TRACKS_NM)

    def _draw_subject(self, canvas: Canvas, port: ChartViewport) -> None:
        projection = port.grid.chart.projection
        for line in self._lines:
            points_nm = projection.flatten(line.latitude, line.longitude)
            points_px = np.asarray(port.nm_to_px(points_nm))
            if not np.isfinite(points_px).all():
                continue  # it reaches too far round the globe to be projected
            canvas.line(points_px, canvas.palette.accent, _TRACK_WIDTH_PX)
            canvas.disc(points_px[0], _FIRST_FIX_RADIUS_PX, canvas.palette.warning)
