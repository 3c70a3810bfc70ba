from dataclasses import replace

import pytest

from survsearch.allocation.allocation import allocate
from survsearch.allocation.schedule import sorties_of
from survsearch.case.objects import SearchObject
from survsearch.case.units import Craft
from survsearch.search.scene import Weather
from survsearch.search.sweep_width import sweep_width
from tests.builders import case_with, unit_on

RAFT, PERSON = SearchObject.of_kind("raft-deep"), SearchObject.of_kind("piw")
CALM = Weather(visibility_nm=5, sea_height_m=0.1, water_temperature_c=15, wind_kn=5)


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
        Craft.preset("helicopter").changed(**craft), search_object, replace(CALM, **conditions), True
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
