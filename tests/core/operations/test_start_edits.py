import numpy as np
import pytest

from survsearch.case.file import load_case, save_case
from survsearch.case.objects import SearchObject
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.starts.position import PositionStart
from survsearch.errors import InputError
from survsearch.notation.times import HOUR
from survsearch.operations.log_edits import retracted, with_clue
from survsearch.operations.new_case import with_objects
from survsearch.operations.order_edits import Deviation, reported
from survsearch.operations.start_edits import start_at_stray_sighting, with_starts
from survsearch.reports.log_lines import consequences
from survsearch.reports.start_lines import start_lines
from survsearch.search.belief import chart_belief
from survsearch.search.start_odds import start_odds
from tests.builders import GEOD, MORNING, case_with, tasked, unit_on

STILL = {"wind": "0/0", "current": "0/0", "forecast_error": NO_ERROR}


def north(nm):
    longitude, latitude, _ = GEOD.fwd(-20, 45, 0, nm * 1852)
    return latitude, longitude


def start_at(nm, hours=0, error_nm=4, **more):
    return PositionStart(points=(north(nm),), error_nm=error_nm, earliest=MORNING + hours * HOUR, **more)


def odds(case):
    return start_odds(case, chart_belief(case)).now


@pytest.mark.parametrize("hours", [-5.5, 30])
def test_a_start_with_its_own_object_is_saved_and_retracted_exactly(hours, tmp_path):
    before = case_with(n_paths=200)
    case = with_starts(before, [start_at(30, hours, weight=0.25, name="Flare")], ["piw"])
    assert case.incident == before.incident
    assert case.planned_from >= before.planned_from
    assert case.grid.chart.start <= MORNING + hours * HOUR < case.grid.end
    assert odds(case) == pytest.approx([0.8, 0.2])
    assert (case.sampled.search_object == case.sampled.start).all()
    text = list(start_lines(case))[1].text
    assert text.startswith("Flare: ") and "weight 20 %. Adrift: Person" in text

    save_case(case, tmp_path / "case")
    reopened = load_case(tmp_path / "case")
    np.testing.assert_array_equal(reopened.sampled.latitude, case.sampled.latitude)
    undone = retracted(reopened, 1)
    assert undone.objects == before.objects and undone.grid == before.grid
    np.testing.assert_array_equal(undone.sampled.latitude, before.sampled.latitude)
    with pytest.raises(InputError, match="retract the start"):
        with_objects(case, [SearchObject.of_kind("raft-deep")]).derived()


def test_a_miss_moves_the_odds_by_bayes_rule():
    """A search that sees half of a start of weight 0.6, and none of one of 0.4, leaves 3/7 and 4/7."""
    alone = case_with(n_paths=4000, error_nm=4, hours=6)
    order = tasked(alone).orders[0]
    searched = reported(alone, order, Deviation(quality=0.5))
    seen = chart_belief(searched).found_so_far
    case = with_starts(searched, [start_at(80, weight=2 / 3)])

    belief = chart_belief(case)
    assert belief.found_so_far == pytest.approx(0.6 * seen, abs=0.02)
    left = 1 - 0.6 * seen
    assert odds(case) == pytest.approx([(left - 0.4) / left, 0.4 / left], abs=0.015)
    assert "→ 60 %" in next(consequences(case, retracted(case, 1)))


def test_orders_go_to_an_unlikely_start_once_the_likely_one_is_searched_out():
    unit = unit_on("helicopter", (1, 2), (3, 4), (5, 6))
    case = case_with(unit, error_nm=0.5, hours=6, **STILL)
    case = with_starts(case, [start_at(40, error_nm=0.5, weight=0.02)])
    for order in tasked(case).orders:
        if order.start < MORNING + 4 * HOUR:
            case = reported(case, order, Deviation())
    assert odds(case)[1] > 0.5
    second = tasked(case).orders[0]
    assert np.mean(second.corners, axis=0) == pytest.approx(north(40), abs=0.05)


@pytest.mark.parametrize("error_nm", [0.2, 3])
def test_debris_weighs_the_starts_as_the_normal_law_does(error_nm):
    starts = (start_at(0), start_at(8, error_nm=2, weight=0.1), start_at(200), start_at(6, hours=5))
    case = case_with(starts=starts, n_paths=12000, hours=6, **STILL)
    case = with_clue(case, MORNING + HOUR, north(6), error_nm, 0.9, "debris")

    prior = np.array([1, 0.1, 1, 1]) / 3.1
    variance = (np.array([4, 2]) ** 2 + error_nm**2) / (2 * np.log(2))
    evidence = prior[:2] * np.exp(-(np.array([6, 2]) ** 2) / 2 / variance) / variance
    expected = 0.1 * prior + 0.9 * np.append(evidence / evidence.sum(), [0, 0])
    assert odds(case) == pytest.approx(expected, abs=0.07)
    assert odds(case)[2:] == pytest.approx(expected[2:])


def test_a_tiny_start_keeps_its_paths_through_many_sharp_sightings():
    case = case_with(starts=(start_at(0), start_at(60, weight=0.001)), hours=4, **STILL | {"n_paths": 600})
    for minutes in (30, 60, 90):
        case = with_clue(case, MORNING + minutes / 60 * HOUR, north(minutes / 200), 0.1, 0.5)
    assert len(case.sampled) <= 1200
    assert (case.sampled.start == 1).sum() >= 100
    assert odds(case)[1] == pytest.approx(0.5**3 * 0.001 / 1.001)


def test_a_tiny_start_is_not_thinned_out_of_the_points_that_areas_are_fitted_on():
    case = case_with(starts=(start_at(0), start_at(5, weight=0.001)), n_paths=12000, hours=1, **STILL)
    fitted = chart_belief(case).fitted
    is_tiny = case.sampled.start[fitted.cloud.path] == 1
    assert is_tiny.sum() > 500
    assert fitted.weight[is_tiny].sum() == pytest.approx(0.001, rel=0.1)


def test_each_of_many_starts_gets_its_paths_however_many_objects_the_others_have():
    starts = (start_at(0, objects=(0,)), *(start_at(nm) for nm in range(1, 10)))
    case = case_with(starts=starts, objects=("piw", "raft-deep"), n_paths=500, hours=1)
    assert np.bincount(case.sampled.start).tolist() == [100] * 10
    assert odds(case) == pytest.approx([0.1] * 10)


def test_a_sighting_between_two_starts_agrees_with_neither_and_is_offered_as_a_start():
    case = case_with(starts=(start_at(0), start_at(200)), n_paths=400, hours=4)
    case = with_clue(case, MORNING + HOUR, north(100), 1, 0.8)
    case = with_starts(case, [start_at_stray_sighting(case)])
    assert start_at_stray_sighting(case) is None
    assert odds(case)[2] == pytest.approx(0.8 + 0.2 / 3)
