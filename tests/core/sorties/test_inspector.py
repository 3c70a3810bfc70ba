"""The inspector passes the planner's orders, and finds each fault that is put into them."""

from functools import cache

import pytest

from tests import crew_cases
from tests.builders import as_inspected, based, case_with, tasked, unit_on
from tests.inspector import faults_of
from tests.random_incidents import mixed_incident

CASES = {
    "from base": lambda: case_with(
        based("small-boat", (50.365, -4.145), 8, 1), position=(50.17, -4.33), n_paths=200
    ),
    "overboard": lambda: case_with(
        unit_on("small-boat", (10 / 60, 4)), objects=["piw"], error_nm=0.05, n_paths=200
    ),
    "air": lambda: case_with(
        unit_on("fixed-wing", (5, 7)), unit_on("helicopter", (6, 7)), error_nm=12, n_paths=200
    ),
    "swimmer": lambda: crew_cases.swimmer(200),
}
DAY = {"time_s": 0, "light": "day", "sea_height_m": 0.5}
NIGHT = DAY | {"light": "night"}
ROUGH = DAY | {"sea_height_m": 1.8}
FAR_OFF = [(45.5, -20), (45.5, -19.5), (46, -19.5), (46, -20)]
POSITIONS = " ".join(f"41-15.{number}N/001-59.00E" for number in range(10, 39))


@cache
def inspected(name):
    return as_inspected(tasked(CASES[name]()))


def setting(**fields):
    return lambda sortie: sortie | fields


def printing(facts, **fields):
    return lambda sortie: sortie | {"facts": sortie["facts"] | facts} | fields


def moved_north(degrees):
    return lambda sortie: sortie | {"route": [(north + degrees, east) for north, east in sortie["route"]]}


def with_waypoints(count, **fields):
    return lambda sortie: sortie | {"route": (sortie["route"] * count)[:count]} | fields


def hurried(sortie):
    return sortie | {"times_s": [time_s / 4 for time_s in sortie["times_s"]]}


# The case, the unit, which of its orders is spoilt and how, and the words of the fault.
SPOILT = [
    ("from base", "Small boat", 0, setting(route=[(50.30, -4.2), (50.40, -4.3)]), "on land"),
    ("from base", "Small boat", 0, setting(track_spacing_nm=0.05), "a spacing of"),
    ("from base", "Small boat", 0, setting(start="2026-06-10T06:31:00Z"), "before it can be there"),
    ("from base", "Small boat", 0, setting(end="2026-06-10T14:20:00Z"), "cannot get home"),
    ("from base", "Small boat", 0, setting(end="2026-06-10T14:20:00Z"), "no time"),
    ("air", "Fixed wing", 0, printing({"POC": "3 %", "POS": "2 %"}), "poor area"),
    ("air", "Fixed wing", 0, printing({"POC": "50 %", "POD": "50 %", "POS": "30 %"}), "is not POS"),
    ("air", "Helicopter", 0, setting(pos=0), "no chance"),
    ("air", "Helicopter", 0, printing({"Coverage": "110"}), "a coverage of 110"),
    ("air", "Helicopter", 0, hurried, "a reversal in"),
    ("air", "Helicopter", 0, printing({"Leg length": "1.0 NM"}), "miss its route"),
    ("air", "Helicopter", 0, printing({"Wind": ""}), "does not give the Wind"),
    ("air", "Helicopter", 0, setting(end="2026-06-10T12:58:00Z"), "not a round time"),
    ("overboard", "Small boat", 0, setting(pattern="SL"), "has no sector"),
    ("overboard", "Small boat", 0, moved_north(0.015), "NM from the datum"),
    ("overboard", "Small boat", 0, setting(follows="ground"), "fixed to the ground"),
    ("overboard", "Small boat", 0, printing({"Sectors": "4 of radius 2.0 NM"}), "go on too long"),
    ("overboard", "Small boat", 0, printing({"Sectors": "9 of radius 0.1 NM"}), "longer than it has"),
    ("overboard", "Small boat", 0, setting(end="2026-06-10T06:15:00Z"), "has no task for"),
    ("overboard", "Small boat", 1, setting(start="2026-06-11T06:00:00Z"), "an area that it left"),
    ("overboard", "Small boat", 1, setting(speed_kn=15, weather=[NIGHT]), "15 kn in the dark"),
    ("overboard", "Small boat", 1, setting(speed_kn=20, weather=[ROUGH]), "in a sea of 1.8 m"),
    ("swimmer", "Small boat", 0, setting(speed_kn=15), "15 kn at"),
    ("swimmer", "Small boat", 0, moved_north(0.001), "it passes"),
    ("swimmer", "Small boat", 0, setting(weather=[NIGHT | {"sea_height_m": 1.8}]), "it passes"),
    ("swimmer", "Party on foot", 0, with_waypoints(121), "shoreline search of 121 waypoints"),
    ("swimmer", "Party on foot", 0, printing({"Shore": POSITIONS}), "a party on foot is told"),
]


@pytest.mark.parametrize("name", CASES)
def test_it_passes_the_orders_as_they_are(name):
    assert not list(faults_of(*inspected(name)))


@pytest.mark.parametrize(
    ("name", "unit", "number", "spoil", "words"), SPOILT, ids=[row[-1] for row in SPOILT]
)
def test_it_finds_each_kind_of_fault(name, unit, number, spoil, words):
    units, sorties = inspected(name)
    chosen = [sortie for sortie in sorties if sortie["unit"] == unit][number]
    spoilt = [spoil(sortie) if sortie is chosen else sortie for sortie in sorties]
    assert words in " ".join(faults_of(units, spoilt))


def test_it_finds_a_first_aircraft_that_leaves_the_best_water_to_a_later_one():
    units, [first, later] = inspected("air")
    spoilt = [printing({"POC": "3 %"}, corners=FAR_OFF)(first), printing({"POC": "50 %"})(later)]
    assert "in empty sea" in " ".join(faults_of(units, spoilt))


def test_it_finds_legs_that_are_closer_than_an_aircraft_can_turn():
    units, sorties = inspected("air")
    too_fast = [unit | {"craft": unit["craft"] | {"speed_kn": 9000}} for unit in units]
    assert "NM across" in " ".join(faults_of(too_fast, sorties))


@pytest.mark.parametrize("seed", [8, 26, 35])
def test_it_passes_incidents_of_mixed_units(seed):
    """`benchmark orders` tries many more."""
    tasking = tasked(mixed_incident(seed))
    assert tasking.orders
    assert not list(faults_of(*as_inspected(tasking)))
