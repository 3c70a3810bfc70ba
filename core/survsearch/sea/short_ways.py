"""Shortens a way round land. Points are complex, east + i·north, in NM.

The way that `waterways` first finds follows a shore, and on a long passage it may be twice the shortest. That
would put a missing craft where it never was, or make a unit late. So the way is shortened in two steps, each
of which is Dijkstra's algorithm on a graph whose edges are clear of land.

The first graph has the way's own points, which ensure that there is a route, and a lattice over the water,
which offers the other side of each large island. The second has only points along the best way so far, joined
wherever they can see one another. It is built again until the way stops getting shorter.
"""

from typing import TYPE_CHECKING

import numpy as np

from survsearch.arrays import Floats, Ints, Points

if TYPE_CHECKING:
    from survsearch.sea.waterways import CoastSheet

# These are assumptions, which trade time against the last few per cent of the length.
_LATTICE_POINTS_PER_SIDE = 40
_NEIGHBOURS = 12  # that each point of the first graph is joined to
_POINTS_ADDED = 50  # along the way, for each graph
_POINTS_AHEAD = 30  # that each point of the second graph looks at
_MOST_ROUNDS = 6
_LEAST_GAIN = 0.002  # as a share of the length, for another round to be tried


def shortened_way(way_nm: Points, sheet: "CoastSheet") -> Points:
    """Return a way between the same ends that is no longer, and is close to the shortest in a sheet."""
    way_nm = _through_lattice(_with_more_points(way_nm), sheet)
    for _ in range(_MOST_ROUNDS):
        length_before_nm = _sailed_nm(way_nm)[-1]
        points_nm = _with_more_points(way_nm)
        tails, heads = np.triu_indices(len(points_nm), 2)
        is_near = heads - tails <= _POINTS_AHEAD
        way_nm = _shortest(points_nm, len(points_nm), tails[is_near], heads[is_near], sheet)
        if _sailed_nm(way_nm)[-1] > (1 - _LEAST_GAIN) * length_before_nm:
            break
    return way_nm


def _sailed_nm(way_nm: Points) -> Floats:
    """Return how far along a way each of its points is, (points,)."""
    return np.append(0, np.abs(np.diff(way_nm)).cumsum())


def _with_more_points(way_nm: Points) -> Points:
    """Return the same way, with evenly spaced points added to its own."""
    sailed_nm = _sailed_nm(way_nm)
    wanted_nm = np.union1d(sailed_nm, np.linspace(0, sailed_nm[-1], _POINTS_ADDED))
    return np.interp(wanted_nm, sailed_nm, way_nm)


def _through_lattice(way_nm: Points, sheet: "CoastSheet") -> Points:
    """Return the shortest way by the points of a way and those of a lattice over the sheet's water."""
    from scipy.spatial import KDTree

    west, south, east, north = sheet.frame.bounds
    east_nm = np.linspace(west, east, _LATTICE_POINTS_PER_SIDE)
    north_nm = np.linspace(south, north, _LATTICE_POINTS_PER_SIDE)
    lattice_nm = (east_nm + 1j * north_nm[:, None]).ravel()
    points_nm = np.append(way_nm, lattice_nm[~sheet.on_land(lattice_nm)])

    # A point's nearest neighbour is itself, which is left out.
    coordinates = np.column_stack([points_nm.real, points_nm.imag])
    _, nearest = KDTree(coordinates).query(coordinates, _NEIGHBOURS + 1)
    tails = np.repeat(np.arange(len(points_nm)), _NEIGHBOURS)
    heads = np.asarray(nearest)[:, 1:].ravel()
    return _shortest(points_nm, len(way_nm), tails, heads, sheet)


def _shortest(points_nm: Points, n_on_way: int, tails: Ints, heads: Ints, sheet: "CoastSheet") -> Points:
    """Return the shortest way between the ends of the way that the first `n_on_way` points make.

    It may use that way's own legs, and each line from one of `tails` to its head that is clear of land.
    """
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    is_clear = sheet.is_clear(points_nm[tails], points_nm[heads])
    tails = np.append(tails[is_clear], np.arange(n_on_way - 1))
    heads = np.append(heads[is_clear], np.arange(1, n_on_way))
    tails, heads = np.unique([tails, heads], axis=1)  # an edge that came twice would count double

    lengths_nm = np.abs(points_nm[heads] - points_nm[tails])
    graph = csr_matrix((lengths_nm, (tails, heads)), shape=(len(points_nm), len(points_nm)))
    _, next_toward_end = dijkstra(graph, directed=False, indices=n_on_way - 1, return_predecessors=True)

    kept = [0]
    while kept[-1] != n_on_way - 1:
        kept.append(int(next_toward_end[kept[-1]]))
    return points_nm[kept]
