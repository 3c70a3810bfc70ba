"""Zones: who keeps out of them and when, what a way round costs, and what the planner is told."""

import json
import math

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.case.zones import Zone
from survsearch.errors import InputError
from survsearch.operations.order_edits import issued
from survsearch.operations.sortie_edits import move_area
from survsearch.operations.zone_edits import with_zone
from survsearch.reports.geo_files import geojson_bytes, kml_bytes
from survsearch.search.reach import unreachable_at
from tests.builders import as_inspected, at, based, case_with, said, tasked, unit_on
from tests.inspector import zones as inspector

DATUM = (45.0, -20.0)
STILL = {"wind": "calm", "current": "calm"}
# A wall across the way from a base 30 NM south of the datum.
WALL = Zone(name="Wall", corners=[(44.70, -20.2), (44.70, -19.8), (44.72, -19.8), (44.72, -20.2)])
RANGE = Zone(name="Range", centre=DATUM, radius_nm=2)


def faults(tasking, *zones):
    """As the inspector finds them, for the case's zones or for others."""
    units, sorties = as_inspected(tasking)
    if zones:
        sorties = [sortie | {"zones": [zone.model_dump(mode="json") for zone in zones]} for sortie in sorties]
    return list(inspector.faults_of(units, sorties))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"corners": [(45, -20), (45.1, -19.9), (45, -19.9), (45.1, -20)]}, "sides cross"),
        ({"corners": [(45, -20), (45.1, -20), (45.2, -20)]}, "in a line"),
        ({"corners": [(45, -20), (45.1, -20), (45, 20)]}, "corner 3"),
        ({"centre": DATUM}, "a centre and a radius"),
        ({"centre": DATUM, "radius_nm": 1, "start": at(2), "end": at(1)}, "end after"),
    ],
)
def test_a_senseless_zone_is_refused(fields, words):
    with pytest.raises(InputError, match=words):
        Zone(name="Bad", **fields)


def test_a_zone_on_the_datum_binds_only_its_own_kind_and_leaves_good_areas():
    case = case_with(unit_on("helicopter", (3, 4)), unit_on("small-boat", (3, 5)), **STILL)
    zone = RANGE.changed(closed_to="aircraft")
    free = tasked(case)
    assert faults(free, zone)

    zoned = with_zone(case, zone)
    tasking = tasked(zoned)
    assert not faults(tasking)
    assert tasking.score.probability_found > 0.5 * free.score.probability_found
    for order in tasking.orders:
        assert ("Keep out" in order.terms) == order.sortie.unit.craft.is_aircraft
    assert "The datum is inside the zone Range" in said(zoned, "sorties")

    flight = next(order for order in tasking.orders if order.sortie.unit.craft.is_aircraft)
    with pytest.raises(InputError, match="Range"):
        move_area(tasking, flight.sortie, free.orders[0].placement.rectangle)


@pytest.mark.parametrize("platform", ["helicopter", "small-boat"])
def test_a_transit_goes_round_and_pays_the_time(platform):
    case = case_with(based(platform, (44.5, -20), 6, n_trips=1), **STILL)
    assert faults(tasked(case), WALL)
    tasking = tasked(with_zone(case, WALL))
    assert tasking.orders and not faults(tasking)

    # The shortest way is by the two corners at one end of the wall.
    approach = tasking.orders[0].placement.approach
    base_nm, area_nm = approach.points_nm[[0, -1]]
    corners_nm = case.grid.chart.projection.flatten(*np.transpose(WALL.corners))
    ways_nm = [[base_nm, *corners_nm[end], area_nm] for end in ([0, 3], [1, 2])]
    shortest_nm = min(np.abs(np.diff(way_nm)).sum() for way_nm in ways_nm)
    shortest_min = 60 * shortest_nm / case.units[0].craft.base.transit_speed_kn
    assert shortest_min <= approach.minutes <= 1.04 * shortest_min + 1


def test_a_vessel_goes_round_a_zone_that_touches_the_land():
    boat = based("small-boat", (50.365, -4.145), 6, n_trips=1)
    case = case_with(boat, position=(50.27, -4.17), error_nm=1, hours=6, **STILL)
    surf = Zone(name="Surf", corners=[(50.345, -4.165), (50.345, -4.10), (50.32, -4.10), (50.32, -4.165)])
    tasking = tasked(with_zone(case, surf))
    assert tasking.orders[0].placement.approach.rounds_a_zone and not faults(tasking)


def test_a_base_in_a_zone_is_said_plainly():
    case = case_with(based("helicopter", (44.71, -20), 4), unit_on("small-boat", (3, 4)), **STILL)
    assert "The base of Helicopter is inside the zone Wall" in said(with_zone(case, WALL), "sorties")


def test_a_timed_zone_is_searched_once_it_is_lifted():
    zone = RANGE.changed(end=at(3.5))
    tasking = tasked(with_zone(case_with(unit_on("helicopter", (3, 5)), error_nm=2, **STILL), zone))
    assert not faults(tasking)
    assert faults(tasking, RANGE)


def test_the_solver_gives_no_effort_in_a_zone():
    allocation = allocate(with_zone(case_with(**STILL), RANGE))
    datum_nm = allocation.case.grid.chart.projection.flatten(*DATUM)
    distances_nm = []
    for period, frame in enumerate(allocation.belief.frames):
        pane = frame.pane_at(0)
        cells, _ = allocation.effort_in(period)
        distances_nm += np.abs(pane.chart.from_grid(pane.centres(cells)) - datum_nm).tolist()
    assert 2 <= min(distances_nm) < 3.5


def test_an_issued_order_that_a_new_zone_cuts_is_amended():
    first = tasked(case_with(unit_on("helicopter", (3, 5)), **STILL))
    case = with_zone(issued(first, first.orders).changed(now=at(3.4)), RANGE)
    tasking = tasked(case)
    assert said(case, "log").startswith("A-1 enters the zone Range")
    assert "within 2 NM of" in tasking.orders[0].warnings[0]

    amended = tasked(issued(tasking, [tasking.amendments[0].better]))
    assert amended.orders and not amended.amendments and not faults(amended)


def test_the_unreachable_probability_is_that_of_a_normal_start():
    # Half of a circular normal is within its probable error, so 1 − 2^−(r/error)² is within r.
    case = with_zone(case_with(error_nm=4, n_paths=4000, **STILL), RANGE.changed(radius_nm=5))
    time_s = at(0).timestamp()
    unreachable = unreachable_at(case, allocate(case).belief, time_s)
    assert unreachable.in_zones == pytest.approx(1 - math.pow(2, -((5 / 4) ** 2)), abs=0.03)

    # With 30 min in reserve, this helicopter can just get to the datum and back.
    far = case.changed(zones=(), units=[based("helicopter", (44.025, -20), 1.5)])
    assert unreachable_at(far, allocate(far).belief, time_s).out_of_range == pytest.approx(0.5, abs=0.05)


def test_zones_are_in_the_files_for_maps():
    tasking = tasked(with_zone(case_with(), WALL.changed(end=at(9))))
    [feature] = [
        each
        for each in json.loads(geojson_bytes(tasking))["features"]
        if each["properties"]["kind"] == "zone"
    ]
    assert feature["properties"]["end"].startswith("2026-06-10T15:00")
    assert [-19.8, 44.72] in feature["geometry"]["coordinates"][0]
    assert b"<name>Wall zone EXERCISE</name>" in kml_bytes(tasking)
