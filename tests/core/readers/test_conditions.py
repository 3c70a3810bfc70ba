"""The water, the waves and the visibility that files of wind or current hold."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
import xarray as xr

from survsearch.case.conditions import Conditions, ConditionsChange
from survsearch.case.log import WeatherReceived
from survsearch.case.supplied_conditions import with_supplies
from survsearch.readers.decode.field import Region
from survsearch.readers.identify.condition_names import condition_named
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.weather import read_forcing

START = datetime(2026, 6, 10, tzinfo=UTC)
REGION = Region.around((45, -20), START)
WATER = "water_temperature_c"


def values_in(forcing):
    return {series.name: series.values.tolist() for series in forcing.conditions}


def wind_table(folder, headers, first, second):
    path = folder / "wind.csv"
    path.write_text(
        f"Time UTC,Wind from,Wind speed (kn),{headers}\n"
        f"2026-06-10 00:00,270,10,{first}\n2026-06-10 12:00,270,20,{second}\n",
        encoding="utf-8",
    )
    return read_forcing([path], "wind", REGION, Inquiry())


@pytest.mark.parametrize(
    "near_miss",
    [
        "air_temperature",
        "Temp (°C)",
        "sea_surface_height",
        "Swell height (m)",
        "Wave period (s)",
        "sea_surface_wind_wave_significant_height",
        "Significant height of wind waves",
        "Max wave height (m)",
        "sea_water_potential_temperature_at_sea_floor",
    ],
)
def test_near_misses_are_not_taken(near_miss):
    assert condition_named(near_miss) is None


def test_a_table_supplies_them_in_its_own_units(tmp_path):
    headers = "Air temp (°F),Water temp (°F),Swell (ft),Wave height (ft),Visibility (km)"
    wind = wind_table(tmp_path, headers, "70,50,1,10,1.852", "70,59,1,MM,18.52")
    assert values_in(wind) == {WATER: [10, 15], "sea_height_m": [3.05], "visibility_nm": [1, 10]}


def test_a_height_with_no_unit_is_left_out_with_a_note(tmp_path):
    wind = wind_table(tmp_path, "Wave height", "3", "4")
    assert not wind.conditions
    assert any("unit is not clear" in note for note in wind.notes)


def test_a_model_is_read_at_the_surface_and_the_nearest_wet_node(tmp_path):
    dimensions = ("time", "depth", "lat", "lon")
    kelvin = np.full((2, 2, 3, 3), 277.15)
    kelvin[:, 1] = np.array([283.15, 285.15])[:, None, None]
    kelvin[:, :, 1, 1] = np.nan

    def variable(values, standard_name, units):
        return dimensions, values, {"standard_name": standard_name, "units": units}

    flow = np.full(kelvin.shape, 0.2)
    dataset = xr.Dataset(
        {
            "uo": variable(flow, "eastward_sea_water_velocity", "m/s"),
            "vo": variable(flow, "northward_sea_water_velocity", "m/s"),
            "thetao": variable(kelvin, "sea_water_potential_temperature", "K"),
        },
        {
            "time": ("time", [0, 48], {"units": "hours since 2026-06-10"}),
            "depth": ("depth", [50, 0.5], {"units": "m"}),
            "lat": [44.8, 45, 45.2],
            "lon": [339.8, 340, 340.2],
        },
    )
    dataset[["uo", "vo"]].to_netcdf(tmp_path / "flow.nc")
    dataset[["thetao"]].to_netcdf(tmp_path / "heat.nc")
    current = read_forcing([tmp_path / "flow.nc", tmp_path / "heat.nc"], "current", REGION, Inquiry())
    assert values_in(current) == {WATER: [10, 12]}


def test_the_typed_value_wins_and_then_the_newest_file(tmp_path):
    first = wind_table(tmp_path, "SST (C),Hs (m)", "10,2", "12,4")
    newer = wind_table(tmp_path, "SST (C)", "20", "20")
    six = START + timedelta(hours=6)
    report = WeatherReceived(time=six, entered=six, forcings=(newer,))
    typed = Conditions(changes=[ConditionsChange(time=START + timedelta(hours=9), water_temperature_c=5)])
    times_s = START.timestamp() + 3600 * np.array([3, 7, 10, 30])

    conditions = with_supplies(typed, [first], [report])
    assert conditions.over(WATER, times_s).tolist() == [10.5, 20, 5, 5]
    np.testing.assert_allclose(conditions.over("sea_height_m", times_s), [2.5, 3.2, 3.7, np.nan])
    assert with_supplies(Conditions(defaults=()), [first]).at(WATER, times_s[0]) == 15


@pytest.mark.parametrize(("height_m", "is_read"), [(2, True), (500, False)])
def test_a_gribs_water_and_its_visibility_at_eye_level_are_read(tmp_path, height_m, is_read):
    eccodes = pytest.importorskip("eccodes")
    grid = {"Ni": 3, "Nj": 3, "iDirectionIncrementInDegrees": 1, "jDirectionIncrementInDegrees": 1}
    grid |= {"latitudeOfFirstGridPointInDegrees": 46, "latitudeOfLastGridPointInDegrees": 44}
    grid |= {"longitudeOfFirstGridPointInDegrees": 339, "longitudeOfLastGridPointInDegrees": 341}
    # These are WMO's codes for the wind's two parts, the water's temperature and the visibility.
    names = ("discipline", "parameterCategory", "parameterNumber", "typeOfFirstFixedSurface", "level")
    values = {
        (0, 2, 2, 103, 10): 5,
        (0, 2, 3, 103, 10): 3,
        (10, 3, 0, 1, 0): 285.15,
        (0, 19, 0, 103, height_m): 3704,
    }
    path = tmp_path / "weather.grib2"
    with path.open("wb") as file:
        for step in (0, 6):
            for codes, value in values.items():
                message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
                keys = {"centre": 7, "step": step, **grid, **dict(zip(names, codes, strict=True))}
                for key, setting in keys.items():
                    eccodes.codes_set(message, key, setting)
                eccodes.codes_set_values(message, [float(value)] * 9)
                eccodes.codes_write(message, file)
                eccodes.codes_release(message)

    wind = read_forcing([path], "wind", None, Inquiry())
    read = {series.name for series in wind.conditions}
    assert "water_temperature_c" in read
    assert ("visibility_nm" in read) == is_read
