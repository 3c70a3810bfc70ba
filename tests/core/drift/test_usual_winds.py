import math

import numpy as np
import pytest
from scipy.stats import rice

from survsearch import InputError
from survsearch.analysis.weather_ahead import weather_ahead
from survsearch.case.conditions import Conditions, SomeConditions
from survsearch.case.file import load_case, save_case
from survsearch.case.log import Log
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.usual_winds import UsualWinds
from survsearch.drift.forcing import Forcing, parse_constant
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.own_winds import OwnWinds
from survsearch.drift.simulation import drift
from survsearch.drift.unknown_wind import usual_winds_at, wind_for_starts
from survsearch.operations.weather_edits import with_weather
from survsearch.reports.remarks.on_unknown_flows import remarks_on_unknown_flows
from survsearch.sea.projection import M_S_PER_KN
from survsearch.search.scene import Scene
from tests.builders import MORNING, at, case_with, constant, east_and_north_km, incident_at, tasked

OCEAN = (45.0, -20.0)
WESTERLIES = Forcing(kind="wind", usual=UsualWinds(east_kn=8, north_kn=0, speed_kn=18))


@pytest.mark.parametrize(("east_kn", "speed_kn"), [(0, 15), (8, 18), (14, 15)])
def test_the_paths_winds_have_the_mean_vector_and_the_mean_speed_of_the_data(east_kn, speed_kn):
    wind = FirstAvailable(
        Forcing(kind="wind", usual=UsualWinds(east_kn=east_kn, north_kn=0, speed_kn=speed_kn))
    )
    winds_kn = east_kn + OwnWinds(wind, 50_000, 600, seed=0).step(0) / M_S_PER_KN
    assert winds_kn.mean() == pytest.approx(east_kn, abs=0.2)
    assert np.abs(winds_kn).mean() == pytest.approx(speed_kn, rel=0.01)
    spread_kn = wind.spread_kn(0)
    assert rice.mean(east_kn / spread_kn, scale=spread_kn) == pytest.approx(speed_kn, rel=1e-4)


def test_the_cloud_spreads_by_taylors_formula(monkeypatch):
    monkeypatch.setattr("survsearch.drift.leeway.Leeway.velocity", lambda _, wind_m_s: 0.03 * wind_m_s)
    incident = incident_at(
        wind=WESTERLIES, current="calm", error_nm=0, hours=48, n_paths=3000, forecast_error=NO_ERROR
    )
    tracks = drift(incident, ["raft-deep"]).tracks
    east_km, north_km = east_and_north_km(tracks.latitude[:, -1], tracks.longitude[:, -1], OCEAN)

    memory_h = 24 / math.log(2)
    hours = math.sqrt(2 * memory_h * (48 - memory_h * (1 - math.exp(-48 / memory_h))))
    expected_km = 0.03 * FirstAvailable(WESTERLIES).spread_kn(0) * hours * 1.852
    assert [east_km.std(), north_km.std()] == pytest.approx([expected_km] * 2, rel=0.04)
    assert east_km.mean() == pytest.approx(0.03 * 8 * 48 * 1.852, abs=1.5)


def test_a_blank_wind_is_refused_and_so_is_an_unknown_one_where_there_are_no_data():
    with pytest.raises(InputError):
        parse_constant(" ", "wind")
    on_baikal = incident_at(position=(53.3, 108.2)).starts
    with pytest.raises(InputError, match="enter the wind"):
        wind_for_starts(parse_constant("unknown", "wind"), on_baikal)


def test_orders_give_the_usual_speed_and_no_direction_until_a_wind_is_logged(tmp_path):
    case = case_with(wind=WESTERLIES, n_paths=100)
    save_case(case, tmp_path / "case")
    assert load_case(tmp_path / "case").incident.wind == WESTERLIES
    assert tasked(case).orders[0].terms["Wind"] == "not known, 18 kn assumed"
    assert len(list(remarks_on_unknown_flows(case))) == 1

    later = with_weather(
        case.changed(now=at(2)), {"wind": constant("wind", "180/5")}, SomeConditions(), None, {}
    )
    assert [Scene.of(later).weather_at(at(hour)).wind_kn for hour in (1, 3)] == [18, 5]
    assert tasked(later).orders[0].terms["Wind"] == "from 180T at 5 kn"
    assert np.array_equal(later.sampled.latitude[:, :5], case.sampled.latitude[:, :5])
    assert not list(remarks_on_unknown_flows(later))


@pytest.mark.parametrize(("wind_kn", "sea_m"), [(40, 7), (2, None)])
def test_the_weather_ahead_relaxes_to_the_usual(wind_kn, sea_m):
    case = case_with(wind=f"090/{wind_kn}", n_paths=50).changed(conditions=Conditions(sea_height_m=sea_m))
    scene = Scene.of(case.changed(tracks=case.sampled, log=Log(entries=weather_ahead(case))))
    first, second, last = (scene.weather_at(at(hours)) for hours in (23, 36, 240))
    usual_kn = usual_winds_at([OCEAN], MORNING).speed_kn
    assert first.wind_kn == wind_kn
    assert min(wind_kn, usual_kn) < second.wind_kn < max(wind_kn, usual_kn)
    assert last.wind_kn == pytest.approx(usual_kn, abs=0.5)
    assert 0.8 < last.sea_height_m < 1.8


def test_where_there_are_no_data_a_gale_eases_to_fair():
    case = case_with(position=(53.3, 108.2), wind="090/40", error_nm=0.1, n_paths=50, hours=4)
    [report] = weather_ahead(case)
    assert report.forcings[0].readings[0].speed_kn == 8.5
