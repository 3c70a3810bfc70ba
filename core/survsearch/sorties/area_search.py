"""Find the rectangle in which one sortie's sweep would add most to the reward G.

The problem. A sweep covers a rectangle with parallel legs, one track spacing apart. The unit has time for a
fixed length of track, so a larger rectangle holds more of the cloud of possible positions, but is searched
more thinly. We want the place, angle and size with the greatest gain: what the sweep adds to G, the expected
reward of the whole plan, beside the other sorties. The rectangle must keep out of closed water and other
units' areas.

The method is a (1+λ) evolution strategy. The first guesses are rectangles fitted to where the
forward-and-backward (FAB) solver puts the unit's effort, and many random ones. The best becomes the parent.
Each generation makes λ children by changing the parent at random, and the best child replaces the parent if
it gains more.

The step size shrinks slowly while that makes progress, and quickly when it does not. This is "the climb".
It runs first with legs close enough for a satisfactory coverage (sweep width over spacing). It may then run
again with wider legs allowed, and that thin sweep is taken only if it is clearly better.

Each trial is judged as it would be ordered: rounded, with its turns paid for, and skewed if the stream
matters. `flyable.py` does that.

The source. The strategy is the classical one of Beyer and Schwefel, "Evolution strategies: A comprehensive
introduction", 2002, read second-hand in the documentation of the rlevo-evolution library. The rule for the
step size is this project's own.

Why this one. Legs come in whole numbers, spacings are rounded, and land and forbidden water make cliffs in
the gain, so there is no gradient to follow. The strategy needs only to compare gains, and a whole generation
is estimated in one array operation. It finds a good sweep, not surely the best. Its random numbers are
seeded, so a case always gets the same areas.

Points are complex numbers, east + i·north, in nautical miles. Every number below is an assumption. Most of
them trade the time that the search takes against the gain that it finds.
"""

import cmath
import math
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from survsearch.allocation.departures.worth_of_hours import EffortMap
from survsearch.allocation.schedule import Sortie
from survsearch.arrays import Floats, Points
from survsearch.sea.waterways import Coast
from survsearch.search.belief import Sample
from survsearch.search.score import Margin
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.flyable import MOST_LEGS_PROPOSED, SweepRounder
from survsearch.sorties.geometry import Allows
from survsearch.sorties.patterns import SWEEP
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.skew import room_for, set_in_frame_nm
from survsearch.sorties.spacing import satisfactory_spacing_nm, tightest_spacing_for_nm
from survsearch.sorties.sweep_gain import SweepGain, Sweeps
from survsearch.sorties.transits import Stops, hours_free_at

# The first guesses.
_GUESSES = 96
_GUESSES_BESIDE_AN_EARLIER_AREA = 48
_GUESSES_WHEN_CROWDED = 400  # if none of the first was allowed
# A guess's sides are the cloud's standard deviations times a size, whose logarithm is normal.
_FITTED_LOG_SIZE = 1.2  # a size of about 3.3, which takes in most of the cloud
_SCATTERED_LOG_SIZE = 0.6  # about 1.8, for a part of it
_LOG_SIZE_SIGMA = 0.5
_SCATTERED_ANGLE_SIGMA_RAD = 0.5
_SCATTER_DIRECTIONS_RAD = 7  # any range of a full turn or more covers every direction
# A guess from FAB's effort has sides of so many of its standard deviations. An even spread has √12, or 3.5.
_EFFORT_SIZES = (2.8, 3.5, 4.4)
_LEAST_EFFORT_SIGMA_NM = 0.05  # so that effort in a single cell still has a size

# The climb. A step size is the standard deviation of a change, as a share of the rectangle's own size.
_CHILDREN = 24  # λ
_MOST_GENERATIONS = 20
_ROUGH_STEP = 0.3  # to start from a guess
_FINE_STEP = 0.15  # to start from the result of an earlier climb
_SMALLEST_STEP = 0.04  # the climb stops below this
_STEP_FACTOR_AFTER_PROGRESS = 0.95
_STEP_FACTOR_AFTER_FAILURE = 0.6
_LEAST_PROGRESS = 1e-3  # as a share of the gain: a smaller rise is kept, but shrinks the step as a failure
_CHANCE_OF_EACH_CHANGE = 0.5  # so that a child keeps about half of what is already good
_CHANCE_OF_REVERSAL = 0.05  # small turns would never make a sweep creep the other way

