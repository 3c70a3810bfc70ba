import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.allocation.departures.rules import Visit
from survsearch.analysis.outlook import look_ahead
from survsearch.analysis.outlook_case import _few_enough
from survsearch.case.conditions import Conditions
from survsearch.case.marks import Mark
from survsearch.case.units import Trip
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.starts.area import AreaStart
from survsearch.drift.starts.position import PositionStart
from survsearch.notation.times import HOUR, format_day
from survsearch.operations.log_edits import with_clue
from survsearch.reports.stop_advice import outlook_text
from survsearch.search.detection import SIGHTING_PER_COVERAGE
from survsearch.search.scene import Scene
from tests.builders import MORNING, at, case_with, unit_on


def outlook_for(half_life_h, *hours):
    case = case_with(unit_on("helicopter", *hours), objects=("piw",), n_paths=1000)
    return look_ahead(allocate(case.changed(objects=[case.objects[0].changed(half_life_h=half_life_h)])))


def test_the_stop_follows_survival_and_not_the_last_window_typed():
    short, long = outlook_for(3, (2, 4)), outlook_for(24, (2, 4))
    assert short.pays_until < at(24) < long.pays_until < long.latest
    assert long.by_cost_alone.hour in (9, 10)
    assert long.found_alive_by_day[0] > long.found_alive_by_day[1] > 0 == long.found_alive_by_day[-1]


def test_the_outlook_runs_for_weeks_to_find_a_rafts_stop():
    outlook = look_ahead(allocate(case_with(n_paths=200)))
    assert at(4 * 24) < outlook.earliest < outlook.pays_until <= outlook.latest < at(18 * 24)
    assert outlook.end > at(14 * 24)


def test_a_small_sweep_width_does_not_end_it_while_the_person_is_likely_alive():
    def outlook_at(**cost):
        boat = unit_on("small-boat", (2, 6), day_width_nm={"piw": 0.01}, **cost)
        case = case_with(boat, objects=("piw",), n_paths=200)
        return look_ahead(allocate(case.changed(conditions=Conditions(water_temperature_c=25))))

    usual = outlook_at()
    assert usual.by_cost_alone < at(48) < usual.pays_until
    assert usual.alive_at_stop == pytest.approx(1 / 5, abs=0.03)
    text = outlook_text(usual)
    assert text.startswith(f"To be safe, T* advises searching until {format_day(usual.pays_until)}")
    assert text.count("pays") == 1 and f"pays until {format_day(usual.by_cost_alone)}" in text
    dearer = outlook_at(risk_per_hour=0.01)
    assert dearer.pays_until == dearer.by_cost_alone < at(24)


def test_a_sighting_alive_puts_off_the_stop():
    case = case_with(unit_on("helicopter", (0, 24)), objects=("piw",), n_paths=200, hours=24)
    case = case.changed(objects=[case.objects[0].changed(half_life_h=2)])
    place = Scene.of(case).datum_at(at(12))
    seen, seen_alive = (with_clue(case, at(12), place, 1, 1, is_alive=alive) for alive in (False, True))
    assert look_ahead(allocate(seen)).pays_until == at(12)
    assert look_ahead(allocate(seen_alive)).pays_until > at(14)


def test_the_first_day_finds_what_the_cases_own_free_effort_does():
    allocation = allocate(case_with(objects=("piw",), n_paths=1000))
    first_day = look_ahead(allocation).found_alive_by_day[0]
    assert first_day == pytest.approx(allocation.plan.probability_found_alive, rel=0.25)


def test_no_hour_is_lost_to_the_limit_on_windows():
    hourly = [Visit(Trip(start=at(hour), end=at(hour + 0.5)), 0) for hour in range(11 * 24)]
    repeated = [visit.trip for visit in _few_enough(hourly)]
    assert len(repeated) == 200
    assert sum((window.end - window.start) / HOUR for window in repeated) == 11 * 12


def test_the_stop_comes_when_the_chance_of_a_live_find_falls_to_the_risk():
    """A still, even cloud that is far too large to exhaust, and a unit that is always there."""
    square = ((44.5, -20.7), (44.5, -19.3), (45.5, -19.3), (45.5, -20.7))
    widths = {"piw": 0.02}
    unit = unit_on("helicopter", (0, 24), day_width_nm=widths, night_width_nm=widths, risk_per_hour=2e-5)
    starts = (AreaStart(points=square, error_nm=0, earliest=MORNING),)
    case = case_with(
        unit,
        objects=("piw",),
        starts=starts,
        wind="calm",
        current="none",
        n_paths=4000,
        forecast_error=NO_ERROR,
    )
    outlook = look_ahead(allocate(case.changed(objects=[case.objects[0].changed(half_life_h=10)])))
    finds_an_hour = SIGHTING_PER_COVERAGE * 0.02 * 90 * 0.85 / (60 * 59.5)
    # The paper's rule: go on while the chance of a live find in an hour is above the hour's cost.
    hours = np.arange(0, 100, 0.1)
    pays = finds_an_hour * 0.5 ** ((hours / 10) ** 1.5) > 2e-5
    assert (outlook.pays_until - MORNING) / HOUR == pytest.approx(hours[pays].max(), abs=3)


def test_the_outlook_finds_the_probability_of_a_place_and_not_its_share_of_the_paths():
    """Half the paths are in open water, where a find is sure, and they are made nine times as likely."""
    west = ((43, -23), (43, -20), (47, -20), (47, -23))
    east = ((43, -20), (43, -17), (47, -17), (47, -20))
    starts = [PositionStart(points=((45, lon),), error_nm=0.5, earliest=MORNING) for lon in (-20.5, -19.5)]
    case = case_with(starts=starts, wind="calm", current="none", n_paths=400, forecast_error=NO_ERROR)
    marks = [
        Mark(kind="closed", value=1, polygons=[[west]]),
        Mark(kind="likelihood", value=9, polygons=[[east]], start=at(1)),
    ]
    undying = case.objects[0].changed(half_life_h=100, longest_h=110)
    outlook = look_ahead(allocate(case.changed(marks=marks, objects=[undying])))
    assert outlook.found_alive_by_day.sum() == pytest.approx(0.9, abs=0.01)
