"""Whether the chances come true for real buoys, with the error learned from each set's earlier dates.

It reads every CSV file in the folder SURVSEARCH_BUOYS, or else SURVSEARCH_SAMPLES/drifters. Each has the
columns id, time, latitude and longitude, and rows on the hour. Files whose names agree up to the first
hyphen are one set.
"""

import csv
import os
from collections import defaultdict
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.optimize import minimize

from survsearch.case.objects import SearchObject
from survsearch.drift.forecast_error import (
    DEGREES_OF_FREEDOM,
    FAST_ERROR_HALF_LIFE_H,
    SLOW_ERROR_HALF_LIFE_H,
    ForecastError,
    spread_h2,
)
from survsearch.drift.learning.free_drift import part_of
from survsearch.drift.learning.levels import BuoyDays, default_level_at
from survsearch.notation.times import from_unix
from survsearch.operations.new_case import from_incident
from survsearch.operations.our_waters import add_tracks, past_buoys_in, tracks_to_learn_from
from survsearch.readers.inquiry import Inquiry
from survsearch.search.belief import chart_belief
from survsearch.sorties.placement import place
from tests.builders import GEOD, as_printed, incident_at, tasked, unit_on
from tests.lookout import chance_of_sighting

LEADS_H, FITTED_LEADS_H = (6, 24, 48), (3, 6, 12, 24, 48)
MOST_DRIFTED, MOST_SEARCHED = 80, 24
N_PATHS = 1500  # few, so that the whole takes minutes
WIDTH_NM, SORTIES_H = 0.5, ((6, 8.5), (13, 15.5), (20, 22.5))


class NoBuoysError(Exception):
    pass


def buoy_folder():
    samples = os.environ.get("SURVSEARCH_SAMPLES")
    if not (folder := os.environ.get("SURVSEARCH_BUOYS") or (samples and f"{samples}/drifters")):
        raise NoBuoysError("Set SURVSEARCH_BUOYS to a folder of buoy tracks.")
    return Path(folder)


def tracks_by_set(folder):
    """Each buoy's time, latitude and longitude, (3, fixes)."""
    fixes, sets = defaultdict(dict), defaultdict(list)
    for path in sorted(folder.glob("*.csv")):
        for row in csv.DictReader(path.read_text("utf-8-sig").splitlines()):
            time_s = datetime.fromisoformat(row["time"]).timestamp()
            fixes[path.stem.split("-")[0], row["id"]][time_s] = (
                float(row["latitude"]),
                float(row["longitude"]),
            )
    for (name, _), by_time in fixes.items():
        sets[name].append(np.array([(time_s, *by_time[time_s]) for time_s in sorted(by_time)]).T)
    return sets


def free_stretches(track, hours, on_the_day=False):
    """One starting each day, unless it has a gap or the buoy was aground or carried."""
    for first in np.flatnonzero(track[0] % 86400 == 0) if on_the_day else range(0, track.shape[1], 24):
        stretch = track[:, first : first + hours + 1]
        if stretch.shape[1] > hours and (np.diff(stretch[0]) == 3600).all():
            speed_kn = GEOD.inv(*stretch[:0:-1, :-1], *stretch[:0:-1, 1:])[2] / 1852
            if speed_kn.max() <= 5 and speed_kn.reshape(-1, 6).sum(axis=1).min() >= 0.05:
                yield stretch


def fitted(stretches):
    """The two standard deviations that make these misses likeliest, under Student's law."""
    misses_nm = [
        GEOD.inv(*stretches[:, :0:-1, 0].T, *stretches[:, :0:-1, lead].T)[2] / 1852 for lead in FITTED_LEADS_H
    ]
    spreads = np.array(
        [
            [spread_h2(lead, half_h) for half_h in (FAST_ERROR_HALF_LIFE_H, SLOW_ERROR_HALF_LIFE_H)]
            for lead in FITTED_LEADS_H
        ]
    )

    def surprise(sigmas_kn):
        variance = (spreads @ sigmas_kn**2)[:, None]
        tails = (1 + DEGREES_OF_FREEDOM / 2) * np.log1p(np.square(misses_nm) / DEGREES_OF_FREEDOM / variance)
        return (np.log(variance) + tails).mean()

    fast_kn, slow_kn = np.abs(minimize(surprise, [0.2, 0.2]).x).round(2)
    return ForecastError(fast_current_kn=fast_kn, slow_current_kn=slow_kn)


