"""A seeded local search for one sortie's sweep.

A candidate is a row: east and north of its centre, the angle of its legs, ln(legs) and ln(spacing).
The legs' length follows, since the route takes the whole sortie.
"""

import cmath
from collections.abc import Callable, Sequence

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Bools, Floats, Points
from survsearch.search.belief import Sample
from survsearch.search.detection import Route
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.keep_out import polygons_of
from survsearch.sorties.patterns import Placement, Rectangle, corners_of, steerable, track_length_nm

_BROOD = 20
_MOST_LEGS = 60
_SHORTEST_LEG_H = 1.5 / 60
_WIDEST_SPACING_IN_WIDTHS = 5
# Of two sweeps that are worth much the same, a crew would rather have the one with fewer turns.
LOSS_PER_LEG = 4e-4

Allows = Callable[[np.ndarray, np.ndarray], Bools]
"""Which of some areas, with shapes that hold their routes, are allowed."""


class AreaSearch:
    def __init__(self, sample: Sample, sortie: Sortie, others: Sequence[Route], rng: np.random.Generator):
        self._sortie, self._waters, self._rng = sortie, sample.waters, rng
        self._track_nm = track_length_nm(sortie)
        # A unit that can see nothing, but is required to go, is placed as if its sweep width were a mile.
        widths_nm = sortie.widths_nm if sortie.widths_nm.any() else sortie.widths_nm + 1
        self._widest_nm = _WIDEST_SPACING_IN_WIDTHS * float(widths_nm.max())
        self.estimate = SweepEstimate(
            sample, others, sortie.span_s, widths_nm, sortie.unit.detection_law, rng
        )
        self._cost = (
            self.estimate.unfound * sortie.hours * sortie.unit.craft.risk_per_hour * sample.belief.cost_scale
        )

    def proposals(self, allows: Allows, start: Placement | None) -> list[Rectangle]:
        """The best of each climb that found an allowed area."""
        if not len(self.estimate.worth):
            return []
        starts = [self._allowed_best(self._first_guesses(), -np.inf, allows) for _ in range(2)]
        if start and start.rectangle.pattern == "sweep":
            starts.append(self._allowed_best(self._row_of(start)[None], -np.inf, allows))
        climbs = sorted(
            (self._climb(*first, allows) for first in starts if first), key=lambda climb: -climb[1]
        )
        centre, heading, along_nm, across_nm, _ = self._shapes(
            np.reshape([row for row, _ in climbs], (-1, 5))
        )
        return list(map(Rectangle, centre.tolist(), heading.tolist(), along_nm.tolist(), across_nm.tolist()))

    def _row_of(self, placement: Placement) -> Floats:
        rectangle, spacing_nm = placement.rectangle, placement.spacing_nm
        angle = cmath.phase(rectangle.heading if rectangle.creeps_right else -rectangle.heading)
        sizes = np.log([rectangle.across_nm / spacing_nm, spacing_nm])
        return np.array([rectangle.centre_nm.real, rectangle.centre_nm.imag, angle, *sizes])

    def _first_guesses(self) -> Floats:
        """Half fitted to the whole cloud, and half thrown about it, for clouds in lumps or near land."""
        rng, count = self._rng, 120
        centre, axis, sigma_nm = self.estimate.spread()
        fitted = np.arange(count) < count // 2
        turns = rng.integers(4, size=count)
        size = np.exp(rng.normal(np.where(fitted, 1.3, 0.6), 0.6))
        along_nm, across_nm = size * sigma_nm[turns % 2], size * sigma_nm[1 - turns % 2]
        thrown = rng.choice(self.estimate.middle_nm, count, p=self.estimate.worth / self.estimate.whole_worth)
        throw_nm = np.hypot(along_nm, across_nm) * rng.random(count) ** 2 * np.exp(7j * rng.random(count))
        centres = np.where(fitted, centre, thrown + throw_nm)
        angle = cmath.phase(axis) + turns * np.pi / 2 + np.where(fitted, 0, rng.normal(0, 0.5, count))
        n_legs = (self._track_nm / along_nm).clip(1, _MOST_LEGS)
        return np.column_stack(
            [centres.real, centres.imag, angle, np.log(n_legs), np.log(across_nm / n_legs)]
        )

    def _climb(self, row: Floats, gain: float, allows: Allows) -> tuple[Floats, float]:
        step = 0.3
        for _ in range(40):
            _, heading, along_nm, across_nm, _ = (part[0] for part in self._shapes(row[None]))
            # Each child changes about half of: its place each way, its angle, its length and its breadth.
            moves = step * self._rng.standard_normal((5, _BROOD)) * (self._rng.random((5, _BROOD)) < 0.5)
            shift = heading * (moves[0] * along_nm + 1j * moves[1] * across_nm) / 2
            turn = moves[2] * min(along_nm, across_nm) / max(along_nm, across_nm) * 2
            turn += np.pi * (self._rng.random(_BROOD) < 0.05)
            brood = row + np.column_stack([shift.real, shift.imag, turn, -moves[3], moves[3] + moves[4]])
            better = self._allowed_best(brood, gain + 1e-5 * abs(gain), allows)
            row, gain = better or (row, gain)
            step *= 0.97 if better else 0.65
            if step < 0.02:
                break
        return row, gain

    def _allowed_best(self, rows: Floats, to_beat: float, allows: Allows) -> tuple[Floats, float] | None:
        gain = np.concatenate(
            [self._gain(rows[first : first + _BROOD]) for first in range(0, len(rows), _BROOD)]
        )
        ranked = np.argsort(-gain)[: np.count_nonzero(gain > to_beat)]
        for few in np.split(ranked, [1, 4, 16]):
            if not len(few):
                break
            centre, heading, along_nm, across_nm, spacing_nm = self._shapes(rows[few])
            areas = polygons_of(corners_of(centre, heading, along_nm, across_nm))
            routes = polygons_of(
                corners_of(centre, heading, along_nm - spacing_nm, across_nm - 0.999 * spacing_nm)
            )
            if (allowed := few[allows(areas, routes)]).size:
                row = rows[allowed[0]].copy()
                # A count or spacing that ran past its limit starts from the limit next time.
                *_, across_nm, spacing_nm = self._shapes(row[None])
                row[3:] = np.log([across_nm[0] / spacing_nm[0], spacing_nm[0]])
                return row, float(gain[allowed[0]])
        return None

    def _shapes(self, rows: Floats) -> tuple[Points, Points, Floats, Floats, Floats]:
        """Centre, heading, length, breadth and spacing."""
        spacing_nm = steerable(np.minimum(np.exp(rows[:, 4]), min(self._widest_nm, self._track_nm / 2)))
        shortest_nm = spacing_nm + np.maximum(spacing_nm, _SHORTEST_LEG_H * self._sortie.unit.craft.speed_kn)
        most_legs = np.floor((self._track_nm + spacing_nm) / shortest_nm).clip(1, _MOST_LEGS)
        fewest_legs = np.ceil(self._track_nm / 1000)
        n_legs = np.round(np.exp(rows[:, 3])).clip(fewest_legs, most_legs)
        along_nm = (self._track_nm + spacing_nm) / n_legs
        centre, heading = rows[:, 0] + 1j * rows[:, 1], np.exp(1j * rows[:, 2])
        return centre, heading, along_nm, n_legs * spacing_nm, spacing_nm

    def _gain(self, rows: Floats) -> Floats:
        centre, heading, along_nm, across_nm, spacing_nm = self._shapes(rows)
        share = self.estimate.share_gained(centre, heading, along_nm, across_nm, spacing_nm)
        inside_nm = np.hstack([centre[:, None], corners_of(centre, heading, 0.6 * along_nm, 0.6 * across_nm)])
        danger = self._waters.factor_at(self._waters.cells.cost, inside_nm).mean(axis=1)
        gain = self.estimate.whole_worth * (share * (1 - LOSS_PER_LEG * across_nm / spacing_nm))
        return gain - self._cost * (danger - 1.0)
