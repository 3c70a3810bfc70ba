"""The log as a time line: the incident, then the entries in the order in which they happened, and "now".

A log may hold ten thousand entries. So listing the events does no more than sort them, and an event is
put into words only when it is asked for.
"""

from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from survsearch.case.case import ChartedCase
from survsearch.case.log import AnyEntry, ClueReported, LogEntry, NothingFound, OrderIssued
from survsearch.notation.numbers import chance
from survsearch.notation.times import format_date, format_time, to_minute
from survsearch.reports.log_lines import entry_text
from survsearch.reports.start_lines import moves_by_search, odds_so_far
from survsearch.search.belief import ChartBelief
from survsearch.search.start_odds import name_of_start

# The kinds of the two events that are not entries. An entry's kind is the one that it has in the file.
INCIDENT = "incident"
PRESENT = "present"


class Event(NamedTuple):
    """One stop on the time line."""

    time: datetime
    kind: str
    number: int = 0  # of its entry in the log, from 1, or 0 if it is not an entry


class EventWords(NamedTuple):
    """All that is said of an event."""

    day: str  # a heading, which only the first event of a day has
    clock: str
    mark: str  # the name of its symbol, which is mostly its kind
    text: str
    effect: str  # what it did to the chances, on one or more lines
    footnote: str  # its number, when it was entered, and what retracted it
    is_retracted: bool


class LogEvents:
    """A case's events in order of time. Without the case's own belief, their effects are not told."""

    def __init__(self, case: ChartedCase, belief: ChartBelief | None) -> None:
        self._case = case
        self._belief = belief
        self._retractions = case.log.retractions()

        # The sort keeps the order of events that have the same time, so "now" follows what has just happened.
        later = [_event_of(number, entry) for number, entry in enumerate(case.log.entries, 1)]
        later.append(Event(case.time_now(), PRESENT))
        later.sort(key=lambda event: event.time)
        self.events = [Event(case.began, INCIDENT), *later]

    def place_of(self, number: int) -> int | None:
        """Find where the entry of this number is among the events, or return None if there is none."""
        if not number:
            return None
        return next((place for place, event in enumerate(self.events) if event.number == number), None)

    def words(self, place: int) -> EventWords:
        """Put the event at this place into words."""
        event = self.events[place]
        time = to_minute(event.time)
        day = format_date(time)
        if place and to_minute(self.events[place - 1].time).date() == time.date():
            day = ""
        words = EventWords(day, f"{time:%H:%M}", event.kind, "", "", "", is_retracted=False)

        if event.kind == INCIDENT:
            return words._replace(text=self._incident_text())
        if event.kind == PRESENT:
            return words._replace(text="Now", effect=self._state_of_the_search())

        entry = self._case.log.entries[event.number - 1]
        return words._replace(
            mark=_mark_of(entry, event.kind),
            text=entry_text(self._case, entry),
            effect=self._effect_of(event.number, entry),
            footnote=self._footnote(event.number, entry),
            is_retracted=event.number in self._retractions,
        )

    def _incident_text(self) -> str:
        """Say how the drift began, as it was first told. Starts that were learned later have entries."""
        incident = self._case.incident
        if incident is None:
            return "The drift begins."
        if len(incident.starts) == 1:
            return f"Incident: {incident.starts[0]}."
        names = [name_of_start(start, number) for number, start in enumerate(incident.starts, 1)]
        return f"Incident, with {len(names)} starts: {'; '.join(names)}."

    def _state_of_the_search(self) -> str:
        """Give what all the searches have ruled out, and the odds among the starts."""
        if self._belief is None:
            return ""
        lines = []
        lead = "How it began:"
        if self._case.flown:
            lines.append(f"Ruled out so far: {chance(self._belief.found_so_far)}")
            lead = "Before the searches → now:"
        if odds := odds_so_far(self._case, self._belief):
            lines += [lead, *odds]
        return "\n".join(lines)

    def _effect_of(self, number: int, entry: LogEntry) -> str:
        """Say what a standing order was worth, or what a standing search did to the chances."""
        if number in self._retractions:
            return ""
        if isinstance(entry, OrderIssued):
            return f"Its chance alone, when issued: {chance(entry.pos)}"
        if isinstance(entry, NothingFound):
            return self._effects_of_searches.get(id(entry.search), "")
        return ""

    @cached_property
    def _effects_of_searches(self) -> dict[int, str]:
        """Word each search's effect, by the identity of its record, since two may have the same name."""
        if self._belief is None:
            return {}
        moves = moves_by_search(self._case, self._belief)
        effects = {}
        for search, pos, odds in zip(self._case.flown, self._belief.found_by_search, moves, strict=True):
            effects[id(search)] = "\n".join([f"Ruled out {chance(pos)}", *odds])
        return effects

    def _footnote(self, number: int, entry: LogEntry) -> str:
        """Give an entry's number, when it was made, and any entry that retracts it."""
        text = f"Entry {number}, made {format_time(entry.entered)}"
        if number in self._retractions:
            text += f", retracted by entry {self._retractions[number]}"
        return text


def _event_of(number: int, entry: AnyEntry) -> Event:
    return Event(entry.time, entry.kind, number)


def _mark_of(entry: LogEntry, kind: str) -> str:
    """Name an entry's symbol. Clues are all of one kind, but a planner tells them apart."""
    if not isinstance(entry, ClueReported):
        return kind
    if entry.n_found:
        return "found"
    if entry.alert_positions:
        return "alert"
    if entry.debris:
        return "debris"
    return "sighting"
