"""The separate places that a case's paths begin in.

Paths from two places far apart have no common middle: half-way between them is empty sea. So whatever
needs "where the paths are", such as a unit's transit or the distance to a buoy, asks each source.

Sources are found from the paths' first positions, so imported and drawn paths have them too. The method
is single-linkage clustering: points belong together if a chain of short steps joins them. It needs no
count of clusters, and it leaves a long voyage in one piece. A piece that is too large for one middle to
stand for it is then halved.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.cloud import Cloud

# So many points are enough to find the sources by.
_POINTS_TRIED = 400
# A step joins two points if it is under this distance, or under this share of the width of them all.
_LINK_NM = 10.0
# Paths are drawn by eye and to the nearest cell, so a wider gap is needed to call them separate.
_DRAWN_LINK_NM = 40.0
_LINK_SHARE = 1 / 8
# A cluster with less than this share of the points is the far tail of another.
_STRAY_SHARE = 0.02
# An assumption: the largest standard deviation, in any direction, for which one middle is enough.
_WIDEST_NM = 40.0


@dataclass(frozen=True, eq=False)
class Source:
    """Some of a cloud's points that began together."""

    points: Ints
    weight: Floats  # of each of those points
    probability: float  # of all the paths that began here
    cluster: int  # the pieces of one wide start share this number


class Tried(NamedTuple):
    """The few points of a cloud that clusters are found among."""

    points: Ints
    first_nm: Points  # where each begins


def first_points_tried(cloud: Cloud, weight: Floats) -> Tried:
    """Choose a few of the points that have any weight, (points,), and find where they begin."""
    # Unweighted, so that a start with little weight is found as surely as a likely one.
    tried = np.random.default_rng(0).permutation(np.flatnonzero(weight))[:_POINTS_TRIED]
    first_nm = cloud.first_points_nm(tried)
    return Tried(tried[np.isfinite(first_nm)], first_nm[np.isfinite(first_nm)])


def linked_clusters(points_nm: Points, link_nm: float) -> list[Ints]:
    """Return the groups of points, (points,), that steps of at most `link_nm` join. Strays are left out."""
    is_linked = np.abs(points_nm[:, None] - points_nm) <= link_nm
    return _linked_groups(is_linked, _STRAY_SHARE * len(points_nm))


def _linked_groups(is_linked: Bools, fewest: float) -> list[Ints]:
    """Return the groups of at least `fewest` points that chains of links, (points, points), join."""
    groups: list[Ints] = []
    is_left = np.ones(len(is_linked), bool)
    while is_left.any():
        reached = is_linked[is_left.argmax()]
        while (further := is_linked[reached].any(axis=0)).sum() > reached.sum():
            reached = further
        is_left &= ~reached
        if reached.sum() >= fewest:
            groups.append(np.flatnonzero(reached))
    return groups


def sources_of(cloud: Cloud, path_probability: Floats, *, has_drawn: bool) -> list[Source]:
    """Return the places that the likely paths begin in, the likeliest first."""
    weight = (path_probability / np.bincount(cloud.path))[cloud.path]
    tried, first_nm = first_points_tried(cloud, weight)
    if not len(tried):
        return []

    fewest = _STRAY_SHARE * len(tried)
    link_nm = _DRAWN_LINK_NM if has_drawn else _LINK_NM
    sources = []
    for number, cluster in enumerate(_clusters(first_nm, np.arange(len(tried)), fewest, link_nm)):
        for piece in _pieces(first_nm, cluster, fewest):
            own = tried[piece]
            probability = float(weight[own].sum() / weight[tried].sum())
            sources.append(Source(own, weight[own], probability, number))
    return sorted(sources, key=lambda source: -source.probability)


def _clusters(points_nm: Points, members: Ints, fewest: float, link_nm: float) -> list[Ints]:
    """Split some points where there are wide gaps, and then each part again on its own scale."""
    apart_nm = np.abs(points_nm[members, None] - points_nm[members])
    is_linked = apart_nm <= max(link_nm, _LINK_SHARE * apart_nm.max())

    clusters = [members[group] for group in _linked_groups(is_linked, fewest)]
    if len(clusters) < 2:
        return [members]
    return [part for cluster in clusters for part in _clusters(points_nm, cluster, fewest, link_nm)]


def _pieces(points_nm: Points, members: Ints, fewest: float) -> list[Ints]:
    """Halve a cluster across its longest axis until each piece is narrow enough."""
    offsets_nm = points_nm[members] - points_nm[members].mean()
    # Squaring a complex offset doubles its angle, so opposite offsets agree on the axis.
    axis = np.exp(0.5j * np.angle((offsets_nm**2).sum()))
    along_nm = (offsets_nm / axis).real
    if along_nm.std() <= _WIDEST_NM or len(members) < 2 * fewest:
        return [members]
    halves = members[along_nm < 0], members[along_nm >= 0]
    return [piece for half in halves for piece in _pieces(points_nm, half, fewest)]
