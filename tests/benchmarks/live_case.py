"""What a datum buoy is worth on real floats, and how a case of several days answers."""

import tempfile
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np

from survsearch.allocation.allocation import allocate
from survsearch.analysis.outlook import look_ahead
from survsearch.case.conditions import SomeConditions
from survsearch.case.file import save_case
from survsearch.drift.forecast_error import OPEN_SEA
from survsearch.notation.times import from_unix
from survsearch.operations.buoy_edits import buoys_in, with_buoys
from survsearch.operations.examples import example
from survsearch.operations.order_edits import Deviation, reported
from survsearch.operations.weather_edits import with_weather
from tests.benchmarks.calibration import (
    buoy_folder,
    drifted,
    evenly,
    free_stretches,
    is_inside,
    tracks_by_set,
)
from tests.benchmarks.timing import command, seconds, shown
from tests.builders import GEOD, MORNING, at, case_with, constant, middle_km, tasked, track_of, unit_on

MOST_PAIRS = 40
BANDS_NM = ((0, 1.5), (1.5, 6), (6, 25))


def _pairs_of(stretches_by_buoy):
    """Days on which two buoys drifted freely: how far apart they began, and the track of each."""
    for one, other in permutations(stretches_by_buoy, 2):
        for start_s in sorted(one.keys() & other.keys()):
            yield (
                GEOD.inv(*one[start_s][:0:-1, 0], *other[start_s][:0:-1, 0])[2] / 1852,
                one[start_s],
                other[start_s],
            )


def _miss_nm(case, stretch):
    return np.hypot(*middle_km(case, from_unix(stretch[0, 24]), stretch[1:, 24])) / 1.852


def with_a_buoy():
    yield (
        "Set, NM apart at first",
        "Pairs",
        "Median miss at 24 h, NM: without, with",
        "Inside 50 / 90 with it",
    )
    for name, tracks in tracks_by_set(buoy_folder()).items():
        days = [{day[0, 0]: day for day in free_stretches(track, 24, on_the_day=True)} for track in tracks]
        pairs = list(_pairs_of(days))
        for least_nm, most_nm in BANDS_NM:
            chosen, results = [pair[1:] for pair in pairs if least_nm <= pair[0] < most_nm], []
            if len(chosen) < 10:
                continue
            for number in evenly(len(chosen), MOST_PAIRS):
                survivor, datum = chosen[number]
                before = drifted(survivor, OPEN_SEA.changed(is_chosen=True), number)
                after, _ = with_buoys(before, buoys_in(track_of(*datum)))
                results.append(
                    [
                        _miss_nm(before, survivor),
                        _miss_nm(after, survivor),
                        *is_inside(after, survivor, [24])[0],
                    ]
                )
            (without_nm, with_nm, _, _), (_, _, half, most) = (
                np.median(results, axis=0),
                np.mean(results, axis=0),
            )
            yield (
                f"{name}, {least_nm} to {most_nm}",
                len(results),
                f"{without_nm:.1f}, {with_nm:.1f}",
                f"{100 * half:.0f} / {100 * most:.0f}",
            )


def _five_days():
    """60 sorties reported, 500 buoy fixes and a new wind each day."""
    hours = [(3 + 4 * n, 5 + 4 * n) for n in range(34)]
    widths = {"day_width_nm": {"raft-deep": 0.3}, "night_width_nm": {"raft-deep": 0.3}, "risk_per_hour": 1e-6}
    units = [unit_on(platform, *hours, **widths) for platform in ("helicopter", "patrol-vessel")]
    case = case_with(*units, hours=144, n_paths=5000)
    orders = tasked(case).orders[:60]
    for order in orders:
        case = reported(case, order, Deviation())
    for day in range(1, 5):
        case = with_weather(
            case, {"wind": constant("wind", f"{270 - 20 * day}/12")}, SomeConditions(), at(24 * day), {}
        )
    run = np.linspace(0, 1, 500)
    track = track_of(MORNING.timestamp() + 120 * 3600 * run, 45 + 0.6 * run, -20 + 0.7 * run)
    return with_buoys(case, buoys_in(track))[0]


def long_case():
    yield "What", "Time", "Peak memory"
    allocation = allocate(example("life-raft"))
    yield "The outlook for the life raft, 5,000 paths", shown(seconds(partial(look_ahead, allocation), 3)), ""
    with tempfile.TemporaryDirectory() as folder:
        save_case(case := _five_days(), path := Path(folder, "case"))
        for title, words in {
            f"Five days, {len(case.flown)} sorties, 500 fixes: open and plan": ("solve", path, "--json"),
            "The same: log a new wind, and drift again": ("log", path, "weather", "--wind", "180/15"),
        }.items():
            time_s, memory_mb = command(*words)
            yield title, shown(time_s), f"{memory_mb:.0f} MB"
