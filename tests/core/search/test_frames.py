import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.cloud import sampled_cloud
from survsearch.case.grid import ChartGrid
from survsearch.operations.path_edits import paint
from survsearch.search.frames import pane_around
from tests.builders import MORNING, case_with, unit_on


@pytest.fixture(scope="module")
def overboard():
    return case_with(unit_on("small-boat", (0.5, 4)), objects=["piw"], error_nm=0.1, hours=48, n_paths=5000)


def test_the_first_hours_of_a_person_overboard_have_cells_to_choose_among(overboard):
    allocation = allocate(overboard)
    assert all(len(allocation.effort_in(period)[0]) >= 6 for period in range(4))
    sizes_nm = [frame.pane_at(0).chart.cell_size_nm for frame in allocation.belief.frames]
    assert sizes_nm[0] < 0.25 and sizes_nm[-1] > 3
    assert (allocation.problem.paths < 0).mean(axis=0).max() < 0.02 and overboard.grid.n_cells < 6000


def test_painted_cells_act_on_the_finer_ones(overboard):
    grid = overboard.grid
    start_cell = grid.cell_under(grid.chart.projection.flatten(45.0, -20.0))
    east = np.flatnonzero(np.arange(grid.n_cells) % grid.columns >= start_cell % grid.columns)
    allocation = allocate(paint(overboard, "closed", east, True))
    for period in range(4):
        under = grid.cells_of(allocation.belief.frames[period].pane_at(0), allocation.effort_in(period)[0])
        assert not np.isin(under, east).any()
    assert 0 < allocation.plan.probability_found < allocate(overboard).plan.probability_found


def test_a_cloud_in_two_lumps_gets_cells_for_the_lumps():
    lumps_nm = np.random.default_rng(0).standard_normal(10_000).view(complex) + np.resize([-20, 20], 5000)
    assert pane_around(lumps_nm, ChartGrid.centred((0, 0), 10, 10, 1, MORNING, 12)).chart.cell_size_nm <= 1


def test_the_outlines_hold_their_share_of_fresh_paths(overboard):
    fresh = case_with(objects=["piw"], error_nm=0.1, hours=48, n_paths=5000, seed=1).sampled
    belief, cloud = allocate(overboard).belief, sampled_cloud(fresh, overboard.grid.chart)
    for period in (1, 23, 47):
        time_s = overboard.grid.midpoints_s()[period]
        ranks = np.array(list(map(belief.map_at(time_s).rank_at, cloud.at([time_s])[0])))
        held = [(ranks <= share).mean() for share in (0.5, 0.9)]
        assert held == pytest.approx([0.5, 0.9], abs=0.04)
