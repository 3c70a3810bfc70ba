"""Each path's search object over time. A boat may capsize, and its crew may take to a raft."""

from dataclasses import dataclass

import numpy as np

from survsearch.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class ObjectsOverTime:
    """Which object is adrift on each path, and when that changes. An object is a place in the case's list."""

    first: Ints  # (paths,)
    # The Unix second of each change on each path, (paths, changes). It is infinite where the change never
    # happens. On any one path, the changes that do happen are in order of time.
    changed_s: Floats
    becomes: Ints  # (changes,): the object after each change

    @classmethod
    def unchanging(cls, first: Ints) -> "ObjectsOverTime":
        """Return objects that stay as they began."""
        return cls(first, np.empty((len(first), 0)), np.empty(0, int))

    @property
    def has_changes(self) -> bool:
        return len(self.becomes) > 0

    @property
    def ever_changes(self) -> Bools:
        """Tell which paths make any change, (paths,)."""
        return np.isfinite(self.changed_s.min(axis=1, initial=np.inf))

    def at_time(self, time_s: float) -> Ints:
        """Return each path's object at one time, (paths,)."""
        return self.at(np.array([time_s]))[0]

    def changes_between(self, start_s: float, end_s: float) -> Floats:
        """Return the times of all the changes that come within a span, on any path and in no order."""
        return self.changed_s[(start_s < self.changed_s) & (self.changed_s < end_s)]

    def followed_by(self, others: "ObjectsOverTime") -> "ObjectsOverTime":
        """Return these paths' objects and then some others', which have the same list of changes."""
        first = np.append(self.first, others.first)
        return ObjectsOverTime(first, np.vstack([self.changed_s, others.changed_s]), self.becomes)

    def at(self, times_s: Floats) -> Ints:
        """Return each path's object at each time, (times, paths)."""
        objects = np.broadcast_to(self.first, (len(times_s), len(self.first)))
        for changed_s, new_object in zip(self.changed_s.T, self.becomes, strict=True):
            objects = np.where(changed_s <= times_s[:, None], new_object, objects)
        return objects

    def taken(self, paths: Ints) -> "ObjectsOverTime":
        """Return the objects of these paths, some perhaps several times."""
        return ObjectsOverTime(self.first[paths], self.changed_s[paths], self.becomes)
