"""Where the survivor may be, adrift or ashore, and their chance of being alive, in words.

Points on the flat chart are complex numbers, east + i·north, in NM.
"""

from datetime import datetime
from typing import NamedTuple

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.arrays import Floats, Ints, Points
from survsearch.case.case import ChartedCase
from survsearch.case.log import Found
from survsearch.drift.resampling import thin
from survsearch.notation.numbers import chance, rough
from survsearch.notation.positions import format_position
from survsearch.notation.times import format_day, format_group, format_lapse, from_unix
from survsearch.sea.places import from_nearest_town
from survsearch.sea.projection import Projection
from survsearch.search.alive import with_painted_death
from survsearch.search.belief import ChartBelief
from survsearch.search.scene import Scene
from survsearch.search.survival import Curve
from survsearch.search.survival_lives import Lives

# A find is placed within the smallest of these outlines, each of which holds so much of the probability.
_OUTLINES_PCT = (10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99)

_LEAST_SHARE_ASHORE = 0.005  # less than this prints as "< 1 %"
_MOST_LANDINGS = 400  # the distance between each pair is worked out

# How landings are gathered into stretches of shore. These are assumptions, which trade detail for a sentence
# that can be read out.
_LEAST_STRETCH_RADIUS_NM = 1
_MOST_STRETCH_RADIUS_NM = 8
_MOST_STRETCHES = 3
_LEAST_SHARE_IN_A_STRETCH = 0.12  # of all that strands


class _Stretch(NamedTuple):
    """A piece of shore on which many paths strand."""

    share: float  # of all the probability
    ends_nm: Points  # (2,): its two landings that are furthest apart


def what_remains(allocation: ChartAllocation) -> str:
    """Say where the survivor is likeliest to be now, and how widely the chance is spread."""
    case = allocation.case
    now = case.planned_from
    chances = allocation.belief.map_at(now.timestamp())

    if chances.is_empty:
        return "Nothing is adrift on the grid yet."

    likeliest = case.grid.chart.projection.locate(chances.likeliest_nm)
    return (
        f"At {format_group(now)} the likeliest place is {format_position(*likeliest)}, "
        f"{from_nearest_town(likeliest)}. "
        f"Half of the chance that remains lies within {rough(chances.area_nm2(0.5))} square NM, "
        f"and 90 % within {rough(chances.area_nm2(0.9))}."
    )


def place_in_cloud(case: ChartedCase, belief: ChartBelief, found: Found) -> str:
    """Say how well the cloud foretold the place of a find."""
    middle_nm = _middle_of_cloud_nm(belief, found.time)
    if middle_nm is None:
        return "No path was adrift by then."

    found_nm = complex(case.grid.chart.projection.flatten(*found.position))
    rank_pct = 100 * belief.map_at(found.time.timestamp()).rank_at(found_nm)
    apart_nm = abs(found_nm - middle_nm)
    if len(case.ensemble.sources) > 1:
        apart_nm = Scene.of(case).distance_to_datum_nm(found.position, found.time)
    return f"That is {_outline_text(rank_pct)} of the predicted cloud, {apart_nm:.1f} NM from its middle."


def _middle_of_cloud_nm(belief: ChartBelief, moment: datetime) -> complex | None:
    """Return the weighted mean of the points that are adrift at a moment, or None if there are none."""
    [points_nm] = belief.cloud.at([moment.timestamp()])
    weight = belief.fitted_weight + belief.held_out_weight
    is_adrift = np.isfinite(points_nm) & (weight > 0)
    if not is_adrift.any():
        return None
    share = weight[is_adrift] / weight[is_adrift].sum()
    return complex(share @ points_nm[is_adrift].astype(complex))


def _outline_text(rank_pct: float) -> str:
    """Name the smallest outline that holds a place, given how much of the chance lies in likelier places."""
    for outline_pct in _OUTLINES_PCT:
        if rank_pct <= outline_pct:
            return f"inside the {outline_pct} % outline"
    return f"outside the {_OUTLINES_PCT[-1]} % outline"


def chance_of_life(allocation: ChartAllocation) -> str:
    """Give the chance that the survivor is alive now, as planned on and on the likely and hopeful curves."""
    case = allocation.case
    belief = allocation.belief
    lives = Lives.of(case)
    now_s = case.planned_from.timestamp()
    # The last period ends now, so that painted death factors count for just the time that has gone.
    period_ends_s = case.grid.edges_s()[1:]
    n_periods = min(int(np.searchsorted(period_ends_s, now_s)) + 1, len(period_ends_s))
    times_s = np.append(period_ends_s[: n_periods - 1], now_s)

    def chance_now(curve: Curve) -> str:
        if case.immortal:
            return chance(1.0)
        alive = lives.alive_if_at_first(times_s, curve)
        alive = with_painted_death(
            alive, belief.waters, belief.frames[:n_periods], belief.paths.cells[:, :n_periods]
        )
        return chance(float(belief.probability @ (alive[-1] * belief.paths.initial_survival)))

    return (
        f"After {format_lapse(case.planned_from - case.began)}, the chance that they are alive is "
        f"{chance_now('planned')}. It is {chance_now('likely')} on the likely survival curve, "
        f"and {chance_now('hopeful')} on the hopeful one."
    )


