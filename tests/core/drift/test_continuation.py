import numpy as np
import pytest

from survsearch.drift.continuation import continued
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.pair import Flows
from survsearch.drift.flows.readings import Reading
from survsearch.drift.forcing import Forcing
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.simulation import drift
from survsearch.sea.tracks import to_seconds
from tests.builders import at, constant, incident_at


def carried_on(incident, flows, hours):
    first = drift(incident, ["piw"])
    return continued(first.tracks, first.objects, ["piw"], flows, incident, at(hours).timestamp())


def test_with_no_weather_tracks_keep_their_recent_drift_and_get_hourly_fixes():
    incident = incident_at(wind="calm", current="000/1", error_nm=0, n_paths=5, forecast_error=NO_ERROR)
    tracks = carried_on(incident, None, hours=18)
    assert to_seconds(tracks.time)[-7:].tolist() == [at(hour).timestamp() for hour in range(12, 19)]
    assert 60 * (tracks.latitude[0, -7:] - 45) == pytest.approx(np.arange(12, 19), abs=0.05)


def test_a_wind_that_is_held_spreads_the_paths_more_than_one_that_is_known():
    incident = incident_at(wind="calm", error_nm=0, hours=1, forecast_error=NO_ERROR.changed(wind_kn=2))
    known_calm = [Reading(time=at(hour), direction_deg=0, speed_kn=0) for hour in (0, 48)]
    spreads = []
    for wind in (constant("wind", "calm"), Forcing(kind="wind", readings=known_calm)):
        flows = Flows(FirstAvailable(wind), FirstAvailable(incident.current))
        spreads.append(carried_on(incident, flows, hours=48).latitude[:, -1].std())
    held, known = spreads
    assert held > 1.5 * known
