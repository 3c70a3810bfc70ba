"""Whatever a planner entered stays as it was, and goes on counting, through any news."""

import json
from datetime import timedelta
from itertools import count

import numpy as np
import pytest
import shapely
from hypothesis import example, given, settings
from hypothesis import strategies as st

from survsearch.allocation.allocation import allocate
from survsearch.case.conditions import SomeConditions
from survsearch.case.file import dump_record, load_case, save_case
from survsearch.case.log import Retracted
from survsearch.drift.starts.position import PositionStart
from survsearch.errors import InputError
from survsearch.operations import log_edits, path_edits
from survsearch.operations.buoy_edits import buoys_in, with_buoys
from survsearch.operations.grid_edits import resized
from survsearch.operations.log_edits import retracted, with_clock, with_clue
from survsearch.operations.new_case import from_tracks
from survsearch.operations.weather_edits import with_weather
from survsearch.search.scene import Scene
from tests.builders import MORNING, at, based, case_with, constant, said, tasked, track_of, unit_on


def cell_at(case, hours):
    datum = Scene.of(case).datum_at(at(hours))
    return int(case.grid.cell_under(case.grid.chart.projection.flatten(*datum)))


def with_every_edit(case):
    """Each edit is made after the clock has run on, in water and hours that the first grid lacks."""
    case = with_clock(case, at(20))
    late, later = cell_at(case, 30), cell_at(case, 40)
    case = path_edits.paint(case, "closed", [late], True)
    case = path_edits.paint(case, "detection", [later], 0.3)
    case = path_edits.paint_likelihood(case, np.array([cell_at(case, 2)]), 2, at(2))
    case = path_edits.add_path(case, [cell_at(case, 1), late, later])
    case = path_edits.set_path_values(case, "initial_survival", 0, 0.7)
    value = np.where(case.grid.midpoints_s() < at(30).timestamp(), 2.0, 1.5)
    return case.with_value(value).with_first_period(3).with_stop_after(case.grid.n_periods - 2)


def computed():
    starts = (PositionStart(points=((45, -20),), earliest=MORNING, initial_survival=0.6),)
    return case_with(starts=starts, wind="270/30", current="090/1.5", n_paths=60)


def imported():
    case = from_tracks(computed().sampled.as_tracks(), "tracks.csv")
    case = path_edits.set_track_values(case, "weight", slice(0, 30), 0.1)
    return path_edits.set_track_values(case, "initial_survival", slice(None), 0.6)


@pytest.fixture(scope="module", params=[computed, imported])
def edited(request):
    return with_every_edit(request.param())


def sighting(case, number):
    north, east = Scene.of(case).datum_at(at(number / 2))
    return with_clue(case, at(number / 2), (north + 0.02, east), 0.5, 0.8)


def buoy(case, number):
    hours = np.arange(0, 4.1, 0.5)
    track = track_of(
        MORNING.timestamp() + 3600 * hours, 45 + hours * number / 2000, np.full(len(hours), -20.0)
    )
    return with_buoys(case, buoys_in(track))[0]


NEWS = {
    "clock": lambda case, number: with_clock(case, case.planned_from + timedelta(hours=number)),
    "wind": lambda case, number: with_weather(
        case, {"wind": constant("wind", f"{9 * number}/25")}, SomeConditions(), at(number / 4), {}
    ),
    "sighting": sighting,
    "buoy": buoy,
    "retraction": lambda case, number: retracted(case, 1 + number % len(case.log.entries)),
    "reopening": lambda case, number: type(case).model_validate_json(case.model_dump_json()),
}


def values_under_marks(case):
    """Each mark's value where the planner put it, as the plan's own chart has it."""
    waters = case.ensemble.waters
    values = []
    for mark in case.marks:
        middle_nm = complex(waters.grid.chart.projection.flatten(*np.mean(mark.polygons[0][0], axis=0)))
        time_s = mark.start.timestamp() if mark.start else None
        values.append(waters.values_at(mark.kind, np.array([middle_nm]), time_s)[0])
    return values


