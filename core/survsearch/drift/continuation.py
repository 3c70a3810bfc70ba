"""Carrying tracks on past their end: for the outlook, and for tracks that were imported.

Such tracks have only their positions. The leeway and the errors that made them are not known, so each path
draws new ones. But a path that has been outrunning the others is likely to go on doing so for a while, and
so its slow error in the current begins from its own recent drift.

With weather, the paths drift in the last that is known. A wind that is held for days grows less and less
likely, so it gets a further error. Once the usual winds have taken over, each path has its own instead.

With no weather, each object keeps the mean recent drift of its paths. A change of object that comes later
then alters no drift, since there is no wind for a leeway to act on.
"""

from collections.abc import Sequence

import numpy as np

from survsearch.arrays import Floats, Ints, Points
from survsearch.drift.flows.first_available import FirstAvailable
from survsearch.drift.flows.pair import Flows
from survsearch.drift.flows.steady import CALM, Steady
from survsearch.drift.forecast_error import OPEN_SEA, ForecastError, OrnsteinUhlenbeck, PathErrors, StepErrors
from survsearch.drift.incident import Incident
from survsearch.drift.integrator import DriftState, Sea, Steps, integrate
from survsearch.drift.leeway import USUAL_JIBES_PER_HOUR, Leeway
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.drift.own_winds import OwnWinds
from survsearch.drift.particles import HIGHEST_PATH_LATITUDE_DEG, Fix, Particles
from survsearch.errors import Tick, no_tick
from survsearch.sea.coast import LandTest, is_inland
from survsearch.sea.projection import METRES_PER_NM, centre_of, offsets_nm, wrap_longitude
from survsearch.sea.tracks import Tracks, from_seconds, to_seconds

_STEP_S = 1800  # longer than the first drift's, so that a week is quick
_STEPS_IN_AN_HOUR = 3600 // _STEP_S

# The rest are assumptions. A path's recent drift is taken over a day, in which a tide nearly cancels.
_RECENT_S = 24 * 3600
# This share of its difference from the other paths' is taken to be lasting error, and the rest passing.
_LASTING_SHARE = 0.8
# The real wind strays from one that is held by so many times the forecast's error, with this half-life.
_HELD_WIND_ERROR_FACTOR = 4.0
_HELD_WIND_HALF_LIFE_H = 24.0


class _ErrorsWithHeldWind(PathErrors):
    """The paths' usual errors, and one more in the wind that grows while its last value is held."""

    def __init__(
        self, level: ForecastError, n_paths: int, wind: FirstAvailable | None, rng: np.random.Generator
    ) -> None:
        super().__init__(level, n_paths, _STEP_S, rng)
        self._entered_wind = wind
        self._wind_known_until_s = np.inf
        if wind:
            # A constant wind has no times, and is held from the first.
            self._wind_known_until_s = wind.times_s().max(initial=-np.inf)
        sigma_kn = np.full(n_paths, _HELD_WIND_ERROR_FACTOR * level.wind_kn)
        self._held_wind = OrnsteinUhlenbeck(sigma_kn, _HELD_WIND_HALF_LIFE_H, _STEP_S, rng)
        self._held_wind.velocity_m_s[:] = 0  # the wind is right when it begins to be held

    def step(self, middle_s: float) -> StepErrors:
        errors = super().step(middle_s)
        if middle_s <= self._wind_known_until_s:
            return errors
        if self._entered_wind and self._entered_wind.at(middle_s).is_unknown:
            return errors
        return StepErrors(errors.wind_m_s + self._held_wind.step(), errors.current_m_s)

    def keep(self, paths: Ints) -> None:
        super().keep(paths)
        self._held_wind.keep(paths)


