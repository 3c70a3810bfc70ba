"""The level of error that past buoys, and a case's own, lead to."""

import json
from pathlib import Path

import numpy as np
import pytest

from survsearch.case.derivation import latest_level
from survsearch.case.file import load_case, save_case
from survsearch.drift.buoy import Buoy
from survsearch.drift.forecast_error import LEVELS, NO_ERROR, OPEN_SEA
from survsearch.drift.learning.levels import BuoyDays, level_after_datum_buoys
from survsearch.drift.learning.past_buoys import PastBuoys, with_tracks
from survsearch.drift.learning.trial import on_days_left_out
from survsearch.errors import InputError
from survsearch.operations.buoy_edits import with_buoys
from survsearch.operations.our_waters import add_tracks, past_buoys_in
from survsearch.reports.error_level import move_by_datum_buoys
from survsearch.reports.headline import how_sure
from survsearch.sea.tracks import Fixes
from survsearch_gui.cli import main
from survsearch_gui.settings import past_buoys_file
from tests.builders import MORNING, case_with

HERE = (45.0, -20.0)
GULF_STREAM = (27.0, -79.7)
KEPT_FILE = Path(__file__).parents[2] / "data" / "v1-buoys.json"


def northward(speeds_kn, position=HERE, day=0):
    """A track with a fix each hour, which runs north at each speed in turn."""
    north_nm = np.append(0, np.cumsum(speeds_kn))
    time_s = MORNING.timestamp() + 86400 * day + 3600 * np.arange(len(north_nm))
    return Fixes(time_s, position[0] + north_nm / 60, np.full(len(north_nm), position[1]))


def days_at(factor, n_days, position=HERE, first_day=0):
    """Single days whose misses are spread as the open sea's are, times a factor."""
    shares = np.random.default_rng(1).permutation((np.arange(n_days) + 0.5) / n_days)
    misses_nm = factor * np.sqrt(4 * OPEN_SEA.variance_nm2(24) * ((1 - shares) ** -0.5 - 1))
    return [northward([miss / 24] * 24, position, first_day + 2 * n) for n, miss in enumerate(misses_nm)]


def learned(tracks):
    return BuoyDays(with_tracks(PastBuoys.of(), tracks).buoys)


def write_tracks(path, tracks):
    rows = ["id,time,latitude,longitude"]
    for number, track in enumerate(tracks):
        times = track.time_s.astype("datetime64[s]")
        rows += [f"b{number},{t}Z,{y:.5f},{x:.5f}" for t, y, x in zip(times, *track[1:], strict=True)]
    path.write_text("\n".join(rows))
    return str(path)


def test_the_drawer_the_deck_and_the_beach_are_dropped_and_counted():
    tally = with_tracks(PastBuoys.of(), [northward([0] * 48 + [10] * 11 + [0.8] * 73 + [0] * 24)]).tally
    assert (tally.kept_days, tally.carried_days, tally.still_days) == pytest.approx((3, 0.5, 3), abs=0.05)


def test_a_slow_ship_is_dropped_but_a_race_and_a_great_current_are_kept():
    def carried_days(speeds_kn, position=HERE):
        return with_tracks(PastBuoys.of(), [northward(speeds_kn, position)]).tally.carried_days

    assert carried_days([4] * 23 + [0.5] * 48) == pytest.approx(1)
    assert carried_days(([4.5] * 6 + [-4] * 6) * 4) == 0
    assert carried_days([4] * 24, (26.0, -79.7)) == 0


def test_a_long_silence_is_not_taken_for_drift():
    track = northward([0.4] * 120)
    is_heard = np.abs(np.arange(121) - 60) >= 36
    tally = with_tracks(PastBuoys.of(), [Fixes(*(values[is_heard] for values in track))]).tally
    assert tally.kept_days == pytest.approx(2)


def test_a_buoy_counts_once_at_any_rate_of_fixes_and_only_its_new_days_are_added():
    track = northward([0.4] * 96, (10, 180))
    first = with_tracks(PastBuoys.of(), [Fixes(*(values[:49:3] for values in track))] * 2)
    second = with_tracks(first.buoys, [track, northward([0.4] * 96, (10, 179.9))])
    assert first.tally.kept_days == pytest.approx(2)
    assert (second.tally.kept_days, second.tally.known_days) == pytest.approx((6, 2))


