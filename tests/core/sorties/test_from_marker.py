"""Sectors and squares that are steered from a drifting marker."""

from dataclasses import replace

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.cloud import Cloud
from survsearch.drift.flows.tide import Tide
from survsearch.drift.forecast_error import ForecastError
from survsearch.operations.order_edits import Deviation, issued, reported
from survsearch.search.belief import chart_belief
from survsearch.search.beside_marker import UNRELATED_BEYOND_NM
from survsearch.search.detection import detect
from survsearch.sorties.patterns import BARRIER, EXPANDING_SQUARE, SECTOR
from survsearch.sorties.placement import place
from survsearch.sorties.rectangle import Rectangle
from tests import inspector
from tests.builders import MORNING, as_inspected, case_with, constant, tasked, unit_on


def overboard(current="090/3", **more):
    boat = unit_on("small-boat", (1 / 6, 1.25))
    fields = {"current": current, "wind": "calm", "error_nm": 0.05, "objects": ["piw"], "hours": 3}
    return case_with(boat, **fields | more)


def chance_beside_marker(case, route):
    belief = chart_belief(case)
    every_path = replace(belief.held_out, cloud=belief.cloud, weight=belief.probability)
    return 1 - every_path.detection_of(route).whole_miss.mean()


def chance_with_true_markers(case, route):
    """Give each path its own marker. The same seed with no error in the current shows its true leeway."""
    exact = ForecastError(fast_current_kn=0, slow_current_kn=0)
    twin = case.changed(incident=case.incident.changed(forecast_error=exact))
    time_s = np.linspace(route.time_s[0], route.time_s[-1], 20)
    real_nm = case.ensemble.cloud.at(time_s)
    twin_nm = twin.changed(grid_choice=case.grid_choice).ensemble.cloud.at(time_s)
    error_nm = (real_nm - real_nm[0]) - (twin_nm - twin_nm[0])
    unshared = np.sqrt(np.abs(real_nm[0] - route.marker_nm[0]) / UNRELATED_BEYOND_NM).clip(max=1)
    cloud = Cloud(time_s, (real_nm - (1 - unshared) * error_nm).astype("c8"), case.ensemble.cloud.path)
    return 1 - detect(route, cloud, case.ensemble.objects_over_time, case.ensemble.waters).whole_miss.mean()


def test_a_boat_starts_on_the_datum_with_the_short_sector_in_any_current():
    chances = []
    for speed_kn in (0, 1.5, 4):
        tasking = tasked(overboard(f"090/{speed_kn}"))
        first = tasking.orders[0]
        assert first.terms["Sectors"].startswith("2 of radius 0.1 NM (legs of 1 min), then 2 of radius 0.2")
        assert first.terms["Speed"].startswith("6 kn")
        [paths_nm] = tasking.allocation.belief.cloud.at([first.start.timestamp()])
        assert abs(first.placement.route.points_nm[0] - paths_nm.mean()) < 0.02
        assert not list(inspector.faults_of(*as_inspected(tasking)))
        chances.append(first.chances.pos)
    assert min(chances) > 0.85
    assert np.ptp(chances) < 0.03


@pytest.mark.parametrize("pattern", [SECTOR, EXPANDING_SQUARE])
@pytest.mark.parametrize(("platform", "side_nm"), [("small-boat", 7), ("helicopter", 14), ("fixed-wing", 24)])
def test_the_printed_numbers_draw_a_hand_placed_route_in_a_tide(pattern, platform, side_nm):
    tide = Tide(flood_toward_deg=30, peak_kn=2, peak_flood=MORNING)
    current = constant("current", "120/0.4").changed(tide=tide)
    tasking = tasked(case_with(unit_on(platform, (2, 4)), current=current, hours=5, n_paths=100))
    rectangle = Rectangle(2 + 3j, np.exp(0.7j), side_nm, side_nm, creeps_right=False, pattern=pattern)
    tried = tasking.trial(tasking.orders[0].sortie, rectangle).tasking

    order = tried.orders[0]
    assert "from 30 min" in order.terms["Marker's drift"]
    assert rectangle.holds(order.placement.route.points_nm).mean() > 0.9
    assert not list(inspector.datum.faults_of(*as_inspected(tried)))


def test_the_score_agrees_with_a_true_marker_on_every_path():
    case = overboard(wind="270/20")
    route = tasked(case).orders[0].placement.route
    true_chance = chance_with_true_markers(case, route)
    assert chance_beside_marker(case, route) == pytest.approx(true_chance, abs=0.03)
    assert chance_beside_marker(case, replace(route, marker_nm=None)) < true_chance - 0.04


def test_an_order_keeps_its_marker_when_issued_and_when_reported():
    tasking = tasked(overboard())
    proposal = tasking.orders[0]
    case = issued(tasking, [proposal])
    order = tasked(case).orders[0]
    assert order.issued
    assert order.chances.pos == pytest.approx(proposal.chances.pos, abs=0.002)
    found = chart_belief(reported(case, order, Deviation())).found_so_far
    assert found == pytest.approx(proposal.chances.pos, abs=0.01)


def test_a_sector_of_an_older_file_stays_fixed_to_the_ground():
    case = overboard()
    [sortie, *_] = allocate(case).sorties
    projection = case.grid.chart.projection
    area = Rectangle(0j, 1j, 2, 2, pattern=SECTOR).as_area(sortie.key, projection, locked=True)
    assert Rectangle.of_area(area, projection).pattern is SECTOR
    route = place(sortie, Rectangle.of_area(area.changed(follows_water=False), projection)).route
    assert route.points_nm[:2] == pytest.approx([0, 1j], abs=1e-4)


def test_a_broad_barrier_gives_its_longer_side_as_its_major_axis():
    tasking = tasked(case_with(hours=5, n_paths=100))
    broad = Rectangle(0j, 1j, 3, 8, pattern=BARRIER)
    terms = tasking.trial(tasking.orders[0].sortie, broad).tasking.orders[0].terms
    assert terms["Major axis"] == "090T"
    assert terms["Leg length"].startswith("3.0 NM")
