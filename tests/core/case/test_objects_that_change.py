"""A boat that capsizes, from the drift to the orders, against closed forms and hand calculations."""

import numpy as np
import pytest

from survsearch import InputError, Problem, Searcher, solve
from survsearch.allocation.allocation import allocate
from survsearch.case.cloud import Cloud
from survsearch.case.file import load_case, save_case
from survsearch.case.later_objects import LaterObject
from survsearch.case.marks import Waters
from survsearch.case.objects import SearchObject
from survsearch.drift.changes import Change, drawn_changes, likeliest_changes, may_be_adrift
from survsearch.drift.clues import Clue
from survsearch.drift.continuation import continued
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.pair import Flows
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.leeway import leeway_table
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.drift.simulation import News, drift
from survsearch.operations.new_case import from_incident, from_tracks, with_objects
from survsearch.operations.path_edits import add_path
from survsearch.reports.state_of_case import situation_lines_labelled
from survsearch.search.detection import Route, detect
from survsearch.solver.laws import Law
from tests.builders import at, case_with, east_and_north_km, incident_at, tasked, unit_on

BOAT = "fishing-vessel"
RAFT = "raft-deep"
WIND_M_S = 20 * 1852 / 3600
BEGAN_S = at(0).timestamp()


def change(first_h, last_h, chance=1.0, before=0):
    return Change(before=before, earliest=at(first_h), latest=at(last_h), chance=chance)


def later(key, *when, **more):
    return LaterObject.of(SearchObject.of_kind(key), change(*when, **more))


def boat_then(*others, **incident):
    case = from_incident(incident_at(**incident), [SearchObject.of_kind(BOAT), *others])
    return case.changed(units=(unit_on("helicopter", (7, 8)),))


def steady(**more):
    return incident_at(wind="270/20", current="none", error_nm=0, forecast_error=NO_ERROR, **more)


def flows_of(incident):
    return Flows(FirstAvailable(incident.wind), FirstAvailable(incident.current))


def downwind_km_h(key):
    row = leeway_table()[key]
    return 0.036 * (float(row["downwind_slope_pct"]) * WIND_M_S + float(row["downwind_offset_cm_s"]))


def mean_east_km(tracks):
    east_km, _ = east_and_north_km(tracks.latitude[:, -1], tracks.longitude[:, -1], (45, -20))
    return east_km.mean()


def hours_of(changes, n_paths=3000):
    first = np.zeros(n_paths, int)
    objects = drawn_changes(changes, first, np.full(n_paths, BEGAN_S), np.random.default_rng(0))
    return (objects.changed_s.T - BEGAN_S) / 3600


@pytest.mark.parametrize("chance", [1, 1 / 3])
def test_the_mean_drift_is_that_of_the_mean_hours_as_each_object(chance):
    tracks = drift(steady(n_paths=4000), [BOAT, RAFT], changes={1: change(2, 6, chance)}).tracks
    hours_as_raft = chance * (12 - 4)
    expected_km = (12 - hours_as_raft) * downwind_km_h(BOAT) + hours_as_raft * downwind_km_h(RAFT)
    assert mean_east_km(tracks) == pytest.approx(expected_km, rel=0.01)


def test_paths_that_run_on_make_the_changes_still_to_come():
    incident = steady(n_paths=2000, hours=1)
    first = drift(incident, [BOAT, RAFT], changes={1: change(2, 6)})
    tracks = continued(
        first.tracks, first.objects, [BOAT, RAFT], flows_of(incident), incident, at(12).timestamp()
    )
    assert mean_east_km(tracks) == pytest.approx(4 * downwind_km_h(BOAT) + 8 * downwind_km_h(RAFT), rel=0.02)


def test_overlapping_changes_keep_their_order_and_their_windows():
    to_raft, swamped = hours_of({1: change(2, 8, 1 / 3), 2: change(1, 5, 0.5, before=1)})
    assert np.isfinite(to_raft).sum() == pytest.approx(1000, abs=1)
    is_swamped = np.isfinite(swamped)
    assert is_swamped.sum() == pytest.approx(500, abs=1)
    assert (to_raft[is_swamped] <= swamped[is_swamped]).all()
    assert to_raft.min() >= 2
    assert swamped[is_swamped].max() <= 5


def test_changes_of_one_object_are_alternatives():
    makes = np.isfinite(hours_of({1: change(2, 6, 1 / 3), 2: change(2, 6, 0.5)}))
    assert makes.sum(axis=1) == pytest.approx([1000, 1500], abs=1)
    assert not makes.all(axis=0).any()


def test_a_drawn_path_takes_the_likeliest_course():
    changes = {1: change(2, 6), 2: change(6, 8, 1 / 3, before=1)}
    objects = likeliest_changes(changes, np.zeros(1, int), np.array([BEGAN_S]))
    assert objects.at(BEGAN_S + 3600 * np.array([3.9, 4.1, 9])).ravel().tolist() == [0, 1, 1]


def test_an_object_is_sought_only_while_it_may_be_adrift():
    changes = {1: change(2, 6), 2: change(8, 9, 0.5, before=1)}
    sought = [may_be_adrift(changes, 3, at(hour), at(hour + 1)).tolist() for hour in (0, 3, 6, 10)]
    assert sought == [[True, False, False], [True, True, False], [False, True, False], [False, True, True]]


