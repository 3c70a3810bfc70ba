"""The leeway Monte Carlo, with whatever has been learnt since the incident."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from survsearch import limits
from survsearch.arrays import Floats, Ints
from survsearch.drift.buoy import Buoy, BuoyCorrection
from survsearch.drift.clues import Clue
from survsearch.drift.coverage import Coverage
from survsearch.drift.flow import Flow, ForcingSeries
from survsearch.drift.incident import Incident
from survsearch.drift.release import moved_to_water, release
from survsearch.drift.swarm import Swarm
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.numbers import chance
from survsearch.notation.positions import format_position
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import METRES_PER_NM, course_and_distance, wrap_longitude
from survsearch.sea.tracks import Tracks, from_seconds

STEP_S = 600


@dataclass(frozen=True, eq=False)
class News:
    flow: Flow
    end_s: float
    buoys: Sequence[Buoy]
    clues: Sequence[Clue]  # in order of time
    object_weights: Floats


@dataclass(frozen=True, eq=False)
class Drift:
    tracks: Tracks
    search_object: Ints  # (paths,)
    weight: Floats  # (paths,); with no clue, each object's paths sum to 1


def reach_nm(incident: Incident, speed_kn: float) -> float:
    """How far from the datum a path can get, at a speed that none keeps up."""
    starts_nm = [
        course_and_distance(incident.datum, point)[1] + 4 * origin.error_nm
        for origin in incident.origins
        for point in origin.points
    ]
    return min(max(starts_nm) + 10 + speed_kn * incident.hours, 3000)


def drift(
    incident: Incident, leeway_keys: Sequence[str], tick: Tick = no_tick, news: News | None = None
) -> Drift:
    """Seeded paths for each kind of object. Later weather, or more hours, leave their past as it was."""
    may_ask, start_s = news is None, incident.start.timestamp()
    first_flow = Flow(ForcingSeries(incident.wind), ForcingSeries(incident.current))
    news = news or News(first_flow, incident.end.timestamp(), (), (), np.ones(len(leeway_keys)))
    fix_steps = _fix_steps(incident, news.end_s)
    limits.require_at_most(incident.n_paths * len(fix_steps), limits.MAX_PATH_STEPS, "paths × hours")
    steps_s = start_s + (np.arange(fix_steps[-1]) + 0.5) * STEP_S
    coverages = [Coverage(series, start_s, news.end_s, may_ask=may_ask) for series in news.flow]
    buoys, notes = BuoyCorrection(news.buoys, news.flow, steps_s), list[str]()
    rng = np.random.default_rng(incident.seed)
    land = LandTest(*incident.datum, with_lakes=incident.is_inland)
    starts = _starts(incident, len(leeway_keys), land, rng, notes)
    swarm, clues = Swarm(incident, leeway_keys, *starts, news.clues, STEP_S, rng), list(news.clues)
    for step, middle_s in enumerate([*steps_s, np.inf]):
        while clues and clues[0].time_s < middle_s:
            notes += swarm.learn(clues.pop(0), news.object_weights, land)
        if step in fix_steps:
            swarm.fix()
        if step == len(steps_s):
            break
        if step % 6 == 0:
            tick(step / len(steps_s))
            swarm.check(coverages, middle_s)
        swarm.advance(middle_s, news.flow, partial(buoys.error_m_s, step), land)
    fixes, clock_s = np.stack(swarm.fixes, axis=1), start_s + np.array(fix_steps) * STEP_S
    if np.abs(fixes[0]).max() > 89:
        raise InputError("the drift reaches the pole, where it cannot be computed")
    notes += [note for coverage in coverages for note in coverage.notes()]
    fixes[:, clock_s[:, None] < swarm.released_s - STEP_S / 2] = np.nan
    time, stranded = from_seconds(clock_s), from_seconds(swarm.survivors.stranded_s)
    tracks = Tracks(fixes[0].T, wrap_longitude(fixes[1].T), time, stranded, tuple(notes))
    return Drift(tracks, swarm.search_object, swarm.weight)


def _fix_steps(incident: Incident, end_s: float) -> list[int]:
    """The steps after which positions are kept: half-hourly for the hours first asked for, then hourly."""
    every, steps = 3 if incident.n_paths * incident.hours <= 500_000 else 6, [0]
    while steps[-1] * STEP_S < end_s - incident.start.timestamp():
        steps.append(steps[-1] + (every if steps[-1] * STEP_S < incident.hours * 3600 else 6))
    return steps


def _starts(
    incident: Incident, n_objects: int, land: LandTest, rng: np.random.Generator, notes: list[str]
) -> tuple[Floats, Ints, Floats]:
    """Every pairing of an origin and an object gets an equal count of paths, weighted to suit."""
    n_origins = len(incident.origins)
    if incident.n_paths < n_origins * n_objects:
        raise InputError(f"{n_origins * n_objects} paths at least are needed, one for each start and object")
    pairing = np.arange(incident.n_paths) % (n_origins * n_objects)
    origin_of_path, search_object = np.divmod(pairing, n_objects)
    starts = np.empty((3, incident.n_paths))
    for number, origin in enumerate(incident.origins):
        own = origin_of_path == number
        afloat = moved_to_water(origin)
        starts[:, own], share_on_land = release(afloat, int(own.sum()), land, rng)
        if afloat is not origin:
            distance_m = course_and_distance(origin.points[0], afloat.points[0])[1] * METRES_PER_NM
            notes.append(
                f"Start {number + 1} is just inside the coastline, so it was moved "
                f"{round(distance_m, -1):.0f} m "
                f"to the nearest water, at {format_position(*afloat.points[0], 2)}."
            )
        elif share_on_land > 0.05:
            share = chance(share_on_land)
            notes.append(f"{share} of start {number + 1} lies on land; only its part at sea is used.")
    weights = np.array([origin.weight for origin in incident.origins])
    return starts, search_object, (weights / weights.sum())[origin_of_path] / np.bincount(pairing)[pairing]
