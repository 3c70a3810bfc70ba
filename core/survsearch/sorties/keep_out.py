"""Where an area may not go: closed cells, land for a vessel, and other units' areas."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools
from survsearch.case.case import Case
from survsearch.sea.coast import flat_land
from survsearch.search.score import Flight

_OFF_LAND_NM = 0.1
# More than printing a corner to a hundredth of a minute can move it.
_APART_NM = 0.02


def shapes_of(points_nm: np.ndarray, kind: str = "polygons") -> Any:
    import shapely

    return getattr(shapely, kind)(np.stack([points_nm.real, points_nm.imag], axis=-1))


def share_the_scene(one: Sortie, other: Sortie) -> bool:
    """Whether their areas must not overlap: both in the air, or both afloat, at the same time."""
    same_kind = one.unit.vehicle.is_aircraft == other.unit.vehicle.is_aircraft
    return one is not other and same_kind and one.start < other.end and other.start < one.end


class KeepOut:
    def __init__(self, case: Case) -> None:
        import shapely

        grid, chart = case.grid, case.grid.placed
        self._land = flat_land(chart.latitude, chart.longitude, grid.land_radius_nm)
        # One box for each run of closed cells along a row.
        closed = case.cells.closed.reshape(grid.rows, grid.columns)
        row, column = np.nonzero(np.diff(closed, axis=1, prepend=False, append=False))
        low, high = (
            chart.from_grid(column[::2] + 1j * (row[::2] + 1)),
            chart.from_grid(column[1::2] + 1j * row[::2]),
        )
        self._closed = shapely.union_all(shapely.box(low.real, low.imag, high.real, high.imag))
        shapely.prepare([self._land, self._closed])

    def allows(self, sortie: Sortie, areas: Any, routes: Any, taken: Sequence[Any]) -> Bools:
        """areas: an array of polygons. routes: for each, a shape that holds its route."""
        import shapely

        allowed = np.ones(len(areas), bool)
        checks = [(each, areas, _APART_NM) for each in (*taken, self._closed)]
        if not sortie.unit.vehicle.is_aircraft:
            checks.append((self._land, routes, _OFF_LAND_NM))
        for obstacle, shapes, clearance_nm in checks:
            if not obstacle.is_empty:
                allowed[allowed] = ~shapely.intersects(obstacle, shapes[allowed])
                allowed[allowed] = ~shapely.dwithin(obstacle, shapes[allowed], clearance_nm)
        return allowed

    def breaches(self, flight: Flight, others: Sequence[Flight]) -> list[str]:
        """The rules that a flight breaks, in words."""
        area, route = shapes_of(flight.rectangle.corners_nm), shapes_of(flight.route.points_nm, "linestrings")
        broken = [
            f"it overlaps the area of {other.sortie.unit.name}, on scene at the same time"
            for other in others
            if share_the_scene(flight.sortie, other.sortie)
            and area.intersects(shapes_of(other.rectangle.corners_nm))
        ]
        if self._closed.intersects(area):
            broken.append("it takes in closed cells")
        if not flight.sortie.unit.vehicle.is_aircraft and self._land.dwithin(route, 0.9 * _OFF_LAND_NM):
            broken.append("its route meets land")
        return broken