def continued(
    tracks: Tracks,
    objects: ObjectsOverTime,
    leeway_keys: Sequence[str],
    flows: Flows | None,
    incident: Incident | None,
    end_s: float,
    tick: Tick = no_tick,
) -> Tracks:
    """Return the tracks with hourly positions added, until they reach the Unix second `end_s`.

    `objects` gives each track's place in `leeway_keys` over time, and the changes that are still to come are
    made on the way. The incident, if there is one, gives the size of the errors, the rate of jibes and the
    kind of shore.
    """
    search_object = objects.at_time(to_seconds(tracks.time)[-1])
    n_paths = len(search_object)
    rng = np.random.default_rng(0)
    level = OPEN_SEA
    is_shore_slippery = False
    jibes_per_hour = USUAL_JIBES_PER_HOUR
    if incident:
        jibes_per_hour = incident.jibes_per_hour
        level = incident.forecast_error
        is_shore_slippery = incident.shore == "slippery"

    last_fix, land = _last_fix_and_land(tracks)
    leeway = Leeway(leeway_keys, search_object, rng)
    survivors = Particles(
        last_fix,
        to_seconds(tracks.stranded),
        objects,
        leeway,
        jibes_per_hour,
        is_shore_slippery=is_shore_slippery,
    )

    recent_m_s = _recent_drift_m_s(tracks)
    mean_recent_m_s = _mean_by_object(recent_m_s, search_object, tracks)
    if flows:
        sea = Sea(flows.wind, flows.current, land)
    else:
        # The recent drift has the leeway in it already, so there is no wind, and no error in the wind.
        sea = Sea(CALM, Steady(mean_recent_m_s), land)
        level = level.changed(wind_kn=0)
    errors = _ErrorsWithHeldWind(level, n_paths, flows.wind if flows else None, rng)
    errors.slow_current.velocity_m_s = _LASTING_SHARE * (recent_m_s - mean_recent_m_s)

    hour_starts_s = np.arange(to_seconds(tracks.time)[-1], end_s, 3600)
    if not len(hour_starts_s):
        return tracks
    state = DriftState(survivors, errors, released_s=np.full(n_paths, -np.inf))
    if flows:
        state.own_winds = OwnWinds(flows.wind, n_paths, _STEP_S, seed=0)
    integrate(state, _steps_through(hour_starts_s), sea, tick)
    return _with_fixes_added(tracks, state, fix_times_s=hour_starts_s + 3600)


def _last_fix_and_land(tracks: Tracks) -> tuple[Fix, LandTest]:
    """Return where the tracks end, and a land test whose longitudes are continuous with those."""
    latitude = tracks.latitude[:, -1].astype(float)
    longitude = tracks.longitude[:, -1].astype(float)
    centre_latitude, centre_longitude = centre_of(latitude, longitude)

    with_lakes = is_inland(float(latitude[0]), float(longitude[0]))
    land = LandTest(centre_latitude, centre_longitude, with_lakes=with_lakes)
    return Fix(latitude, wrap_longitude(longitude, centre_longitude)), land


def _recent_drift_m_s(tracks: Tracks) -> Points:
    """Return each track's mean velocity, (tracks,), over its last day or since its release."""
    time_s = to_seconds(tracks.time)
    day_before_end = max(np.searchsorted(time_s, time_s[-1] - _RECENT_S, "right") - 1, 0)
    release = np.isfinite(tracks.latitude).argmax(axis=1)
    first = np.maximum(release, day_before_end)  # (tracks,): the fix that each is measured from

    every_track = np.arange(len(first))
    first_place = (tracks.latitude[every_track, first], tracks.longitude[every_track, first])
    run_m = offsets_nm(tracks.latitude[:, -1], tracks.longitude[:, -1], first_place) * METRES_PER_NM
    # A track that is released at the last fix has gone nowhere, and in no time.
    elapsed_s = np.maximum(time_s[-1] - time_s[first], 1)
    return run_m / elapsed_s


def _mean_by_object(velocity_m_s: Points, search_object: Ints, tracks: Tracks) -> Points:
    """Give each track the mean velocity of its object's tracks that are afloat, or 0 if none is."""
    is_afloat = np.isnat(tracks.stranded)
    mean_m_s = np.zeros(len(search_object), complex)
    for number in np.unique(search_object[is_afloat]):
        is_alike = search_object == number
        mean_m_s[is_alike] = velocity_m_s[is_alike & is_afloat].mean()
    return mean_m_s


def _steps_through(hour_starts_s: Floats) -> Steps:
    """Return the steps that fill these hours, with a fix at the end of each hour."""
    middles_in_hour_s = np.arange(_STEP_S / 2, 3600, _STEP_S)
    middles_s = (hour_starts_s[:, None] + middles_in_hour_s).ravel()
    hour_ends = range(_STEPS_IN_AN_HOUR, len(middles_s) + 1, _STEPS_IN_AN_HOUR)
    return Steps(_STEP_S, middles_s, fix_after=hour_ends)


def _with_fixes_added(tracks: Tracks, state: DriftState, fix_times_s: Floats) -> Tracks:
    """Add the state's fixes to the end of the tracks. A path that nears a pole is held short of it."""
    latitude, longitude = state.past()
    latitude = latitude.clip(-HIGHEST_PATH_LATITUDE_DEG, HIGHEST_PATH_LATITUDE_DEG)
    return Tracks(
        latitude=np.hstack([tracks.latitude, latitude]),
        longitude=np.hstack([tracks.longitude, wrap_longitude(longitude)]),
        time=from_seconds(np.append(to_seconds(tracks.time), fix_times_s)),
        stranded=from_seconds(state.survivors.stranded_s),
        notes=tracks.notes,
    )