# The thin sweep. Its first guesses are the close sweep, made longer and broader by these logarithms.
_THIN_LOG_LENGTHENINGS = (0, 0.2, 0.4)
_THIN_LOG_BROADENINGS = (0.2, 0.4, 0.7)
_THINNEST_IN_SWEEP_WIDTHS = 5  # its widest spacing,
_THINNEST_IN_CLOSE_SPACINGS = 2  # or this, if it is wider
_THIN_WORTH_CLIMBING = 1.05  # times the close sweep's gain
_THIN_CLEARLY_BETTER = 1.1  # times that gain, to make up for a coverage that is rated unsatisfactory

# An object that holds less than this share of what there is to gain does not justify closer legs.
_LEAST_SHARE_FOR_CLOSE_LEGS = 0.05

# A unit that can see nothing, but is required to go, is placed as if it had this sweep width and spacing.
_BLIND_SWEEP_WIDTH_NM = 1
_BLIND_SPACING_NM = 2.0


class _Candidates(NamedTuple):
    """Trial sweeps, in the terms that the search varies. Each field is (candidates,).

    The legs' length is not among them: it is the track over their count, since a sweep takes all the time.
    The count and the spacing are logarithms, so that a step changes them by a share, and keeps them positive.
    """

    centre_nm: Points
    angle_rad: Floats  # of the first leg, anticlockwise from east; the legs then creep to its right
    log_legs: Floats
    log_spacing: Floats  # of the spacing in NM

    def joined(self, others: "_Candidates") -> "_Candidates":
        """Return these candidates and then some others."""
        return _Candidates(
            centre_nm=np.append(self.centre_nm, others.centre_nm),
            angle_rad=np.append(self.angle_rad, others.angle_rad),
            log_legs=np.append(self.log_legs, others.log_legs),
            log_spacing=np.append(self.log_spacing, others.log_spacing),
        )

    def changed(
        self,
        log_lengthening: Floats,
        log_broadening: Floats,
        shift_nm: complex | Points = 0,
        turn_rad: float | Floats = 0,
    ) -> "_Candidates":
        """Return a copy of a single candidate for each of some changes to its rectangle.

        A longer rectangle has fewer legs, which must lie further apart to keep its breadth.
        """
        n_copies = len(log_lengthening)
        return _Candidates(
            centre_nm=self.centre_nm.repeat(n_copies) + shift_nm,
            angle_rad=self.angle_rad.repeat(n_copies) + turn_rad,
            log_legs=self.log_legs - log_lengthening,
            log_spacing=self.log_spacing + (log_lengthening + log_broadening),
        )


class _Rules(NamedTuple):
    """What every sweep of one climb must keep to."""

    allows: Allows  # says which rectangles, given by their corners, keep out of forbidden water
    widest_spacing_nm: float


class BestSweep(NamedTuple):
    """The best candidate so far, which is the parent of the next generation."""

    candidate: _Candidates  # just one
    gain: float
    rules: _Rules  # that it was found under


