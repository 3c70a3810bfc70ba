"""Dealing an incident's paths among its starts and objects, and putting each one on the water.

Every start gets an equal count of paths, however unlikely it is, and shares them equally among its objects,
so that each is sampled well. The paths' weights make up for that. This is stratified sampling.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.drift.changes import Changes
from survsearch.drift.incident import EditedTracks, Incident
from survsearch.drift.starts.start import Releases, Start
from survsearch.errors import InputError
from survsearch.notation.numbers import chance
from survsearch.notation.positions import format_position
from survsearch.sea.coast import LandTest
from survsearch.sea.projection import METRES_PER_NM, course_and_distance

# Places are drawn in batches, and those on land are thrown away. A start that has not filled its paths
# after so many batches is taken to be on land. Both numbers are assumptions: larger ones would accept a
# start with less water in it, and take longer to refuse one.
_MOST_BATCHES = 60
_LEAST_BATCH_SIZE = 100
# The planner is told when more of a start than this is on land. An assumption: the far tail of the error
# touches land in many coastal cases, and is not worth a note.
_NOTED_SHARE_ON_LAND = 0.05

# The count of paths that was asked for is shared among up to so many starts, and grows with any more. With
# the usual count, each start has 1,000 paths at least. It grows no further than the second number. Both are
# assumptions, which trade the sampling of each start against the wait.
_MOST_STARTS_SHARING = 5
_MOST_PATHS_GROWN_TO = 20_000

_HOW_TO_DROP_EDITS = "Change the count of paths to deal them afresh"


@dataclass(frozen=True, eq=False)
class PathLabels:
    """What each path stands for, and how likely it is. Each array is (paths,)."""

    start: Ints  # a place in the incident's list of starts
    search_object: Ints  # its first object, as a place in the case's list
    weight: Floats  # the probability of the path, if its object is the one adrift
    initial_survival: Floats  # the chance that the survivor was alive at first

    def taken(self, paths: Ints) -> "PathLabels":
        """Return the labels of these paths, some perhaps several times."""
        return PathLabels(
            start=self.start[paths],
            search_object=self.search_object[paths],
            weight=self.weight[paths],
            initial_survival=self.initial_survival[paths],
        )


class _Pairing(NamedTuple):
    """A start, and one of the first objects that it may have."""

    start: int
    search_object: int
    weight: float  # of all its paths together


def with_enough_paths(incident: Incident) -> Incident:
    """Return the incident with more paths, if it has so many starts that each would get too few."""
    wanted = incident.n_paths * len(incident.starts) // _MOST_STARTS_SHARING
    wanted = min(wanted, _MOST_PATHS_GROWN_TO)
    if wanted <= incident.n_paths or incident.edited_tracks:
        return incident
    return incident.changed(n_paths=wanted)


def deal_paths(incident: Incident, object_weights: Floats, changes: Changes, notes: list[str]) -> PathLabels:
    """Give each path a start and a first object, in turn, and a weight.

    A path's probability is in proportion to its weight times its object's, from `object_weights`,
    (objects,). Where every start may have every first object, each object's paths sum to 1. An object that
    only a change leads to gets no paths.

    What the planner typed for single paths then takes the place of what was dealt.
    """
    first_objects = [place for place in range(len(object_weights)) if place not in changes]
    pairings = _pairings(incident, first_objects, object_weights)
    turns = _turns(pairings)
    if incident.n_paths < len(turns):
        raise InputError(f"{len(turns)} paths at least are needed, one for each start and object")
    pairing_of_path = np.resize(turns, incident.n_paths)
    start_of_path = np.array([pairing.start for pairing in pairings])[pairing_of_path]
    object_of_path = np.array([pairing.search_object for pairing in pairings])[pairing_of_path]
    weight_of_each = np.array([pairing.weight for pairing in pairings]) / np.bincount(pairing_of_path)

    start_survivals = np.array([start.initial_survival for start in incident.starts])
    dealt = PathLabels(
        start=start_of_path,
        search_object=object_of_path,
        weight=weight_of_each[pairing_of_path],
        initial_survival=start_survivals[start_of_path],
    )

    edited = incident.edited_tracks
    if edited is None:
        return dealt
    _check_edited_objects(edited, first_objects, notes)
    return replace(
        dealt,
        search_object=edited.search_object,
        weight=edited.weight,
        initial_survival=edited.initial_survival,
    )


def _pairings(incident: Incident, first_objects: list[int], object_weights: Floats) -> list[_Pairing]:
    """Pair each start with each of its objects, so that it keeps its probability however many those are."""
    start_weights = np.array([start.weight for start in incident.starts])
    start_probabilities = start_weights / start_weights.sum()

    pairings = []
    for index, start in enumerate(incident.starts):
        own_objects = first_objects
        weight = start_probabilities[index]
        if start.objects:
            own_objects = sorted(set(start.objects))
            _check_own_objects(index + 1, own_objects, first_objects, object_weights)
            # Its own objects share what the others would have had.
            weight *= object_weights[first_objects].sum() / object_weights[own_objects].sum()
        pairings += [_Pairing(index, place, weight) for place in own_objects]
    return pairings


def _turns(pairings: Sequence[_Pairing]) -> Ints:
    """Return one round of the deal, as places in `pairings`. A start with few objects repeats them."""
    start_of_pairing = np.array([pairing.start for pairing in pairings])
    most_objects = np.bincount(start_of_pairing).max()
    own_pairings = [np.flatnonzero(start_of_pairing == start) for start in np.unique(start_of_pairing)]
    return np.concatenate([np.resize(own, most_objects) for own in own_pairings])


def _check_own_objects(
    start_number: int, own_objects: list[int], first_objects: Sequence[int], object_weights: Floats
) -> None:
    """Refuse a start that names an object which no path can begin with, or only objects with no weight."""
    for place in own_objects:
        if place not in first_objects:
            raise InputError(f"start {start_number} names object {place + 1}, which is not adrift at first")
    if not object_weights[own_objects].any():
        raise InputError(f"every object of start {start_number} has a weight of 0")


def _check_edited_objects(edited: EditedTracks, first_objects: Sequence[int], notes: list[str]) -> None:
    """Refuse paths that were given to an object which the case lacks, and note an object that has none."""
    lacking = np.setdiff1d(edited.search_object, first_objects)
    if len(lacking):
        raise InputError(
            f"the paths were edited one by one, and some belong to object {lacking[-1] + 1}, which the "
            f"case does not have. {_HOW_TO_DROP_EDITS}"
        )
    for unused in np.setdiff1d(first_objects, edited.search_object):
        notes.append(
            f"No path belongs to object {unused + 1}, because the paths were edited one by one. "
            f"{_HOW_TO_DROP_EDITS}."
        )


def release_paths(
    incident: Incident, start_of_path: Ints, land: LandTest, rng: np.random.Generator, notes: list[str]
) -> Releases:
    """Draw a place at sea and a time for each path from its start. Add to `notes` what land has changed."""
    latitude = np.empty(incident.n_paths)
    longitude = np.empty(incident.n_paths)
    time_s = np.empty(incident.n_paths)
    for index, start in enumerate(incident.starts):
        is_own = start_of_path == index
        afloat = start.moved_to_water()
        drawn, share_on_land = _draw_at_sea(afloat, int(is_own.sum()), land, rng)
        latitude[is_own] = drawn.latitude
        longitude[is_own] = drawn.longitude
        time_s[is_own] = drawn.time_s

        number = index + 1
        if afloat is not start:
            notes.append(_note_of_move(number, start, afloat))
        elif share_on_land > _NOTED_SHARE_ON_LAND:
            share = chance(share_on_land)
            notes.append(f"{share} of start {number} lies on land; only its part at sea is used.")
    return Releases(latitude, longitude, time_s)


def _draw_at_sea(
    start: Start, n_paths: int, land: LandTest, rng: np.random.Generator
) -> tuple[Releases, float]:
    """Draw from a start until `n_paths` are at sea. Return those, and the share of the draws on land."""
    batch_size = max(n_paths, _LEAST_BATCH_SIZE)
    at_sea = np.empty((len(Releases._fields), 0))  # a row for each field, and a column for each draw
    for n_batches in range(1, _MOST_BATCHES + 1):
        batch = start.sample(batch_size, rng)
        is_at_sea = ~land.on_land(batch.latitude, batch.longitude)
        at_sea = np.hstack([at_sea, np.array(batch)[:, is_at_sea]])

        n_at_sea = at_sea.shape[1]
        if n_at_sea >= n_paths:
            share_on_land = 1 - n_at_sea / (n_batches * batch_size)
            return Releases(*at_sea[:, :n_paths]), share_on_land

    raise InputError(
        f"the start {start} is on land: check the position. The coast lacks narrow rivers, so for one of "
        "those give the nearest charted water, or draw the paths on a blank grid"
    )


def _note_of_move(number: int, start: Start, afloat: Start) -> str:
    """Say how far a start was moved off the land, and to where."""
    _, distance_nm = course_and_distance(start.points[0], afloat.points[0])
    distance_m = round(distance_nm * METRES_PER_NM, -1)
    return (
        f"Start {number} is just inside the coastline, so it was moved {distance_m:.0f} m "
        f"to the nearest water, at {format_position(*afloat.points[0], 2)}."
    )
