import numpy as np
import pytest

from survsearch.sea.projection import projection_at
from tests.builders import GEOD


@pytest.mark.parametrize("centre", [(0, 0), (78, 15), (-17, 179.9)])
def test_the_chart_is_true_to_scale(centre):
    corners = projection_at(*centre).positions(np.array([50 + 50j, 60 + 50j, 60 + 60j, 50 + 60j]))
    area_m2, perimeter_m = GEOD.polygon_area_perimeter(*np.transpose(corners)[::-1])
    assert (area_m2 / 1852**2, perimeter_m / 1852) == pytest.approx((100, 40), rel=1e-3)


def test_one_point_and_an_array_of_points_agree():
    projection = projection_at(60, 3)
    point_nm = projection.flatten(60.5, 4.0)
    assert projection.flatten([60.5], [4.0]).tolist() == [point_nm]
    assert projection.locate(point_nm) == pytest.approx((60.5, 4.0))
    assert projection.positions(point_nm) == projection.positions([point_nm]) == [projection.locate(point_nm)]
