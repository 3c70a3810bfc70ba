from dataclasses import replace

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.analysis.results import Results
from survsearch.case.conditions import Conditions
from survsearch.operations import sortie_edits
from survsearch.operations.new_case import from_incident
from survsearch.reports.remarks import remarks_on
from survsearch.sea.tracks import Tracks, from_seconds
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


def test_a_miss_counts_and_the_past_is_frozen(raft, raft_tasking):
    first = raft_tasking.orders[0]
    after = tasked(sortie_edits.mark_flown(raft_tasking, first))
    assert after.allocation.belief.found_so_far == pytest.approx(first.chances.pos, abs=1e-4)
    assert [order.name for order in after.orders] == ["B-1", "B-2", "B-3", "B-4"]
    assert not after.allocation.plan.effort[:, :7].any()
    assert after.orders[0].corners != raft_tasking.orders[1].corners
    redrifted = from_incident(raft.incident.changed(seed=3), raft.objects, after.allocation.case)
    assert allocate(redrifted).belief.found_so_far == pytest.approx(first.chances.pos, abs=0.02)


def test_a_poorer_search_counts_for_less(raft_tasking):
    first = raft_tasking.orders[0]
    for how in (
        {"share_flown": 0.4},
        {"quality": 0.5},
        {"conditions": Conditions(visibility_nm=1, wind_kn=30)},
    ):
        assert (
            0.01
            < allocate(sortie_edits.mark_flown(raft_tasking, first, **how)).belief.found_so_far
            < 0.7 * first.chances.pos
        )


def test_a_recorded_track_counts_as_the_route_that_it_follows(raft_tasking):
    first = raft_tasking.orders[0]
    planned_s = first.placement.route.time_s
    time_s = np.arange(planned_s[0], planned_s[-1], 10)
    north, east = (np.interp(time_s, planned_s, each)[None] for each in np.transpose(first.route))
    track = Tracks(north, east, from_seconds(time_s), np.array(["NaT"], "datetime64[ms]"))
    assert allocate(
        sortie_edits.mark_flown(raft_tasking, first, track=track)
    ).belief.found_so_far == pytest.approx(first.chances.pos, abs=0.01)
