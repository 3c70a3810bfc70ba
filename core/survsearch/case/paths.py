"""The records of paths: those drawn through cells, and those sampled in latitude and longitude.

Both are held column by column, with one row for each path, so that 200,000 paths stay quick.
"""

import re
from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from survsearch import limits
from survsearch.arrays import Floats, Ints
from survsearch.case.grid import Grid
from survsearch.drift.changes import Changes, drawn_changes
from survsearch.drift.objects_over_time import ObjectsOverTime
from survsearch.drift.sighting_fit import SightingFit
from survsearch.drift.simulation import Drift
from survsearch.errors import InputError
from survsearch.record import (
    EARLIEST_UNIX_S,
    LATEST_UNIX_S,
    MAX_NAME_LENGTH,
    Amounts,
    Chances,
    Flags,
    Indices,
    Name,
    Packed,
    Prose,
    Record,
    UnixSeconds,
    require_lengths,
    require_rising,
)
from survsearch.sea.tracks import Tracks, from_seconds, to_seconds

# Okabe and Ito's colours, which the colour-blind can tell apart. A grey stands in for their black,
# which the night colours would hide. Their sky blue is left out, since a thin line of it passes for the first
# blue. The second orange comes last, since it is the most like another.
PATH_COLOURS = (0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0x707070, 0xE69F00)

# Fewer tracks than this are the very paths to plan on, and no sample of a wider cloud.
FEWEST_SAMPLED = 20

# The name that a new path is given. Only the last few paths are searched for the highest such number,
# so that adding to a long list stays quick.
_NUMBERED_NAME = re.compile(r"Path (?P<number>\d{1,9})")
_NAMES_SEARCHED = 50

_PathCells = Annotated[
    np.ndarray, Packed("<i4", ndim=2, least=-1, most=limits.MAX_CELLS, max_items=limits.MAX_PATH_STEPS)
]
_PathLatitudes = Annotated[
    np.ndarray, Packed("<f4", ndim=2, least=-90, most=90, max_items=limits.MAX_PATH_STEPS, gaps=True)
]
_PathLongitudes = Annotated[
    np.ndarray, Packed("<f4", ndim=2, least=-180, most=180, max_items=limits.MAX_PATH_STEPS, gaps=True)
]
_UnixSecondsOrNever = Annotated[
    np.ndarray, Packed("<f8", least=EARLIEST_UNIX_S, most=LATEST_UNIX_S, gaps=True)
]
_ChangeTimes = Annotated[
    np.ndarray,
    Packed(
        "<f8", ndim=2, least=EARLIEST_UNIX_S, most=LATEST_UNIX_S, max_items=limits.MAX_PATH_STEPS, gaps=True
    ),
]


