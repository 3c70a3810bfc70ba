from dataclasses import replace

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.conditions import Conditions, ConditionsChange
from survsearch.case.objects import SearchObject
from survsearch.case.timing import Timing
from survsearch.drift.leeway import leeway_table
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.errors import InputError
from survsearch.notation.times import HOUR
from survsearch.search.survival import alive_in_steady_water, survival_of
from survsearch.search.survival_exposure import Histories
from survsearch.search.survival_lives import Lives
from tests.builders import MORNING, case_with, tasked, unit_on

RAFT, PERSON = SearchObject.of_kind("raft-deep"), SearchObject.of_kind("piw")
UNAIDED = PERSON.changed(flotation="none")
CALM = Conditions(sea_height_m=0.5)


def weibull(hours, median_h, shape=1.5):
    return 0.5 ** ((np.asarray(hours, float) / median_h) ** shape)


def lives_of(*objects, conditions=CALM, **incident):
    return Lives.of(case_with(n_paths=40, **incident).changed(objects=objects, conditions=conditions))


def alive_after(lives, hours, curve="likely"):
    return lives.alive(MORNING.timestamp() + 3600 * np.array(hours, float), curve).mean(axis=1)


def test_survival_follows_its_source_and_says_when_it_cannot():
    hours = [survival_of(UNAIDED, water).likely_h for water in (5, 10, 15)]
    assert hours == pytest.approx([3.6, 5.7, 9.0], abs=0.05)
    assert survival_of(PERSON.changed(flotation="lifejacket"), 5).hopeful_h > 24
    assert "outside" in survival_of(UNAIDED, 1).warning
    assert "assumption" in survival_of(RAFT, 15).source


@pytest.mark.parametrize("curve", ["likely", "planned", "hopeful"])
def test_warmer_water_a_calmer_sea_and_better_equipment_are_never_worse(curve):
    in_water = [
        PERSON.changed(flotation=kind) for kind in ("none", "unknown", "lifejacket", "wetsuit", "suit")
    ]
    objects = in_water + [SearchObject.of_kind(key) for key in ("skiff", "raft-deep", "sailboat")]
    hours = np.geomspace(0.1, 2000, 60)
    alive = np.array(
        [
            [
                [alive_in_steady_water(own, curve, hours, water, sea) for sea in (5, 2, 0)]
                for water in range(-2, 36)
            ]
            for own in objects
        ]
    )
    for axis in range(3):
        assert np.diff(alive, axis=axis).min() > -1e-12
        assert np.diff(alive, axis=axis).max() > 0.04


def test_a_swimmer_in_warm_water_tires_within_a_day_or_so():
    swimmer = survival_of(SearchObject.of_kind("swimmer"), 30)
    assert swimmer.likely_h < swimmer.half_life_h < swimmer.hopeful_h < 31


@pytest.mark.parametrize(
    ("key", "lender"), [("swimmer", "piw"), ("diver", "piw-scuba"), ("surfer", "surfboard")]
)
def test_an_object_with_no_trials_of_its_own_borrows_a_published_row(key, lender):
    assert list(leeway_table()[key].values())[2:] == list(leeway_table()[lender].values())[2:]
    assert SearchObject.of_kind(key).target == "Person in Water"


def test_the_curve_passes_through_the_typed_times():
    case = case_with(n_paths=40)
    median_only = case.changed(objects=[RAFT.changed(half_life_h=6)])
    assert allocate(median_only).alive[[5, 11]] == pytest.approx(weibull([6, 12], 6))
    both = case.changed(objects=[RAFT.changed(half_life_h=6, longest_h=10)])
    assert allocate(both).alive[[5, 9]] == pytest.approx([0.5, 0.01])
    assert allocate(case.changed(objects=[RAFT.changed(longest_h=10)])).alive[9] == pytest.approx(0.01)
    with pytest.raises(InputError, match="must be longer"):
        RAFT.changed(half_life_h=6, longest_h=5)


def test_the_plan_leans_hopeful_and_unknown_flotation_is_a_mix():
    hours = [6, 24]
    likely, planned, hopeful = (
        alive_after(lives_of(PERSON), hours, c) for c in ("likely", "planned", "hopeful")
    )
    assert planned == pytest.approx(0.4 * likely + 0.6 * hopeful)
    assert likely == pytest.approx(0.75 * weibull(hours, 18.02) + 0.25 * weibull(hours, 9.01), abs=0.001)


def test_water_that_turns_colder_counts_from_then():
    colder = CALM.changed(changes=[ConditionsChange(time=MORNING + 9 * HOUR, water_temperature_c=5)])
    alive = alive_after(lives_of(UNAIDED, conditions=colder), [9, 12])
    assert alive == pytest.approx(weibull([1, 1 + 3 / 3.6], 1), abs=0.002)


def test_a_gale_shortens_the_time_by_the_sea_that_it_raises():
    gale = lives_of(UNAIDED, conditions=Conditions(), wind="270/40")
    assert alive_after(gale, [9 / 1.5]) == pytest.approx(0.5, abs=0.002)


def test_exposure_adds_up_over_a_raft_the_water_and_the_shore():
    lives = lives_of(RAFT, UNAIDED).taken(np.arange(3))
    start_s = MORNING.timestamp()
    # The first change never happens. The last path stays in its raft, and goes adrift a day late.
    changed_s = start_s + 3600 * np.array([[np.inf, 48], [np.inf, 48], [np.inf, np.inf]])
    histories = Histories(
        ObjectsOverTime(np.zeros(3, int), changed_s, np.array([0, 1])),
        adrift_s=start_s + 3600 * np.array([0, 0, 24]),
        ashore_s=start_s + 3600 * np.array([np.inf, 51, np.inf]),
    )
    [alive] = replace(lives, histories=histories).alive(np.array([start_s + 57 * 3600]), "likely")
    exposure = [48 / 96 + 9 / 9, 48 / 96 + 3 / 9 + 6 / 13.5, 33 / 96]
    assert alive == pytest.approx(weibull(exposure, 1), abs=0.002)


@pytest.mark.parametrize(
    "late_start",
    [{"now": MORNING + 6 * HOUR}, {"timing": Timing(search_from=MORNING + 6 * HOUR)}],
    ids=["the clock has run", "the search is put off"],
)
def test_people_age_from_the_incident_however_late_the_search_starts(late_start):
    case = case_with(unit_on("helicopter", (8, 9)), n_paths=200)
    tasking = tasked(case.changed(objects=[RAFT.changed(half_life_h=3)], **late_start))
    # Every find is in the ninth hour, which ends three medians after the incident.
    for figures in (tasking.allocation.plan, tasking.score):
        assert figures.probability_found_alive / figures.probability_found == pytest.approx(weibull(9, 3))
