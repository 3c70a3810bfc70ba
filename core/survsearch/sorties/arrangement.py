"""Choose all the sorties' areas together, for the same reward G."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Points
from survsearch.errors import Tick
from survsearch.notation.numbers import figure
from survsearch.search.belief import Sample
from survsearch.search.score import score
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.area_search import LOSS_PER_LEG, AreaSearch
from survsearch.sorties.keep_out import KeepOut, polygons_of, share_the_scene
from survsearch.sorties.patterns import (
    Placement,
    Rectangle,
    corners_of,
    place,
    routes_of,
    steerable,
    track_length_nm,
)

_ROUNDS = 3
_FAR_NM = 4000


class Arrangement:
    """Like the FAB sweep, it gives each sortie its best area with the others fixed."""

    def __init__(
        self, sample: Sample, keep_out: KeepOut, fixed: Iterable[Placement], required: Collection[Sortie]
    ) -> None:
        self.placements = {placement.sortie: placement for placement in fixed}
        self.reasons: dict[Sortie, str] = {}
        self._sample, self._keep_out, self._required = sample, keep_out, required
        self._rng = np.random.default_rng(0)

    def arrange(self, free: Sequence[Sortie], tick: Tick) -> None:
        for round_number in range(_ROUNDS):
            for number, sortie in enumerate(free):
                tick((round_number + number / len(free)) / _ROUNDS)
                self._place(sortie, try_other_patterns=round_number == _ROUNDS - 1)
            if round_number == 0:
                for group in _groups_on_scene(free):
                    tick(1 / _ROUNDS)
                    self._try_side_by_side(group)
            if not any(sortie in self.placements for sortie in free):
                return

    def _reward(self, *extra: Placement) -> float:
        return score(self._sample, routes_of([*self.placements.values(), *extra])).expected_reward

    def _place(self, sortie: Sortie, barred: Sequence[Points] = (), try_other_patterns: bool = False) -> None:
        earlier = self.placements.pop(sortie, None)
        others = list(self.placements.values())
        search = AreaSearch(self._sample, sortie, routes_of(others), self._rng)
        taken = [other.rectangle.corners_nm for other in others if share_the_scene(sortie, other.sortie)]
        allows = partial(self._keep_out.allows, sortie, taken=list(map(polygons_of, [*taken, *barred])))
        options = [earlier] if earlier else []
        if sweeps := search.proposals(allows, earlier):
            options += [place(sortie, sweep) for sweep in sweeps]
            for rectangle in _around_datum(sweeps[0], sortie, search.estimate) if try_other_patterns else ():
                placement = place(sortie, rectangle)
                if not self._keep_out.breaches(placement, others):
                    options.append(placement)
        if not options:
            self.reasons[sortie] = (
                "no area near the paths is clear of land, closed cells and other units"
                if len(search.estimate.worth)
                else "nothing that it could detect is adrift then"
            )
            return
        gains = np.array([self._reward(option) for option in options]) - self._reward()
        n_legs = np.array([len(option.route.points_nm) / 2 for option in options])
        choice = int(np.argmax(gains - np.abs(gains) * LOSS_PER_LEG * n_legs))
        best, added = options[choice], float(gains[choice])
        if added > 0 or sortie in self._required:
            self.placements[sortie] = best
            return
        cost = float(self._sample.flight_of(best.route).risk.sum()) * self._sample.belief.cost_scale
        gain = max(cost + added / max(search.estimate.unfound, 1e-300), 0)
        self.reasons[sortie] = (
            f"it does not pay: its best area would gain {figure(gain)} for a risk of {figure(cost)}"
        )

    def _try_side_by_side(self, group: Sequence[Sortie]) -> None:
        """One at a time, the first unit takes the middle and leaves the others its edges. Try strips too."""
        effort = np.array([track_length_nm(sortie) * sortie.widths_nm.max() for sortie in group]) + 1e-9
        for turn in (1, 1j):
            before, reward_before = dict(self.placements), self._reward()
            self.placements = {
                sortie: placement for sortie, placement in before.items() if sortie not in group
            }
            estimate = AreaSearch(
                self._sample, group[0], routes_of(self.placements.values()), self._rng
            ).estimate
            if len(estimate.worth):
                centre, axis, _ = estimate.spread()
                axis *= turn
                along_nm = ((estimate.middle_nm - centre) / axis).real
                shares = (effort.cumsum() / effort.sum())[:-1]
                cuts_nm = np.quantile(along_nm, shares, weights=estimate.worth, method="inverted_cdf")
                for sortie, cut_nm in zip(group, [*cuts_nm, _FAR_NM], strict=True):
                    beyond = corners_of(centre + axis * (cut_nm + _FAR_NM / 2), axis, _FAR_NM, _FAR_NM)
                    self._place(sortie, [beyond])
            lost_required = any(must in before and must not in self.placements for must in self._required)
            if lost_required or self._reward() <= reward_before:
                self.placements = before


def _groups_on_scene(sorties: Sequence[Sortie]) -> list[tuple[Sortie, ...]]:
    groups = (
        tuple(s for s in sorties if s is last or (share_the_scene(s, last) and s.start <= last.start))
        for last in sorties
    )
    return [group for group in dict.fromkeys(groups) if len(group) > 1]


def _around_datum(sweep: Rectangle, sortie: Sortie, estimate: SweepEstimate) -> Iterator[Rectangle]:
    """An expanding square and a sector search of the sweep's size, with their first legs down-drift."""
    drift = complex(estimate.worth @ estimate.travel_nm)
    heading = drift / abs(drift) if drift else 1j
    track_nm = track_length_nm(sortie)
    spacing_nm = float(steerable(np.array(sweep.along_nm * sweep.across_nm / track_nm)))
    side_nm = spacing_nm * math.floor(math.sqrt(track_nm / spacing_nm + 1))
    if 2 * spacing_nm <= side_nm <= 60 * spacing_nm:
        yield Rectangle(sweep.centre_nm, heading, side_nm, side_nm, "SS")
    if (diameter_nm := math.floor(track_nm / 18 * 10) / 5) >= 1:
        yield Rectangle(sweep.centre_nm, heading, diameter_nm, diameter_nm, "VS")
