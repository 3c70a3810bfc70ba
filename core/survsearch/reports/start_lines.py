"""The starts in words: what each one is, and how searches and clues have moved the odds among them."""

from collections.abc import Iterator, Sequence

import numpy as np

from survsearch.arrays import Floats
from survsearch.case.case import ChartedCase
from survsearch.case.later_objects import first_objects
from survsearch.case.log import StartLearned
from survsearch.drift.leeway import leeway_table
from survsearch.drift.starts.start import Start
from survsearch.notation.numbers import chance, counted
from survsearch.reports.paper import Line
from survsearch.sea.places import from_nearest_town
from survsearch.search.belief import ChartBelief, chart_belief
from survsearch.search.start_odds import name_of_start, start_names, start_odds

_MOST_STARTS_LISTED = 6  # of more, only the likeliest are listed, so that the list can be read at a glance


def start_lines(case: ChartedCase) -> Iterator[Line]:
    """Yield a sentence for each start. Where there are several, it has the name, weight and objects."""
    incident = case.known_incident
    starts = incident.starts if incident else ()
    total_weight = sum(start.weight for start in starts)
    for number, start in enumerate(starts, 1):
        named = start
        if len(starts) > 1:
            named = start.changed(name=name_of_start(start, number))
        text = f"{named}, {from_nearest_town(start.points[0])}"
        if len(starts) > 1:
            text += f", weight {chance(start.weight / total_weight)}"
        if len(starts) > 1 or start.objects:
            text += f". Adrift: {_objects_text(case, start)}."
        yield Line("Last known", text)


def _objects_text(case: ChartedCase, start: Start) -> str:
    """Name the objects that may be adrift from a start at first."""
    places = start.objects or first_objects(case.objects)
    return " or ".join(case.objects[place].name for place in places)


def learned_start_text(entry: StartLearned) -> str:
    """Say what a start in the log is, with its weight as it was entered and any objects of its own."""
    sentences = [f"Another start, of weight {start.weight:.3g}: {start}." for start in entry.starts]
    if entry.object_keys:
        names = " or ".join(leeway_table()[key]["description"] for key in entry.object_keys)
        sentences.append(f"Adrift: {names}.")
    return " ".join(sentences)


def advice_on_starts(case: ChartedCase) -> Iterator[str]:
    """Yield each start's advice. Where there are several starts, it is led by the start's name."""
    incident = case.known_incident
    if incident is None or case.tracks:
        return
    for number, start in enumerate(incident.starts, 1):
        for advice in start.advice():
            if len(incident.starts) > 1:
                yield f"{name_of_start(start, number)}: {advice}"
            else:
                yield advice


def moves(names: Sequence[str], *stages: Floats) -> list[str]:
    """Return "Engine failure: 60 % → 35 %" for each start, from its probability at each stage, (starts,).

    A lone start has no odds to tell of, and gives nothing.
    """
    if len(names) < 2:
        return []
    likeliest_first = np.argsort(-np.max(stages, axis=0), kind="stable")
    listed = sorted(likeliest_first[:_MOST_STARTS_LISTED])
    others = likeliest_first[_MOST_STARTS_LISTED:]

    texts = [f"{names[start]}: {' → '.join(chance(stage[start]) for stage in stages)}" for start in listed]
    if len(others):
        together = " → ".join(chance(stage[others].sum()) for stage in stages)
        texts.append(f"{counted(len(others), 'other')}: {together}")
    return texts


def moves_by_search(case: ChartedCase, belief: ChartBelief) -> list[list[str]]:
    """Return how the odds moved with each of the case's finished searches."""
    odds = start_odds(case, belief)
    return [moves(odds.names, *odds.by_search[search : search + 2]) for search in range(len(case.flown))]


def odds_so_far(case: ChartedCase, belief: ChartBelief) -> list[str]:
    """Return each start's probability now, after what it was before the searches if there were any."""
    odds = start_odds(case, belief)
    if not case.flown:
        return moves(odds.names, odds.now)
    return moves(odds.names, odds.by_search[0], odds.now)


def odds_lines(case: ChartedCase, belief: ChartBelief) -> list[Line]:
    """Return one line with each start's probability before the searches and now, or none for a lone start."""
    texts = odds_so_far(case, belief)
    if not texts:
        return []
    lead = "The odds before the searches, and now" if case.flown else "The odds now"
    return [Line("Starts", f"{lead}. {'; '.join(texts)}.")]


def moves_between(before: ChartedCase, after: ChartedCase) -> list[str]:
    """Return how news moved the odds. If it changed the list of starts, give only the new odds."""
    if len(start_names(after)) < 2:
        return []
    odds = start_odds(after, chart_belief(after))
    if start_names(before) != odds.names:
        return moves(odds.names, odds.now)
    return moves(odds.names, start_odds(before, chart_belief(before)).now, odds.now)
