"""Survival through changes: of the water, of the sea, of the object, and from afloat to ashore.

The method is the cumulative-exposure model. A person's *exposure* is the share of the median time that they
have used up: an hour in water whose median is 4 h adds a quarter. It adds up over all that they go through,
so someone who leaves a raft after three days is weaker in the water than someone who has just fallen in.

In steady water the chance of life has halved exposure^shape times. Through changes, each stage adds the
*halvings* that its own curve has between the exposures at which the stage begins and ends.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsearch.arrays import Floats, Ints
from survsearch.case.objects import SearchObject
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.search.survival import Group, weibull_of

_HOUR_S = 3600
# With more distinct histories than this, their times are rounded so that more are alike. Both figures are
# assumptions, which trade a few minutes of exposure for speed.
_MOST_EXACT_HISTORIES = 1000
_ROUNDING_S = 600


class Water(NamedTuple):
    """The water over time, in steps that each have one temperature and one height of sea."""

    edges_s: Floats  # (steps + 1,)
    temperature_c: Floats  # (steps,)
    sea_m: Floats  # (steps,)


class Wear(NamedTuple):
    """What the people have been through by each time. Both arrays are (times, histories)."""

    exposure: Floats
    halvings: Floats


class _Stage(NamedTuple):
    """A stretch of each history with one object, all afloat or all ashore. Each array is (histories,)."""

    search_object: Ints
    from_s: Floats
    until_s: Floats  # no later than `from_s` in a history that lacks this stage
    is_ashore: bool


class Distinct(NamedTuple):
    """The histories that differ, and which of them each path has."""

    histories: "Histories"
    of_path: Ints  # (paths,)


@dataclass(frozen=True, eq=False)
class Histories:
    """What befalls the people on each path. Times are Unix seconds, and infinite for "never"."""

    objects: ObjectsOverTime
    adrift_s: Floats  # (histories,)
    ashore_s: Floats  # (histories,)

    def taken(self, paths: Ints) -> "Histories":
        """Return the histories of these paths."""
        return Histories(self.objects.taken(paths), self.adrift_s[paths], self.ashore_s[paths])

    def distinct(self) -> Distinct:
        """Gather the paths that fare alike, so that each history is worked out only once."""
        times_s = np.column_stack([self.adrift_s, self.ashore_s, self.objects.changed_s])
        label = _labels_of_rows([self.objects.first, *times_s.T])
        if label.max() >= _MOST_EXACT_HISTORIES:
            label = _labels_of_rows([self.objects.first, *np.round(times_s.T / _ROUNDING_S)])
        _, chosen = np.unique(label, return_index=True)
        return Distinct(self.taken(chosen), label)

    def wear(
        self,
        objects: Sequence[SearchObject],
        group: Group,
        water: Water,
        times_s: Floats,
        since_s: float = -np.inf,
        exposure_then: Floats | float = 0.0,
    ) -> Wear:
        """Return one group's wear at each time. Halvings count from `since_s`, with that exposure then."""
        exposure = np.zeros((len(times_s), len(self.adrift_s))) + exposure_then
        halvings = np.zeros(exposure.shape)
        steps_h = np.diff(water.edges_s) / _HOUR_S

        for stage in self._stages(since_s):
            happens = stage.from_s < stage.until_s
            for number in np.unique(stage.search_object[happens]):
                weibull = weibull_of(
                    objects[number], group, water.temperature_c, water.sea_m, is_ashore=stage.is_ashore
                )
                # One running count of exposure serves all, who each join it and leave it at their own times.
                count = np.append(0, (steps_h / weibull.median_h).cumsum())
                own = np.flatnonzero(happens & (stage.search_object == number))
                on_joining = np.interp(stage.from_s[own], water.edges_s, count)
                on_leaving = np.interp(stage.until_s[own], water.edges_s, count)
                at_times = np.interp(times_s, water.edges_s, count)[:, None]

                before = exposure[:, own]
                after = before + (np.clip(at_times, on_joining, on_leaving) - on_joining)
                halvings[:, own] += after**weibull.shape - before**weibull.shape
                exposure[:, own] = after
        return Wear(exposure, halvings)

    def _stages(self, since_s: float) -> Iterator[_Stage]:
        """Yield the stages in order of time, leaving out what comes before `since_s`."""
        n_histories = len(self.adrift_s)
        adrift_s = np.maximum(self.adrift_s, since_s)
        objects = [self.objects.first, *(np.full(n_histories, new) for new in self.objects.becomes)]
        begins_s = np.column_stack([adrift_s, self.objects.changed_s, np.full(n_histories, np.inf)])

        for number, search_object in enumerate(objects):
            from_s = np.maximum(begins_s[:, number], adrift_s)
            # An object lasts until the first of the later changes that does happen.
            until_s = begins_s[:, number + 1 :].min(axis=1)
            yield _Stage(search_object, from_s, np.minimum(until_s, self.ashore_s), is_ashore=False)
            yield _Stage(search_object, np.maximum(from_s, self.ashore_s), until_s, is_ashore=True)


def _labels_of_rows(columns: Sequence[np.ndarray]) -> Ints:
    """Number a table's rows from 0, with one number for rows that are equal. Each column is (rows,)."""
    label = np.zeros(len(columns[0]), int)
    for column in columns:
        values, place = np.unique(column, return_inverse=True)
        _, label = np.unique(label * len(values) + place, return_inverse=True)
    return label
