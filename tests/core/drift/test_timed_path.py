import numpy as np
import pytest

from survsearch import InputError
from survsearch.drift.clues import Clue
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.pair import Flows
from survsearch.drift.incident import Incident
from survsearch.drift.simulation import News, drift
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.timed_path import TimedPathStart
from survsearch.sea.coast import LandTest
from tests.builders import GEOD, MORNING, at, east_and_north_km, incident_at

KM_PER_NM = 1.852


def ahead(position, bearing_deg, distance_nm):
    longitude, latitude, _ = GEOD.fwd(position[1], position[0], bearing_deg, distance_nm * 1852)
    return latitude, longitude


def dogleg(first=(45.0, -20.0), **more):
    """Make a start that runs 8 NM east in four hours, and then 6 NM north in four more."""
    second = ahead(first, 90, 8)
    fields = {
        "points": (first, second, ahead(second, 0, 6)),
        "earliest": MORNING,
        "times": (at(4), at(8)),
        "error_nm": 1,
        "last_spread_nm": 3,
    }
    return TimedPathStart(**fields | more)


def offsets_nm(tracks, hours, position):
    fix = round(2 * hours)
    east_km, north_km = east_and_north_km(tracks.latitude[:, fix], tracks.longitude[:, fix], position)
    return (east_km + 1j * north_km) / KM_PER_NM


@pytest.mark.parametrize("first", [(45, -20), (-40, 179.95), (78, 0)])
def test_the_paths_match_a_plain_draw_round_each_point_at_its_time(first):
    start = dogleg(first)
    tracks = drift(incident_at(starts=(start,), n_paths=3000, hours=8), ["piw"]).tracks
    rng = np.random.default_rng(1)
    for hours, point, spread_nm in zip((0, 4, 8), start.points, (1, 2, 3), strict=True):
        radii = np.hypot(*rng.normal(size=(2, 100_000)))
        expected_nm = np.quantile(radii * spread_nm / np.median(radii), [0.25, 0.5, 0.9])
        offset_nm = offsets_nm(tracks, hours, point)
        assert np.quantile(abs(offset_nm), [0.25, 0.5, 0.9]) == pytest.approx(expected_nm, rel=0.06)
        assert abs(offset_nm.mean()) < 0.06 * spread_nm


def test_an_offset_is_smooth_and_half_forgotten_in_a_day():
    here = (45, -20)
    still = TimedPathStart(points=(here, here), earliest=MORNING, times=(at(24),), error_nm=2)
    tracks = drift(incident_at(starts=(still,), n_paths=2000, hours=24), ["piw"]).tracks
    first, soon, last = (offsets_nm(tracks, hours, here).real for hours in (0, 1, 24))
    assert np.corrcoef(first, soon)[0, 1] > 0.995
    assert np.corrcoef(first, last)[0, 1] == pytest.approx(0.5, abs=0.06)


def test_paths_that_leave_late_still_reach_the_second_point_on_time():
    start = dogleg(latest=at(2), error_nm=0.1, last_spread_nm=None)
    tracks = drift(incident_at(starts=(start,)), ["piw"]).tracks
    assert np.isnan(tracks.latitude[:, 2]).mean() == pytest.approx(0.46, abs=0.06)
    assert abs(offsets_nm(tracks, 4, start.points[1])).max() < 0.5


def test_the_weather_moves_the_paths_only_after_the_last_point():
    start = dogleg()
    calm = drift(incident_at(starts=(start,), wind="0/0", current="0/0"), ["piw"]).tracks
    stormy = drift(incident_at(starts=(start,), wind="90/40", current="270/2"), ["piw"]).tracks
    assert np.array_equal(calm.longitude[:, :17], stormy.longitude[:, :17])
    assert abs(offsets_nm(calm, 12, start.points[-1]).mean()) < 0.5
    assert offsets_nm(stormy, 12, start.points[-1]).real.mean() < -8


def test_paths_along_a_coast_strand_and_never_cross_land():
    off_portugal = ((40.3, -8.9), (40.45, -8.84))
    start = TimedPathStart(points=off_portugal, earliest=MORNING, times=(at(12),), last_spread_nm=5)
    tracks = drift(incident_at(starts=(start,)), ["piw"]).tracks
    land = LandTest(*off_portugal[0], with_lakes=False)
    assert not land.on_land(tracks.latitude.ravel(), tracks.longitude.ravel()).any()
    assert 0.15 < (~np.isnat(tracks.stranded)).mean() < 0.6


@pytest.mark.parametrize("debris", [None, "piw"])
@pytest.mark.parametrize(("is_on_the_line", "share"), [(True, 0.9), (False, 0.1)])
def test_a_clue_weighs_it_against_a_start_at_the_same_place(debris, is_on_the_line, share):
    start = dogleg()
    position = PositionStart(points=start.points[:1], earliest=MORNING)
    incident = incident_at(starts=(start, position), wind="0/0", current="270/1")
    place = start.points[-1] if is_on_the_line else ahead(start.points[0], 270, 8)
    clue = Clue("the clue", at(8).timestamp(), place, 0.5, 0.8, debris)
    flows = Flows(FirstAvailable(incident.wind), FirstAvailable(incident.current))
    drifted = drift(incident, ["piw"], news=News(flows, at(12).timestamp(), (), [clue]))
    assert np.average(drifted.start == 0, weights=drifted.weight) == pytest.approx(share, abs=0.02)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"times": (at(4), at(3))}, "out of order: point 3"),
        ({"latest": at(5)}, "out of order: point 2"),
        ({"times": (at(0.5), at(8))}, "point 1 to point 2 is 16.0 kn"),
        ({"times": (at(4),)}, "needs one time"),
        ({"last_spread_nm": 0.5}, "can only grow"),
        ({"last_spread_nm": 150}, "faster than anything drifts"),
        ({"points": ((50.55, -1.3), (50.78, -1.27)), "times": (at(9),)}, "crosses land from point 1 to"),
        ({"points": ((50.55, -1.3), (50.67, -1.3)), "times": (at(9),)}, "point 2 .* is on land"),
    ],
)
def test_a_path_that_cannot_be_right_is_refused_with_its_cause(fields, cause):
    with pytest.raises(InputError, match=cause):
        drift(incident_at(starts=(dogleg(**fields),)), ["piw"])


def test_it_is_saved_whole_and_put_in_words():
    incident = incident_at(starts=(dogleg(name="Skipper's idea"),))
    assert Incident.model_validate_json(incident.model_dump_json()) == incident
    assert str(incident.starts[0]) == (
        "Skipper's idea: a path drawn from 45-00.0N/020-00.0W at 100600Z JUN 26, by way of 1 more of its "
        "points, to 45-06.0N/019-48.7W at 101400Z JUN 26, with a spread of 1 NM that grows to 3 NM"
    )
    assert not dogleg().advice()
    assert "8.0 kn from point 1 to point 2" in dogleg(times=(at(1), at(8))).advice()[0]
