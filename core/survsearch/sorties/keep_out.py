"""Where an area may not go: zones, closed cells, and the areas of other units that share the scene."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from survsearch.allocation.schedule import Sortie, flies_above
from survsearch.arrays import Bools, Points
from survsearch.case.charted_zones import ChartedZone, barring_search
from survsearch.case.marks import Waters
from survsearch.sea.projection import bow_nm
from survsearch.sorties.geometry import overlapping, polygons_of
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.zone_rules import SPARE_NM, are_clear_of_zone

if TYPE_CHECKING:
    from shapely import Geometry

# A proposed area keeps this far off. It is more than printing a corner to a hundredth of a minute moves it.
_APART_NM = 0.02
# With more taken areas than this, the far ones are set aside before the exact test. It only saves time.
_FEW_AREAS = 3
_FAR_MARGIN_NM = 1  # covers the gap that the exact test asks for


def share_the_scene(one: Sortie, other: Sortie) -> bool:
    """Return whether two sorties' areas must not overlap: both are in the air, afloat or ashore at once.

    A fixed wing that stays far enough above a helicopter may search the same water.
    """
    if one is other:
        return False
    ours = one.unit.craft
    theirs = other.unit.craft
    if flies_above(ours, theirs) or flies_above(theirs, ours):
        return False
    is_same_kind = ours.is_aircraft == theirs.is_aircraft and ours.is_vessel == theirs.is_vessel
    return is_same_kind and one.start < other.end and other.start < one.end


class KeepOut:
    """The tests of where an area may go, for one chart and its closed water."""

    def __init__(self, waters: Waters) -> None:
        self._waters = waters
        self._latitude = waters.grid.chart.latitude
        self._closed_by_span: dict[tuple[float, float], Geometry] = {}

    def _closed_water(self, sortie: Sortie) -> "Geometry":
        """Return the water that is closed at any time in a sortie, prepared for many quick tests."""
        import shapely

        if sortie.span_s not in self._closed_by_span:
            closed = self._waters.closed_during(*sortie.span_s)
            shapely.prepare(closed)
            self._closed_by_span[sortie.span_s] = closed
        return self._closed_by_span[sortie.span_s]

    def _zones(self, sortie: Sortie) -> tuple[ChartedZone, ...]:
        """Return the zones that a sortie's area must keep out of."""
        return barring_search(self._waters.zones, sortie.unit.craft, *sortie.span_s)

    def allows(self, sortie: Sortie, corners_nm: Points, taken_nm: Points) -> Bools:
        """Return which rectangles, (n, 4), keep well clear of closed water and of the taken ones, (m, 4)."""
        import shapely

        is_allowed = self._are_clear_of(corners_nm, taken_nm)
        if self._waters.has("closed"):
            polygons = polygons_of(corners_nm[is_allowed])
            is_allowed[is_allowed] = ~shapely.dwithin(self._closed_water(sortie), polygons, _APART_NM)
        for each in self._zones(sortie):
            is_allowed[is_allowed] = are_clear_of_zone(
                corners_nm[is_allowed], sortie.unit.craft, each, SPARE_NM
            )
        return is_allowed

    def _are_clear_of(self, corners_nm: Points, taken_nm: Points) -> Bools:
        """Return which rectangles, (n, 4), keep well clear of all the taken ones, (m, 4)."""
        if len(taken_nm) > _FEW_AREAS and len(corners_nm):
            taken_nm = _those_near(taken_nm, corners_nm)
        if not len(taken_nm):
            return np.ones(len(corners_nm), bool)

        # A side that is straight here bows on a crew's plotter, and the gap must allow for that.
        longest_side_nm = max(_longest_side_nm(corners_nm), _longest_side_nm(taken_nm))
        gap_nm = _APART_NM + bow_nm(longest_side_nm, self._latitude)
        n_overlapped = overlapping(corners_nm, taken_nm, gap_nm).sum(axis=1)
        return n_overlapped == 0

    def breaches(self, sortie: Sortie, outline: Rectangle, areas: Mapping[Sortie, Rectangle]) -> list[str]:
        """Return the rules that a sortie's area breaks beside other sorties' areas, in words.

        This is for an area that the planner has placed, so it asks for no gap.
        """
        corners_nm = outline.corners_nm
        broken = []
        for other, area in areas.items():
            if outline.abreast and outline.abreast == area.abreast:
                continue
            if share_the_scene(sortie, other) and overlapping(corners_nm[None], area.corners_nm[None]).any():
                broken.append(f"it overlaps the area of {other.unit.name}, on scene at the same time")
        if self._closed_water(sortie).intersects(polygons_of(corners_nm)):
            broken.append("it takes in closed cells")
        for each in self._zones(sortie):
            if each.shape.intersects(polygons_of(corners_nm)):
                broken.append(f"it takes in the zone {each.zone.name}")
            elif not are_clear_of_zone(corners_nm[None], sortie.unit.craft, each).all():
                broken.append(f"it leaves no room to turn beside the zone {each.zone.name}")
        return broken


def _those_near(taken_nm: Points, corners_nm: Points) -> Points:
    """Return the taken rectangles, (m, 4), whose circles come near the circle round all the others."""
    centre_nm = corners_nm.mean()
    radius_nm = np.abs(corners_nm - centre_nm).max()
    half_diagonals_nm = np.abs(taken_nm[:, 0] - taken_nm[:, 2]) / 2
    distances_nm = np.abs(taken_nm.mean(axis=1) - centre_nm)
    return taken_nm[distances_nm <= radius_nm + half_diagonals_nm + _FAR_MARGIN_NM]


def _longest_side_nm(corners_nm: Points) -> float:
    """Return the longest side of any of some rectangles, (n, 4), or 0 if there are none."""
    return np.abs(np.diff(corners_nm)).max(initial=0)