@pytest.mark.parametrize(
    ("others", "cause"),
    [
        ([later(RAFT, 5, 6), later("piw", 1, 2, before=1)], "cannot come before"),
        ([later(RAFT, 5, 6), later("piw", 1, 2, 0.5)], "add up to 150 %"),
        ([later(RAFT, 5, 6, before=1)], "before it in the list"),
        ([later(RAFT, -5, -4)], "before the drift began"),
        ([later(RAFT, 900, 901)], "check its date"),
    ],
)
def test_a_change_that_cannot_be_is_refused(others, cause):
    with pytest.raises(InputError, match=cause):
        boat_then(*others, n_paths=10)


def test_a_sighting_tells_whether_the_boat_changed():
    incident = steady(n_paths=2000)
    changes = {1: change(0, 1, 0.5)}
    plain = drift(incident, ["skiff", "piw"], changes=changes)
    slowest = np.argsort(plain.tracks.longitude[:, -1])[300]
    where = (plain.tracks.latitude[slowest, -1], plain.tracks.longitude[slowest, -1])
    clue = Clue("the sighting", at(12).timestamp(), where, 0.1, 1.0, None)
    seen = drift(
        incident, ["skiff", "piw"], news=News(flows_of(incident), clue.time_s, (), [clue]), changes=changes
    )
    assert seen.weight @ seen.objects.at_time(clue.time_s) > 0.95 * seen.weight.sum()


def test_a_start_keeps_its_probability_however_many_objects_it_has():
    [start] = incident_at().starts
    starts = (start.changed(weight=3), start.changed(objects=(1,)))
    objects = [SearchObject.of_kind(BOAT).changed(weight=4), SearchObject.of_kind(RAFT), later("piw", 1, 2)]
    case = from_incident(incident_at(starts=starts, n_paths=100, hours=3), objects)

    def shares(ensemble):
        return np.bincount(2 * ensemble.start + ensemble.search_object, ensemble.probability)

    assert shares(case.ensemble) == pytest.approx([0.6, 0.15, 0, 0.25])
    evened = with_objects(case, [objects[0].changed(weight=1), *objects[1:]])
    assert shares(evened.ensemble) == pytest.approx([0.375, 0.375, 0, 0.25])


def test_each_pass_sees_the_object_that_is_there_then():
    # Two passes straight over a point each miss a boat half of the time, and never see what it becomes.
    time_s = BEGAN_S + np.array([0, 1800, 3600])
    route = Route(time_s, np.array([-20, 20, -20], complex), {BEGAN_S: np.array([1.0, 0.0])}, Law(), 0)
    cloud = Cloud(time_s, np.zeros((3, 3), np.complex64), np.arange(3))
    objects = ObjectsOverTime(np.zeros(3, int), BEGAN_S + np.array([[-1], [1800], [np.inf]]), np.array([1]))
    waters = Waters(case_with(n_paths=10, hours=2).grid, ())
    assert detect(route, cloud, objects, waters).whole_miss == pytest.approx([1, 0.5, 0.25], abs=1e-4)


def test_the_solver_takes_each_periods_object():
    searcher = Searcher(cost=0, capacity=1, object_factor=[2.0, 0.5])
    problem = Problem(
        paths=[[0, 0], [0, 0]],
        n_cells=1,
        probability=[0.75, 0.25],
        death_rate=0,
        value=1,
        searchers=[searcher],
        search_object=[[0, 1], [0, 0]],
    )
    assert solve(problem).expected_reward == pytest.approx(1 - 0.75 * np.exp(-2.5) - 0.25 * np.exp(-4))


def test_an_order_after_a_sure_capsize_is_spaced_for_the_person():
    case = boat_then(later("piw", 0, 0), n_paths=600)
    [order] = tasked(case).orders
    [for_a_person] = tasked(case_with(*case.units, objects=["piw"], n_paths=600)).orders
    assert order.facts["Sweep width"] == for_a_person.facts["Sweep width"]
    assert order.spacing_nm == pytest.approx(for_a_person.spacing_nm, rel=0.5)
    assert (allocate(case).problem.search_object == 1).all()


def test_a_saved_case_keeps_its_changes_and_an_edit_to_one_drifts_again(tmp_path):
    case = boat_then(later(RAFT, 2, 6, 0.5), n_paths=50)
    save_case(case, tmp_path / "case")
    opened = load_case(tmp_path / "case")
    assert opened.objects == case.objects
    assert opened.sampled == case.sampled

    sure = with_objects(opened, [case.objects[0], later(RAFT, 2, 6)])
    assert np.isfinite(sure.ensemble.objects_over_time.changed_s).all()
    assert with_objects(sure, case.objects[:1]).sampled == case_with(objects=[BOAT], n_paths=50).sampled


def test_imported_and_drawn_paths_change_their_object_and_stay_where_they_are():
    plain = from_tracks(drift(steady(n_paths=60), [BOAT]).tracks, "model.nc")
    plain = add_path(plain, [0, 1])
    case = with_objects(plain, [plain.objects[0], later("piw", 2, 6, 2 / 3)])
    assert np.array_equal(case.sampled.latitude, plain.sampled.latitude)

    changed_s = case.ensemble.objects_over_time.changed_s.ravel()
    assert changed_s[0] == at(4).timestamp()
    assert np.isfinite(changed_s[1:]).sum() == pytest.approx(40, abs=1)
    [said] = situation_lines_labelled(case, "Changes")
    assert "Imported tracks keep" in said.text and "A drawn path keeps" in said.text
