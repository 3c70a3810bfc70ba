"""Sites: the parts of a case that are so far apart that each is a search of its own.

The two positions of a Doppler alert may be a thousand miles apart. One may be in daylight and the other in
the dark, and no unit can search both on one trip. So each site has its own cells, light, weather and
transits. Most cases have one site, which may hold several sources.

Sites are found from the paths' first positions by single-linkage clustering, as sources are, but with a
longer step. They are numbered from 0, the likeliest before any search first. A path keeps its site for good.

Points are complex numbers, east + i·north, in NM on the flat chart.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.case.cloud import Cloud
from survsearch.case.sources import first_points_tried, linked_clusters

# Starts with this much empty sea between them are separate sites. An assumption: a narrower gap costs an
# aircraft only minutes, and changes neither the light nor the weather.
SITE_GAP_NM = 40.0
# Paths are drawn by eye and to the nearest cell, so a wider gap is needed to call them separate.
_DRAWN_SITE_GAP_NM = 100.0
# So many points are enough to find the middle of a site by.
_POINTS_IN_A_DATUM = 500


@dataclass(frozen=True, eq=False)
class Sites:
    """Which site each point of a cloud belongs to, and where each site is over time."""

    cloud: Cloud
    weight: Floats  # of each point before any search, (points,)
    of_point: Ints  # (points,)
    count: int

    @property
    def are_several(self) -> bool:
        return self.count > 1

    @cached_property
    def of_path(self) -> Ints:
        """Return each path's site, (paths,)."""
        of_path = np.zeros(self.cloud.path.max() + 1, int)
        of_path[self.cloud.path] = self.of_point
        return of_path

    @cached_property
    def _datum_tracks_nm(self) -> Points:
        """Return the middle of each site at the cloud's times, (sites, times)."""
        tracks_nm = []
        for site in range(self.count):
            own = np.flatnonzero((self.of_point == site) & (self.weight > 0))
            own = np.random.default_rng(0).permutation(own)[:_POINTS_IN_A_DATUM]
            # A path that is not yet adrift counts where it will begin.
            points_nm = self.cloud.points_nm[:, own]
            points_nm = np.where(np.isfinite(points_nm), points_nm, self.cloud.first_points_nm(own))
            tracks_nm.append(np.average(np.nan_to_num(points_nm), axis=1, weights=self.weight[own]))
        return np.array(tracks_nm)

    def datum_nm(self, site: int, time_s: float) -> complex:
        """Return the middle of a site's paths at a Unix time."""
        return complex(np.interp(time_s, self.cloud.time_s, self._datum_tracks_nm[site]))

    def middle_nm(self, site: int) -> complex:
        """Return the middle of a site's paths over all their time."""
        return complex(self._datum_tracks_nm[site].mean())

    def nearest(self, point_nm: complex, time_s: float) -> int:
        """Return the site whose datum is nearest to a point at a Unix time."""
        if not self.are_several:
            return 0
        return min(range(self.count), key=lambda site: abs(self.datum_nm(site, time_s) - point_nm))

    def are_at(self, site: int, cloud: Cloud, time_s: float) -> Bools:
        """Tell which points of a part of the cloud a unit at a site can search at a time, (points,).

        They are the site's own, and any of another's that have drifted close to its datum.
        """
        if not self.are_several:
            return np.ones(len(cloud.path), bool)
        from_datum_nm = np.abs(cloud.at([time_s])[0] - self.datum_nm(site, time_s))
        return (self.of_path[cloud.path] == site) | (from_datum_nm < SITE_GAP_NM)


def sites_of(cloud: Cloud, path_probability: Floats, *, has_drawn: bool) -> Sites:
    """Sort a cloud's points into sites. `path_probability` is (paths,)."""
    weight = (path_probability / np.bincount(cloud.path))[cloud.path]
    tried = first_points_tried(cloud, weight)
    clusters = linked_clusters(tried.first_nm, _DRAWN_SITE_GAP_NM if has_drawn else SITE_GAP_NM)
    if len(clusters) < 2:
        return Sites(cloud, weight, np.zeros(len(weight), int), count=1)

    # Every point joins the cluster that has a member nearest to where it begins.
    first_nm = np.nan_to_num(cloud.first_points_nm(np.arange(len(weight))))
    gaps_nm = np.full((len(clusters), len(weight)), np.inf)
    for gap_nm, members in zip(gaps_nm, clusters, strict=True):
        for member_nm in tried.first_nm[members]:
            np.minimum(gap_nm, np.abs(first_nm - member_nm), out=gap_nm)
    cluster_of_point = gaps_nm.argmin(axis=0)

    likeliest_first = np.argsort(-np.bincount(cluster_of_point, weight), kind="stable")
    site_of_cluster = np.argsort(likeliest_first)
    return Sites(cloud, weight, site_of_cluster[cluster_of_point], len(clusters))
