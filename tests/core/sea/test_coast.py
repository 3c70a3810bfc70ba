from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import shapely

from survsearch.drift.flows.readings import Reading
from survsearch.drift.forcing import Forcing
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.incident import SHORES
from survsearch.drift.simulation import drift
from survsearch.sea.coast import is_on_land
from survsearch.sea.projection import projection_at
from survsearch.sea.waterways import Coast
from tests.builders import at, incident_at
from tests.inspector.basics import distance_nm, is_ashore


@pytest.mark.parametrize(
    "position", [(42, 50.5), (47.6, -87.5), (40.76, -74.01), (45.40, 12.30), (-1, 33), (60.6, 21.0)]
)
def test_lakes_rivers_and_lagoons_are_water(position):
    assert not is_on_land(*position)
    tracks = drift(incident_at(position, error_nm=0.05, n_paths=20, hours=1), ["piw"]).tracks
    assert np.ptp(tracks.longitude) > 0.001


@pytest.mark.parametrize("position", [(48.0, -88.85), (50.3345, -4.449), (48.85, 2.35)])
def test_an_island_in_a_lake_and_an_islet_are_land(position):
    assert is_on_land(*position)


@pytest.mark.parametrize("shore", ["sticky", "slippery"])
@pytest.mark.parametrize("current", ["270/2", "270/19"])
def test_no_path_crosses_a_barrier_island(shore, current):
    incident = incident_at(
        (35.50, -75.42), "calm", current, 0.3, hours=4, n_paths=200, shore=shore, forecast_error=NO_ERROR
    )
    tracks = drift(incident, ["piw"]).tracks
    ends = zip(tracks.latitude[:, -1], tracks.longitude[:, -1], strict=True)
    assert tracks.longitude[:, -1].max() < -75.46 and not any(
        is_ashore([end, (end[0], -75.0)]) for end in ends
    )


def test_paths_float_off_a_slippery_shore_when_the_wind_turns():
    readings = [
        Reading(time=at(h), direction_deg=deg, speed_kn=25)
        for h, deg in ((0, 270), (6, 270), (6.1, 90), (12, 90))
    ]
    sticky, slippery = (
        drift(
            incident_at(
                (44.5, -1.29),
                Forcing(kind="wind", readings=readings),
                "unknown",
                0.2,
                n_paths=100,
                shore=shore,
            ),
            ["skiff"],
        ).tracks
        for shore in SHORES
    )
    assert np.isnat(sticky.stranded).mean() < 0.2 < 0.9 < np.isnat(slippery.stranded).mean()
    assert slippery.longitude[:, -1].mean() < sticky.longitude[:, -1].mean() - 0.05


def test_a_start_on_the_beach_is_moved_to_the_water_with_a_note():
    assert is_on_land(44.5, -1.25)
    tracks = drift(incident_at((44.5, -1.25), error_nm=0, n_paths=5, hours=1), ["piw"]).tracks
    assert (
        not is_on_land(float(tracks.latitude[0, 0]), float(tracks.longitude[0, 0]))
        and "moved" in tracks.notes[0]
    )


def test_a_vessel_goes_round_a_headland():
    coast = Coast(projection_at(50.1, -5.3), False)
    way = coast.way(
        *(complex(coast.projection.flatten(*end)) for end in ((50.09, -5.50), (50.24, -5.47))), False
    )
    positions = coast.projection.positions(way)
    # From Mount's Bay to St Ives is 9 NM over the land, and about 25 round Land's End.
    assert not is_ashore(positions) and 22 < distance_nm(*positions) < 30


def test_a_long_way_is_close_to_the_shortest():
    coast = Coast(projection_at(51, -6), False)
    ends_nm = [complex(coast.projection.flatten(*end)) for end in ((50.33, -4.16), (51.78, -8.25))]
    positions = coast.projection.positions(coast.way(*ends_nm, True))
    # From Plymouth to Cork by the Lizard and Land's End is about 50 + 22 + 140 NM.
    assert 200 < distance_nm(*positions) < 225


def among_islands(n_points):
    sheet = Coast(projection_at(59.35, 18.8), False, 0.11).sheet_around(np.array([0j]))
    return sheet, np.random.default_rng(0).uniform(-9, 9, (n_points, 2)).view(complex).ravel()


def test_the_raster_agrees_with_the_polygons():
    sheet, points_nm = among_islands(5000)
    assert (sheet.on_land(points_nm) == shapely.contains_xy(sheet.land, points_nm.real, points_nm.imag)).all()


def test_each_point_ashore_gets_its_own_nearest_water():
    sheet, points_nm = among_islands(200)
    points_nm = points_nm[sheet.on_land(points_nm)]
    distances_nm = shapely.distance(sheet.waters[:, None], shapely.points(points_nm.real, points_nm.imag))
    own_nm = distances_nm[sheet.water_of(points_nm), np.arange(len(points_nm))]
    assert (own_nm <= np.maximum(distances_nm.min(axis=0), 0.1)).all()


def test_threads_share_a_sheet_but_none_of_its_prepared_shapes():
    sheet, points_nm = among_islands(50)
    with ThreadPoolExecutor(1) as pool:
        land, waters, is_clear = pool.submit(
            lambda: (sheet.land, sheet.waters, sheet.is_clear(0j, points_nm))
        ).result()
    assert land is not sheet.land and waters[0] is not sheet.waters[0]
    assert (is_clear == sheet.is_clear(0j, points_nm)).all()
