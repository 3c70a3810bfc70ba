"""From an incident to its paths, with whatever has been learnt since.

Nobody knows just where and when the drift began, what is adrift, how it lies to the wind, or how wrong the
forecast is. The method is a Monte Carlo simulation, as in SAROPS (Kratzke, Stone and Frost, 2010): each path
draws its own answer to all of these, and drifts accordingly. The cloud of paths can take any shape that the
starts, the weather and the coast give it.

News is not applied to finished paths. They are drifted again from the start, with the same seed and all the
news. So the order in which news arrived does not matter, and a retraction is exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsearch import limits
from survsearch.arrays import Floats, Ints
from survsearch.drift.beacon_filter import BeaconClue, BeaconFilter
from survsearch.drift.buoy import Buoy
from survsearch.drift.changes import NO_CHANGES, Changes, drawn_changes
from survsearch.drift.clues import Clue
from survsearch.drift.coverage import Coverage
from survsearch.drift.flows.buoy_corrected import BuoyCorrected
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.pair import Flows
from survsearch.drift.forecast_error import PathErrors
from survsearch.drift.incident import Incident
from survsearch.drift.integrator import DriftState, Sea, Steps, integrate
from survsearch.drift.leeway import Leeway
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.drift.own_winds import OwnWinds
from survsearch.drift.particle_filter import ParticleFilter
from survsearch.drift.particles import HIGHEST_PATH_LATITUDE_DEG, Fix, Particles
from survsearch.drift.release import deal_paths, release_paths
from survsearch.drift.sighting_fit import SightingFit, SightingFits
from survsearch.drift.starts.start import Releases
from survsearch.drift.steering import steering_for
from survsearch.errors import InputError, Tick, no_tick
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import course_and_distance, wrap_longitude
from survsearch.sea.tracks import Tracks, from_seconds

STEP_S = 600
_STEPS_IN_AN_HOUR = 3600 // STEP_S
_STEPS_IN_HALF_AN_HOUR = 1800 // STEP_S
# A drift of more paths × hours than this keeps hourly fixes only, to halve its memory and its file.
_MOST_HALF_HOURLY_PATH_HOURS = 500_000

# Four times the radius that holds half of a start's probability holds all but 1 in 65,000.
_START_ERROR_RADII = 4
# These two are assumptions. They trade a path that leaves the part of a forecast which was read against
# the time that it takes to read more.
_REACH_MARGIN_NM = 10
_MOST_REACH_NM = 3000

# With the incident's seed, it names a second stream of random numbers for debris and clues. So a clue that
# changes nothing leaves the paths exactly as they were.
_CLUE_STREAM = 1
# A third stream says whether and when each path's object changes.
_CHANGE_STREAM = 2
# Another serves the paths that follow timed points, so that no news of the weather moves them.
_STEERING_STREAM = 7


@dataclass(frozen=True, eq=False)
class News:
    """What has been learnt since the incident was entered."""

    flows: Flows
    end_s: float  # the Unix second to drift until
    buoys: Sequence[Buoy]
    clues: Sequence[Clue]  # in order of time


@dataclass(frozen=True, eq=False)
class Drift:
    """The paths of an incident. A sharp clue adds paths, so there may be more than were asked for."""

    tracks: Tracks
    objects: ObjectsOverTime
    weight: Floats  # (paths,); times its first object's weight, it is in proportion to a path's probability
    start: Ints  # (paths,): a place in the incident's list of starts
    initial_survival: Floats  # (paths,): the chance that the survivor was alive at first
    sighting_fits: Sequence[SightingFit] = ()

    @property
    def search_object(self) -> Ints:
        """Return each path's first object, (paths,), as a place in the list of objects."""
        return self.objects.first


def reach_nm(incident: Incident, speed_kn: float) -> float:
    """Return how far from the incident's datum a path can get, given a speed that none keeps up."""
    furthest_start_nm = 0.0
    for start in incident.starts:
        for point in start.points:
            _, distance_nm = course_and_distance(incident.datum, point)
            furthest_start_nm = max(furthest_start_nm, distance_nm + _START_ERROR_RADII * start.error_nm)
    return min(furthest_start_nm + _REACH_MARGIN_NM + speed_kn * incident.hours, _MOST_REACH_NM)


