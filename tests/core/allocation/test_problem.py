"""From what a planner knows to the solver's rates."""

import numpy as np
import pytest

from survsearch import InputError
from survsearch.allocation.allocation import allocate
from survsearch.allocation.schedule import sorties_of, windows_of
from survsearch.case.objects import Conditions, SearchObject, survival_of
from survsearch.case.units import Base, Craft
from survsearch.notation.times import HOUR
from survsearch.operations.examples import example
from survsearch.operations.new_case import with_objects, with_units_of
from survsearch.operations.path_edits import paint
from survsearch.reports.remarks import stop_advice
from survsearch.search.sweep_width import sweep_width
from tests.builders import MORNING, case_with, unit_on
from tests.reference import PAPER_CASES

RAFT, PERSON = SearchObject.of_kind("raft-deep"), SearchObject.of_kind("piw")
CALM = Conditions(visibility_nm=5, sea_height_m=0.1, wind_kn=5)


@pytest.mark.parametrize("case", PAPER_CASES, ids=lambda case: case["name"])
def test_the_examples_are_the_papers_cases(case):
    plan = allocate(example(case["name"])).plan
    assert plan.stopping_time == case["published"]["stopping_time"]
    assert plan.effort[0] == pytest.approx(np.array(case["published"]["effort"]), abs=0.011)


def test_the_special_cases():
    base, immortal, still, costless = (
        allocate(example(name)) for name in ("paper-1", "immortal", "stationary", "whatever-the-cost")
    )
    assert immortal.plan.expected_reward == pytest.approx(
        PAPER_CASES[1]["published"]["expected_reward"], abs=0.011
    )
    assert (still.posed.problem.paths == [[0], [0], [1], [2]]).all()
    assert costless.plan.expected_reward == pytest.approx(costless.plan.probability_found_alive)
    assert (
        costless.plan.probability_found_alive > base.plan.probability_found_alive
        and costless.plan.exhaustive.all()
    )


@pytest.mark.parametrize(
    ("craft", "search_object", "conditions", "expected_nm"),
    [
        ({}, RAFT, {}, 1.9),
        ({}, RAFT, {"wind_kn": 20}, 0.95),
        ({}, RAFT, {"sea_height_m": 2}, 0.475),
        ({"speed_kn": 120, "fatigued": True}, RAFT, {}, 1.9 * 0.9 * 0.9),
        ({}, PERSON.changed(flotation="lifejacket"), {}, 0.4),
        ({"altitude_ft": 1000}, PERSON.changed(flotation="lifejacket"), {}, 0.1),
        ({"day_width_nm": {"raft-deep": 3}}, RAFT, {"wind_kn": 40}, 3),
    ],
)
def test_sweep_width_by_day(craft, search_object, conditions, expected_nm):
    width = sweep_width(
        Craft.preset("helicopter").changed(**craft), search_object, CALM.changed(**conditions), True
    )
    assert width.nm == pytest.approx(expected_nm) and f"{expected_nm:.3g} NM" in width.working


def test_daylight_widths_never_apply_at_night():
    boat = Craft.preset("small-boat").changed(day_width_nm={"raft-deep": 3})
    assert sweep_width(boat, RAFT, CALM, False).nm == 0
    assert sweep_width(boat, RAFT.changed(light="strobe"), CALM, False).nm == 0.5
    case = case_with(unit_on("small-boat", (12, 18)), hours=20)
    by_light = {sortie.daylight: sortie for sortie in sorties_of(case)}
    assert by_light[True].widths_nm[0] > 0 == by_light[False].widths_nm[0]
    assert not allocate(case).plan.effort[0, 16:].any()


def test_survival_follows_its_source_and_says_when_it_cannot():
    unaided = PERSON.changed(flotation="none")
    hours = [survival_of(unaided, Conditions(water_temperature_c=water)).half_life_h for water in (5, 10, 15)]
    assert hours == pytest.approx([3.6, 5.7, 9.0], abs=0.05)
    assert "outside" in survival_of(unaided, Conditions(water_temperature_c=1)).warning
    assert "assumption" in survival_of(RAFT, Conditions()).source


def test_half_survive_the_typed_time():
    case = case_with().changed(objects=(RAFT.changed(half_life_h=6),))
    assert allocate(case).alive[[5, 11]] == pytest.approx([0.5, 0.25])


def test_one_sortie_on_a_normal_cloud_finds_what_koopman_says():
    unit = unit_on("helicopter", (0, 1), day_width_nm={"raft-deep": 2}, risk_per_hour=0)
    case = case_with(
        unit, wind="calm", current="none", error_nm=1.1774 * 5, n_paths=40_000, hours=2, forecast_error="none"
    )
    ratio = np.sqrt(2 * 90 * 0.85 / (np.pi * 25))
    assert allocate(case).plan.probability_found == pytest.approx(1 - (1 + ratio) * np.exp(-ratio), abs=0.012)


def test_each_object_has_its_own_width_and_survival():
    both = case_with(objects=("piw", "raft-deep"))
    alone = [
        allocate(
            both.changed(objects=tuple(o.changed(weight=float(n == k)) for n, o in enumerate(both.objects)))
        ).plan
        for k in (0, 1)
    ]
    assert alone[0].probability_found < allocate(both).plan.probability_found < alone[1].probability_found
    assert (
        alone[0].probability_found_alive / alone[0].probability_found
        < alone[1].probability_found_alive / alone[1].probability_found
    )
    with pytest.raises(InputError, match="still belong"):
        with_objects(both, both.objects[1:])


def test_windows_follow_from_the_base():
    base = Base(latitude=46.5, longitude=-20, ready=MORNING, transit_speed_kn=120, endurance_h=4, n_trips=2)
    case = case_with(wind="calm", current="none", error_nm=0.1)
    hours = [
        ((w.start - MORNING) / HOUR, (w.end - MORNING) / HOUR)
        for w in windows_of(Craft.preset("helicopter").changed(base=base), case)
    ]
    assert np.array(hours) == pytest.approx(np.array([[0.75, 3.25], [5.75, 8.25]]), abs=0.02)


def test_borrowed_units_keep_their_times_relative_to_the_incident():
    later = with_units_of(case_with(unit_on("small-boat"), start=MORNING + 100 * HOUR), case_with())
    assert later.units[0].craft.windows[0].start == MORNING + 103 * HOUR


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: s.changed(value=np.full(6, 0.1)), "No search pays"),
        (lambda s: paint(s, "detection", slice(None), 0), "Nothing can be detected"),
        (lambda s: paint(s, "closed", slice(None), True), "Nothing can be detected"),
        (lambda s: s.changed(units=(s.units[0].changed(limit=np.zeros(6)),)), "limit above 0"),
    ],
)
def test_an_empty_plan_says_why(change, words):
    assert words in stop_advice(allocate(change(example("paper-1"))))