def drifted(stretch, level, seed, hours=48, n_paths=5000):
    """As a planner would enter it who knew a GPS fix and nothing of the wind or the current."""
    start = from_unix(stretch[0, 0])
    incident = incident_at(
        tuple(stretch[1:, 0]),
        "calm",
        "unknown",
        0.1,
        start,
        hours=hours,
        n_paths=n_paths,
        forecast_error=level,
        seed=seed,
    )
    widths = {"piw": WIDTH_NM}
    unit = unit_on("helicopter", *SORTIES_H, start=start, day_width_nm=widths, night_width_nm=widths)
    return from_incident(incident, [SearchObject.of_kind("piw")]).changed(units=(unit,))


def is_inside(case, stretch, leads_h=LEADS_H):
    """The 50 % and the 90 % outline as the chart draws them, (leads, 2)."""
    belief, flatten = chart_belief(case), case.grid.chart.projection.flatten
    ranks = [
        belief.map_at(stretch[0, lead]).rank_at(complex(flatten(*stretch[1:, lead]))) for lead in leads_h
    ]
    return [[rank <= 0.5, rank <= 0.9] for rank in ranks]


def finds(case, stretch):
    """Claimed and real, for our areas and then for the manual method's."""
    tasking, buoy = tasked(case), (stretch[0], stretch[1:2], stretch[2:])
    by_hand = [place(sortie, box).route for sortie, (_, box) in tasking.manual_areas.items()]
    locate = case.grid.chart.projection.locate
    ours, theirs = (
        1 - np.prod([1 - chance_of_sighting(route, buoy, WIDTH_NM) for route in routes])
        for routes in (map(as_printed, tasking.orders), [(r.time_s, *locate(r.points_nm)) for r in by_hand])
    )
    return tasking.score.probability_found, ours, tasking.manual_score.probability_found, theirs


def evenly(count, most):
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


def _pairs(shares):
    return [f"{100 * first:.0f} / {100 * second:.0f}" for first, second in np.reshape(shares, (-1, 2))]


def best_fit():
    """The open sea's two standard deviations, fitted with each set left out and then to all."""
    yield "Set left out", "Fast, slow σ (kn)"
    sets = {
        name: [stretch for track in tracks for stretch in free_stretches(track, 48)]
        for name, tracks in tracks_by_set(buoy_folder()).items()
    }
    for name in [*sets, "None"]:
        if others := [stretch for other in sets if other != name for stretch in sets[other]]:
            level = fitted(np.array(others))
            yield name, f"{level.fast_current_kn:.2f}, {level.slow_current_kn:.2f}"


def learned_before(paths, cut_s):
    """What `survsearch calibrate` keeps of some files, had they ended at a time."""
    tracks = [track for path in paths for track in tracks_to_learn_from(path, Inquiry())]
    earlier = [part_of(track, track.time_s <= cut_s) for track in tracks if track.time_s[0] < cut_s]
    with TemporaryDirectory() as folder:
        store = Path(folder, "buoys.json")
        add_tracks(store, earlier)
        return BuoyDays(past_buoys_in(store))


def against_buoys():
    outlines = [f"{level}: inside 50 / 90" for level in ("Default", "Learned")]
    yield "Set", "Days drifted, searched", "Factor", *outlines, "Claimed / found", "Manual: claimed / found"
    folder = buoy_folder()
    by_set = []
    for name, tracks in tracks_by_set(folder).items():
        dates = np.unique(np.concatenate([track[0] // 86400 for track in tracks]))
        cut_s = 86400 * dates[len(dates) // 2]
        later = [day for track in tracks for day in free_stretches(track, 24) if day[0, 0] >= cut_s]
        if not later:
            continue
        paths = [path for path in sorted(folder.glob("*.csv")) if path.stem.split("-")[0] == name]
        past = learned_before(paths, cut_s)

        chosen = np.array(later)[evenly(len(later), MOST_DRIFTED)]
        searched = evenly(len(chosen), MOST_SEARCHED)
        factors, inside, found = [], [], []
        for number, day in enumerate(chosen):
            position = tuple(day[1:, 0])
            level = past.level_at(position)
            by_default = drifted(day, default_level_at(position), number, hours=24, n_paths=N_PATHS)
            case = drifted(day, level, number, hours=24, n_paths=N_PATHS)
            factors.append(level.factor)
            inside.append([is_inside(each, day, [24]) for each in (by_default, case)])
            if number in searched:
                found.append(finds(case, day))
        by_set.append(np.append(np.mean(inside, axis=0), np.mean(found, axis=0)))
        yield name, f"{len(inside)}, {len(found)}", f"{np.median(factors):.2f}", *_pairs(by_set[-1])
    if not by_set:
        raise NoBuoysError("Set SURVSEARCH_BUOYS to a folder of buoy tracks that last some days.")
    yield "Each set once", "", "", *_pairs(np.mean(by_set, axis=0))
