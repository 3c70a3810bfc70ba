"""Land blocks the view from a vessel, as it does for a lookout whose every line of sight is tested."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from survsearch.sea.shorelines import box_around, land_in
from survsearch.sea.sight_lines import sight_lines_on
from survsearch.sea.waterways import Coast
from tests.builders import COASTS, as_printed, case_with, tasked, unit_on
from tests.lookout import chance_of_sighting

AMONG_ISLANDS = COASTS["Stockholm archipelago"][0]


@pytest.mark.parametrize("law", ["exponential", "inverse-cube"])
def test_a_boat_among_islands_sees_what_a_ray_test_says(law):
    boat = unit_on("small-boat", (2, 2.5)).changed(law=law)
    case = case_with(boat, position=AMONG_ISLANDS, error_nm=1.5, n_paths=300, hours=4)
    tasking = tasked(case)
    [order] = tasking.orders
    route = order.placement.route
    sample = tasking.allocation.belief.held_out
    seen = 1 - sample.detection_of(route).whole_miss
    seen_from_above = 1 - sample.detection_of(replace(route, sees_over_land=True)).whole_miss

    paths = case.sampled
    tracks = paths.time_s, paths.latitude[sample.cloud.path], paths.longitude[sample.cloud.path]
    land = shapely.multipolygons(land_in(box_around(*AMONG_ISLANDS, 12)))
    shapely.prepare(land)
    # The lookout steps by its least width, so a small one at the very start makes its steps fine.
    start_s = as_printed(order)[0][0]
    width_nm = order.sortie.widths_nm[0]
    expected = chance_of_sighting(
        as_printed(order), tracks, lambda time_s: width_nm if time_s > start_s else 0.3, law, land
    )

    assert seen.mean() == pytest.approx(expected.mean(), abs=0.02)
    assert np.abs(seen - expected).mean() < 0.05
    assert seen.mean() < seen_from_above.mean() - 0.05
    is_stranded = paths.stranded_s[sample.cloud.path] < start_s
    assert seen[is_stranded].mean() == pytest.approx(expected[is_stranded].mean(), abs=0.03)
    assert seen[is_stranded].max() > 0.2


def test_a_party_on_a_barrier_island_sees_only_the_side_that_it_is_on():
    projection = case_with(position=COASTS["Outer Banks"][0], n_paths=10, hours=2).grid.chart.projection
    sheet = Coast(projection, with_lakes=True).sheet_around(np.array([-5, 0j]))
    westward_nm = np.linspace(0, -6, 1200) + 0j
    ashore_nm = westward_nm[sheet.on_land(westward_nm)]
    on_the_beach_nm = ashore_nm[0] - 0.05

    in_the_surf_nm = ashore_nm[0] + 0.05
    in_the_sound_nm = ashore_nm[-1] - 0.05
    objects_nm = np.array([in_the_surf_nm, in_the_sound_nm])
    assert sight_lines_on(sheet).are_clear(np.full(2, on_the_beach_nm), objects_nm).tolist() == [True, False]
