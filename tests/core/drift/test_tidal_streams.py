from datetime import UTC, datetime

import numpy as np
import pytest

from survsearch.case.conditions import SomeConditions
from survsearch.drift.flows.readings import Reading
from survsearch.drift.flows.tidal_streams import DiamondStreams, NoaaStreams
from survsearch.drift.forcing import TIDE_TWICE, Forcing, parse_constant
from survsearch.drift.tides.diamond import Diamond, DiamondStream, HighWater, ReferencePort
from survsearch.drift.tides.noaa import current_stations
from survsearch.errors import InputError
from survsearch.notation.times import HOUR
from survsearch.operations.tide_edits import with_noaa_stations, with_tide_settled
from survsearch.operations.weather_edits import with_weather
from survsearch.readers.diamonds import parse_high_waters, parse_rows, write_rows
from survsearch.readers.inquiry import Files
from survsearch.sea.projection import M_S_PER_KN
from tests.builders import MORNING, at, case_with, incident_at, said

ROWS = ["270 2.1 1.0"] * 6 + ["000 0.4 0.2"] + ["090 2.1 1.0"] * 6
OPEN_WATER = (45.5, -20.5)
BELLINGHAM = (48.5928, -122.6577)


def diamond(position=OPEN_WATER, rows=ROWS, hours=(0, 12.42), range_m=4.8):
    high_waters = [HighWater(time=at(hour), range_m=range_m) for hour in hours]
    port = ReferencePort(name="Dover", spring_range_m=6, neap_range_m=3.2, high_waters=high_waters)
    return Diamond(name="A", position=position, rows=parse_rows("\n".join(rows)), port=port)


def stream_kn(one, hours):
    return DiamondStream(one).velocity_m_s(at(hours).timestamp()) / M_S_PER_KN


def flow_kn(flow, position, moment):
    latitude, longitude = position
    return np.mean(flow.sample(moment.timestamp(), np.array([latitude]), np.array([longitude]))) / M_S_PER_KN


def station(station_id):
    return next(each for each in current_stations() if each.id == station_id)


@pytest.mark.parametrize(("range_m", "rate_kn"), [(4.8, 1.63), (6, 2.1), (3.2, 1), (6.7, 2.375)])
def test_the_rate_follows_the_range(range_m, rate_kn):
    assert stream_kn(diamond(range_m=range_m), 3) == pytest.approx(rate_kn, abs=0.01)


def test_the_rows_fit_the_real_tide_and_slacken_as_they_turn():
    long_tide = diamond(hours=(0, 13.4), range_m=6)
    assert stream_kn(long_tide, 6.7) == pytest.approx(0, abs=0.01)
    assert stream_kn(long_tide, 13.4) == pytest.approx(0.4j, abs=0.01)


def test_the_tide_runs_on_through_gaps_and_past_the_last_high_water():
    gapped = diamond(hours=(0, 37.26), range_m=6)
    assert stream_kn(gapped, 12.42 + 3) == pytest.approx(2.1, abs=0.01)
    assert stream_kn(gapped, 40 * 12.42 + 3) == pytest.approx(1.55, abs=0.01)
    assert "between" in gapped.port.shortfall(at(0), at(30))
    assert not diamond().port.shortfall(at(-5), at(18))


@pytest.mark.parametrize(
    "label",
    [
        lambda hour: f"{hour:+d}".replace("-", "−"),
        lambda hour: f"{abs(hour)} {'before' if hour < 0 else 'after'}" if hour else "HW",
        lambda hour: f"HW{hour:+d}h,",
        lambda hour: str(abs(hour)),
    ],
)
def test_rows_are_read_as_they_are_printed(label):
    lines = [f"{label(hour)} {row}" for hour, row in enumerate(ROWS, start=-6)]
    lines[1] = f"{label(-5)} S l a c k"
    lines[2] = lines[2].replace(".", ",")
    rows = parse_rows("\n".join(["Hours Dir Sp Np", *lines]))
    assert rows[1].spring_kn == 0 and rows[2:] == diamond().rows[2:]
    assert parse_rows(write_rows(rows)) == rows


