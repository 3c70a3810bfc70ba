import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.sorties.manual_method import ManualMethod
from tests.builders import GEOD, MORNING, case_with, tasked, unit_on


def manual_of(**incident):
    case = case_with(hours=30, n_paths=100, **incident)
    return case, ManualMethod(case, allocate(case).belief)


def test_the_published_example_of_a_day_adrift():
    case, manual = manual_of(wind="calm", current="090/1", error_nm=0.1)
    area = manual.area_at(MORNING.timestamp() + 24 * 3600)
    assert (area.error_nm, area.radius_nm) == pytest.approx((12.47, 13.7), abs=0.02)
    latitude, longitude = case.grid.chart.projection.locate(area.datums_nm[0])
    assert (latitude, GEOD.inv(-20, 45, longitude, latitude)[2] / 1852) == pytest.approx((45, 24), abs=0.01)
    assert manual.area_at(area.time_s, 1).radius_nm == pytest.approx(1.6 * 12.47, abs=0.02)


def test_leeway_diverges_to_two_datums_and_at_last_two_squares():
    area = manual_of(objects=["piw"], wind="000/20", current="none")[1].area_at(MORNING.timestamp() + 36_000)
    leeway_nm = 10 * 20 * np.hypot(0.0096, 0.0054)
    [box], (left, right) = area.rectangles, area.datums_nm
    assert abs(right - left) == pytest.approx(2 * leeway_nm * np.sin(np.radians(30)), abs=0.01)
    assert box.along_nm - box.across_nm == pytest.approx(abs(right - left))
    _, in_a_gale = manual_of(objects=["sailboat-fin-keel"], wind="000/45", error_nm=0.1)
    assert len(in_a_gale.area_at(area.time_s).rectangles) == 2


def test_units_on_scene_together_share_the_square_and_find_less_than_in_our_areas():
    tasking = tasked(case_with(unit_on("helicopter", (5, 6)), unit_on("fixed-wing", (5, 6)), n_paths=3000))
    (area, one), (_, other) = tasking.manual_areas.values()
    assert one.across_nm + other.across_nm == pytest.approx(2 * area.radius_nm)
    assert abs(one.centre_nm - other.centre_nm) == pytest.approx(area.radius_nm)
    assert 0.3 < tasking.manual_score.probability_found < tasking.score.probability_found