@settings(max_examples=15)
@given(st.lists(st.tuples(st.sampled_from(list(NEWS)), st.integers(0, 39)), min_size=1, max_size=5))
@example([("retraction", 0), ("wind", 20), ("clock", 39), ("sighting", 9), ("reopening", 0)])
def test_no_news_changes_or_drops_what_was_entered(edited, events):
    case = edited
    for kind, number in events:
        try:
            case = NEWS[kind](case, number)
        except InputError:
            continue  # such as a buoy on imported tracks, or a second retraction

        assert case.equals(edited, but_for={"log"})
        assert case.log.entries[0] == edited.log.entries[0]
        assert values_under_marks(case) == [1, 0.3, 2]
        assert (case.drawn.cells >= 0).all()
        assert case.ensemble.initial_survival.tolist() == [0.7] + [0.6] * len(case.sampled)
        is_late = case.grid.midpoints_s() >= at(30).timestamp()
        assert case.value.tolist() == np.where(is_late, 1.5, 2).tolist()


def test_retracting_all_news_gives_back_the_same_plan(edited):
    case = NEWS["clock"](sighting(edited, 9), 30)
    case = retracted(retracted(case, 2), 3)
    assert [type(entry) for entry in case.log.entries[-2:]] == [Retracted, Retracted]
    assert case.grid == edited.grid and case.sampled == edited.sampled
    assert allocate(case).plan.expected_reward == allocate(edited).plan.expected_reward


def test_closed_water_stays_closed_when_a_new_wind_moves_the_grid():
    unit = unit_on("helicopter", (52, 53), risk_per_hour=0)
    case = with_clock(case_with(unit, wind="270/30", current="090/1.5", hours=24, n_paths=400), at(50))

    def route_of(case):
        return shapely.LineString(tasked(case).orders[0].route)

    first = tasked(case).orders[0]
    under = case.grid.cell_under(case.grid.chart.projection.flatten(*np.transpose(first.route)))
    case = path_edits.paint(case, "closed", under, True)
    closed = shapely.union_all([shapely.Polygon(rings[0], rings[1:]) for rings in case.marks[0].polygons])
    assert closed.intersects(shapely.LineString(first.route))

    case = with_weather(case, {"wind": constant("wind", "260/28")}, SomeConditions(), None, {})
    assert not closed.intersects(route_of(case))


def test_a_file_grows_by_no_more_than_its_news():
    case = case_with(n_paths=2000)
    after = with_clock(with_clue(case, at(5), (45.1, -19.9), 0.2, 0.8), at(30))
    assert len(after.sampled) > len(case.sampled)
    assert 0 < len(dump_record(after, "scenario")) - len(dump_record(case, "scenario")) < 1000


def test_paths_in_a_file_are_used_only_for_the_inputs_that_they_came_from(tmp_path):
    save_case(case_with(n_paths=50), tmp_path / "case")
    document = json.loads((tmp_path / "case").read_bytes())

    def reopened():
        (tmp_path / "case").write_text(json.dumps(document))
        notes = []
        return load_case(tmp_path / "case", notes), notes

    document["cache"]["first"]["paths"]["source"] = "the file"
    assert reopened()[0].sampled.source == "the file"
    document["scenario"]["incident"]["starts"][0]["points"] = [[50, -20]]
    assert reopened()[0].sampled.latitude[:, 0].mean() == pytest.approx(50, abs=0.1)
    document["cache"]["first"]["paths"]["latitude"]["zlib"] = "AAAA"
    case, notes = reopened()
    assert len(case.sampled) == 50 and "drifted again" in notes[0]


def test_paths_after_news_are_kept_on_this_computer_and_are_the_same_on_another(tmp_path, monkeypatch):
    case = sighting(with_clock(case_with(n_paths=80), at(20)), 9)
    save_case(case, tmp_path / "case")
    with monkeypatch.context() as here:
        here.setattr("survsearch.case.derivation.drift", None)  # any drift would fail
        assert load_case(tmp_path / "case").sampled == case.sampled

    monkeypatch.setenv("SURVSEARCH_HOME", str(tmp_path / "another"))
    elsewhere = load_case(tmp_path / "case")
    assert (elsewhere.sampled, elsewhere.grid) == (case.sampled, case.grid)


