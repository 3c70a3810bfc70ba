"""The leeway Monte Carlo: velocity = current + downwind leeway + crosswind leeway."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsearch import limits
from survsearch.arrays import Bools, Floats, Ints
from survsearch.drift.forcing import Forcing
from survsearch.drift.forecast_error import PathErrors
from survsearch.drift.incident import Incident
from survsearch.drift.leeway import Leeway
from survsearch.drift.release import release
from survsearch.errors import AmbiguousInput, InputError, Tick, no_tick
from survsearch.notation.numbers import chance
from survsearch.notation.times import format_span, from_unix
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import course_and_distance, wrap_longitude
from survsearch.sea.tracks import Tracks, from_seconds

STEP_S = 600

# Up to this share of paths may be carried off a forecast with only a note. The error's far tail always is.
_STRAY_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class Drift:
    tracks: Tracks
    search_object: Ints  # (paths,)
    weight: Floats  # (paths,); each object's paths sum to 1


class _Strays:
    """The paths that leave a forecast's area, and those that would even with no error in the current."""

    def __init__(self, forcing: Forcing, n_paths: int) -> None:
        self._forcing = forcing
        self._strayed, self._carried_off = np.zeros((2, n_paths), bool)

    def watch(self, time_s: float, position: Floats, error_deg: Floats, moving: Bools) -> None:
        """position, error_deg: (2, paths), latitude and longitude."""
        if forecast := self._forcing.forecast:
            self._strayed |= moving & ~forecast.sample(time_s, *position)[1]
            self._carried_off |= moving & self._strayed & ~forecast.sample(time_s, *(position - error_deg))[1]

    def notes(self) -> list[str]:
        share = float(self._strayed.mean())
        gap = f"{chance(share)} of the paths leave the area of the {self._forcing.kind} forecast"
        return _gap(self._forcing, gap, minor=bool(self._carried_off.mean() <= _STRAY_SHARE)) if share else []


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
    land = LandTest(*incident.datum, reach_nm(incident, 0) + 4 * LandTest.MARGIN_NM)
    starts, search_object, weight = _starts(incident, len(leeway_keys), land, rng, notes)
    latitude, longitude, released_s = starts
    longitude = wrap_longitude(longitude, incident.datum[1])
    leeway = Leeway(leeway_keys, search_object, rng)
    errors, error_deg = PathErrors(incident.forecast_error, n_paths, STEP_S, rng), np.zeros((2, n_paths))
    strays = [_Strays(forcing, n_paths) for forcing in (incident.wind, incident.current)]
    jibe_chance = 1 - (1 - incident.jibes_per_hour) ** (STEP_S / 3600)
    stranded_s, fixes = np.full(n_paths, np.nan), np.empty((2, n_fixes, n_paths))
    fixes[:, 0] = latitude, longitude
    for step in range((n_fixes - 1) * steps_per_fix):
        middle_s = start_s + (step + 0.5) * STEP_S
        moving = (released_s <= middle_s) & np.isnan(stranded_s)
        if step % 6 == 0:
            tick(step / steps_per_fix / n_fixes)
            north_deg_per_m, east_deg_per_m = _degrees_per_metre(latitude)
            land = land.reaching(latitude, longitude)
            for stray in strays:
                stray.watch(middle_s, np.array([latitude, longitude]), error_deg, moving)
        wind, (wind_error, current_error) = incident.wind.sample(middle_s, latitude, longitude), errors.step()
        leeway.follow(wind)
        leeway.jibe(jibe_chance)
        velocity = leeway.velocity(wind + wind_error) + current_error
        velocity += incident.current.sample(middle_s, latitude, longitude)
        if incident.wind.forecast or incident.current.forecast:
            error_deg += STEP_S * np.array(
                [current_error.imag * north_deg_per_m, current_error.real * east_deg_per_m]
            )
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
    notes += [note for stray in strays for note in stray.notes()]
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
            share = chance(share_on_land)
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


def _gap(forcing: Forcing, gap: str, minor: bool = False) -> list[str]:
    if not (forcing.hold_beyond or minor):
        choices = {"hold": "Use the nearest value where there is none"}
        raise AmbiguousInput(gap, f"{forcing.kind}_beyond", choices)
    return [f"{gap[0].upper()}{gap[1:]}: the nearest value is used there."]
