"""How likely each start is, at first and after each search that found nothing.

A start's probability is the sum of that of its paths. Clues have already reweighted the paths, and each miss
then multiplies a path's probability by the chance that the search would have missed it. That is Bayes' rule.
"""

from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.case import ChartedCase
from survsearch.drift.starts.start import Start
from survsearch.search.belief import ChartBelief


class StartOdds(NamedTuple):
    """The probabilities of a case's starts. The incident's come first, then the log's, then drawn paths."""

    names: list[str]
    # Row 0 allows for the clues and for no search. Each later row allows for one more of `case.flown`.
    by_search: Floats  # (searches + 1, starts)

    @property
    def now(self) -> Floats:
        """Return each start's probability after all the searches so far, (starts,)."""
        return self.by_search[-1]


def start_odds(case: ChartedCase, belief: ChartBelief) -> StartOdds:
    """Return the probabilities of a case's starts, from its belief."""
    names, start_of_path = _starts_of_paths(case)
    stages = [case.ensemble.probability, *belief.unfound_after_each]
    by_search = np.array([np.bincount(start_of_path, stage, minlength=len(names)) for stage in stages])
    return StartOdds(names, by_search / by_search.sum(axis=1, keepdims=True))


def start_names(case: ChartedCase) -> list[str]:
    """Return a name for each start of a case, in the order of `StartOdds`."""
    return _starts_of_paths(case).names


def name_of_start(start: Start, number: int) -> str:
    """Return a start's own name or, if it has none, a short one from its number and its kind."""
    return start.name or f"Start {number} ({start.kind.replace('_', ' ').replace('-', ' ')})"


class _Starts(NamedTuple):
    """A case's starts, and which of them each path comes from."""

    names: list[str]
    of_path: Ints  # (paths,): a place in `names`


def _starts_of_paths(case: ChartedCase) -> _Starts:
    """Name the starts, and find each path's. Sampled paths whose starts are not known count as one."""
    sampled = case.sampled
    incident = case.known_incident
    names = []
    of_sampled = np.zeros(len(sampled or ()), int)
    if case.tracks:
        names = ["Imported tracks"]
    elif sampled and incident:
        names = [name_of_start(start, number) for number, start in enumerate(incident.starts, 1)]
        of_sampled = sampled.start_of_each
        if sampled.start is None and len(names) > 1:
            names = ["All the incident's starts"]

    drawn = case.ensemble.drawn
    of_drawn = len(names) + np.arange(len(drawn))
    return _Starts([*names, *(path.name for path in drawn)], np.append(of_drawn, of_sampled))
