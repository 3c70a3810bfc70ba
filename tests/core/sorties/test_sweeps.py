"""Sweeps that can be flown and read aloud: turns, interleaving, skew and round numbers."""

from dataclasses import replace

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.units import CraftUnit
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.operations.sortie_edits import move_area, with_area
from survsearch.search.reversals import with_reversals
from survsearch.sorties.area_choice import Options
from survsearch.sorties.interleave import groups_of, mean_gap_nm, tracks_in_order
from survsearch.sorties.patterns import PATTERN_BY_KEY
from survsearch.sorties.placement import place
from survsearch.sorties.rectangle import Rectangle
from survsearch.sorties.turns import leg_times_s, reversal_s, turning_room_nm
from tests.builders import MORNING, as_inspected, at, case_with, tasked, unit_on
from tests.inspector import sweeps

HELICOPTER = CraftUnit.preset("helicopter").craft


def test_a_reversal_takes_a_minute_and_a_loop_takes_420_degrees():
    assert reversal_s(HELICOPTER, 1.0) == pytest.approx(60)
    assert reversal_s(HELICOPTER, 2.5) == pytest.approx(120)
    assert reversal_s(HELICOPTER, 0.0) == pytest.approx(140)
    assert turning_room_nm(HELICOPTER, 1.0) == pytest.approx(0.5)


def test_turns_cost_time_only_beyond_their_allowance():
    def slowing(leg_nm):
        points_nm = np.array([0, leg_nm, leg_nm + 1j, 1j, 2j, leg_nm + 2j])
        at_useful_speed_s = 3600 * (3 * leg_nm + 2) / HELICOPTER.useful_speed_kn
        return leg_times_s(HELICOPTER, points_nm).sum() / at_useful_speed_s

    assert slowing(20) == pytest.approx(1)
    assert slowing(1.2) > 1.03


def test_a_turn_is_scored_beyond_the_ends_of_its_legs():
    flown = with_reversals(np.array([0.0, 200, 260, 460]), np.array([0, 5, 5 + 1j, 1j]), diameter_nm=1)
    assert np.abs(flown.points_nm[2:4] - (5 + 0.5j)) == pytest.approx(0.5)
    assert (flown.points_nm[2:4].real > 5).all()


@pytest.mark.parametrize("spacing_nm", [0.1, 0.3, 0.95])
def test_interleaving_flies_each_track_once_with_room_for_every_turn(spacing_nm):
    for n_tracks in range(21, 70):
        tracks = tracks_in_order(n_tracks, groups_of(n_tracks, 1, spacing_nm))
        gaps_nm = spacing_nm * np.abs(np.diff(tracks))
        assert sorted(tracks) == list(range(n_tracks))
        assert gaps_nm.min() >= 1 - 1e-9
        assert mean_gap_nm(np.array(n_tracks), 1, np.array(spacing_nm)) == pytest.approx(gaps_nm.mean())


def person_adrift(platform, current, **incident):
    """Too long after the incident for a pattern about the datum."""
    incident = {"wind": "270/3", "error_nm": 0.7, "n_paths": 500} | incident
    return case_with(unit_on(platform, (5, 7)), objects=("piw",), current=current, **incident)


@pytest.mark.parametrize("position", [(0.0, -30.0), (-60.0, 179.9), (76.0, 0.0)])
@pytest.mark.parametrize("platform", ["helicopter", "small-boat"])
def test_a_skewed_sweep_is_drawn_from_its_printed_numbers(platform, position):
    tasking = tasked(person_adrift(platform, "070/3", position=position))
    assert "Skew" in tasking.orders[0].terms
    assert not list(sweeps.faults_of(*as_inspected(tasking)))
    assert tasking.orders[0].placement.rectangle.holds(tasking.orders[0].placement.route.points_nm).all()


def test_a_large_sweep_far_from_the_centre_of_a_polar_chart_is_drawn_from_its_numbers():
    tasking = tasked(case_with(unit_on("fixed-wing", (5, 9)), position=(76.0, 0.0), n_paths=200))
    [order] = tasking.orders
    far_away = Rectangle(-90 - 60j, 1 + 1j, 70, 45).on_a_round_heading(order.projection)
    moved = tasking.trial(order.sortie, far_away).tasking
    assert not list(sweeps.faults_of(*as_inspected(moved)))


@pytest.mark.parametrize("key", ["TSR", "TSN"])
def test_a_track_line_is_drawn_from_its_courses(key):
    voyage = VoyageStart(points=((70.0, 0.0), (70.1, 0.4), (70.3, 0.5)), earliest=MORNING, latest=at(2))
    tasking = tasked(case_with(unit_on("helicopter", (5, 7)), starts=(voyage,), n_paths=200))
    [order] = tasking.orders
    line = replace(order.placement.rectangle, pattern=PATTERN_BY_KEY[key])
    moved = tasking.trial(order.sortie, line).tasking
    assert "Courses" in moved.orders[0].terms
    assert not list(sweeps.faults_of(*as_inspected(moved)))


def test_a_skewed_sweep_keeps_its_route_when_locked_and_its_skew_when_moved():
    tasking = tasked(person_adrift("small-boat", "070/3"))
    [order] = tasking.orders
    area = order.placement.rectangle
    assert tasked(with_area(tasking, order.sortie, area)).orders[0].route == order.route
    moved = move_area(tasking, order.sortie, replace(area, centre_nm=area.centre_nm + 1))
    assert "Skew" in tasked(moved).orders[0].terms


def test_a_small_area_gives_time_back_once_more_coverage_is_of_no_use():
    [sortie] = allocate(case_with(unit_on("helicopter", (3, 5)), n_paths=200)).sorties
    placement = place(sortie, Rectangle(0j, 1j, 3, 3))
    assert sortie.widths_nm.max() / placement.spacing_nm < 5
    assert placement.route.time_s[-1] < sortie.start.timestamp() + 3600


def test_an_area_of_an_older_file_keeps_its_unrounded_route():
    [sortie] = allocate(case_with(unit_on("helicopter", (3, 4)), n_paths=200)).sorties
    placement = place(sortie, Rectangle(0j, 1j, 10, 3.33, is_rounded=False))
    assert placement.spacing_nm == pytest.approx(3.33 / 7)
    assert np.ptp(placement.route.time_s) == pytest.approx(3600 * (70 - 3.33 / 7) / 76.5)


@pytest.mark.parametrize("platform", ["small-boat", "helicopter"])
def test_a_uniform_current_costs_a_sweep_under_three_points(platform, monkeypatch):
    monkeypatch.setattr(Options, "offer_proposals", lambda options, situation: None)
    chances = []
    for current in ("070/0.001", "070/1.5", "070/3", "070/4"):
        unit = unit_on(platform, (0.5, 1.5))
        case = case_with(unit, objects=("piw",), wind="270/3", current=current, error_nm=0.2, hours=2)
        chances.append(tasked(case).cumulative_pos)
    print(platform, np.round(chances, 3))
    assert min(chances) > chances[0] - 0.03
