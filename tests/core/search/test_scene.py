"""The weather that a sortie meets."""

from dataclasses import replace

import numpy as np
import pytest

from survsearch.allocation.allocation import allocate
from survsearch.allocation.schedule import sorties_of
from survsearch.case.conditions import Conditions, ConditionsChange
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.forecast import Forecast
from survsearch.drift.flows.readings import Reading
from survsearch.drift.forcing import Forcing
from survsearch.notation.times import HOUR
from survsearch.operations.order_edits import Deviation, reported
from survsearch.search.scene import Scene
from tests.builders import MORNING, case_with, constant, tasked, unit_on

SLIGHT_SEA = Conditions(visibility_nm=5, sea_height_m=0.3)


def wind_table(*rows):
    readings = [Reading(time=MORNING + h * HOUR, direction_deg=deg, speed_kn=kn) for h, deg, kn in rows]
    return Forcing(kind="wind", readings=readings, hold_beyond=True)


def width_nm(wind, conditions=SLIGHT_SEA):
    case = case_with(unit_on("helicopter", (3, 6)), wind=wind, n_paths=40).changed(conditions=conditions)
    return sorties_of(case)[0].widths_nm[0]


def test_a_squall_counts_for_as_long_as_it_blows():
    squall = wind_table((3.24, 270, 10), (3.25, 270, 35), (4, 270, 35), (4.01, 270, 10))
    assert width_nm(squall) == pytest.approx(1.9 * (0.75 + 0.25 * 0.25), abs=0.01)


def test_a_veering_wind_keeps_its_speed():
    veering = wind_table((0, 200, 30), (9, 340, 30))
    assert width_nm(veering) == width_nm("270/30") == pytest.approx(1.9 / 4)
    assert str(veering.reading_at(MORNING + 4.5 * HOUR, 45, -20)) == "270T/30KTS"
    assert str(wind_table((0, 0, 0), (2, 90, 20)).reading_at(MORNING + HOUR, 45, -20)) == "090T/10KTS"
    assert str(wind_table((0, 20, 10), (2, 320, 10)).reading_at(MORNING + HOUR, 45, -20)) == "350T/10KTS"


def test_a_forecast_wind_keeps_its_speed_between_its_times():
    east, north = (np.multiply.outer(ends, np.ones((2, 2))) for ends in ([15, -12], [0, 9]))
    axes = {
        "time_s": MORNING.timestamp() + np.array([0, 21600]),
        "latitude": [40, 50],
        "longitude": [-30, -10],
    }
    forecast = Forecast(source="", east_m_s=east, north_m_s=north, covered=np.ones((2, 2), bool), **axes)
    reading = Forcing(kind="wind", forecast=forecast).reading_at(MORNING + 3 * HOUR, 45, -20)
    assert reading.speed_kn == pytest.approx(15 * 3600 / 1852, abs=0.1)


def test_fog_that_comes_down_counts_from_then():
    fog = SLIGHT_SEA.changed(changes=[ConditionsChange(time=MORNING + 5 * HOUR, visibility_nm=0)])
    assert width_nm("270/10", fog) == pytest.approx(1.9 * 2 / 3)
    case = case_with(unit_on("helicopter", (3, 6)), wind="270/10").changed(conditions=fog)
    tasking = tasked(case)
    assert tasking.score.found_by_period[4] > 0.05 > 1e-9 > tasking.score.found_by_period[5]
    after = allocate(reported(case, tasking.orders[0], Deviation()))
    assert after.belief.found_so_far == pytest.approx(tasking.score.probability_found, abs=1e-4)


def test_a_sea_that_nobody_entered_follows_the_wind():
    def sea_m(wind, conditions):
        scene = Scene.of(case_with(n_paths=40))
        scene = replace(scene, wind=FirstAvailable(constant("wind", wind)), conditions=conditions)
        return scene.weather_at(MORNING).sea_height_m

    assert [sea_m(f"270/{kn}", Conditions()) for kn in (0, 5, 19, 37)] == [0, 0.2, 2, 5.5]
    assert sea_m("270/37", SLIGHT_SEA) == 0.3
