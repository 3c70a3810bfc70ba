"""What a coxswain, a pilot or a shore party would send back."""

import re
from datetime import UTC, datetime

import pytest

from survsearch.allocation.first_light import first_light_sorties
from survsearch.allocation.schedule import sorties_of
from survsearch.analysis.results import Results
from survsearch.case.units import Craft
from survsearch.case.zones import Zone
from survsearch.drift.starts.flare import FlareStart, Observer
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.notation.times import HOUR
from survsearch.reports.action_plan import message_text
from survsearch.reports.five_lines import five_lines_text
from survsearch.reports.remarks.on_sorties import remarks_on_sorties
from survsearch.search.scene import Weather
from survsearch.search.vessel_limits import limits_in
from survsearch.sorties.printed_positions import printed
from tests import crew_cases
from tests.builders import MORNING, at, case_with, tasked, unit_on


@pytest.fixture(scope="module")
def kayak():
    return tasked(crew_cases.kayak(300))


def test_a_lifeboat_slows_and_stands_off_in_fog():
    lifeboat = Craft.preset("small-boat").changed(speed_kn=20)
    limits = limits_in(lifeboat, {0: Weather(0.3, 0.3, 15, 5)}, 3600)
    assert limits.search_speed_kn(is_near_land=False) == limits.transit_speed_kn(25) == 10
    assert limits.why_slowed(10) == ", down from 20 for fog"
    assert limits.stand_off_text == "400 m"


def test_a_sortie_that_begins_at_dusk_is_mostly_dark(kayak):
    helicopter = [order for order in kayak.orders if order.sortie.unit.craft.is_aircraft]
    assert helicopter[-1].terms["On scene"].endswith((", mostly dark", ", dark"))


def test_waypoints_that_are_promised_in_writing_are_copied_and_in_the_message(kayak):
    message = message_text(Results(kayak.allocation, kayak), kayak, MORNING)
    promised = [order for order in kayak.orders if "waypoints that are sent" in five_lines_text(order)]
    by_waypoints = [order for order in promised if "Follow the" in five_lines_text(order)]
    assert by_waypoints
    for order in by_waypoints:
        for position in order.route:
            assert printed(position) in five_lines_text(order)
            assert printed(position) in message


def test_a_square_is_ordered_by_time():
    boat = unit_on("small-boat", (1, 3))
    square = tasked(case_with(boat, objects=("piw",), n_paths=200, error_nm=0.5)).orders[0]
    text = five_lines_text(square)
    minutes, seconds = re.search(r"at (?:(\d+) minutes? ?)?(?:(\d+) seconds?)? ?for each", text).groups(0)
    run_nm = square.placement.speed_kn * (60 * int(minutes) + int(seconds)) / 3600
    assert "Run a square of" in text
    assert run_nm == pytest.approx(square.spacing_nm, abs=0.005)


def test_a_boat_in_a_storm_and_a_pilot_in_fog_decide_for_themselves():
    units = unit_on("small-boat", (0.5, 1)), unit_on("helicopter", (0.5, 1))
    case = case_with(*units, n_paths=100, error_nm=0.3)
    conditions = case.conditions.changed(visibility_nm=0.4, sea_height_m=5)
    boat, helicopter = tasked(case.changed(conditions=conditions)).orders
    assert "you decide" in boat.terms["Sea"] and "you decide" not in boat.terms["Visibility"]
    assert "you decide" in helicopter.terms["Visibility"] and "you decide" not in helicopter.terms["Sea"]


def test_a_zone_down_tide_shortens_the_first_sectors_and_does_not_cancel_them():
    boat = unit_on("small-boat", (1 / 6, 1.5))
    case = case_with(boat, objects=("piw",), wind="calm", current="0/3", error_nm=0.05, n_paths=200)
    two_miles_north = Zone(name="Surf", centre=(45 + 2.3 / 60, -20), radius_nm=0.3)
    first = tasked(case.changed(zones=[two_miles_north])).orders[0]
    assert first.terms["Pattern"] == "Sector (VS)"
    assert first.chances.pos > 0.6
    assert max(latitude for latitude, _ in first.route) < 45 + 2 / 60


def test_a_winding_track_line_is_given_by_its_waypoints():
    zigzag = [(45 + 0.1 * (number % 2), -20 + 0.15 * number) for number in range(7)]
    voyage = VoyageStart(points=zigzag, error_nm=0.2, earliest=MORNING, latest=at(1))
    order = tasked(case_with(unit_on("helicopter", (1, 3)), starts=(voyage,), n_paths=200)).orders[0]
    assert order.terms["Pattern"].startswith("Track line")
    assert printed(order.route[-1]) in five_lines_text(order)


def test_a_far_start_that_gets_no_order_is_named():
    starts = [PositionStart(points=(place,), earliest=MORNING) for place in [(45, -20), (47, -20)]]
    tasking = tasked(case_with(starts=starts, n_paths=200))
    order = tasking.orders[0]
    [text] = [remark.text for remark in remarks_on_sorties(tasking) if "No order searches" in remark.text]
    named_deg = int(re.search(r"near (\d\d)-", text)[1])
    assert abs(named_deg - order.route[0][0]) > 0.9


def test_a_sortie_at_another_start_is_not_required_for_a_flare():
    night = datetime(2026, 9, 14, 3, tzinfo=UTC)
    observer = Observer(position=(45, -20), bearing_deg=170, low_deg=2, high_deg=4)
    flare = FlareStart.seen_by([observer], earliest=night)
    elsewhere = PositionStart(points=((47, -20),), earliest=night, weight=20)
    at_dawn = unit_on("helicopter", (0, 1), start=flare.first_light() + 0.1 * HOUR)
    case = case_with(at_dawn, starts=(flare, elsewhere), n_paths=200)
    sorties = sorties_of(case)
    assert sorties
    assert not first_light_sorties(case, sorties)
