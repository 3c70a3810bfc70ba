"""Where an area may not go: closed cells, land for a vessel, and other units' areas."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools, Points
from survsearch.case.grid import ChartGrid
from survsearch.sea.coast import flat_land
from survsearch.sorties.patterns import Placement

if TYPE_CHECKING:
    from shapely import Geometry as Shapes

_OFF_LAND_NM = 0.1
# More than printing a corner to a hundredth of a minute can move it.
_APART_NM = 0.02


def polygons_of(corners_nm: Points) -> "Shapes":
    """One polygon, or an array of them."""
    import shapely

    return shapely.polygons(np.stack([corners_nm.real, corners_nm.imag], axis=-1))


def share_the_scene(one: Sortie, other: Sortie) -> bool:
    """Whether their areas must not overlap: both in the air, or both afloat, at the same time."""
    same_kind = one.unit.craft.is_aircraft == other.unit.craft.is_aircraft
    return one is not other and same_kind and one.start < other.end and other.start < one.end


class KeepOut:
    def __init__(self, grid: ChartGrid, closed: Bools) -> None:
        import shapely

        chart = grid.chart
        self._land = flat_land(chart.latitude, chart.longitude, grid.land_radius_nm)
        # One box for each run of closed cells along a row.
        row, column = np.nonzero(np.diff(closed.reshape(grid.rows, -1), axis=1, prepend=False, append=False))
        low = chart.from_grid(column[::2] + 1j * (row[::2] + 1))
        high = chart.from_grid(column[1::2] + 1j * row[::2])
        self._closed = shapely.union_all(shapely.box(low.real, low.imag, high.real, high.imag))
        shapely.prepare([self._land, self._closed])

    def allows(self, sortie: Sortie, areas: "Shapes", routes: "Shapes", taken: Sequence["Shapes"]) -> Bools:
        """areas: an array of polygons. routes: for each, a shape that holds its route."""
        import shapely

        allowed = np.ones(len(areas), bool)
        checks = [(obstacle, areas, _APART_NM) for obstacle in (*taken, self._closed)]
        if not sortie.unit.craft.is_aircraft:
            checks.append((self._land, routes, _OFF_LAND_NM))
        for obstacle, shapes, clearance_nm in checks:
            if not obstacle.is_empty:
                allowed[allowed] = ~shapely.intersects(obstacle, shapes[allowed])
                allowed[allowed] = ~shapely.dwithin(obstacle, shapes[allowed], clearance_nm)
        return allowed

    def breaches(self, placement: Placement, others: Sequence[Placement]) -> list[str]:
        """The rules that an area or its route breaks, in words."""
        import shapely

        area, points_nm = polygons_of(placement.rectangle.corners_nm), placement.route.points_nm
        route = shapely.linestrings(points_nm.real, points_nm.imag)
        broken = [
            f"it overlaps the area of {other.sortie.unit.name}, on scene at the same time"
            for other in others
            if share_the_scene(placement.sortie, other.sortie)
            and area.intersects(polygons_of(other.rectangle.corners_nm))
        ]
        if self._closed.intersects(area):
            broken.append("it takes in closed cells")
        if not placement.sortie.unit.craft.is_aircraft and self._land.dwithin(route, 0.9 * _OFF_LAND_NM):
            broken.append("its route meets land")
        return broken
