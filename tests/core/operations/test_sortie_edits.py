from dataclasses import replace

import pytest

from survsearch.analysis.results import Results
from survsearch.operations import sortie_edits
from survsearch.reports.remarks import remarks_on
from tests.builders import case_with, tasked, unit_on


def test_a_locked_area_stays_while_the_rest_are_optimised(raft_tasking):
    first = raft_tasking.orders[0]
    moved = replace(first.placement.rectangle, centre_nm=first.placement.rectangle.centre_nm - 8j)
    fixed = sortie_edits.with_area(raft_tasking, first.sortie, moved)
    kept, again = tasked(fixed), tasked(sortie_edits.without_loose_areas(fixed))
    assert kept.score.expected_reward == pytest.approx(
        raft_tasking.trial(first.sortie, moved)[0].score.expected_reward, abs=1e-4
    )
    assert again.orders[0].corners == kept.orders[0].corners != first.corners
    assert again.score.expected_reward > kept.score.expected_reward


def test_a_locked_area_whose_sortie_has_moved_is_not_dropped_silently():
    tasking = tasked(case_with())
    locked = sortie_edits.with_area(tasking, tasking.orders[0].sortie, tasking.orders[0].placement.rectangle)
    moved = tasked(locked.changed(units=(unit_on("helicopter", (4, 5)),)))
    assert any(
        "is not in use" in remark.text for remark in remarks_on(Results(moved.allocation, moved), "sorties")
    )