def test_this_computer_keeps_only_a_few_copies_and_passes_over_a_damaged_one(tmp_path, monkeypatch):
    monkeypatch.setenv("SURVSEARCH_HOME", str(tmp_path))
    first = case_with(n_paths=40)
    for number in range(8):
        save_case(case := NEWS["wind"](first, number), tmp_path / "case")
    copies = list((tmp_path / "cache").iterdir())
    assert len(copies) == 6
    for copy in copies:
        copy.write_bytes(copy.read_bytes()[:100])
    assert load_case(tmp_path / "case").sampled == case.sampled


def test_a_grid_made_longer_by_hand_has_paths_that_go_on_drifting():
    case = case_with(current="090/1", n_paths=50)
    longer = resized(case, case.grid.changed(n_periods=2 * case.grid.n_periods))
    assert longer.sampled.time_s[-1] >= longer.grid.end.timestamp()


def test_a_typed_visibility_is_kept_when_the_minute_turns_while_it_is_entered(monkeypatch):
    case = case_with(n_paths=40).changed(is_live=True)
    minutes = count()
    monkeypatch.setattr("survsearch.case.case.utc_now", lambda: at(1) + timedelta(minutes=next(minutes)))
    monkeypatch.setattr(log_edits, "utc_now", lambda: at(1))
    case = with_weather(case, {"wind": constant("wind", "180/9")}, SomeConditions(visibility_nm=2), None, {})
    assert [entry.conditions.visibility_nm for entry in case.log.entries] == [2]


@pytest.fixture(scope="module", params=["computed", "imported"])
def two_places(request):
    starts = [PositionStart(points=((45, east),), earliest=MORNING) for east in (-20, -15)]
    helicopter = based("helicopter", (45.35, -15), 2, n_trips=1)
    case = case_with(helicopter, starts=starts, n_paths=400)
    if request.param == "imported":
        case = from_tracks(case.sampled.as_tracks(), "tracks.csv").changed(units=[helicopter])
    return case


def test_paths_from_two_places_have_a_datum_at_each(two_places):
    datums = sorted(Scene.of(two_places).datums_at(MORNING))
    assert sorted(east for _, east in datums) == pytest.approx([-20, -15], abs=0.02)


def test_a_helicopter_near_one_of_two_places_searches_there(two_places):
    orders = tasked(two_places).orders
    for order in orders:
        assert np.mean(order.route, axis=0) == pytest.approx((45, -15), abs=0.2)
    assert sum(order.chances.pos for order in orders) > 0.2


def test_a_place_beyond_every_units_range_is_remarked_on(two_places):
    assert "About 50 % of the probability at the start is beyond" in said(two_places, "sorties")
    with_a_ship = two_places.changed(units=[*two_places.units, unit_on("patrol-vessel", (3, 4))])
    assert "beyond every" not in said(with_a_ship, "sorties")


def test_the_manual_method_searches_one_of_two_places_and_not_between_them(two_places):
    area = tasked(two_places).manual.area_at(at(1).timestamp())
    _, east = two_places.grid.chart.projection.locate(area.datums_nm[0])
    assert min(abs(east + 20), abs(east + 15)) < 0.1 and area.error_nm < 3


def test_a_buoy_at_one_of_two_places_is_taken_and_one_between_them_is_not():
    starts = [PositionStart(points=((45, east),), earliest=MORNING) for east in (-20, -15)]
    case = case_with(starts=starts, n_paths=100)
    assert buoy(case, 20).log.entries
    hours = np.arange(4.0)
    between = track_of(MORNING.timestamp() + 3600 * hours, 45 + hours / 100, np.full(4, -17.5))
    with pytest.raises(InputError, match=r"10\d NM from the paths"):
        with_buoys(case, buoys_in(between))


def test_each_path_of_the_ensemble_knows_its_start():
    starts = [PositionStart(points=((45, east),), earliest=MORNING) for east in (-20, -15)]
    case = path_edits.add_path(case_with(starts=starts, n_paths=40), [0])
    of_drawn, *of_sampled = case.ensemble.start.tolist()
    assert of_drawn == 2
    assert of_sampled == (case.sampled.longitude[:, 0] > -17.5).tolist()