def drift(
    incident: Incident,
    leeway_keys: Sequence[str],
    tick: Tick = no_tick,
    news: News | None = None,
    *,
    changes: Changes = NO_CHANGES,
    object_weights: Sequence[float] = (),
) -> Drift:
    """Drift the incident's paths, for the objects that have these keys in the leeway table.

    `changes` lead from some of those objects to others. `object_weights` say how likely each is at first,
    and are equal if none are given. They count only for a clue, or a start with objects of its own.

    The paths are seeded, and later weather or more hours leave their past as it was. With no `news` this is
    the first drift, and a gap in the weather raises `AmbiguousInput`. With news, a gap only gets a note.
    """
    is_first_drift = news is None
    if news is None:
        news = _no_news(incident)
    weights = np.array(object_weights or np.ones(len(leeway_keys)))

    start_s = incident.start.timestamp()
    fix_after = _fix_steps(incident, news.end_s)
    limits.require_at_most(incident.n_paths * len(fix_after), limits.MAX_PATH_STEPS, "paths × hours")
    steps = Steps(STEP_S, start_s + (np.arange(fix_after[-1]) + 0.5) * STEP_S, fix_after)

    coverages = [Coverage(flow, start_s, news.end_s, may_ask=is_first_drift) for flow in news.flows]
    current = BuoyCorrected(news.flows, news.buoys, steps.middles_s)
    land = LandTest(*incident.datum, with_lakes=incident.is_inland)

    # Put the survivors on the water, with any debris beside them.
    notes: list[str] = []
    rng = np.random.default_rng(incident.seed)
    clue_rng = np.random.default_rng([incident.seed, _CLUE_STREAM])
    labels = deal_paths(incident, weights, changes, notes)
    releases = release_paths(incident, labels.start, land, rng, notes)
    change_rng = np.random.default_rng([incident.seed, _CHANGE_STREAM])
    objects = drawn_changes(changes, labels.search_object, releases.time_s, change_rng)
    survivors = _particles_at(releases, objects, Leeway(leeway_keys, objects.first, rng), incident)
    errors = PathErrors(incident.forecast_error, incident.n_paths, STEP_S, rng)
    state = DriftState(survivors, errors, releases.time_s)
    state.own_winds = OwnWinds(news.flows.wind, incident.n_paths, STEP_S, incident.seed)
    state.debris = _debris_of(news.clues, releases, incident, clue_rng)
    steering_rng = np.random.default_rng([incident.seed, _STEERING_STREAM])
    state.steering = steering_for(incident.starts, labels.start, releases, steering_rng)

    alerts = [clue for clue in news.clues if isinstance(clue, BeaconClue)]
    other_clues = [clue for clue in news.clues if not isinstance(clue, BeaconClue)]
    particle_filter = ParticleFilter(other_clues, labels, weights, land, clue_rng)
    sightings = SightingFits(news.clues, particle_filter, weights)
    beacon_filter = BeaconFilter(alerts, particle_filter, weights, land, clue_rng)
    observers = [sightings, particle_filter, beacon_filter, *coverages]
    integrate(state, steps, Sea(news.flows.wind, current, land), tick, observers)
    _require_clear_of_poles(state)

    notes += particle_filter.notes
    for coverage in coverages:
        notes += coverage.notes()
    fix_times_s = start_s + np.array(fix_after) * STEP_S
    return Drift(
        tracks=_tracks_of(state, fix_times_s, notes),
        objects=state.survivors.objects,
        weight=particle_filter.labels.weight,
        start=particle_filter.labels.start,
        initial_survival=particle_filter.labels.initial_survival,
        sighting_fits=sightings.fits,
    )


def _no_news(incident: Incident) -> News:
    """Return the news of an incident of which nothing more is known than was first entered."""
    flows = Flows(FirstAvailable(incident.wind), FirstAvailable(incident.current))
    return News(flows, incident.end.timestamp(), buoys=(), clues=())


def _fix_steps(incident: Incident, end_s: float) -> list[int]:
    """Return the counts of steps after which places are kept, from 0 until the drift reaches `end_s`.

    They are half-hourly for the hours first asked for, unless the drift is large, and hourly after that.
    """
    is_small = incident.n_paths * incident.hours <= _MOST_HALF_HOURLY_PATH_HOURS
    duration_s = end_s - incident.start.timestamp()

    n_steps = 0
    fix_after = [n_steps]
    while n_steps * STEP_S < duration_s:
        if is_small and n_steps * STEP_S < incident.hours * 3600:
            n_steps += _STEPS_IN_HALF_AN_HOUR
        else:
            n_steps += _STEPS_IN_AN_HOUR
        fix_after.append(n_steps)
    return fix_after


def _particles_at(
    releases: Releases, objects: ObjectsOverTime, leeway: Leeway, incident: Incident
) -> Particles:
    """Put one object afloat where each path begins."""
    _, datum_longitude = incident.datum
    fix = Fix(releases.latitude, wrap_longitude(releases.longitude, datum_longitude))
    stranded_s = np.full(incident.n_paths, np.nan)
    return Particles(
        fix,
        stranded_s,
        objects,
        leeway,
        incident.jibes_per_hour,
        is_shore_slippery=incident.shore == "slippery",
    )


def _debris_of(
    clues: Sequence[Clue], releases: Releases, incident: Incident, rng: np.random.Generator
) -> dict[Clue, Particles]:
    """Put each piece of debris that was found afloat where each path begins."""
    debris = {}
    for clue in clues:
        if clue.leeway:
            objects = ObjectsOverTime.unchanging(np.zeros(incident.n_paths, int))
            leeway = Leeway([clue.leeway], objects.first, rng)
            debris[clue] = _particles_at(releases, objects, leeway, incident)
    return debris


def _require_clear_of_poles(state: DriftState) -> None:
    if any(np.abs(fix.latitude).max() > HIGHEST_PATH_LATITUDE_DEG for fix in state.fixes):
        raise InputError("the drift reaches the pole, where it cannot be computed")


def _tracks_of(state: DriftState, fix_times_s: Floats, notes: Sequence[str]) -> Tracks:
    """Return the survivors' fixes as tracks, with no position before a path's release."""
    latitude, longitude = state.past()
    # A release counts from the nearest beginning of a step, which may be half a step earlier.
    is_before_release = fix_times_s < state.released_s[:, None] - STEP_S / 2
    latitude[is_before_release] = np.nan
    longitude[is_before_release] = np.nan
    return Tracks(
        latitude=latitude,
        longitude=wrap_longitude(longitude),
        time=from_seconds(fix_times_s),
        stranded=from_seconds(state.survivors.stranded_s),
        notes=tuple(notes),
    )
