"""Marks: the water that a planner has painted on a chart.

A mark is a polygon in latitude and longitude, so it stays where it was put whatever happens to the
paths and the grid. Marks are kept in the order in which they were made. Where two of one kind
overlap, the later one holds, so paint is taken off by a later mark with the usual value.

Water is closed with a zone. A "closed" mark comes from the closed cells of a file of version 1 or 2, and
keeps the meaning that it had there: no unit searches it, and any may cross it.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.charted_zones import charted
from survsearch.case.frame import Frame
from survsearch.case.grid import CellTables, ChartGrid
from survsearch.case.zones import Zone
from survsearch.record import Amount, Amounts, Latitude, Longitude, Moment, Record, require_lengths
from survsearch.sea.projection import Projection

if TYPE_CHECKING:
    from shapely import Geometry

MarkKind = Literal["closed", "detection", "death", "cost", "likelihood"]
# What holds where there is no mark. Closed water has the value 1, and the other kinds are factors.
USUAL_VALUE: dict[MarkKind, float] = {"closed": 0, "detection": 1, "death": 1, "cost": 1, "likelihood": 1}

# A long side gets a corner this often, so that it keeps its course on a chart with another centre.
_LONGEST_SIDE_NM = 10.0
# Far above the rounding of a position that is projected there and back, and far below any cell.
_ROUNDING_NM = 1e-6
# Cells that are given more distinct values than this at once become one mark with a patch.
_MOST_MARKS_AT_ONCE = 8
# No chart reaches this far. Near the far side of the globe, an outline would turn inside out.
_FURTHEST_NM = 6000

_NEARLY_HALF = 0.499  # of a cell, so that a cell which only touches some water is not taken to hold it

Ring = Annotated[tuple[tuple[Latitude, Longitude], ...], Field(min_length=3)]
Polygon = Annotated[tuple[Ring, ...], Field(min_length=1)]  # its outer ring, then its holes


class Patch(Record):
    """Values that differ from cell to cell, on the grid that they were typed or pasted into."""

    grid: ChartGrid
    values: Amounts  # (cells,)

    @model_validator(mode="after")
    def _require_a_value_for_each_cell(self) -> Self:
        require_lengths(self, self.grid.n_cells, "values")
        return self

    def values_at(self, points_nm: Points, projection: Projection) -> Floats:
        """Return the value under each point of a flat chart, which need not be the patch's own."""
        own = self.grid.chart.projection
        if projection is not own:
            points_nm = own.flatten(*projection.locate(points_nm))
        # A point on the very edge may fall a hair outside.
        places = self.grid.chart.to_grid(points_nm)
        column = places.real.astype(int).clip(0, self.grid.columns - 1)
        row = places.imag.astype(int).clip(0, self.grid.rows - 1)
        return self.values[row * self.grid.columns + column]


