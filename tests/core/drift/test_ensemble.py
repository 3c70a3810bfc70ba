import csv

import numpy as np
import pytest

from survsearch import InputError
from survsearch.drift.ensemble import drift
from survsearch.drift.forcing import Forcing, Reading, Tide
from survsearch.drift.incident import Origin
from survsearch.errors import AmbiguousInput, Cancelled
from survsearch.notation.times import HOUR
from survsearch.sea.coast import is_on_land
from tests.builders import MORNING, constant, east_and_north_km, incident_at
from tests.reference import DATA

OPENDRIFT = list(csv.DictReader((DATA / "drift-opendrift.csv").read_text().splitlines()))
KN = 1852 / 3600


@pytest.mark.parametrize("key", ["piw", "raft-no-ballast", "fishing-vessel", "raft-deep"])
def test_mean_and_spread_match_opendrift(key):
    incident = incident_at(
        (60, 3),
        f"270/{10 / KN}",
        f"0/{0.3 / KN}",
        1.1774 / 1.852,
        hours=24,
        n_paths=20_000,
        forecast_error="none",
    )
    tracks = drift(incident, [key]).tracks
    for row in (row for row in OPENDRIFT if row["object"] == key):
        fix = int(row["hours"]) * (len(tracks.time) - 1) // 24
        east, north = east_and_north_km(tracks.latitude[:, fix], tracks.longitude[:, fix], (60, 3))
        expected = [
            float(row[name]) for name in ("east_mean_km", "east_std_km", "north_mean_km", "north_std_km")
        ]
        # OpenDrift takes crosswind as positive to the left; the leeway report, to the right.
        expected[2] *= 26.6 / 24.9 if key == "raft-deep" else 1
        assert [east.mean(), east.std(), north.mean(), north.std()] == pytest.approx(expected, abs=0.6)


def test_the_error_is_the_radius_that_holds_half():
    tracks = drift(incident_at(error_nm=5, n_paths=10_000, hours=1), ["piw"]).tracks
    assert np.median(
        np.hypot(*east_and_north_km(tracks.latitude[:, 0], tracks.longitude[:, 0], (45, -20)))
    ) == pytest.approx(5 * 1.852, rel=0.03)


def test_forecast_error_spreads_as_its_closed_form_says():
    tracks = drift(
        incident_at(wind="calm", current="none", error_nm=0, n_paths=8000, hours=24), ["debris"]
    ).tracks
    east, _ = east_and_north_km(tracks.latitude[:, -1], tracks.longitude[:, -1], (45, -20))
    memory_h = 264 / 60 / np.log(2)
    sigma_km = 0.2 * 1.852 * memory_h * np.sqrt(2 * (24 / memory_h - 1 + np.exp(-24 / memory_h)))
    assert east.std() == pytest.approx(sigma_km, rel=0.08)


def test_a_tide_carries_out_and_back():
    current = constant("current", "none").changed(
        tide=Tide(flood_toward_deg=90, peak_kn=2, peak_flood=MORNING)
    )
    tracks = drift(
        incident_at(wind="calm", current=current, error_nm=0, n_paths=2, forecast_error="none"), ["piw"]
    ).tracks
    east_km, _ = east_and_north_km(tracks.latitude[0], tracks.longitude[0], (45, -20))
    omega = 2 * np.pi / 12.42
    assert east_km == pytest.approx(
        2 * 1.852 / omega * np.sin(omega * np.linspace(0, 12, len(east_km))), abs=0.02
    )


def test_paths_strand_on_a_lee_shore_and_stay():
    tracks = drift(incident_at((44.5, -1.45), "270/30", "90/1", 1), ["raft-no-ballast"]).tracks
    assert not np.isnat(tracks.stranded).any()
    assert (tracks.longitude[:, -1] == tracks.longitude[:, -4]).all()
    ends = zip(tracks.latitude[:20, -1].tolist(), tracks.longitude[:20, -1].tolist(), strict=True)
    assert not any(is_on_land(*position) for position in ends)
    assert is_on_land(44.5, -1.0)


def test_a_start_on_land_is_refused():
    with pytest.raises(InputError, match="land"):
        drift(incident_at((48.85, 2.35)), ["piw"])


def test_starts_share_the_probability_by_weight_and_release_over_time():
    route = Origin(
        shape="route",
        points=((45, -20), (45, -19)),
        error_nm=0,
        earliest=MORNING,
        latest=MORNING + 4 * HOUR,
        weight=3,
    )
    area = Origin(shape="area", points=((46, -20), (46, -19), (47, -19)), error_nm=0, earliest=MORNING)
    drifted = drift(incident_at(origins=(route, area)), ["piw", "raft-deep"])
    on_route = drifted.tracks.latitude[:, -1] < 45.6
    assert drifted.weight[on_route & (drifted.search_object == 1)].sum() == pytest.approx(0.75)
    assert np.isnan(drifted.tracks.latitude[on_route, 4]).mean() == pytest.approx(0.5, abs=0.08)
    assert drifted.tracks.latitude[~on_route, 0].mean() == pytest.approx(46 + 1 / 3, abs=0.04)


def test_it_is_seeded_and_can_be_cancelled():
    one, same, other = (drift(incident_at(seed=seed), ["piw"]).tracks.latitude for seed in (1, 1, 2))
    assert np.array_equal(one, same) and not np.array_equal(one, other)

    def cancel(share_done):
        raise Cancelled

    with pytest.raises(Cancelled):
        drift(incident_at(), ["piw"], cancel)


def test_a_table_that_ends_early_is_never_extended_silently():
    wind = Forcing(
        kind="wind",
        readings=tuple(Reading(time=MORNING + h * HOUR, direction_deg=270, speed_kn=10) for h in (0, 6)),
    )
    with pytest.raises(AmbiguousInput, match="the wind covers"):
        drift(incident_at(wind=wind), ["piw"])
    assert "nearest value" in drift(incident_at(wind=wind.changed(hold_beyond=True)), ["piw"]).tracks.notes[0]