@pytest.mark.parametrize(
    "first", ["", "+6 270 2.1 1.0", "-5 270 2.1 1.0", "6 2.1 1.0", "270 21 10", "270 2.1 1.0 090 1.0 0.5"]
)
def test_a_doubtful_row_is_refused(first):
    with pytest.raises(InputError):
        parse_rows("\n".join([first, *ROWS[1:]]))


def test_high_waters_need_a_day_and_a_possible_interval():
    (high_water,) = parse_high_waters(["2026-06-10 08:12+01:00; 10 ft"])
    assert (high_water.time.hour, high_water.range_m) == (7, pytest.approx(3.048))
    with pytest.raises(InputError, match="a day"):
        parse_high_waters(["0712 4.8"], MORNING)
    with pytest.raises(InputError, match="cannot both"):
        diamond(hours=(0, 6.2))


def test_diamonds_blend_and_fade():
    northward = diamond((45.6, -20.5), ["000 2.1 1.0"] * 13, range_m=6)
    flow = DiamondStreams([diamond((45.4, -20.5), range_m=6), northward])
    assert flow_kn(flow, (45.4, -20.5), at(3)) == pytest.approx(2.1, abs=0.02)
    assert flow_kn(flow, OPEN_WATER, at(3)) == pytest.approx(1.05 + 1.05j, abs=0.15)
    assert flow_kn(flow, (45.89, -20.5), at(3)) == pytest.approx(1.05j, abs=0.1)
    assert flow_kn(flow, (46.1, -20.5), at(3)) == 0


def test_a_stream_does_not_cross_land():
    # Cape Cod's bay and Nantucket Sound are 11 NM apart here by land, and over 50 by sea.
    flow = DiamondStreams([diamond((41.78, -70.25))])
    assert abs(flow_kn(flow, (41.95, -70.25), at(3))) > 1.5
    assert flow_kn(flow, (41.59, -70.25), at(3)) == 0


def test_a_stream_runs_along_a_shore_and_not_through_it():
    southward = DiamondStreams([diamond((41.85, -70.25), ["180 2.1 1.0"] * 13)])
    assert abs(flow_kn(southward, (41.80, -70.27), at(3))) > 1.5
    nearer = [abs(flow_kn(southward, (latitude, -70.37), at(3)).imag) for latitude in (41.745, 41.74)]
    assert min(nearer) < 0.5


@pytest.mark.parametrize(
    ("day", "hour", "minute", "rate_kn"), [(1, 16, 12, -2.62), (1, 20, 44, 0), (2, 0, 24, 2.77)]
)
def test_noaas_own_predictions_for_bellingham_channel(day, hour, minute, rate_kn):
    moment = datetime(2026, 6, day, hour, minute, tzinfo=UTC)
    expected_kn = rate_kn * 1j * np.exp(-1j * np.radians(31))
    assert flow_kn(NoaaStreams(), BELLINGHAM, moment) == pytest.approx(expected_kn, abs=0.05)


def test_a_subordinate_station_keeps_its_offsets():
    # Moosabec Reach floods 79 minutes before its reference, and 1.5 times as fast.
    day = 20605
    here_kn = np.concatenate([station("ACT0121").rates_kn(day + n)[:-1] for n in range(3)])
    there_kn = np.concatenate([station("CAB1401").rates_kn(day + n)[:-1] for n in range(3)])
    peak = 240 + there_kn[240:480].argmax()
    around = here_kn[peak - 50 : peak + 50]
    assert 6 * (around.argmax() - 50) == pytest.approx(-79, abs=6)
    assert around.max() == pytest.approx(1.5 * there_kn[peak], abs=0.01)


@pytest.mark.parametrize(
    ("text", "is_used"), [("", True), ("unknown", True), ("calm", False), ("none", False), ("040/1", False)]
)
def test_noaa_is_used_only_when_no_current_is_entered(text, is_used):
    current = with_noaa_stations(parse_constant(text, "current"), [BELLINGHAM])
    assert ("PUG1741" in str(current)) == is_used
    assert not current.is_unknown or not current.is_known_at(OPEN_WATER)