def stranding_text(allocation: ChartAllocation) -> str | None:
    """Say how much strands before the plan ends, when and where. Return None if almost nothing does."""
    case = allocation.case
    sampled = case.sampled
    if not sampled:
        return None
    sampled_probability = allocation.belief.probability[len(case.drawn) :]
    does_strand = sampled.stranded_s <= case.grid.edges_s()[-1]
    probability_ashore = np.where(does_strand, sampled_probability, 0.0)
    share_ashore = float(probability_ashore.sum())
    if share_ashore < _LEAST_SHARE_ASHORE:
        return None

    # A path that strands stays there, so its landing is its last position.
    projection = case.grid.chart.projection
    paths, weight = thin(probability_ashore, _MOST_LANDINGS)
    landings = _Landings(
        projection.flatten(sampled.latitude[paths, -1], sampled.longitude[paths, -1]), weight
    )
    median_s = np.quantile(sampled.stranded_s[paths], 0.5, weights=weight, method="inverted_cdf")

    plan_end = case.grid.end
    town = _nearest_town(projection, landings.thickest_nm())
    text = (
        f"{chance(share_ashore)} of the paths reach the shore by {format_day(plan_end)}, most near {town}. "
        f"Half of those are ashore by {format_day(from_unix(median_s))}"
    )
    if stretches := landings.stretches(least_share=_LEAST_SHARE_IN_A_STRETCH * share_ashore):
        text += ": " + "; ".join(_stretch_text(projection, stretch) for stretch in stretches)
    return f"{text}."


class _Landings:
    """The weighted points at which paths strand, and which of them are neighbours on the shore."""

    def __init__(self, points_nm: Points, weight: Floats) -> None:
        """Take the points and their probabilities, each (landings,)."""
        self._points_nm = points_nm
        self._weight = weight
        self._apart_nm = np.abs(points_nm[:, None] - points_nm)

        # The more widely the landings are spread, the longer the stretches.
        radius_nm = np.clip(np.median(self._apart_nm), _LEAST_STRETCH_RADIUS_NM, _MOST_STRETCH_RADIUS_NM)
        self._are_neighbours = self._apart_nm <= radius_nm

    def thickest_nm(self) -> complex:
        """Return the landing that has the most probability around it."""
        weight_around = self._are_neighbours @ self._weight
        return complex(self._points_nm[weight_around.argmax()])

    def stretches(self, least_share: float) -> list[_Stretch]:
        """Find the few stretches that hold more than `least_share` of the probability, the fullest first.

        This is greedy clustering: take the landing that has the most probability around it, make a stretch of
        its neighbours, set those aside, and repeat.
        """
        weight_left = self._weight.copy()
        stretches = []
        for _ in range(_MOST_STRETCHES):
            weight_around = self._are_neighbours @ weight_left
            centre = weight_around.argmax()
            if weight_around[centre] <= least_share:
                break
            members = np.flatnonzero(self._are_neighbours[centre] & (weight_left > 0))
            stretches.append(_Stretch(weight_left[members].sum(), self._ends_nm(members)))
            weight_left[members] = 0
        return stretches

    def _ends_nm(self, members: Ints) -> Points:
        """Return the two of these landings that are furthest apart, (2,)."""
        apart_nm = self._apart_nm[np.ix_(members, members)]
        one, other = np.unravel_index(apart_nm.argmax(), apart_nm.shape)
        return self._points_nm[[members[one], members[other]]]


def _stretch_text(projection: Projection, stretch: _Stretch) -> str:
    """Give a stretch's share and its ends, or one position if both ends print alike."""
    one_end, other_end = projection.positions(stretch.ends_nm)
    first = format_position(*one_end)
    last = format_position(*other_end)
    if first == last:
        return f"{chance(stretch.share)} at {first}"
    return f"{chance(stretch.share)} from {first} to {last}"


def _nearest_town(projection: Projection, point_nm: complex) -> str:
    """Return a town's bare name, from words such as "3 NM SW of Salcombe" or "at Salcombe"."""
    words = from_nearest_town(projection.locate(point_nm))
    if words.startswith("at "):
        return words.removeprefix("at ")
    # The first "of" ends the distance. A later one is part of the name.
    _distance, _, town = words.partition(" of ")
    return town
