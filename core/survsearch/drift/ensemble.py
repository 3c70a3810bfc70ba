"""The leeway Monte Carlo: velocity = current + downwind leeway + crosswind leeway."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsearch import limits
from survsearch.arrays import Bools, Floats, Ints, Points
from survsearch.drift.forcing import Forcing
from survsearch.drift.incident import Incident
from survsearch.drift.leeway import Leeway
from survsearch.drift.release import release
from survsearch.errors import AmbiguousInput, InputError, Tick, no_tick
from survsearch.notation.numbers import percent
from survsearch.notation.times import format_span, from_unix
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import M_S_PER_KN, course_and_distance, wrap_longitude
from survsearch.sea.tracks import Tracks, from_seconds

STEP_S = 600

# SAROPS's published defaults: σ of each component in knots, and the correlation's half-life in minutes.
_ERROR_KN = {"low-confidence": (2.0, 0.2), "high-confidence": (1.0, 0.1), "none": (0.0, 0.0)}
_HALF_LIFE_MIN = {"wind": 60, "current": 264}
# Up to this share of paths may stray off a forecast with only a note.
_STRAY_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class Drift:
    tracks: Tracks
    search_object: Ints  # (paths,)
    weight: Floats  # (paths,); each object's paths sum to 1


class _Weather:
    """A forcing as each path meets it: with its own error, an Ornstein–Uhlenbeck process."""

    def __init__(self, forcing: Forcing, sigma_kn: float, n_paths: int, rng: np.random.Generator) -> None:
        self.forcing = forcing
        self.strayed = np.zeros(n_paths, bool)
        self._rng, self._sigma_m_s = rng, sigma_kn * M_S_PER_KN
        self._kept = 0.5 ** (STEP_S / 60 / _HALF_LIFE_MIN[forcing.kind])
        self._error = self._noise()

    def _noise(self) -> float | Points:
        if not self._sigma_m_s:
            return 0.0
        normal = self._rng.standard_normal(2 * len(self.strayed), np.float32)
        return self._sigma_m_s * normal.view(np.complex64)

    def next(self, time_s: float, latitude: Floats, longitude: Floats, moving: Bools) -> complex | Points:
        velocity, covered = self.forcing.sample(time_s, latitude, longitude)
        if isinstance(covered, np.ndarray):
            self.strayed |= moving & ~covered
        self._error = self._kept * self._error + math.sqrt(1 - self._kept**2) * self._noise()
        return velocity + self._error


def reach_nm(incident: Incident, speed_kn: float) -> float:
    """How far from the datum a path can get, at a speed that none keeps up."""
    starts_nm = [
        course_and_distance(incident.datum, point)[1] + 4 * origin.error_nm
        for origin in incident.origins
        for point in origin.points
    ]
    return min(max(starts_nm) + 10 + speed_kn * incident.hours, 3000)


def drift(incident: Incident, leeway_keys: Sequence[str], tick: Tick = no_tick) -> Drift:
    """Seeded paths for each kind of object. A path that meets the coast stays at its last position afloat."""
    n_paths, start_s = incident.n_paths, incident.start.timestamp()
    steps_per_fix = 3 if n_paths * incident.hours <= 500_000 else 6
    n_fixes = math.ceil(incident.hours * 3600 / STEP_S / steps_per_fix) + 1
    limits.require_at_most(n_paths * n_fixes, limits.MAX_PATH_STEPS, "paths × hours")
    notes = _check_hours(incident.wind, incident) + _check_hours(incident.current, incident)
    rng = np.random.default_rng(incident.seed)
    fastest_kn = incident.current.fastest_kn() + 0.1 * incident.wind.fastest_kn() + 0.5
    land = LandTest(*incident.datum, reach_nm(incident, fastest_kn))
    starts, search_object, weight = _starts(incident, len(leeway_keys), land, rng, notes)
    latitude, longitude, released_s = starts
    longitude = wrap_longitude(longitude, incident.datum[1])
    leeway = Leeway(leeway_keys, search_object, rng)
    wind_error_kn, current_error_kn = _ERROR_KN[incident.forecast_error]
    wind = _Weather(incident.wind, wind_error_kn, n_paths, rng)
    current = _Weather(incident.current, current_error_kn, n_paths, rng)
    jibe_chance = 1 - (1 - incident.jibes_per_hour) ** (STEP_S / 3600)
    stranded_s, fixes = np.full(n_paths, np.nan), np.empty((2, n_fixes, n_paths))
    fixes[:, 0] = latitude, longitude
    for step in range((n_fixes - 1) * steps_per_fix):
        middle_s = start_s + (step + 0.5) * STEP_S
        if step % steps_per_fix == 0:
            tick(step / steps_per_fix / n_fixes)
            north_deg_per_m, east_deg_per_m = _degrees_per_metre(latitude)
        moving = (released_s <= middle_s) & np.isnan(stranded_s)
        leeway.jibe(jibe_chance)
        velocity = leeway.velocity(wind.next(middle_s, latitude, longitude, moving))
        velocity = velocity + current.next(middle_s, latitude, longitude, moving)
        new_latitude = latitude + velocity.imag * moving * STEP_S * north_deg_per_m
        new_longitude = longitude + velocity.real * moving * STEP_S * east_deg_per_m
        landed = land.just_landed(new_latitude, new_longitude, moving)
        new_latitude[landed], new_longitude[landed] = latitude[landed], longitude[landed]
        stranded_s[landed] = middle_s
        latitude, longitude = new_latitude, new_longitude
        if (step + 1) % steps_per_fix == 0:
            fixes[:, (step + 1) // steps_per_fix] = latitude, longitude
    if np.abs(fixes[0]).max() > 89:
        raise InputError("the drift reaches the pole, where it cannot be computed")
    notes += _check_area(wind) + _check_area(current)
    clock_s = start_s + np.arange(n_fixes) * steps_per_fix * STEP_S
    fixes[:, clock_s[:, None] < released_s - STEP_S / 2] = np.nan
    time, stranded = from_seconds(clock_s), from_seconds(stranded_s)
    tracks = Tracks(fixes[0].T, wrap_longitude(fixes[1].T), time, stranded, tuple(notes))
    return Drift(tracks, search_object, weight)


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
        starts[:, own], share_on_land = release(origin, int(own.sum()), land, rng)
        if share_on_land > 0.05:
            share = percent(share_on_land)
            notes.append(f"{share} of start {number + 1} lies on land; only its part at sea is used.")
    weights = np.array([origin.weight for origin in incident.origins])
    return starts, search_object, (weights / weights.sum())[origin_of_path] / np.bincount(pairing)[pairing]


def _degrees_per_metre(latitude: Floats) -> tuple[Floats, Floats]:
    """North and east, on the WGS 84 ellipsoid."""
    cosine, eccentricity2 = np.cos(np.radians(latitude)), 0.00669438
    flattened = 1 - eccentricity2 * (1 - cosine**2)
    per_normal_radius = math.degrees(1) * np.sqrt(flattened) / 6378137
    return per_normal_radius * flattened / (1 - eccentricity2), per_normal_radius / np.maximum(cosine, 0.01)


def _check_hours(forcing: Forcing, incident: Incident) -> list[str]:
    times_s = forcing.times_s()
    start, end = incident.start, incident.end
    if not len(times_s) or (times_s[0] <= start.timestamp() and end.timestamp() <= times_s[-1]):
        return []
    first, last = from_unix(times_s[0]), from_unix(times_s[-1])
    has, needs = f"{format_span(first, last)} ({first.year})", f"{format_span(start, end)} ({start.year})"
    return _gap(forcing, f"the {forcing.kind} covers {has}, but the drift needs {needs}")


def _check_area(weather: _Weather) -> list[str]:
    share = float(weather.strayed.mean())
    gap = f"{percent(share)} of the paths leave the area of the {weather.forcing.kind} forecast"
    return _gap(weather.forcing, gap, minor=share <= _STRAY_SHARE) if share else []


def _gap(forcing: Forcing, gap: str, minor: bool = False) -> list[str]:
    if not (forcing.hold_beyond or minor):
        choices = {"hold": "Use the nearest value where there is none"}
        raise AmbiguousInput(gap, f"{forcing.kind}_beyond", choices)
    return [f"{gap[0].upper()}{gap[1:]}: the nearest value is used there."]
