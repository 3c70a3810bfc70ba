"""The log in words: each entry, and what follows from it."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from survsearch.case.case import ChartedCase
from survsearch.case.log import (
    BuoyFixed,
    ClueReported,
    Found,
    LogEntry,
    Noted,
    NothingFound,
    OrderIssued,
    Retracted,
    SitrepSent,
    StartLearned,
    WeatherReceived,
)
from survsearch.case.searches import FlownSearch
from survsearch.drift.buoy import Buoy, legs_of, whole_tracks
from survsearch.drift.flows.pair import Flows
from survsearch.drift.leeway import leeway_table
from survsearch.notation.numbers import chance, counted, rough
from survsearch.notation.positions import format_bearing, format_position
from survsearch.notation.times import format_group, format_lapse, format_span, format_time, from_unix
from survsearch.reports.error_level import move_by_datum_buoys
from survsearch.reports.inputs import conditions_in_words
from survsearch.reports.paper import joined
from survsearch.reports.persons import missing_text
from survsearch.reports.start_lines import learned_start_text, moves_between
from survsearch.reports.whereabouts import place_in_cloud
from survsearch.search.belief import ChartBelief, chart_belief
from survsearch.sorties.amendment import Amendment

_ROUNDING_ERROR_MIN = 1e-6  # a search that ends this little after a whole minute ends on it


class LogRow(NamedTuple):
    """One entry, as the log is listed."""

    number: int  # from 1
    happened: str  # as a date-time group
    entered: str
    text: str


def log_rows(case: ChartedCase) -> Iterator[LogRow]:
    """Yield a row for each entry, in the order of entry. A retracted entry stays, and says so."""
    retractions = case.log.retractions()
    for number, entry in enumerate(case.log.entries, 1):
        text = entry_text(case, entry)
        if number in retractions:
            text += f" [Retracted by entry {retractions[number]}.]"
        yield LogRow(number, format_group(entry.time), format_group(entry.entered), text)


def entry_text(case: ChartedCase, entry: LogEntry) -> str:
    """Say what an entry of the case's log records."""
    match entry:
        case OrderIssued():
            return _order_text(case, entry)
        case NothingFound():
            return f"Nothing found in {entry.search.name}: {search_text(entry.search)}."
        case WeatherReceived():
            return _weather_text(entry)
        case BuoyFixed():
            return " ".join(_buoy_text(buoy) for buoy in entry.buoys)
        case ClueReported() if entry.n_found:
            where = format_position(*entry.position)
            return f"{counted(entry.n_found, 'person')} found at {where}. The search goes on for the rest."
        case ClueReported() if entry.alert_positions:
            return f"Alert from {entry.beacon}: {'; or '.join(map(str, entry.alert_positions))}."
        case ClueReported():
            return _clue_text(entry)
        case StartLearned():
            return learned_start_text(entry)
        case Found():
            return f"Found at {format_position(*entry.position)}. {entry.text}".strip()
        case Noted():
            return f"Note: {entry.text}"
        case SitrepSent():
            return "SITREP sent."
        case Retracted():
            return f"Entry {entry.number} is retracted."
    return "Clock set."


def _order_text(case: ChartedCase, order: OrderIssued) -> str:
    """Say to whom an order went and for when, and which order it amends, if any."""
    text = f"Order {order.name} issued to {order.unit.name}"
    if order.replaces:
        amended = case.log.entries[order.replaces - 1]
        if isinstance(amended, OrderIssued):
            text += f", in place of {amended.name}"
    return f"{text}: {order.terms.get('On scene')}."


def _weather_text(report: WeatherReceived) -> str:
    """Give the wind, the current and the conditions that a report holds."""
    parts = [f"{forcing.kind} {forcing}" for forcing in report.forcings]
    parts.append(conditions_in_words(report.conditions.given))
    return f"Weather: {joined(parts)}."


def _buoy_text(buoy: Buoy) -> str:
    """Say how many fixes a buoy gave, and where the last one was."""
    name = f"Buoy {buoy.name}" if buoy.name else "Buoy"
    n_fixes = len(buoy.time_s)
    fixes = "1 fix" if n_fixes == 1 else f"{n_fixes:,} fixes"
    last_position = format_position(buoy.latitude[-1], buoy.longitude[-1])
    return f"{name}: {fixes}, the last at {last_position}."


def _clue_text(clue: ClueReported) -> str:
    """Say where a sighting was made or debris was found, and how far it is believed."""
    what = "Sighting"
    if clue.is_alive:
        what = "Sighting, seen alive,"
    if clue.debris:
        description = leeway_table()[clue.debris]["description"]
        what = f"Debris, drifting as {description.lower()},"
    where = f"{format_position(*clue.position)} ± {clue.error_nm:g} NM"
    return f"{what} at {where}, {100 * clue.credibility:g} % credible."


def search_text(search: FlownSearch) -> str:
    """Say who flew a search, when and how. Its end is rounded up to a whole minute."""
    start = from_unix(search.time_s[0])
    end_minute = math.ceil(search.time_s[-1] / 60 - _ROUNDING_ERROR_MIN)
    end = from_unix(60 * end_minute)
    return f"{search.unit.name}, {format_span(start, end)}, {search.note}"


def logged_buoys(case: ChartedCase) -> list[Buoy]:
    """Return each buoy's whole track, joined from all the standing entries that hold its fixes."""
    entries = case.log.standing(BuoyFixed).values()
    return whole_tracks(buoy for entry in entries for buoy in entry.buoys)


