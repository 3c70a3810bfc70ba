"""Search objects that are not adrift at first, such as the raft that a sinking boat's crew take to."""

from collections.abc import Sequence

from survsearch.case.objects import SearchObject
from survsearch.drift.changes import Change, Changes


class LaterObject(SearchObject):
    """An object that only a change leads to. Its `weight` is not used: the change has a chance instead."""

    change: Change

    @classmethod
    def of(cls, search_object: SearchObject, change: Change) -> "LaterObject":
        """Return an object with the same kind, flotation, lights and survival, that comes by this change."""
        return cls(**(vars(search_object) | {"change": change}))


def as_first(search_object: SearchObject) -> SearchObject:
    """Return the same kind of object, as one that may be adrift from the first."""
    fields = {name: getattr(search_object, name) for name in SearchObject.model_fields}
    return SearchObject(**fields)


def changes_among(objects: Sequence[SearchObject]) -> Changes:
    """Return the changes in a list of objects, each under the place of the object that it leads to."""
    return {place: later.change for place, later in enumerate(objects) if isinstance(later, LaterObject)}


def first_objects(objects: Sequence[SearchObject]) -> dict[int, SearchObject]:
    """Return the objects that a path may begin with, each under its place in the list."""
    return {place: first for place, first in enumerate(objects) if not isinstance(first, LaterObject)}
