"""The chance of life on each path of a charted case, from all that is known of the people on it.

Each path has its own history: when it went adrift, its objects, and when it went ashore. The curves of
`survival` are followed through that history by `survival_exposure`.

A sighting that is marked "seen alive" changes the chance. If it is true, the chance is 1 up to its time.
After it, the people go on with the exposure that they had, and Bayes' rule favours the groups that were
likeliest to have lived so long. A doubtful sighting gives a mix of that and of the chance without it. Either
way the chance never rises with time, which the solver needs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase
from survsearch.case.log import ClueReported
from survsearch.case.objects import SearchObject
from survsearch.search.scene import Scene
from survsearch.search.survival import Curve, Group, groups_of
from survsearch.search.survival_exposure import Histories, Water

_HOURS_TRIED = np.geomspace(0.5, 60 * 24, 160)  # each is 5 % more than the last
_WATER_STEP_S = 3600  # a sea takes hours to rise and to fall
# Someone who is seen alive after the median time has shown that the curve was too short for them. So they
# are taken to have used up no more than that time. An assumption, which keeps them from being written off.
_MOST_EXPOSURE_WHEN_SEEN = 1.0


class SeenAlive(NamedTuple):
    """A report that the survivor was alive."""

    time_s: float
    chance_true: Floats  # (paths,), if the survivor is on each path

    def taken(self, paths: Ints) -> "SeenAlive":
        """Return the report as it bears on these paths."""
        return SeenAlive(self.time_s, self.chance_true[paths])


@dataclass(frozen=True, eq=False)
class Lives:
    """All that bears on the chance of life on each path, but for the death factors painted on the chart."""

    objects: Sequence[SearchObject]
    histories: Histories  # one for each path
    initial_survival: Floats  # (paths,), as entered
    sightings: Sequence[SeenAlive]  # in order of time
    scene: Scene
    site_of_path: Ints  # (paths,); each site has its own sea

    @classmethod
    def of(cls, case: ChartedCase) -> "Lives":
        """Gather them from a case."""
        ensemble = case.ensemble
        histories = Histories(
            ensemble.objects_over_time,
            adrift_s=np.maximum(ensemble.released_s, case.began.timestamp()),
            ashore_s=np.where(np.isnan(ensemble.stranded_s), np.inf, ensemble.stranded_s),
        )
        sites = ensemble.sites
        site_of_path = sites.of_path if sites.are_several else np.zeros(len(ensemble), int)
        return cls(
            case.objects, histories, ensemble.initial_survival, _sightings(case), Scene.of(case), site_of_path
        )

    def taken(self, paths: Ints) -> "Lives":
        """Return the lives on these paths."""
        sightings = [sighting.taken(paths) for sighting in self.sightings]
        histories = self.histories.taken(paths)
        return Lives(
            self.objects,
            histories,
            self.initial_survival[paths],
            sightings,
            self.scene,
            self.site_of_path[paths],
        )

    def hours_until(self, share_alive: float, curve: Curve = "planned") -> float:
        """Return the hours from the chart's start until the mean chance falls to this, at most 60 days.

        The paths count equally, so they should be a sample that was drawn by their probability.
        """
        alive = self.alive(self.scene.chart.start.timestamp() + 3600 * _HOURS_TRIED, curve).mean(axis=1)
        # The chance falls with time, and `interp` needs it to rise.
        return float(np.interp(-share_alive, -alive, _HOURS_TRIED))

    def alive_at_first(self) -> Floats:
        """Return the chance of having been alive at first, (paths,). Whoever is seen alive later was."""
        at_first = self.initial_survival
        for sighting in self.sightings:
            at_first = 1 - (1 - at_first) * (1 - sighting.chance_true)
        return at_first

    def alive(self, times_s: Floats, curve: Curve = "planned") -> Floats:
        """Return the chance of life at each of the rising Unix times, (times, paths)."""
        return self.alive_if_at_first(times_s, curve) * self.alive_at_first()

    def alive_if_at_first(self, times_s: Floats, curve: Curve = "planned") -> Floats:
        """Return the chance of life of someone who was alive at first, at each of the rising Unix times.

        The shape is (times, paths), or (times, 1) where all fare alike.
        """
        sites = np.unique(self.site_of_path).tolist()
        if len(sites) < 2:
            return self._alive_at_one_site(times_s, curve)
        alive = np.empty((len(times_s), len(self.site_of_path)))
        for site in sites:
            own = np.flatnonzero(self.site_of_path == site)
            alive[:, own] = self.taken(own)._alive_at_one_site(times_s, curve)
        return alive

    def _alive_at_one_site(self, times_s: Floats, curve: Curve) -> Floats:
        """Return `alive_if_at_first` for paths that are all at one site."""
        histories, history_of_path = self.histories.distinct()
        groups = groups_of(self.objects, curve)
        water = self._water_until(max([times_s[-1], *(sighting.time_s for sighting in self.sightings)]))

        alive = np.zeros((len(times_s), len(histories.adrift_s)))
        for group in groups:
            alive += group.share * np.exp2(-histories.wear(self.objects, group, water, times_s).halvings)
        if not self.sightings:
            if alive.shape[1] == 1:
                return _never_rising(alive)
            return _never_rising(alive).take(history_of_path, axis=1)

        alive = alive.take(history_of_path, axis=1) * self.initial_survival
        for sighting in self.sightings:
            if_true = self._alive_if_seen(histories, groups, water, times_s, sighting.time_s)
            if_true = if_true.take(history_of_path, axis=1)
            alive = (1 - sighting.chance_true) * alive + sighting.chance_true * if_true
        at_first = self.alive_at_first()
        return _never_rising(np.divide(alive, at_first, where=at_first > 0, out=np.zeros(alive.shape)))

    def _alive_if_seen(
        self, histories: Histories, groups: list[Group], water: Water, times_s: Floats, seen_s: float
    ) -> Floats:
        """Return the chance of life, (times, histories), of someone who was surely alive at `seen_s`."""
        wear_then = [histories.wear(self.objects, group, water, np.array([seen_s])) for group in groups]
        # Halvings are counted from the fewest, or a very late sighting would round every group to nothing.
        fewest_halvings = np.min([wear.halvings for wear in wear_then], axis=0)

        alive = np.zeros((len(times_s), len(histories.adrift_s)))
        total_weight = np.zeros(fewest_halvings.shape)
        for group, then in zip(groups, wear_then, strict=True):
            weight = group.share * np.exp2(fewest_halvings - then.halvings)
            exposure = np.minimum(then.exposure, _MOST_EXPOSURE_WHEN_SEEN)
            since = histories.wear(self.objects, group, water, times_s, seen_s, exposure)
            alive += weight * np.exp2(-since.halvings)
            total_weight += weight
        return alive / total_weight

    def _water_until(self, end_s: float) -> Water:
        """Return the water from the first path's start, cut hourly and wherever the conditions change."""
        conditions = self.scene.conditions
        start_s = self.histories.adrift_s.min()
        end_s = max(end_s, start_s + _WATER_STEP_S)
        changes_s = [change.time.timestamp() for change in conditions.changes]
        cuts_s = [*np.arange(start_s, end_s, _WATER_STEP_S), *changes_s, end_s]
        edges_s = np.unique(np.clip(cuts_s, start_s, end_s))

        middles_s = (edges_s[:-1] + edges_s[1:]) / 2
        scene = self.scene.at_site(int(self.site_of_path[0]))
        sea_m = scene.sea_heights_m(middles_s, self.scene.chart.start)
        return Water(edges_s, conditions.over("water_temperature_c", middles_s), sea_m)


def first_sea_m(case: ChartedCase) -> float:
    """Return the sea's height when the case begins."""
    return Scene.of(case).sea_heights_m(np.array([case.began.timestamp()]), case.began).item()


def _never_rising(alive: Floats) -> Floats:
    """Remove from chances, (times, paths), any rise with time or above 1 that rounding has left."""
    return np.minimum.accumulate(np.minimum(alive, 1), axis=0)


def _sightings(case: ChartedCase) -> list[SeenAlive]:
    """Return the standing reports that the survivor was seen alive, in order of time."""
    ensemble = case.ensemble
    clues = [entry.clue for entry in case.log.standing(ClueReported).values() if entry.is_alive]
    sightings = []
    for clue in sorted(clues, key=lambda clue: clue.time_s):
        cloud = ensemble.cloud
        # A drawn path is many points, and its first stands for it.
        _, first_points = np.unique(cloud.path, return_index=True)
        points_nm = cloud.at([clue.time_s])[0][first_points]
        offset_nm = points_nm - case.grid.chart.projection.flatten(*clue.position)
        sightings.append(SeenAlive(clue.time_s, clue.chance_true(offset_nm, ensemble.probability)))
    return sightings
