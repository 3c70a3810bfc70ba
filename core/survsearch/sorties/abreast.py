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

import numpy as np

from survsearch.allocation.schedule import Sortie
from survsearch.case.passing import Abreast
from survsearch.notation.times import from_unix
from survsearch.search.belief import Sample
from survsearch.search.score import Margin, Tally, score
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.keep_out import KeepOut, share_the_scene
from survsearch.sorties.patterns.long_legs import LONG_LEGS, best_outlines
from survsearch.sorties.patterns.pattern import Unroutable
from survsearch.sorties.place_in_line import lane_of
from survsearch.sorties.placement import Placement, routes_of
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.router import Router
from survsearch.sorties.transits import hours_free_at

# All of these are assumptions.
# The line must keep this share of what its ships add to G in areas of their own.
_LEAST_SHARE_KEPT = 0.9
# Ships that are together for less time than this are not formed up.
_LEAST_TIME_TOGETHER_S = 1800
# The line starts on a multiple of this, and at least this long after the last ship is in its place.
_FORMING_UP_S = 300
# No two ships of a line are closer than this.
_LEAST_SPACING_NM = 0.2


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
        others = [placement for placement in apart if placement.sortie not in ships]
        reward_without = _reward(sample, others)
        reward_needed = reward_without + _LEAST_SHARE_KEPT * (_reward(sample, apart) - reward_without)

        for line in _lines(ships, others, router, keep_out, sample):
            together = router.chained(issued, areas | line).placements
            if len(together) >= len(apart) and _reward(sample, together) >= reward_needed:
                reward_needed = _reward(sample, together)
                areas |= line
    return areas


def _reward(sample: Sample, placements: Sequence[Placement]) -> float:
    return score(sample, routes_of(placements)).expected_reward


def _groups(sorties: Sequence[Sortie]) -> list[list[Sortie]]:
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
        track_nm=(hours - 2 * _FORMING_UP_S / 3600) * guide.unit.craft.useful_speed_kn,
        closest_nm=max(_LEAST_SPACING_NM, *(ship.unit.craft.closest_legs_nm for ship in ships)),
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
        start_s = _FORMING_UP_S * (math.ceil(formed_s / _FORMING_UP_S) + 1)
        if line.end.timestamp() - start_s >= _LEAST_TIME_TOGETHER_S:
            yield dict.fromkeys(ships, replace(area, abreast=line.changed(start=from_unix(start_s))))


def _in_place_s(ship: Sortie, area: Rectangle, others: Sequence[Placement], router: Router) -> float:
    """Return the soonest that a ship can be at its own starting point in a line."""
    lane = lane_of(area, ship.unit.name)
    alone = router.place(ship, lane, router.stops(ship, others))
    return float(alone.route.time_s[0])
