import numpy as np
import pytest

from survsearch.operations.log_edits import with_clue
from survsearch.operations.new_case import from_tracks
from survsearch.operations.path_edits import add_path, set_path_values
from survsearch.operations.tables.weights import Share, Weights
from tests.builders import at, case_with

SIGHTED = at(6)


def with_drawn_path(offset_nm):
    """Draw a path that waits at this offset from the middle of the computed paths at the sighting's time."""
    case = case_with(n_paths=3000).changed(now=SIGHTED)
    middle_nm = case.ensemble.cloud.at([SIGHTED.timestamp()])[0].mean()
    return add_path(case, [int(case.grid.cell_under(np.array([middle_nm + offset_nm]))[0])])


def place_of_drawn(case):
    [start] = case.drawn_starts
    return float(start.latitude[0]), float(start.longitude[0])


@pytest.mark.parametrize("offset_nm", [0, 9j])
@pytest.mark.parametrize("credibility", [0.6, 1])
def test_a_sighting_weighs_a_drawn_path_as_bayes_rule_does_over_every_point(offset_nm, credibility):
    case = with_drawn_path(offset_nm)
    assert case.shares()[0] == pytest.approx(0.5)
    case = set_path_values(case, "weight", [0], [0.05])

    cloud = case.ensemble.cloud
    prior = (case.shares() / np.bincount(cloud.path))[cloud.path]
    seen_nm = case.grid.chart.projection.flatten(*place_of_drawn(case))
    likelihood = 0.5 ** ((abs(cloud.at([SIGHTED.timestamp()])[0] - seen_nm) / 2) ** 2)
    expected = (1 - credibility) * prior + credibility * prior * likelihood / (prior @ likelihood)

    sighted = with_clue(case, SIGHTED, place_of_drawn(case), 2, credibility)
    assert sighted.shares()[0] == pytest.approx(expected[cloud.path == 0].sum(), abs=0.01)

    # The computed paths near the sighting must not keep the part that the drawn one has taken.
    new_cloud = sighted.ensemble.sampled_cloud
    is_near = abs(new_cloud.at([SIGHTED.timestamp()])[0] - seen_nm) < 4
    was_near = (cloud.path > 0) & (likelihood > 0.5**4)
    assert sighted.shares()[1:][is_near].sum() == pytest.approx(expected[was_near].sum(), abs=0.03)


def test_a_sighting_elsewhere_takes_from_a_drawn_path_and_its_share_can_still_be_typed():
    case = with_clue(with_drawn_path(12j), SIGHTED, (44.95, -19.95), 1, 0.8)
    assert case.shares()[0] == pytest.approx(0.5 * 0.2)

    weights = Weights(0, 1, lambda case, rows, values: set_path_values(case, "weight", rows, values))
    assert weights.write(case, [0], [Share(0.05)]).shares()[0] == pytest.approx(0.05, abs=0.0005)
    with pytest.raises(ValueError, match="no weight gives that share"):
        weights.write(case, [0], [Share(0.5)])


def test_a_sighting_weighs_a_drawn_path_against_imported_tracks_too():
    case = from_tracks(case_with(n_paths=300).sampled.as_tracks(), "tracks.csv").changed(now=SIGHTED)
    middle_nm = case.ensemble.cloud.at([SIGHTED.timestamp()])[0].mean()
    case = add_path(case, [int(case.grid.cell_under(np.array([middle_nm + 12j]))[0])])
    before = case.shares()[0]
    assert with_clue(case, SIGHTED, (44.95, -19.95), 1, 0.8).shares()[0] == pytest.approx(before * 0.2)