class Mark(Record):
    """Some water, and the value that holds in it.

    A "likelihood" mark is a reweighting by place: it multiplies the weight of each path that is
    inside it at its `start`. Every other kind holds from its `start` to its `end`, where it has them.
    """

    kind: MarkKind
    value: Amount
    polygons: tuple[Polygon, ...] = ()  # with none, it holds everywhere
    patch: Patch | None = None  # its values hold in place of `value`, which is then their mean
    start: Moment | None = None
    end: Moment | None = None

    @model_validator(mode="after")
    def _require_sense(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError("a mark must end after it starts")
        if self.kind == "likelihood" and not self.start:
            raise ValueError("a likelihood needs the time at which it holds")
        if self.kind == "closed" and not self.polygons:
            raise ValueError("closed water needs an outline")
        return self

    @property
    def is_timed(self) -> bool:
        return bool(self.start or self.end)

    def holds_at(self, time_s: float | Floats) -> Bools:
        """Tell whether it is in force at each time."""
        times_s = np.asarray(time_s)
        holds = np.ones(times_s.shape, bool)
        if self.start and self.kind == "likelihood":
            return times_s == self.start.timestamp()
        if self.start:
            holds &= times_s >= self.start.timestamp()
        if self.end:
            holds &= times_s < self.end.timestamp()
        return holds

    def shape_nm(self, projection: Projection) -> "Geometry":
        """Return its water on a flat chart."""
        import shapely

        if not self.polygons:
            beyond_any_chart_nm = 100_000
            return shapely.Point(0, 0).buffer(beyond_any_chart_nm, cap_style="square")

        parts = []
        for polygon in self.polygons:
            outer, *holes = [_flat_ring(ring, projection) for ring in polygon]
            if not (np.abs(outer) < _FURTHEST_NM).all():
                continue
            # Cells that touch at a corner may cross there by a hair once they are projected.
            parts.append(shapely.Polygon(outer, holes).buffer(0))
        return shapely.union_all(parts)


def _flat_ring(ring: Sequence[tuple[float, float]], projection: Projection) -> Floats:
    """Return a ring's corners as (corners, 2), east and north in NM."""
    latitude, longitude = np.transpose(ring)
    corners_nm = projection.flatten(latitude, longitude)
    return np.column_stack([corners_nm.real, corners_nm.imag])


def polygons_of_cells(cells: Ints, grid: ChartGrid) -> tuple[Polygon, ...]:
    """Return the outline of some cells of a grid, in latitude and longitude."""
    import shapely

    # One box for each run of neighbours along a row is far quicker to join than one for each cell.
    cells = np.unique(cells)
    row, column = np.divmod(cells, grid.columns)
    begins_run = (np.diff(cells, prepend=-2) != 1) | (column == 0)
    ends_run = np.append(begins_run[1:], True)
    boxes = shapely.box(column[begins_run], row[begins_run], column[ends_run] + 1, row[ends_run] + 1)
    outline = shapely.union_all(boxes).simplify(0)
    outline = outline.segmentize(_LONGEST_SIDE_NM / grid.chart.cell_size_nm)

    def on_the_globe(ring: "Geometry") -> Ring:
        columns, rows = shapely.get_coordinates(ring)[:-1].T
        return tuple(grid.chart.projection.positions(grid.chart.from_grid(columns + 1j * rows)))

    return tuple(tuple(map(on_the_globe, shapely.get_rings(part))) for part in shapely.get_parts(outline))


def marks_of_cells(kind: str, cells: Ints, values: Floats, grid: ChartGrid) -> list[Mark]:
    """Return marks that give some cells these values. Both arrays are (cells,)."""
    distinct = np.unique(values)
    if len(distinct) <= _MOST_MARKS_AT_ONCE:
        return [
            Mark(kind=kind, value=value, polygons=polygons_of_cells(cells[values == value], grid))
            for value in distinct.tolist()
        ]
    by_cell = np.ones(grid.n_cells)
    by_cell[cells] = values
    patch = Patch(grid=grid, values=by_cell)
    return [Mark(kind=kind, value=values.mean(), polygons=polygons_of_cells(cells, grid), patch=patch)]


def with_new_marks(marks: Sequence[Mark], new: Sequence[Mark], projection: Projection) -> tuple[Mark, ...]:
    """Add marks of one kind and one time, and leave out those that then make no difference."""
    import shapely

    def is_alike(mark: Mark) -> bool:
        return (mark.kind, mark.start, mark.end) == (new[0].kind, new[0].start, new[0].end)

    painted = shapely.union_all([mark.shape_nm(projection) for mark in new]).buffer(_ROUNDING_NM)
    shapely.prepare(painted)
    kept = [mark for mark in marks if not (is_alike(mark) and painted.covers(mark.shape_nm(projection)))]

    # A mark with the usual value matters only where it undoes an earlier one.
    earlier = shapely.union_all([mark.shape_nm(projection) for mark in kept if mark.kind == new[0].kind])
    for mark in new:
        is_usual = mark.value == USUAL_VALUE[mark.kind] and not mark.patch
        if not is_usual or mark.shape_nm(projection).buffer(-_ROUNDING_NM).intersects(earlier):
            kept.append(mark)
    return tuple(kept)


class _MarksOfOneKind:
    """Some marks on a flat chart, ready to be asked about many points."""

    def __init__(self, kind: MarkKind, marks: Sequence[Mark], projection: Projection) -> None:
        import shapely

        self.marks = marks
        self.shapes = np.array([mark.shape_nm(projection) for mark in marks])
        shapely.prepare(self.shapes)
        self._usual_value = USUAL_VALUE[kind]
        self._projection = projection

    def values_at(self, points_nm: Points, time_s: Floats | None) -> Floats:
        """Return the latest mark's value at each point. `time_s` has the points' shape, or is None."""
        flat_nm = points_nm.ravel()
        values = np.full(len(flat_nm), self._usual_value, float)
        for mark, shape in zip(self.marks, self.shapes, strict=True):
            inside = _points_inside(shape, flat_nm)
            if mark.is_timed and time_s is not None:
                inside = inside[mark.holds_at(time_s.ravel()[inside])]
            if mark.patch:
                values[inside] = mark.patch.values_at(flat_nm[inside], self._projection)
            else:
                values[inside] = mark.value
        return values.reshape(points_nm.shape)


def _points_inside(shape: "Geometry", points_nm: Points) -> Ints:
    """Return the numbers of the points that are inside a shape. Its box is tried first, being quicker."""
    import shapely

    if shape.is_empty:
        return np.zeros(0, int)
    east_nm = points_nm.real
    north_nm = points_nm.imag
    west, south, east, north = shape.bounds
    near = np.flatnonzero((east_nm >= west) & (east_nm <= east) & (north_nm >= south) & (north_nm <= north))
    return near[shapely.intersects_xy(shape, east_nm[near], north_nm[near])]


class Waters:
    """A case's marks and zones on its flat chart: what is closed or painted at any place and time."""

    def __init__(self, grid: ChartGrid, marks: Sequence[Mark], zones: Sequence[Zone] = ()) -> None:
        self.grid = grid
        self.zones = charted(zones, grid.chart.projection)
        self._marks = marks
        self._by_kind = {
            kind: _MarksOfOneKind(kind, [mark for mark in marks if mark.kind == kind], grid.chart.projection)
            for kind in {mark.kind for mark in marks}
        }

    def has(self, kind: MarkKind) -> bool:
        return kind in self._by_kind

    def values_at(self, kind: MarkKind, points_nm: Points, time_s: float | Floats | None = None) -> Floats:
        """Return one kind's value at each point. With no time, every mark counts whatever its times."""
        if not self.has(kind):
            return np.full(points_nm.shape, USUAL_VALUE[kind], np.float32)
        times_s = None if time_s is None else np.broadcast_to(time_s, points_nm.shape)
        return self._by_kind[kind].values_at(points_nm, times_s)

    def in_cells(self, kind: MarkKind, grid: ChartGrid, time_s: float | None = None) -> Floats:
        """Return one kind's value at the centre of each cell of a grid on this chart, (cells,)."""
        if not self.has(kind):
            return np.full(grid.n_cells, USUAL_VALUE[kind], float)
        centres_nm = grid.chart.from_grid(grid.centres(np.arange(grid.n_cells)))
        return self.values_at(kind, centres_nm, time_s)

    def in_frames(self, kind: MarkKind, frames: Sequence[Frame[ChartGrid]]) -> Floats:
        """Return one kind's value in each period's cells, in the smallest shape that the solver takes.

        That is one number, (cells,) or (periods, cells).
        """
        if not self.has(kind):
            return np.array(USUAL_VALUE[kind], float)
        is_timed = any(mark.is_timed for mark in self._by_kind[kind].marks)
        on_the_grid = self.in_cells(kind, self.grid)
        if not is_timed and all(frame.is_just(self.grid) for frame in frames):
            return on_the_grid

        # Frames differ in their count of cells. The solver gives a path that is in no cell the
        # lowest rate of all, so the spare places hold the grid's lowest.
        by_period = np.full((len(frames), max(frame.n_cells for frame in frames)), on_the_grid.min())
        for period, time_s in enumerate(self.grid.midpoints_s()):
            frame = frames[period]
            by_pane = [self.in_cells(kind, pane, time_s) for pane in frame.panes]
            by_period[period, : frame.n_cells] = np.concatenate(by_pane)
        return by_period

    @cached_property
    def cells(self) -> CellTables:
        """Return the grid's view of the marks, for the table of cells and the chart's colours."""
        return CellTables(
            detection=self.in_cells("detection", self.grid),
            death=self.in_cells("death", self.grid),
            cost=self.in_cells("cost", self.grid),
            closed=self._has_closed_water(),
        )

    def _has_closed_water(self) -> Bools:
        """Tell which cells have any closed water at any time, so that opening them opens it all."""
        if not self.has("closed"):
            return np.zeros(self.grid.n_cells, bool)
        import shapely

        # A cell meets the water if its centre is within half a side of it, both ways.
        reach_nm = self.grid.chart.cell_size_nm * _NEARLY_HALF
        closed = self.closed_during(-np.inf, np.inf).buffer(reach_nm, join_style="mitre")
        shapely.prepare(closed)
        centres_nm = self.grid.chart.from_grid(self.grid.centres(np.arange(self.grid.n_cells)))
        return shapely.contains_xy(closed, centres_nm.real, centres_nm.imag)

    def closed_during(self, start_s: float, end_s: float) -> "Geometry":
        """Return the water that is closed at any moment between two times. It may be empty."""
        import shapely

        closed = shapely.Polygon()
        if not self.has("closed"):
            return closed
        own = self._by_kind["closed"]
        for mark, shape in zip(own.marks, own.shapes, strict=True):
            opens_s = mark.start.timestamp() if mark.start else -np.inf
            closes_s = mark.end.timestamp() if mark.end else np.inf
            if mark.value and opens_s < end_s and start_s < closes_s:
                closed = closed.union(shape)
            elif not mark.value and opens_s <= start_s and end_s <= closes_s:
                # Grown a little, so that no sliver is left where the two outlines were the same.
                closed = closed.difference(shape.buffer(_ROUNDING_NM, join_style="mitre"))
        return closed

    def likelihood_times_s(self) -> list[float]:
        """Return each time at which the planner has reweighted the paths by place."""
        marks = (mark for mark in self._marks if mark.kind == "likelihood")
        return sorted({mark.start.timestamp() for mark in marks if mark.start})