def forecast_misses(case: ChartedCase) -> list[str]:
    """Say for each buoy how wrong the forecast current was."""
    flows = case.flows
    return [_forecast_miss_text(buoy, flows) for buoy in logged_buoys(case)]


def _forecast_miss_text(buoy: Buoy, flows: Flows | None) -> str:
    """Compare a buoy's track with the forecast, and give the current that would make up the difference."""
    name = f"Buoy {buoy.name}" if buoy.name else "The buoy"
    legs = legs_of(buoy, flows) if flows else None
    if legs is None or not legs.hours:
        return f"{name} has not yet drifted freely for half an hour, so it changes nothing."

    east_nm = legs.miss_nm.real
    north_nm = legs.miss_nm.imag
    toward_deg = math.degrees(math.atan2(east_nm, north_nm)) % 360
    distance_nm = abs(legs.miss_nm)
    speed_kn = distance_nm / legs.hours
    return (
        f"{name} shows that the forecast current was wrong by {distance_nm:.1f} NM in {rough(legs.hours)} h: "
        f"add {speed_kn:.2f} kn toward {format_bearing(toward_deg)}. The drift near it allows for that."
    )


def overdue_text(order: OrderIssued, now: datetime) -> str:
    """Say how late the report of an order is."""
    late = format_lapse(now - order.on_scene.end)
    return f"The report of {order.name} is overdue: {order.unit.name} was to finish {late} ago."


def found_text(case: ChartedCase, belief: ChartBelief, found: Found) -> str:
    """Say where and when the survivor was found, and how that compares with the predicted cloud."""
    where = f"{format_position(*found.position)} at {format_time(found.time)}"
    return f"The case is closed: found at {where}. {place_in_cloud(case, belief, found)}"


def amendment_text(amendment: Amendment) -> str:
    """Say what an issued order is worth after the news, and what amending it would add."""
    order = amendment.order
    if amendment.zones:
        names = " and ".join(zone.name for zone in amendment.zones)
        return (
            f"{order.name} enters the zone {names}: tell {order.sortie.unit.name} at once. "
            f"The amendment {amendment.better.name} keeps out."
        )
    when_issued = chance(order.issued.pos) if order.issued else ""
    return (
        f"{order.name} is now worth {chance(amendment.pos_now)}; it was worth {when_issued} when issued. "
        f"The amendment {amendment.better.name} would add "
        f"{100 * amendment.gain:.0f} points to the chance of a find."
    )


def consequences(before: ChartedCase, after: ChartedCase) -> Iterator[str]:
    """Yield what a planner needs to be told of the entries that turned one case into the other."""
    last_entry = after.log.entries[-1]
    if isinstance(last_entry, BuoyFixed):
        yield from forecast_misses(after)
        if move := move_by_datum_buoys(after):
            yield move

    new_entries = after.log.entries[len(before.log.entries) :]
    for entry in new_entries:
        if isinstance(entry, WeatherReceived):
            yield from _takeover_warnings(after, entry)

    if any(_weighs_starts(after, entry) for entry in new_entries):
        odds = moves_between(before, after)
        if odds:
            yield "\n".join(odds)

    for entry in new_entries:
        if isinstance(entry, StartLearned):
            yield from (advice for start in entry.starts for advice in start.advice())
            if before.known_incident and before.known_incident.edited_tracks:
                yield "The weights that were typed for single paths do not apply while this start stands."

    if isinstance(last_entry, Found):
        yield found_text(after, chart_belief(after), last_entry)

    if after.n_missing < before.n_missing:
        yield (
            f"{missing_text(after)}. If the survivors can say what the others are in, or where and when "
            "they parted, change the incident to suit."
        )

    if _has_old_paths(before) and not _has_old_paths(after) and not after.tracks:
        yield "The paths had been saved by an earlier release. They have now been computed again."
        if before.log.standing(ClueReported):
            yield "Any weights that were typed for single paths after a sighting or debris no longer apply."

    known_notes = _drift_notes(before)
    for note in _drift_notes(after):
        if note not in known_notes:
            yield note


def _weighs_starts(case: ChartedCase, entry: LogEntry) -> bool:
    """Say whether an entry of the case's log, or the one that it retracts, bears on the starts' odds."""
    if isinstance(entry, Retracted):
        entry = case.log.entries[entry.number - 1]
    return isinstance(entry, NothingFound | ClueReported | StartLearned)


def _takeover_warnings(case: ChartedCase, report: WeatherReceived) -> Iterator[str]:
    """Warn of each logged wind or current that starts after this report's, and so cuts it short."""
    kinds = {forcing.kind for forcing in report.forcings}
    for number, other in case.log.standing(WeatherReceived).items():
        shared_kinds = kinds & {forcing.kind for forcing in other.forcings}
        if shared_kinds and other.time > report.time:
            yield (
                f"The {' and '.join(sorted(shared_kinds))} of entry {number} starts later, at "
                f"{format_time(other.time)}, and takes over from this one then. "
                f"If this one replaces it, retract entry {number}."
            )


def _has_old_paths(case: ChartedCase) -> bool:
    """Say whether a case's paths are still those that an earlier release saved."""
    return bool(case.sampled and case.sampled.is_from_earlier_release)


def _drift_notes(case: ChartedCase) -> tuple[str, ...]:
    """Return what was noted while the case's paths were drifted or read."""
    return case.sampled.notes if case.sampled else ()