def test_diamonds_for_other_days_or_waters_are_refused():
    for wrong, cause in ((diamond(hours=(240,)), "high waters"), (diamond((10, -30)), "within 25 NM")):
        current = parse_constant("", "current").changed(diamonds=[wrong])
        with pytest.raises(InputError, match=cause):
            with_tide_settled(incident_at(OPEN_WATER, current=current))


def test_a_tide_adds_to_a_current_and_outlasts_news_of_it():
    current = parse_constant("000/1", "current").changed(diamonds=[diamond(hours=(0,), range_m=6)])
    case = case_with(position=OPEN_WATER, current=current, n_paths=50)
    assert flow_kn(case.flows.current, OPEN_WATER, at(3)) == pytest.approx(2.1 + 1j, abs=0.01)
    assert "No high water at Dover is given after" in str(said(case, "plan"))

    case = with_weather(case, {"current": parse_constant("180/1", "current")}, SomeConditions(), at(2), {})
    assert flow_kn(case.flows.current, OPEN_WATER, at(3)) == pytest.approx(2.1 - 1j, abs=0.01)


@pytest.mark.parametrize(("step_h", "is_warned"), [(1, True), (24, False)])
def test_a_table_may_already_hold_the_tide(step_h, is_warned):
    readings = [Reading(time=MORNING + n * step_h * HOUR, direction_deg=0, speed_kn=1) for n in range(3)]
    current = Forcing(kind="current", readings=readings, diamonds=[diamond()])
    assert (TIDE_TWICE in current.cautions) == is_warned


def test_an_inlets_stream_is_not_carried_out_to_sea():
    def fastest_kn(position):
        return max(abs(flow_kn(NoaaStreams(), position, at(hour))) for hour in range(13))

    in_the_inlet_kn = fastest_kn(station("ACT4001").position)  # Barnegat
    assert in_the_inlet_kn > 1.5
    assert fastest_kn((39.74, -74.03)) < in_the_inlet_kn / 3


def daily_or_hourly_file(path, step_h):
    rows = [f"{at(hour):%Y-%m-%dT%H:%MZ},0,1" for hour in range(0, 97, step_h)]
    path.write_text("\n".join(["time,current toward (deg),current speed (kn)", *rows]))
    return Files([path], {})


def test_a_tide_can_be_added_to_files_that_come_as_news(tmp_path):
    case = case_with(position=OPEN_WATER, current="none", n_paths=50)
    tide = parse_constant("calm", "current").changed(diamonds=[diamond(hours=(0,), range_m=6)])
    given = {"current": daily_or_hourly_file(tmp_path / "current.csv", 24)}
    case = with_weather(case, given, SomeConditions(), at(2), {}, tide_for_files=tide)
    assert flow_kn(case.flows.current, OPEN_WATER, at(3)) == pytest.approx(2.1 + 1j, abs=0.01)


@pytest.mark.parametrize(("step_h", "east_kn"), [(24, 2.1), (1, 0)])
def test_news_keeps_the_tide_unless_it_may_hold_its_own(tmp_path, step_h, east_kn):
    current = parse_constant("", "current").changed(diamonds=[diamond(hours=(0,), range_m=6)])
    case = case_with(position=OPEN_WATER, current=current, n_paths=50)
    given = {"current": daily_or_hourly_file(tmp_path / "current.csv", step_h)}
    case = with_weather(case, given, SomeConditions(), at(2), {})
    assert flow_kn(case.flows.current, OPEN_WATER, at(3)) == pytest.approx(east_kn + 1j, abs=0.01)


@pytest.mark.parametrize("shore", ["sticky", "slippery"])
def test_a_stream_that_strands_most_paths_suggests_a_slippery_shore(shore):
    case = case_with(position=BELLINGHAM, wind="calm", current="", n_paths=100, hours=12, shore=shore)
    case = case.changed(incident=with_tide_settled(case.incident))
    assert ("Slippery" in str(said(case, "plan"))) == (shore == "sticky")
