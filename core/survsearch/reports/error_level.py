"""The level of the drift's error in words, and what the station's past buoys show."""

from collections.abc import Iterator

from survsearch.case.case import ChartedCase
from survsearch.case.derivation import latest_level
from survsearch.drift.forecast_error import NO_ERROR, ForecastError
from survsearch.drift.learning.levels import BuoyDays
from survsearch.drift.learning.past_buoys import Tally
from survsearch.drift.learning.trial import Held, Trial
from survsearch.notation.numbers import counted
from survsearch.notation.positions import format_position
from survsearch.notation.times import from_unix

_DAY_H = 24
_LEAST_DAYS_TOLD = 0.05  # less would be printed as nothing


def level_in_words(level: ForecastError) -> str:
    """Say what a level is, on what grounds, and how wrong the drift is then taken to be after a day."""
    if level == NO_ERROR:
        return f"{level.name}. Wind and current are taken as exact, which they never are."

    miss = f"After a day, half of all drifts are wrong by over {level.median_miss_nm(_DAY_H):.0f} NM"
    grounds = level.grounds
    if grounds and level.is_learned:
        buoy_days = counted(grounds.buoy_days, "buoy-day")
        return f"From {buoy_days} within {grounds.within_nm} NM: {_as_multiple(level)}. {miss}."
    if grounds:
        return f"{level.name}, the default in the {grounds.great_current}. {miss} (an assumption)."
    if level.is_open_sea:
        return f"{level.name}. {miss} (as real buoys show)."
    return f"{level.name}. {miss} (an assumption)."


def move_by_datum_buoys(case: ChartedCase) -> str:
    """Say how a case's datum buoys have moved its level, or nothing if too little to show."""
    if not case.incident:
        return ""
    before = case.incident.forecast_error
    after = latest_level(case)
    if _as_multiple(after) == _as_multiple(before):
        return ""
    return f"Datum buoy fixes move the drift error from {before.factor:.1f} to {_as_multiple(after)}."


def _as_multiple(level: ForecastError) -> str:
    """Write a level as a multiple of the open sea's."""
    return f"{level.factor:.1f} × the open-sea error"


def tally_in_words(tally: Tally) -> str:
    """Say how much of some tracks was kept, and how much was dropped for each reason."""
    days_by_reason = {
        "on deck": tally.carried_days,
        "ashore, moored or in a drawer": tally.still_days,
        "in stretches of under 6 hours": tally.broken_days,
        "already known": tally.known_days,
    }
    dropped = [f"{days:,.1f} {why}" for why, days in days_by_reason.items() if days >= _LEAST_DAYS_TOLD]
    kept = f"Added {tally.kept_days:,.1f} buoy-days of free drift."
    if not dropped:
        return kept
    return f"{kept} Dropped: {'; '.join(dropped)}."


def holdings_in_words(days: BuoyDays) -> str:
    """Say how much free drift the station has, and from when."""
    if not len(days.days):
        return "Our waters hold no buoys, so a new incident takes the default drift error."
    first = from_unix(days.start_s.min())
    last = from_unix(days.end_s.max())
    return f"Our waters hold {days.days.sum():,.1f} buoy-days, from {first:%Y-%m-%d} to {last:%Y-%m-%d}."


def area_lines(days: BuoyDays) -> Iterator[str]:
    """Yield the level that an incident would take in each of the areas that have most buoys."""
    for position in days.busiest_places():
        yield f"{format_position(*position)}. {level_in_words(days.level_at(position))}"


def trial_lines(trial: Trial | None) -> list[str]:
    """Say how the default and the learned level did on days left out."""
    if trial is None:
        return ["There are too few days yet to try the learned level on days left out."]
    return [
        f"On {trial.n_days:,} days left out, learning only from earlier dates, "
        "the 50 % and 90 % outlines would have held:",
        f"with the default level, {_shares(trial.default)};",
        f"with the learned level, {_shares(trial.learned)}.",
    ]


def _shares(held: Held) -> str:
    """Write the shares that the two outlines held."""
    return f"{100 * held.inside_50:.0f} % and {100 * held.inside_90:.0f} %"
