"""Where the survivor may be at one moment, and their chance of life, in words."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from survsearch.allocation.allocation import ChartAllocation
from survsearch.analysis.outlook import SURVIVAL_FACTOR
from survsearch.arrays import Floats, Points
from survsearch.case.case import ChartedCase
from survsearch.case.log import Found
from survsearch.notation.numbers import chance, rough
from survsearch.notation.positions import format_position
from survsearch.notation.times import format_day, format_group, format_lapse, from_unix
from survsearch.sea.places import from_nearest_town
from survsearch.search.belief import ChartBelief
from survsearch.search.cloud import systematic_sample


def _cloud_at(belief: ChartBelief, moment: datetime) -> tuple[Points, Floats]:
    """The points that are adrift, and their probability given all that has been learnt."""
    points_nm, weight = (
        belief.cloud.at([moment.timestamp()])[0],
        belief.fitted_weight + belief.held_out_weight,
    )
    is_adrift = np.isfinite(points_nm) & (weight > 0)
    return points_nm[is_adrift].astype(complex), weight[is_adrift] / (weight[is_adrift].sum() or 1)


def what_remains(allocation: ChartAllocation) -> str:
    now = allocation.case.planned_from
    chances = allocation.belief.map_at(now.timestamp())
    if chances.rank.min() == 1:
        return "Nothing is adrift on the grid yet."
    where = allocation.case.grid.chart.projection.locate(chances.likeliest_nm)
    half_nm2, most_nm2 = (rough(chances.area_nm2(share)) for share in (0.5, 0.9))
    return (
        f"At {format_group(now)} the likeliest place is {format_position(*where)}, "
        f"{from_nearest_town(where)}. Half of "
        f"the chance that remains lies within {half_nm2} square NM, and 90 % "
        f"within {most_nm2}."
    )


def place_in_cloud(case: ChartedCase, belief: ChartBelief, found: Found) -> str:
    points_nm, weight = _cloud_at(belief, found.time)
    if not len(weight):
        return "No path was adrift by then."
    found_nm = complex(case.grid.chart.projection.flatten(*found.position))
    rank = 100 * belief.map_at(found.time.timestamp()).rank_at(found_nm)
    share = next((share for share in (*range(10, 100, 10), 95, 99) if rank <= share), 0)
    place = f"inside the {share} % outline" if share else "outside the 99 % outline"
    apart_nm = abs(found_nm - weight @ points_nm)
    return f"That is {place} of the predicted cloud, {apart_nm:.1f} NM from its middle."


def chance_of_life(allocation: ChartAllocation) -> str:
    case = allocation.case
    alive = allocation.belief.paths.alive
    period = min(int(case.grid.chart.periods_to(case.planned_from)), len(alive) - 1)
    by_path = np.broadcast_to(alive[period], allocation.belief.probability.shape)
    usual, low, high = (
        chance(float(allocation.belief.probability @ by_path**factor))
        for factor in (1, SURVIVAL_FACTOR, 1 / SURVIVAL_FACTOR)
    )
    return (
        f"After {format_lapse(case.planned_from - case.grid.chart.start)}, the chance that they are alive is "
        f"{usual}: {low} if survival is {SURVIVAL_FACTOR} times shorter, and {high} if that much longer."
    )


def stranding_text(allocation: ChartAllocation) -> Iterator[str]:
    """How much strands, when, and on which stretches of shore."""
    case, sampled = allocation.case, allocation.case.sampled
    if not sampled:
        return
    weight = allocation.belief.probability[len(case.drawn) :] * (
        sampled.stranded_s <= case.grid.edges_s()[-1]
    )
    if (share := float(weight.sum())) < 0.005:
        return
    some, weight = systematic_sample(weight, 400, 0.5)
    points_nm = case.grid.chart.projection.flatten(sampled.latitude[some, -1], sampled.longitude[some, -1])
    half_s = np.quantile(sampled.stranded_s[some], 0.5, weights=weight, method="inverted_cdf")
    apart_nm = np.abs(points_nm[:, None] - points_nm)
    near, stretches = apart_nm <= np.clip(np.median(apart_nm), 1, 8), list[str]()
    thickest = (near @ weight).argmax()
    while len(stretches) < 3 and (near @ weight).max() > 0.12 * share:
        own = np.flatnonzero(near[(near @ weight).argmax()] & (weight > 0))
        ends = own[list(np.unravel_index(apart_nm[np.ix_(own, own)].argmax(), (len(own), len(own))))]
        first, last = (format_position(*at) for at in case.grid.chart.projection.positions(points_nm[ends]))
        stretches.append(
            f"{chance(weight[own].sum())} " + (f"from {first} to {last}" if first != last else f"at {first}")
        )
        weight[own] = 0
    end, half = map(format_day, (case.grid.chart.time_at(case.grid.n_periods), from_unix(half_s)))
    where = (
        from_nearest_town(case.grid.chart.projection.locate(complex(points_nm[thickest])))
        .rpartition(" of ")[2]
        .removeprefix("at ")
    )
    text = (
        f"{chance(share)} of the paths strand by {end}, most near {where}. Half of those are ashore by {half}"
    )
    yield f"{text}: {'; '.join(stretches)}." if stretches else f"{text}."
