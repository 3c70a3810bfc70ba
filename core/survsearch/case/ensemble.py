"""The ensemble: every path of a charted case, as one set of arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.cloud import Cloud, drawn_cloud, joined, sampled_cloud
from survsearch.case.drawn_sightings import weighed_by_sightings
from survsearch.case.drawn_starts import DrawnStart
from survsearch.case.marks import Waters
from survsearch.case.paths import SampledPaths
from survsearch.case.sites import Sites, sites_of
from survsearch.case.sources import Source, sources_of
from survsearch.drift.changes import Changes, likeliest_changes
from survsearch.drift.objects_over_time import ObjectsOverTime


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Drawn paths are numbered first, then sampled ones. Each array is (paths,).

    The arrays are built when they are first asked for, since the window needs only some of them.
    """

    drawn: Sequence[DrawnStart]
    sampled: SampledPaths | None
    object_weights: Floats
    waters: Waters
    changes: Changes

    def __len__(self) -> int:
        return len(self.drawn) + len(self.sampled or ())

    @cached_property
    def cloud(self) -> Cloud:
        """Return the paths' positions over time. There must be at least one path."""
        if self.sampled_cloud is None:
            return drawn_cloud(self.drawn, self.waters.grid)
        if not self.drawn:
            return self.sampled_cloud
        return joined(drawn_cloud(self.drawn, self.waters.grid), self.sampled_cloud)

    @cached_property
    def sampled_cloud(self) -> Cloud | None:
        """Return the sampled paths' part of the cloud."""
        return sampled_cloud(self.sampled, self.waters.grid.chart) if self.sampled else None

    @cached_property
    def probability(self) -> Floats:
        """Return the paper's p, before any search. It is all zeros if no path has weight."""
        weight = self._column("weight", float) * self.object_weights[self.search_object]
        fits = self.sampled.sighting_fits if self.sampled else ()
        if self.drawn and fits and self.sampled_cloud and weight.any():
            projection = self.waters.grid.chart.projection
            weight = weighed_by_sightings(weight, self.drawn, self.sampled_cloud, fits, projection)
        if len(self):
            for time_s in self.waters.likelihood_times_s():
                factor = self.waters.values_at("likelihood", self.cloud.at([time_s])[0], time_s)
                weight *= np.bincount(self.cloud.path, factor) / np.bincount(self.cloud.path)
        return weight / (weight.sum() or 1.0)

    @cached_property
    def search_object(self) -> Ints:
        """Return each path's first object."""
        return self._column("search_object", np.int32)

    @cached_property
    def objects_over_time(self) -> ObjectsOverTime:
        """Return each path's object over time. A drawn path is no sample, and takes the likeliest course."""
        if not self.changes:
            return ObjectsOverTime.unchanging(self.search_object)
        drawn = slice(len(self.drawn))
        of_drawn = likeliest_changes(self.changes, self.search_object[drawn], self.released_s[drawn])
        if not self.sampled:
            return of_drawn
        return of_drawn.followed_by(self.sampled.objects_over_time(self.changes))

    @cached_property
    def initial_survival(self) -> Floats:
        return self._column("initial_survival", float)

    @cached_property
    def start(self) -> Ints:
        """Return the start that each path comes from. The incident's are first, then each drawn path."""
        of_sampled = self.sampled.start_of_each if self.sampled else np.zeros(0, int)
        of_drawn = of_sampled.max(initial=-1) + 1 + np.arange(len(self.drawn))
        return np.append(of_drawn, of_sampled)

    @cached_property
    def released_s(self) -> Floats:
        """Return when each path begins to drift."""
        of_drawn = np.full(len(self.drawn), self.waters.grid.chart.start.timestamp())
        return np.append(of_drawn, self.sampled.released_s() if self.sampled else [])

    @cached_property
    def stranded_s(self) -> Floats:
        """Return when each path goes ashore, or NaN if it never does."""
        return np.append(np.full(len(self.drawn), np.nan), self.sampled.stranded_s if self.sampled else [])

    @cached_property
    def sources(self) -> list[Source]:
        """Return the separate places that the paths begin in."""
        if not self.probability.any():
            return []
        return sources_of(self.cloud, self.probability, has_drawn=bool(self.drawn))

    @cached_property
    def sites(self) -> Sites:
        """Return the parts of the case that are far apart. Most cases are one site."""
        if not self.probability.any():
            no_points = Cloud(np.zeros(1), np.zeros((1, 0), complex), np.zeros(0, int))
            return Sites(no_points, np.zeros(0), np.zeros(0, int), count=1)
        return sites_of(self.cloud, self.probability, has_drawn=bool(self.drawn))

    def _column(self, name: str, dtype: type) -> np.ndarray:
        of_drawn: np.ndarray = np.array([getattr(start, name) for start in self.drawn], dtype)
        return np.append(of_drawn, getattr(self.sampled, name)) if self.sampled else of_drawn