@pytest.mark.parametrize("factor", [0.5, 1.6])
def test_many_buoys_give_their_own_level_and_few_or_far_ones_shade_to_the_default(factor):
    many = learned(days_at(factor, 200))
    few = learned(days_at(factor, 4)).level_at(HERE)
    assert many.level_at(HERE).factor == pytest.approx(factor, rel=0.07)
    assert many.level_at(HERE).grounds.is_ample and not few.grounds.is_ample
    assert 0 < np.log(few.factor) / np.log(factor) < 0.5
    assert many.level_at((45, -35)) == OPEN_SEA


def test_a_great_current_is_a_strong_stream_until_buoys_in_it_say_otherwise():
    beside = learned(days_at(0.5, 60, (27.0, -77.0))).level_at(GULF_STREAM)
    assert beside.name == "Strong stream" and not beside.is_learned
    assert 1 < learned(days_at(1, 6, GULF_STREAM)).level_at(GULF_STREAM).factor < 1.7


def test_days_left_out_never_learn_from_later_ones():
    steady = on_days_left_out(learned(days_at(0.5, 120)))
    assert steady.default.inside_50 > 0.75
    assert steady.learned.inside_50 == pytest.approx(0.5, abs=0.12)

    rougher_later = on_days_left_out(learned(days_at(0.5, 60) + days_at(2, 60, first_day=200)))
    assert rougher_later.learned.inside_50 < rougher_later.default.inside_50


def test_a_datum_buoy_moves_a_default_level_but_not_a_chosen_one():
    case = case_with(wind="calm", current="none", error_nm=0.1, n_paths=200)
    fast = Buoy(**northward([1.5] * 12, (45, -19))._asdict())
    slow = Buoy(**northward([0.05] * 12)._asdict())

    def moved(level, *buoys):
        return level_after_datum_buoys(level, buoys, case.flows)

    assert moved(OPEN_SEA, slow).factor < 0.95 < 1.1 < moved(OPEN_SEA, fast).factor
    assert moved(OPEN_SEA, fast, fast.changed(name="Beside it")) == moved(OPEN_SEA, fast)
    for chosen in (NO_ERROR, LEVELS["Sheltered water"], OPEN_SEA.changed(is_chosen=True)):
        assert moved(chosen, fast) == chosen

    # The buoy is too far off to correct the current, so only the level can widen the cloud.
    after = with_buoys(case, [fast]).case
    assert after.sampled.longitude[:, 20].std() > 1.08 * case.sampled.longitude[:, 20].std()
    assert latest_level(after) == moved(OPEN_SEA, fast)
    assert "from 1.0 to 1.2" in move_by_datum_buoys(after)


def test_the_first_format_of_the_file_still_opens():
    assert BuoyDays(past_buoys_in(KEPT_FILE)).days.tolist() == [1, 1]


@pytest.mark.parametrize("damage", [lambda text: text[:200], lambda text: text.replace("25,", "26,")])
def test_a_damaged_file_is_named_and_never_replaced(tmp_path, damage):
    store = tmp_path / "buoys.json"
    store.write_text(damage(KEPT_FILE.read_text()))
    for afresh in (False, True):
        with pytest.raises(InputError, match=r"buoys\.json"):
            add_tracks(store, days_at(1, 2), afresh=afresh)
    assert store.read_text() == damage(KEPT_FILE.read_text())


def test_calibrate_sets_the_level_of_a_new_case_which_keeps_it(tmp_path, capsys):
    tracks = write_tracks(tmp_path / "buoys.csv", days_at(0.6, 40))
    saved = tmp_path / "case.survsearch"
    drift = ["drift", "--position", "45N 20W", "--time", "2026-04-13 10:00Z", "--object", "piw"]
    drift += ["--wind", "calm", "--current", "calm", "--paths", "50", "--hours", "6", "-o", str(saved)]

    assert main(["calibrate", tracks, str(tmp_path / "missing.csv")]) == 2
    assert not past_buoys_file().exists()
    assert main(["calibrate", tracks, tracks]) == main(drift) == 0
    assert "From 40 buoy-days within 150 NM: 0.7 × the open-sea error" in capsys.readouterr().out

    assert main(["calibrate", "--forget"]) == 0
    case = load_case(saved)
    save_case(case, saved)
    assert json.loads(saved.read_text())["scenario"]["incident"]["forecast_error"]["fast_current_kn"] < 0.2
    assert "percentage points" not in how_sure(case)

    past_buoys_file().write_text("{")
    assert main(drift) == 0
    assert "buoys.json" in capsys.readouterr().err
    assert load_case(saved).incident.forecast_error == OPEN_SEA