class DrawnPaths(Record):
    """Paths that each give a cell for every period. Each field but `cells` is (paths,)."""

    names: tuple[Name, ...] = Field(max_length=limits.MAX_PATHS)
    cells: _PathCells  # (paths, periods); −1 is outside the grid
    length: Indices  # the count of steps drawn. After them a path waits, and `cells` repeats its last cell
    weight: Amounts  # in proportion to the path's probability
    initial_survival: Chances  # the chance that the survivor is alive at first
    search_object: Indices  # the place of the path's object in the case's list
    colour: Indices  # 0xRRGGBB
    hidden: Flags  # from view only; a hidden path still counts

    @model_validator(mode="after")
    def _require_whole_rows(self) -> Self:
        require_lengths(self, len(self.names), *type(self).model_fields)
        _, n_periods = self.cells.shape
        if ((self.length < 1) | (self.length > n_periods)).any():
            raise ValueError("a path's length must be from 1 to the count of periods")
        return self

    def __len__(self) -> int:
        return len(self.names)

    @classmethod
    def none(cls, n_periods: int) -> "DrawnPaths":
        """Return a record with no paths in it."""
        columns: dict[str, object] = {name: [] for name in cls.model_fields}
        columns["cells"] = np.zeros((0, n_periods))
        return cls.model_validate(columns)

    def require_fit(self, grid: Grid) -> None:
        """Raise `ValueError` unless the paths have a grid's count of periods, and only its cells."""
        _, n_periods = self.cells.shape
        if n_periods != grid.n_periods or self.cells.max(initial=0) >= grid.n_cells:
            raise ValueError("the drawn paths do not fit the grid and its periods")

    def steps(self, path: int) -> list[int]:
        """Return the cells that were drawn for one path, without its wait at the end."""
        return self.cells[path, : self.length[path]].tolist()

    def taken(self, rows: Ints) -> "DrawnPaths":
        """Return only the paths in these rows."""
        names = tuple(self.names[row] for row in rows)
        columns = {field: values[rows] for field, values in vars(self).items() if field != "names"}
        return self.changed(names=names, **columns)

    def extended(self, cells: Ints, names: Sequence[str] = (), **given: ArrayLike) -> "DrawnPaths":
        """Return these paths with more at the end, whose `cells` are (new paths, periods).

        Any other column may be `given`, as one value for all the new paths or as one for each. Otherwise
        they are numbered and coloured in turn, and each is as likely as the mean of the paths so far.
        """
        n_new, n_periods = cells.shape
        n_numbered = self._highest_number()
        turns = range(n_numbered, n_numbered + n_new)
        if not names:
            names = [f"Path {turn + 1}" for turn in turns]

        usual: dict[str, ArrayLike] = {
            "length": n_periods,
            "weight": self.weight.mean() if len(self) else 1.0,
            "initial_survival": 1.0,
            "search_object": 0,
            "hidden": False,
            "colour": np.take(PATH_COLOURS, turns, mode="wrap"),
        }
        columns = {}
        for field, values in (usual | given).items():
            columns[field] = np.append(getattr(self, field), np.broadcast_to(values, n_new))
        return self.changed(names=(*self.names, *names), cells=np.vstack([self.cells, cells]), **columns)

    def _highest_number(self) -> int:
        """Return the highest N in a name "Path N", or the count of paths if that is higher."""
        highest = len(self)
        for name in self.names[-_NAMES_SEARCHED:]:
            match = _NUMBERED_NAME.fullmatch(name)
            if match:
                highest = max(highest, int(match["number"]))
        return highest


