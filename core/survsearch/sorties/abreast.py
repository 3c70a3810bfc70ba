"""Propose that passing ships sweep in line abreast, when they are on scene together and it costs little.

The problem. Each ship is first given an area of its own. But untrained crews keep their spacing better on a
ship that they can see than on a list of positions, and one line is easier to run than several areas.

The method. The ships share one area and steer the same legs at the same times, one spacing apart, at the
speed of the slowest. At the end of a leg they all turn together, and move over by the width of the whole
line. The best such lines are routed and scored, and one is taken if it keeps most of what the ships add to G.

The source. It is the multi-unit parallel search of the US National SAR Supplement (2000), appendix G.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.case.passing import Abreast
from survsearch.notation.times import HOUR, from_unix
from survsearch.search.belief import Sample
from survsearch.search.score import Margin, Tally, score
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.keep_out import KeepOut, share_the_scene
from survsearch.sorties.patterns.long_legs import LONG_LEGS, best_outlines
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.place_in_line import lane_of
from survsearch.sorties.placement import Placement, areas_of, routes_of
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.router import Router
from survsearch.sorties.transits import hours_free_at

# All of these are assumptions.
# The line must keep this share of what its ships add to G in areas of their own.
_LEAST_SHARE_KEPT = 0.9
# Ships that are together for less time than this are not formed up.
_LEAST_TIME_TOGETHER_S = 1800
# The line starts on a multiple of this, once the last ship is in its place.
_START_STEP_S = 300
_SPARE_S = 120  # for the ships to form up


def with_ships_abreast(
    areas: Mapping[Sortie, Rectangle],
    issued: Sequence[Placement],
    held: Collection[Sortie],
    router: Router,
    keep_out: KeepOut,
    sample: Sample,
) -> dict[Sortie, Rectangle]:
    """Return the proposed areas, with lines abreast in place of some. The `held` sorties keep theirs."""
    areas = dict(areas)
    for ships in _groups([sortie for sortie in areas if sortie.unit.craft.passing and sortie not in held]):
        apart = router.chained(issued, areas).placements
        # One ship that is slow or late may spoil the line for the rest, so they are tried without it.
        while len(ships) > 1:
            line = _best_line(ships, apart, router, keep_out, sample)
            if line:
                areas |= line
                break
            ships = max(combinations(ships, len(ships) - 1), key=_track_together_nm)
    return areas


def _track_together_nm(ships: Sequence[Sortie]) -> float:
    """Return how far the slowest of some ships goes while they are all on scene."""
    together = min(ship.end for ship in ships) - max(ship.start for ship in ships)
    return together / HOUR * min(ship.unit.craft.speed_kn for ship in ships)


def _best_line(
    ships: Sequence[Sortie], apart: Sequence[Placement], router: Router, keep_out: KeepOut, sample: Sample
) -> dict[Sortie, Rectangle]:
    """Return each ship's area in the best line, or nothing if every line costs too much.

    `apart` is the whole plan, with these ships in areas of their own.
    """
    others = [placement for placement in apart if placement.sortie not in ships]
    reward_without = _reward(sample, others)
    reward_needed = reward_without + _LEAST_SHARE_KEPT * (_reward(sample, apart) - reward_without)
    issued = [placement for placement in others if placement.sortie.issued]
    other_areas = areas_of(placement for placement in others if not placement.sortie.issued)

    best = {}
    for line in _lines(ships, others, router, keep_out, sample):
        together = router.chained(issued, other_areas | line).placements
        reward = _reward(sample, together)
        if len(together) >= len(apart) and reward >= reward_needed:
            best = line
            reward_needed = reward
    return best


def _reward(sample: Sample, placements: Sequence[Placement]) -> float:
    return score(sample, routes_of(placements)).expected_reward


def _groups(sorties: Sequence[Sortie]) -> Sequence[Sequence[Sortie]]:
    """Return groups of two or more sorties that are long enough at one site together, earliest first."""
    groups: list[list[Sortie]] = []
    for sortie in sorted(sorties, key=lambda sortie: sortie.start):
        for group in groups:
            together = min(ship.end for ship in [*group, sortie]) - sortie.start
            if group[0].site == sortie.site and together.total_seconds() >= _LEAST_TIME_TOGETHER_S:
                group.append(sortie)
                break
        else:
            groups.append([sortie])
    return [group for group in groups if len(group) > 1]


def _lines(
    ships: Sequence[Sortie], others: Sequence[Placement], router: Router, keep_out: KeepOut, sample: Sample
) -> Iterator[dict[Sortie, Rectangle]]:
    """Yield a few good lines for some ships, each as the area of every ship. The slowest is the guide."""
    ships = sorted(ships, key=lambda ship: ship.unit.craft.speed_kn)
    guide = ships[0]
    together = replace(guide, start=max(ship.start for ship in ships), end=min(ship.end for ship in ships))

    margin = Margin(Tally(sample, routes_of(others)), sample.waters.grid.periods_between(*together.span_s))
    widths_nm = np.mean([ship.widths_nm for ship in ships], axis=0)
    law = guide.unit.detection_law
    estimate = SweepEstimate(
        sample, margin, together.span_s, widths_nm, law, np.random.default_rng(0), guide.site
    )
    if not len(estimate.worth):
        return

    middle_nm = estimate.spread().centre_nm
    hours = min(hours_free_at(middle_nm, together, router.stops(ship, others)) for ship in ships)
    taken_nm = [other.rectangle.corners_nm for other in others if share_the_scene(together, other.sortie)]
    outlines = best_outlines(
        estimate,
        track_nm=(hours - _SPARE_S / 3600) * guide.unit.craft.useful_speed_kn,
        closest_nm=max(ship.unit.craft.closest_legs_nm for ship in ships),
        width_nm=float(widths_nm.max()),
        allows=partial(keep_out.allows, together, taken_nm=np.array(taken_nm)),
        coast=router.coast,
        n_ships=len(ships),
    )
    for outline in outlines:
        assert outline.widest_spacing_nm
        line = Abreast(
            spacing_nm=outline.widest_spacing_nm / len(ships),
            ships=[ship.unit.name for ship in ships],
            speed_kn=guide.unit.craft.speed_kn,
            start=together.start,
            end=together.end,
        )
        area = replace(Rectangle.of_outline(outline, LONG_LEGS), abreast=line)
        try:
            formed_s = max(_in_place_s(ship, area, others, router) for ship in ships)
        except Unroutable:
            continue
        start_s = _START_STEP_S * math.ceil((formed_s + _SPARE_S) / _START_STEP_S)
        if line.end.timestamp() - start_s >= _LEAST_TIME_TOGETHER_S:
            yield dict.fromkeys(ships, replace(area, abreast=line.changed(start=from_unix(start_s))))


def _in_place_s(ship: Sortie, area: Rectangle, others: Sequence[Placement], router: Router) -> float:
    """Return the soonest that a ship can be at its own starting point in a line."""
    lane = lane_of(area, ship.unit.name)
    alone = router.place(ship, lane, router.stops(ship, others))
    return float(alone.route.time_s[0])
