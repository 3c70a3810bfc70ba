"""A seeded local search for one sortie's sweep, on a quick model of the sweep passing the moving points.

A candidate is a row: east and north of its centre, the angle of its legs, ln(legs) and ln(spacing).
The legs' length follows, since the route takes the whole sortie.
"""

import cmath
from collections.abc import Sequence
from typing import Any

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats
from survsearch.search.detection import local_factor
from survsearch.search.score import Flight, Scorer, systematic_sample
from survsearch.solver.laws import Law
from survsearch.sorties.keep_out import KeepOut, shapes_of
from survsearch.sorties.patterns import Rectangle, corners_of, steerable, track_length_nm

_POINTS = 1200
_BROOD = 20
_MOST_LEGS = 60
_SHORTEST_LEG_H = 1.5 / 60
_WIDEST_SPACING_IN_WIDTHS = 5
# Of two sweeps that are worth much the same, a crew would rather have the one with fewer turns.
LOSS_PER_LEG = 4e-4
# Positions at these shares of the sortie give each point's best straight line.
_GAUSS = (0.2113, 0.7887)


class AreaSearch:
    def __init__(self, scorer: Scorer, sortie: Sortie, others: Sequence[Flight], rng: np.random.Generator):
        self._sortie, self._case, self._rng = sortie, scorer.case, rng
        self._track_nm = track_length_nm(sortie)
        self._law = Law(sortie.unit.law, sortie.unit.ceiling)
        periods = scorer.periods_of(sortie)
        (first, unfound), (last, _) = (scorer.worth_of_find(others, t) for t in (periods[0], periods[-1]))
        self._cost = unfound * sortie.hours * sortie.unit.vehicle.risk_per_hour * scorer.cost_scale
        early, late = scorer.cloud.at(sortie.start.timestamp() + 3600 * sortie.hours * np.array(_GAUSS))
        early = np.where(np.isfinite(early), early, late)
        middle, travel = (early + late) / 2, (late - early) / (_GAUSS[1] - _GAUSS[0])
        # A unit that can see nothing, but is required to go, is placed as if its sweep width were a mile.
        widths_nm = sortie.widths_nm if sortie.widths_nm.any() else sortie.widths_nm + 1
        self._widest_nm = _WIDEST_SPACING_IN_WIDTHS * float(widths_nm.max())
        width_nm = widths_nm[scorer.search_object]
        seen_nm = width_nm * local_factor(self._case, self._case.cells.detection, middle)
        worth = np.maximum((first + last) / 2, 1e-30 * scorer.weight) * np.isfinite(middle) * (seen_nm > 0)
        order = rng.permutation(len(worth))
        chosen, self.weight = systematic_sample(worth[order], _POINTS, rng.random())
        chosen = order[chosen]
        self.middle_nm, self.travel_nm = middle[chosen], travel[chosen]
        self._width_nm, self._seen_nm = (
            width_nm[chosen].astype(np.float32),
            seen_nm[chosen].astype(np.float32),
        )
        fall = ((last - first)[chosen] / worth[chosen]).clip(-2, 2)
        self._scale = float(self.weight.sum()) or 1.0
        self._worth = (self.weight / self._scale).astype(np.float32)
        self._fall = (self._worth * fall).astype(np.float32)

    def spread(self) -> tuple[complex, complex, Floats]:
        """The worth's centre, its long axis, and its standard deviations along and across that."""
        centre = complex(self._worth @ self.middle_nm)
        offset = self.middle_nm - centre
        axis = cmath.exp(0.5j * cmath.phase(complex(self._worth @ offset**2)))
        turned = offset / axis
        return centre, axis, np.sqrt([self._worth @ turned.real**2, self._worth @ turned.imag**2]) + 0.05

    def best(self, keep_out: KeepOut, taken: Sequence[Any], start: Flight | None) -> Rectangle | None:
        """None if no allowed area was found."""
        if not len(self.weight):
            return None
        starts = [self._allowed_best(self._first_guesses(), -np.inf, keep_out, taken) for _ in range(2)]
        if start and start.rectangle.pattern == "sweep":
            starts.append(self._allowed_best(self._row_of(start)[None], -np.inf, keep_out, taken))
        climbs = [self._climb(*each, keep_out, taken) for each in starts if each]
        if not climbs:
            return None
        row = max(climbs, key=lambda climb: climb[1])[0]
        centre, heading, along_nm, across_nm, _ = (each[0] for each in self._shapes(row[None]))
        return Rectangle(complex(centre), complex(heading), float(along_nm), float(across_nm))

    def _row_of(self, flight: Flight) -> Floats:
        rectangle, spacing_nm = flight.rectangle, flight.route.spacing_nm
        angle = cmath.phase(rectangle.heading if rectangle.creeps_right else -rectangle.heading)
        sizes = np.log([rectangle.across_nm / spacing_nm, spacing_nm])
        return np.array([rectangle.centre_nm.real, rectangle.centre_nm.imag, angle, *sizes])

    def _first_guesses(self) -> Floats:
        """Half fitted to the whole cloud, and half thrown about it, for clouds in lumps or near land."""
        rng, count = self._rng, 120
        centre, axis, sigma_nm = self.spread()
        fitted = np.arange(count) < count // 2
        turns = rng.integers(4, size=count)
        size = np.exp(rng.normal(np.where(fitted, 1.3, 0.6), 0.6))
        along_nm, across_nm = size * sigma_nm[turns % 2], size * sigma_nm[1 - turns % 2]
        thrown = rng.choice(self.middle_nm, count, p=self.weight / self._scale)
        thrown = thrown + np.hypot(along_nm, across_nm) * rng.random(count) ** 2 * np.exp(
            7j * rng.random(count)
        )
        centres = np.where(fitted, centre, thrown)
        angle = cmath.phase(axis) + turns * np.pi / 2 + np.where(fitted, 0, rng.normal(0, 0.5, count))
        n_legs = (self._track_nm / along_nm).clip(1, _MOST_LEGS)
        return np.column_stack(
            [centres.real, centres.imag, angle, np.log(n_legs), np.log(across_nm / n_legs)]
        )

    def _climb(
        self, row: Floats, gain: float, keep_out: KeepOut, taken: Sequence[Any]
    ) -> tuple[Floats, float]:
        step = 0.3
        for _ in range(40):
            _, heading, along_nm, across_nm, _ = (each[0] for each in self._shapes(row[None]))
            # Each child changes about half of: its place each way, its angle, its length and its breadth.
            moves = step * self._rng.standard_normal((5, _BROOD)) * (self._rng.random((5, _BROOD)) < 0.5)
            shift = heading * (moves[0] * along_nm + 1j * moves[1] * across_nm) / 2
            turn = moves[2] * min(along_nm, across_nm) / max(along_nm, across_nm) * 2
            turn += np.pi * (self._rng.random(_BROOD) < 0.05)
            brood = row + np.column_stack([shift.real, shift.imag, turn, -moves[3], moves[3] + moves[4]])
            better = self._allowed_best(brood, gain + 1e-5 * abs(gain), keep_out, taken)
            row, gain = better or (row, gain)
            step *= 0.97 if better else 0.65
            if step < 0.02:
                break
        return row, gain

    def _allowed_best(
        self, rows: Floats, to_beat: float, keep_out: KeepOut, taken: Sequence[Any]
    ) -> tuple[Floats, float] | None:
        gain = np.concatenate(
            [self._gain(rows[first : first + _BROOD]) for first in range(0, len(rows), _BROOD)]
        )
        ranked = np.argsort(-gain)[: np.count_nonzero(gain > to_beat)]
        for few in np.split(ranked, [1, 4, 16]):
            if not len(few):
                break
            centre, heading, along_nm, across_nm, spacing_nm = self._shapes(rows[few])
            areas = shapes_of(corners_of(centre, heading, along_nm, across_nm))
            routes = shapes_of(
                corners_of(centre, heading, along_nm - spacing_nm, across_nm - 0.999 * spacing_nm)
            )
            if (allowed := few[keep_out.allows(self._sortie, areas, routes, taken)]).size:
                row = rows[allowed[0]].copy()
                # A count or spacing that ran past its limit starts from the limit next time.
                *_, across_nm, spacing_nm = self._shapes(row[None])
                row[3:] = np.log([across_nm[0] / spacing_nm[0], spacing_nm[0]])
                return row, float(gain[allowed[0]])
        return None

    def _shapes(self, rows: Floats) -> tuple[Any, Any, Floats, Floats, Floats]:
        """Centre, heading, length, breadth and spacing."""
        spacing_nm = steerable(np.minimum(np.exp(rows[:, 4]), min(self._widest_nm, self._track_nm / 2)))
        shortest_nm = spacing_nm + np.maximum(
            spacing_nm, _SHORTEST_LEG_H * self._sortie.unit.vehicle.speed_kn
        )
        most_legs = np.floor((self._track_nm + spacing_nm) / shortest_nm).clip(1, _MOST_LEGS)
        fewest_legs = np.ceil(self._track_nm / 1000)
        n_legs = np.round(np.exp(rows[:, 3])).clip(fewest_legs, most_legs)
        along_nm = (self._track_nm + spacing_nm) / n_legs
        return (
            rows[:, 0] + 1j * rows[:, 1],
            np.exp(1j * rows[:, 2]),
            along_nm,
            n_legs * spacing_nm,
            spacing_nm,
        )

    def _gain(self, rows: Floats) -> Floats:
        """The sweep is a front that crosses the area at a steady rate. A point is covered where the front
        passes it, the more so the slower it is overtaken."""
        centre, heading, *sizes = self._shapes(rows)
        along, across, spacing = (each.astype(np.float32)[:, None] for each in sizes)
        turn = heading.conj().astype(np.complex64)[:, None]
        middle, travel = (self.middle_nm - centre.astype(np.complex64)[:, None]) * turn, self.travel_nm * turn
        blur = np.maximum(spacing, 1.2 * self._width_nm)

        def share_between(low: Floats, high: Floats) -> Floats:
            return (high / blur).clip(-0.5, 0.5) - (low / blur).clip(-0.5, 0.5)

        closing = across + travel.imag
        closing[np.abs(closing) < 1e-3] = 1e-3
        when = (-middle.imag / closing).clip(-0.5, 0.5)  # from the middle of the sortie
        place = middle.real + when * travel.real
        coverage = share_between(-middle.imag - closing / 2, closing / 2 - middle.imag) / closing
        coverage *= share_between(place - along / 2, place + along / 2) * (across / spacing) * self._seen_nm
        found = 1 - self._law.miss(coverage)
        gain = (found @ self._worth + (found * when) @ self._fall) * (1 - LOSS_PER_LEG * sizes[1] / sizes[2])
        inside_nm = np.hstack([centre[:, None], corners_of(centre, heading, 0.6 * sizes[0], 0.6 * sizes[1])])
        danger = local_factor(self._case, self._case.cells.cost, inside_nm).mean(axis=1)
        return self._scale * gain - self._cost * (danger - 1.0)