class SampledPaths(Record):
    """Paths in latitude and longitude: imported tracks, or the result of a drift."""

    source: Name  # where they came from, such as a file's name
    notes: tuple[Prose, ...] = ()
    is_too_sure: bool = False  # drifted by a release whose error was several times too small
    is_from_earlier_release: bool = False  # read from its file, and not yet drifted again
    time_s: UnixSeconds  # (times,), shared by all the paths

    # These are (paths, times), and NaN before a path is released.
    latitude: _PathLatitudes
    longitude: _PathLongitudes

    # These are (paths,).
    stranded_s: _UnixSecondsOrNever  # when the path runs ashore; NaN if it never does
    weight: Amounts  # in proportion to the path's probability
    initial_survival: Chances  # the chance that the survivor is alive at first
    search_object: Indices  # the place of the path's first object in the case's list
    start: Indices | None = None  # the place of its start in the incident's list, where that is known

    # When each path makes each of the case's changes of object, (paths, changes); NaN if it never does.
    # Imported tracks have none of their own.
    changed_s: _ChangeTimes | None = None

    # How well the paths foretold each sighting that their weights allow for, in order of time.
    sighting_fits: tuple[SightingFit, ...] = ()

    @model_validator(mode="after")
    def _require_whole_rows(self) -> Self:
        require_rising(self.time_s, "time_s")
        n_paths = len(self)
        if self.start is not None:
            require_lengths(self, n_paths, "start")
        if self.changed_s is not None:
            require_lengths(self, n_paths, "changed_s")
        require_lengths(self, n_paths, "stranded_s", "initial_survival", "search_object")
        shape = (n_paths, len(self.time_s))
        if n_paths == 0 or self.latitude.shape != shape or self.longitude.shape != shape:
            raise ValueError("latitude and longitude must both have the shape (paths, times)")
        return self

    def __len__(self) -> int:
        return len(self.weight)

    def require_objects(self, n_objects: int) -> None:
        """Refuse paths that name a search object beyond a list of this length."""
        if self.search_object.max() >= n_objects:
            raise InputError("a path names a search object that does not exist")

    @property
    def start_of_each(self) -> Ints:
        """Return each path's start, (paths,). Where that is not known, all belong to the first."""
        if self.start is None:
            return np.zeros(len(self), int)
        return self.start

    def released_s(self) -> Floats:
        """Return the Unix time of each path's first position, (paths,)."""
        first_known = np.isfinite(self.latitude).argmax(axis=1)
        return self.time_s[first_known]

    def objects_over_time(self, changes: Changes) -> ObjectsOverTime:
        """Return each path's object over time. Paths with no times of change draw them, always alike."""
        if not changes:
            return ObjectsOverTime.unchanging(self.search_object)
        if self.changed_s is None:
            return drawn_changes(changes, self.search_object, self.released_s(), np.random.default_rng(0))
        if self.changed_s.shape != (len(self), len(changes)):
            raise InputError("the paths' changes of object are not those of the case")
        changed_s = np.where(np.isnan(self.changed_s), np.inf, self.changed_s)
        return ObjectsOverTime(self.search_object, changed_s, np.array(list(changes)))

    def with_objects(self, objects: ObjectsOverTime) -> "SampledPaths":
        """Return the same paths with these first objects and times of change."""
        changed_s = None
        if objects.has_changes:
            changed_s = np.where(np.isfinite(objects.changed_s), objects.changed_s, np.nan)
        return self.changed(search_object=objects.first, changed_s=changed_s)

    @classmethod
    def of_tracks(cls, tracks: Tracks, source: str, **columns: np.ndarray) -> "SampledPaths":
        """Return one path for each track.

        Unless `columns` say otherwise, they are equally likely, alive at first, and of the first object.
        """
        n_tracks = len(tracks.latitude)
        usual = {
            "weight": np.full(n_tracks, 1 / n_tracks),
            "initial_survival": np.ones(n_tracks),
            "search_object": np.zeros(n_tracks, int),
        }
        return cls(
            source=source[:MAX_NAME_LENGTH],
            notes=tracks.notes,
            time_s=to_seconds(tracks.time),
            latitude=tracks.latitude,
            longitude=tracks.longitude,
            stranded_s=to_seconds(tracks.stranded),
            **(usual | columns),
        )

    @classmethod
    def of_drift(cls, drifted: Drift) -> "SampledPaths":
        """Return the paths that a drift computed."""
        paths = cls.of_tracks(
            drifted.tracks,
            source="leeway drift",
            weight=drifted.weight,
            initial_survival=drifted.initial_survival,
            start=drifted.start,
        )
        return paths.with_objects(drifted.objects).changed(sighting_fits=tuple(drifted.sighting_fits))

    def along(self, tracks: Tracks) -> "SampledPaths":
        """Return the same paths, with their weights and objects, at other times and places."""
        return self.changed(
            is_from_earlier_release=False,
            time_s=to_seconds(tracks.time),
            latitude=tracks.latitude,
            longitude=tracks.longitude,
            stranded_s=to_seconds(tracks.stranded),
        )

    def as_tracks(self) -> Tracks:
        """Return the paths' times and positions, without their weights and objects."""
        return Tracks(
            latitude=self.latitude,
            longitude=self.longitude,
            time=from_seconds(self.time_s),
            stranded=from_seconds(self.stranded_s),
            notes=self.notes,
        )
