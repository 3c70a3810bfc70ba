from typing import get_args

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case import searches
from survsearch.search.score import Margin, Tally
from survsearch.search.sweep_estimate import SweepEstimate
from survsearch.sorties.patterns import ALL_PATTERNS, BARRIER, SWEEP
from survsearch.sorties.patterns.fixed_datum import FIXED_SECTOR, FIXED_SQUARE
from survsearch.sorties.patterns.pattern import Situation
from survsearch.sorties.placement import place
from survsearch.sorties.rectangle import Rectangle
from tests.builders import MORNING, case_with, tasked, unit_on


def test_each_pattern_that_a_case_can_save_is_listed_once():
    assert sorted(pattern.key for pattern in ALL_PATTERNS) == sorted(get_args(searches.Pattern))


def test_the_patterns_have_just_the_codes_that_have_names():
    codes = {
        Rectangle(0j, 1j, along_nm, across_nm, pattern=pattern).code
        for pattern in ALL_PATTERNS
        for along_nm, across_nm in [(2, 1), (1, 2)]
    }
    assert codes == set(searches.PATTERNS)


@pytest.mark.parametrize(
    ("pattern", "sides_nm", "code", "first_legs", "first_turn_deg"),
    [
        (SWEEP, (12, 6), "PS", [11, 1, 11], 90),
        (SWEEP, (6, 12), "CS", [5, 1, 5], 90),
        (FIXED_SQUARE, (8.1, 8.1), "SS", [0.9, 0.9, 1.8, 1.8, 2.7], 90),
        (FIXED_SECTOR, (12, 12), "VS", [6, 6, 12, 6], 120),
    ],
)
def test_patterns_have_their_standard_shapes(pattern, sides_nm, code, first_legs, first_turn_deg):
    [sortie] = allocate(case_with()).sorties
    rectangle = Rectangle(0, 1j, *sides_nm, pattern=pattern)
    legs = np.diff(place(sortie, rectangle).route.points_nm)
    assert rectangle.code == code
    assert np.abs(legs[: len(first_legs)]) == pytest.approx(first_legs, abs=1e-3)
    assert -np.angle(legs[1] / legs[0], deg=True) == pytest.approx(first_turn_deg, abs=0.1)


def situation_of(tasking, periods):
    """Return the situation of a case's only sortie, in open water."""
    [sortie] = tasking.allocation.sorties
    sample = tasking.allocation.belief.fitted
    margin = Margin(Tally(sample, []), periods)
    estimate = SweepEstimate(
        sample, margin, sortie.span_s, sortie.widths_nm, sortie.unit.detection_law, np.random.default_rng(0)
    )
    return Situation(
        sortie=sortie,
        estimate=estimate,
        track_nm=sortie.unit.craft.useful_speed_kn * sortie.hours,
        allows=lambda corners_nm: np.ones(len(corners_nm), bool),
        coast=tasking.router.coast,
        voyage_nm=None,
        incident_time=MORNING,
        is_opener=False,
        keys_in_use=(),
    )


def test_a_barrier_lies_across_a_strong_current():
    boat = unit_on("small-boat", (5, 8))
    tasking = tasked(case_with(boat, current="090/4", wind="calm", error_nm=0.3, objects=["piw"]))
    situation = situation_of(tasking, range(5, 8))
    outline = next(BARRIER.propose(situation))
    assert abs(outline.heading.imag) > 0.99

    [order] = tasking.trial(situation.sortie, Rectangle.of_outline(outline, BARRIER)).tasking.orders
    assert len(set(order.route[:-1])) == 2
    assert order.chances.pos > 0.03
