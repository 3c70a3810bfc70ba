import random
from dataclasses import replace

import pytest

from survsearch.allocation.schedule import sorties_of
from survsearch.case.objects import SearchObject, targets
from survsearch.case.units import PLATFORMS, SENSORS, Craft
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
        ({"altitude_ft": 1500}, PERSON, {}, 0.05),
        ({"day_width_nm": {"raft-deep": 3}}, RAFT, {"wind_kn": 40}, 3),
    ],
)
def test_sweep_width_by_day(craft, search_object, conditions, expected_nm):
    width = sweep_width(
        Craft.preset("helicopter").changed(infrared=False, **craft),
        search_object,
        replace(CALM, **conditions),
    )
    assert width.nm == pytest.approx(expected_nm) and f"{expected_nm:.3g} NM" in width.working


@pytest.mark.parametrize(
    ("platform", "sensors", "search_object", "conditions", "expected_nm"),
    [
        (
            "helicopter",
            ["goggles", "searchlight"],
            PERSON.changed(flotation="lifejacket"),
            {},
            0.4,  # the worksheet gives 0.79, which is more than by day
        ),
        (
            "helicopter",
            ["goggles"],
            RAFT,
            {"moon": "none", "sea_height_m": 1.2, "wind_kn": 12},
            0.9 * 0.76 * 0.5,  # the day's factor for this sea, in place of the worksheet's 0.74
        ),
        ("helicopter", ["infrared"], PERSON, {}, 0.3),
        ("helicopter", ["infrared"], RAFT, {"sea_height_m": 0.8}, 0.5),
        ("fixed-wing", ["radar"], RAFT, {"wind_kn": 12}, 3.1),
        ("patrol-vessel", ["radar"], SearchObject.of_kind("skiff"), {"sea_height_m": 1}, 1.6),
        (
            "patrol-vessel",
            ["radar"],
            SearchObject.of_kind("skiff"),
            {"light": "day", "visibility_nm": 0.1},
            5,
        ),
        ("small-boat", [], RAFT, {}, 0.02),
        ("small-boat", [], RAFT.changed(light="strobe"), {}, 0.5),
        ("helicopter", [], RAFT, {"light": "twilight"}, 0.95),
    ],
)
def test_sweep_width_by_sensor(platform, sensors, search_object, conditions, expected_nm):
    craft = Craft.preset(platform).changed(**{sensor: sensor in sensors for sensor in SENSORS})
    width = sweep_width(craft, search_object, replace(CALM, **{"light": "night"} | conditions))
    assert width.nm == pytest.approx(expected_nm)


def test_a_typed_daylight_width_never_applies_at_night():
    case = case_with(unit_on("small-boat", (12, 18), day_width_nm={"raft-deep": 3}), hours=20)
    lit, dark = sorties_of(case)
    assert lit.lights == {"day", "twilight"} and 1.5 < lit.widths_nm[0] < 3 and dark.widths_nm[0] < 0.3


@pytest.mark.parametrize("platform", PLATFORMS)
def test_an_unlit_object_is_never_easier_to_see_in_the_dark(platform):
    pick = random.Random(platform).choice
    for target in targets() * 25:
        adrift = RAFT.changed(target=target, flotation=pick(["none", "lifejacket", "suit", "unknown"]))
        craft = Craft.preset(platform).changed(
            **{sensor: pick([True, False]) for sensor in [*SENSORS, "fatigued"]},
            altitude_ft=pick([100, 300, 500, 750, 1000, 1500, 5000]),
            speed_kn=pick([2, 20, 60, 90, 140, 250]),
            day_width_nm=pick([{}, {}, {"raft-deep": pick([0, 0.01, 0.5])}]),
        )
        weather = Weather(
            visibility_nm=pick([0, 0.05, 0.5, 1, 2, 5, 30]),
            sea_height_m=pick([0, 0.3, 0.6, 0.9, 1.2, 1.8, 3, 9]),
            water_temperature_c=10,
            wind_kn=pick([0, 6, 15, 16, 17, 26, 60]),
            moon=pick(["none", "half", "bright"]),
        )
        night, twilight, day = (
            sweep_width(craft, adrift, replace(weather, light=light)).nm
            for light in ("night", "twilight", "day")
        )
        assert night <= twilight <= day