class AreaSearch:
    """The search for one sortie's sweep, while the other sorties stay as they are."""

    def __init__(
        self,
        sample: Sample,
        sortie: Sortie,
        margin: Margin,
        coast: Coast,
        stops: Stops,
        rng: np.random.Generator,
    ) -> None:
        """Prepare the search.

        `sample` holds weighted points of the cloud. `margin` says what it is worth to find each of them,
        given the other sorties. `stops` says where the unit comes from, and where it must go next.
        """
        self._craft = sortie.unit.craft
        self._sortie_hours = sortie.hours
        self._comes_from = stops.before
        self._rng = rng

        widths_nm = sortie.widths_nm  # the sweep width for each search object
        self._close_nm = satisfactory_spacing_nm(sortie)
        if not widths_nm.any():
            widths_nm = widths_nm + _BLIND_SWEEP_WIDTH_NM
            self._close_nm = _BLIND_SPACING_NM

        # The estimate is a few hundred of the points, drawn by their worth. The gains are worked out on them.
        law = sortie.unit.detection_law
        self.estimate = SweepEstimate(sample, margin, sortie.span_s, widths_nm, law, rng, sortie.site)
        self._gain = SweepGain(sample, sortie, margin, self.estimate, coast, stops.before)

        # Three spacings bound the search: the tightest that the unit can steer and that is of any use, the
        # widest of a close sweep, and that of a thin one.
        width_nm = (
            self.estimate.narrowest_width_nm(_LEAST_SHARE_FOR_CLOSE_LEGS) if sortie.widths_nm.any() else 0
        )
        self._tightest_nm = min(tightest_spacing_for_nm(sortie, width_nm), self._close_nm)
        self._thinnest_nm = max(
            _THINNEST_IN_SWEEP_WIDTHS * float(widths_nm.max()), _THINNEST_IN_CLOSE_SPACINGS * self._close_nm
        )
        self._rounder = SweepRounder(sortie, self.estimate, self._gain, stops.before, self._tightest_nm)

        # The time for searching, once transits are paid for. The caller may correct it when it knows them.
        self.hours = sortie.hours
        if len(self.estimate.middle_nm):
            centre_nm, _, _ = self.estimate.spread()
            self.hours = hours_free_at(centre_nm, sortie, stops)

    @property
    def track_nm(self) -> float:
        """Return the length of track that there is time for."""
        return self.hours * self._craft.useful_speed_kn

    def best(
        self, allows: Allows, earlier: Rectangle | None, effort: EffortMap | None = None
    ) -> BestSweep | None:
        """Find the best sweep that `allows` lets through, or return None if no guess is allowed.

        `earlier` is the area that the sortie had in an earlier round of planning, if it had one.
        `effort` is where FAB searches during the sortie.
        """
        close_sweep = self._best_close_sweep(_Rules(allows, self._close_nm), earlier, effort)
        if not close_sweep:
            return None
        return self._clearly_better_thin_sweep(close_sweep) or close_sweep

    def rectangle(self, sweep: BestSweep) -> Rectangle:
        """Return a sweep's rectangle, with legs of the length that fills `hours`.

        The route starts at whichever end of the first leg is nearer to where the unit comes from.
        """
        flyable = self._made_flyable(sweep.candidate, sweep.rules)
        area = flyable.areas
        rectangle = Rectangle(
            centre_nm=area.centre_nm.item(),
            heading=flyable.heading.item(),
            along_nm=area.along_nm.item(),
            across_nm=area.across_nm.item(),
            widest_spacing_nm=min(flyable.spacing_nm.item(), sweep.rules.widest_spacing_nm),
            skew_kn=flyable.travel_nm.item() / self._sortie_hours,
            pattern=SWEEP,
        ).on_a_round_heading(self._rounder.projection)
        if self._comes_from:
            # Dividing by the heading turns an offset so that its real part lies along the first leg.
            unit_ahead_nm = ((self._comes_from.point_nm - rectangle.centre_nm) / rectangle.heading).real
            if unit_ahead_nm > 0:
                # These are the same legs in the same order, each flown the other way.
                return replace(rectangle, heading=-rectangle.heading, creeps_right=False)
        return rectangle

    def _best_close_sweep(
        self, rules: _Rules, earlier: Rectangle | None, effort: EffortMap | None
    ) -> BestSweep | None:
        """Climb from the best guess, or from the earlier sweep if no guess beats it."""
        n_guesses = _GUESSES_BESIDE_AN_EARLIER_AREA if earlier else _GUESSES
        guesses = self._guesses(n_guesses)
        if effort is not None and effort.hours.any():
            guesses = guesses.joined(self._guesses_from(effort))
        guess = self._select(guesses, rules)

        if earlier and earlier.pattern is SWEEP:
            kept = self._select(self._as_candidate(earlier), rules)
            if kept and (not guess or kept.gain >= guess.gain):
                return self._climb(kept, _FINE_STEP)

        if not guess:
            guess = self._select(self._guesses(_GUESSES_WHEN_CROWDED), rules)
        if not guess:
            return None
        return self._climb(guess, _ROUGH_STEP)

    def _clearly_better_thin_sweep(self, close_sweep: BestSweep) -> BestSweep | None:
        """Try spreading a sweep over a larger area, and return the result only if it gains clearly more."""
        if close_sweep.gain <= 0:
            return None
        enlargements = list(product(_THIN_LOG_LENGTHENINGS, _THIN_LOG_BROADENINGS))
        log_lengthening, log_broadening = np.transpose(enlargements)
        larger = close_sweep.candidate.changed(log_lengthening, log_broadening)

        rules = _Rules(close_sweep.rules.allows, self._thinnest_nm)
        guess = self._select(larger, rules, gain_to_beat=_THIN_WORTH_CLIMBING * close_sweep.gain)
        if not guess:
            return None
        thin_sweep = self._climb(guess, _FINE_STEP)
        return thin_sweep if thin_sweep.gain >= _THIN_CLEARLY_BETTER * close_sweep.gain else None

    def _guesses(self, count: int) -> _Candidates:
        """Draw sweeps at random, to start a climb from.

        The first half are fitted to the whole cloud: on its centre, and square to its long axis. The rest are
        smaller, and scattered about it, for a cloud that is in lumps or whose middle is land or forbidden.
        """
        rng = self._rng
        cloud_centre_nm, long_axis, sigmas_nm = self.estimate.spread()
        long_sigma_nm, short_sigma_nm = sigmas_nm  # the standard deviations along the axis and across it
        is_fitted = np.arange(count) < count // 2

        # The legs run either way along the cloud's long axis, or either way across it.
        quarter_turns = rng.integers(4, size=count)
        is_lengthwise = quarter_turns % 2 == 0
        mean_log_size = np.where(is_fitted, _FITTED_LOG_SIZE, _SCATTERED_LOG_SIZE)
        size = np.exp(rng.normal(mean_log_size, _LOG_SIZE_SIGMA))
        along_nm = size * np.where(is_lengthwise, long_sigma_nm, short_sigma_nm)
        across_nm = size * np.where(is_lengthwise, short_sigma_nm, long_sigma_nm)

        # An area is its track times its spacing. Scale each to one that the unit can steer and cover well.
        least_area_nm2 = self.track_nm * self._tightest_nm
        most_area_nm2 = self.track_nm * self._close_nm
        area_nm2 = (along_nm * across_nm).clip(least_area_nm2, most_area_nm2)
        scale = np.sqrt(area_nm2 / along_nm / across_nm)
        along_nm *= scale
        across_nm *= scale

        # A scattered guess has a centre of its own, and is also turned a little off the axis.
        scattered_nm = self._scattered_centres(diagonals_nm=np.hypot(along_nm, across_nm))
        skew_rad = np.where(is_fitted, 0, rng.normal(0, _SCATTERED_ANGLE_SIGMA_RAD, count))
        n_legs = (self.track_nm / along_nm).clip(1, MOST_LEGS_PROPOSED)
        return _Candidates(
            centre_nm=np.where(is_fitted, cloud_centre_nm, scattered_nm),
            angle_rad=cmath.phase(long_axis) + quarter_turns * np.pi / 2 + skew_rad,
            log_legs=np.log(n_legs),
            log_spacing=np.log(across_nm / n_legs),
        )

    def _guesses_from(self, effort: EffortMap) -> _Candidates:
        """Return sweeps with the centre, the axes and about the size of FAB's effort, flown each way."""
        share = effort.hours / effort.hours.sum()
        centre_nm = share @ effort.centre_nm
        offset_nm = effort.centre_nm - centre_nm
        # Squaring doubles each offset's angle, so that opposite ends of an axis add up and do not cancel.
        axis_rad = cmath.phase(share @ offset_nm**2) / 2

        sizes, quarter_turns = np.transpose(list(product(_EFFORT_SIZES, range(4))))
        angle_rad = axis_rad + quarter_turns * np.pi / 2
        turned_nm = offset_nm * np.exp(-1j * angle_rad)[:, None]  # (guesses, cells)
        along_nm = sizes * (np.sqrt(turned_nm.real**2 @ share) + _LEAST_EFFORT_SIGMA_NM)
        across_nm = sizes * (np.sqrt(turned_nm.imag**2 @ share) + _LEAST_EFFORT_SIGMA_NM)

        # Keep each one's shape, at a spacing that the unit can steer and that covers well.
        spacing_nm = (along_nm * across_nm / self.track_nm).clip(self._tightest_nm, self._close_nm)
        n_legs = np.sqrt(self.track_nm * across_nm / along_nm / spacing_nm).clip(1, MOST_LEGS_PROPOSED)
        return _Candidates(np.full(len(sizes), centre_nm), angle_rad, np.log(n_legs), np.log(spacing_nm))

    def _scattered_centres(self, diagonals_nm: Floats) -> Points:
        """Draw a centre for each of some rectangles: a point of the cloud, by its worth, and a throw from it.

        A throw is at most the rectangle's diagonal, to get clear of forbidden water, but most are short.
        """
        count = len(diagonals_nm)
        chances = self.estimate.worth / self.estimate.whole_worth
        points_nm = self._rng.choice(self.estimate.middle_nm, count, p=chances)
        distances_nm = diagonals_nm * self._rng.random(count) ** 2
        directions = np.exp(1j * _SCATTER_DIRECTIONS_RAD * self._rng.random(count))
        return points_nm + distances_nm * directions

    def _as_candidate(self, rectangle: Rectangle) -> _Candidates:
        """Return the one candidate that sweeps a rectangle. This undoes `rectangle`."""
        heading = rectangle.heading if rectangle.creeps_right else -rectangle.heading
        room = room_for(set_in_frame_nm(rectangle.skew_kn * self._sortie_hours, heading))
        along_nm = max(rectangle.along_nm - float(room.along_nm), self._tightest_nm)
        across_nm = max(rectangle.across_nm - float(room.across_nm), self._tightest_nm)

        # Near land the legs are closer than the widest spacing, and the track says how many there are.
        n_legs = self.track_nm / along_nm
        if rectangle.widest_spacing_nm:
            n_legs = min(n_legs, across_nm / rectangle.widest_spacing_nm)
        return _Candidates(
            centre_nm=np.array([rectangle.centre_nm - rectangle.skew_kn * self._rounder.delay_h(self.hours)]),
            angle_rad=np.array([cmath.phase(heading)]),
            log_legs=np.log([n_legs]),
            log_spacing=np.log([across_nm / n_legs]),
        )

    def _climb(self, parent: BestSweep, step: float) -> BestSweep:
        """Improve a sweep by the (1+λ) evolution strategy, from a first step size."""
        for _ in range(_MOST_GENERATIONS):
            children = self._children(parent.candidate, step)
            better = self._select(children, parent.rules, gain_to_beat=parent.gain)

            if better and better.gain - parent.gain > _LEAST_PROGRESS * abs(parent.gain):
                step *= _STEP_FACTOR_AFTER_PROGRESS
            else:
                step *= _STEP_FACTOR_AFTER_FAILURE
            parent = better or parent
            if step < _SMALLEST_STEP:
                break
        return parent

    def _children(self, parent: _Candidates, step: float) -> _Candidates:
        """Make λ mutations of one candidate, by Gaussian changes that are scaled to its rectangle."""
        heading = cmath.exp(1j * parent.angle_rad.item())
        along_nm = self.track_nm / math.exp(parent.log_legs.item())
        across_nm = math.exp(parent.log_legs.item() + parent.log_spacing.item())

        # There are five ways to change a rectangle, and each child takes some of them.
        shape = (5, _CHILDREN)
        changes = step * self._rng.standard_normal(shape)
        is_made = self._rng.random(shape) < _CHANCE_OF_EACH_CHANGE
        ahead, leftward, turning, log_lengthening, log_broadening = np.where(is_made, changes, 0)

        # A shift is measured in half sides. A narrow rectangle turns less, or its ends would leave the cloud.
        shift_nm = heading * (ahead * along_nm + 1j * leftward * across_nm) / 2
        half_longer_side_nm = max(along_nm, across_nm) / 2
        turn_rad = turning * min(along_nm, across_nm) / half_longer_side_nm

        # Half a turn keeps the rectangle and reverses the creep, which matters when the cloud drifts.
        is_reversed = self._rng.random(_CHILDREN) < _CHANCE_OF_REVERSAL
        turn_rad[is_reversed] += np.pi
        return parent.changed(log_lengthening, log_broadening, shift_nm, turn_rad)

    def _select(
        self, candidates: _Candidates, rules: _Rules, gain_to_beat: float = -np.inf
    ) -> BestSweep | None:
        """Return the allowed candidate that gains most, or None if none gains more than `gain_to_beat`."""
        sweeps = self._made_flyable(candidates, rules)
        allowed = np.flatnonzero(rules.allows(self._rounder.airspace_nm(sweeps)))
        if not len(allowed):
            return None

        # The estimate works on arrays of (sweeps, points). Batches of about a generation keep those small.
        generation_size = _CHILDREN + 1  # with their parent
        n_batches = len(allowed) // generation_size + 1  # rounded up
        batches = np.array_split(allowed, n_batches)
        gains = np.concatenate([self._gain.of(sweeps.take(batch), self._tightest_nm) for batch in batches])
        if gains.max() <= gain_to_beat:
            return None

        # The winner takes its flyable count and spacing, so that one which ran past a limit starts from it.
        best = allowed[[gains.argmax()]]
        winner = _Candidates(
            centre_nm=candidates.centre_nm[best],
            angle_rad=candidates.angle_rad[best],
            log_legs=np.log(sweeps.across_nm[best] / sweeps.spacing_nm[best]),
            log_spacing=np.log(sweeps.spacing_nm[best]),
        )
        return BestSweep(winner, float(gains.max()), rules)

    def _made_flyable(self, candidates: _Candidates, rules: _Rules) -> Sweeps:
        """Round candidates to the sweeps that would be ordered."""
        return self._rounder.sweeps(
            candidates.centre_nm,
            candidates.angle_rad,
            wanted_legs=np.exp(candidates.log_legs),
            wanted_spacing_nm=np.exp(candidates.log_spacing),
            widest_spacing_nm=rules.widest_spacing_nm,
            hours=self.hours,
        )
