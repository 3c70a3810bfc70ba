"""The loop that carries paths forward in time.

It serves the first drift of an incident, each new drift after news such as a later forecast, and the outlook
over the days to come. A *particle* is one floating thing on a path: the survivor, or debris. A *fix* is
where the particles are at one of the times that are kept. *Leeway* is the push of the wind on them.

The method is Euler's, in steps of a fixed length. The wind and the current are read where each particle is
at the beginning of a step, and at the time of the step's middle. A method of higher order would gain little,
since the errors that each path carries in the wind and the current are far larger than that of a step.

Whatever must look at the paths or change them on the way, such as the particle filter, is an `Observer`.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Bools, Floats, Ints
from survsearch.drift.clues import Clue
from survsearch.drift.flows.flow import Flow, Velocity
from survsearch.drift.forecast_error import PathErrors, StepErrors
from survsearch.drift.own_winds import OwnWinds
from survsearch.drift.particles import Fix, Particles, StepWeather
from survsearch.drift.steering import Steering
from survsearch.errors import Tick
from survsearch.sea.coast import LandTest


@dataclass(frozen=True, eq=False)
class Steps:
    """The steps of one run."""

    length_s: int  # a whole number of them makes an hour
    middles_s: Floats  # (steps,), in Unix seconds
    fix_after: Collection[int]  # the counts of steps after which the survivors' places are kept; 0 is at once

    def begins_an_hour(self, step: int) -> bool:
        """Say whether this step, counted from 0, begins a whole number of hours into the run."""
        return step * self.length_s % 3600 == 0


@dataclass(frozen=True, eq=False)
class Sea:
    """What the paths drift in."""

    wind: Flow
    current: Flow
    land: LandTest


class DriftState:
    """All that the paths carry from one step to the next. Each array is (paths,)."""

    def __init__(self, survivors: Particles, errors: PathErrors, released_s: Floats) -> None:
        self.survivors = survivors
        self.errors = errors
        self.released_s = released_s  # the Unix second at which each path begins to move
        # Debris drifts beside the survivor on every path, until the time when it was found.
        self.debris: dict[Clue, Particles] = {}
        # How far its own error in the current has carried each path: east + i·north. It only tells a path
        # that strayed off a forecast from one that the forecast carried off, so it need not be exact.
        self.carried_by_error_m = np.zeros(len(released_s), complex)
        self.fixes: list[Fix] = []  # the survivors' past
        self.steering: Steering | None = None  # for paths that follow the planner's timed points
        self.own_winds: OwnWinds | None = None  # for the hours when the wind is not known

    def all_particles(self) -> list[Particles]:
        """Return the survivors, and then each piece of debris."""
        return [self.survivors, *self.debris.values()]

    def is_released(self, time_s: float) -> Bools:
        return self.released_s <= time_s

    def past(self) -> tuple[Floats, Floats]:
        """Return the latitudes and the longitudes of the fixes so far, each (paths, fixes)."""
        latitude = np.array([fix.latitude for fix in self.fixes])
        longitude = np.array([fix.longitude for fix in self.fixes])
        return latitude.T, longitude.T

    def keep(self, paths: Ints) -> None:
        """Keep only these paths, some perhaps several times, with their past."""
        for particles in self.all_particles():
            particles.keep(paths)
        self.errors.keep(paths)
        if self.steering:
            self.steering.keep(paths)
        if self.own_winds:
            self.own_winds.keep(paths)
        self.released_s = self.released_s[paths]
        self.carried_by_error_m = self.carried_by_error_m[paths]
        self.fixes = [Fix(fix.latitude[paths], fix.longitude[paths]) for fix in self.fixes]


class Observer:
    """Something that looks at the paths between steps, and may change them. By default it does nothing."""

    def before_step(self, state: DriftState, steps: Steps, step: int) -> None:
        """Act just before this step, counted from 0, and before any fix is taken at its beginning."""

    def after_last_step(self, state: DriftState, steps: Steps) -> None:
        """Act once all the steps are taken, and before the last fix."""


def integrate(
    state: DriftState, steps: Steps, sea: Sea, tick: Tick, observers: Sequence[Observer] = ()
) -> None:
    """Carry `state` through all the steps, adding to its fixes. `tick` is told the progress each hour."""
    n_steps = len(steps.middles_s)
    fix_after = set(steps.fix_after)
    for step, middle_s in enumerate(steps.middles_s):
        if steps.begins_an_hour(step):
            tick(step / n_steps)
        for observer in observers:
            observer.before_step(state, steps, step)
        if step in fix_after:
            state.fixes.append(state.survivors.fix())
        _advance(state, middle_s, steps.length_s, sea)

    for observer in observers:
        observer.after_last_step(state, steps)
    if n_steps in fix_after:
        state.fixes.append(state.survivors.fix())


def _advance(state: DriftState, middle_s: float, step_s: float, sea: Sea) -> None:
    """Take one step. Debris shares its path's errors, since it drifts on the same water."""
    errors = state.errors.step(middle_s)
    state.carried_by_error_m += errors.current_m_s * step_s
    is_released = state.is_released(middle_s)
    own_wind_m_s = state.own_winds.step(middle_s) if state.own_winds else 0j

    steered_m_s = state.steering.step(middle_s, step_s) if state.steering else None
    weather = _weather_at(state.survivors, middle_s, errors, own_wind_m_s, sea)
    added_current_m_s = state.survivors.advance(middle_s, step_s, is_released, weather, sea.land, steered_m_s)

    for debris in state.debris.values():
        weather = _weather_at(debris, middle_s, errors, own_wind_m_s, sea)
        # If the planner's timed points are right, the water moves so as to explain them, for debris too.
        if added_current_m_s is not None:
            weather = weather._replace(current_m_s=weather.current_m_s + added_current_m_s)
        debris.advance(middle_s, step_s, is_released, weather, sea.land)


def _weather_at(
    particles: Particles, middle_s: float, errors: StepErrors, own_wind_m_s: Velocity, sea: Sea
) -> StepWeather:
    """Return the wind and the current that some particles meet in one step, with their paths' errors.

    `own_wind_m_s` is how each path's wind differs from the mean of a wind that is not known.
    """
    current_m_s = sea.current.sample_with_error(
        middle_s, particles.latitude, particles.longitude, errors.current_m_s
    )
    # The wind with its error pushes an object. The wind without it says when the object turns to lie
    # afresh, which a passing error should not cause. A forecast is slow to read, so it is read once.
    mean_wind_m_s = sea.wind.sample(middle_s, particles.latitude, particles.longitude) + own_wind_m_s
    wind_m_s = mean_wind_m_s + errors.wind_m_s
    return StepWeather(mean_wind_m_s, wind_m_s, current_m_s)
