"""The table of drawn paths, and the table of sampled paths, which it calls tracks.

Both have a row for each path, with its weight, its chance of life, and its cell in each period. The case
counts cells from 0, and the tables from 1.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from survsearch import limits
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.cloud import Cloud
from survsearch.case.later_objects import first_objects
from survsearch.case.paths import DrawnPaths, SampledPaths
from survsearch.notation.numbers import parse_whole
from survsearch.operations.path_edits import set_path_values, set_track_values
from survsearch.operations.tables.cell_parsers import one_of, parse_name, parse_yes_or_no, share
from survsearch.operations.tables.table import Column, StandIn, Table, Write
from survsearch.operations.tables.weights import Weights, parse_weight

_OUTSIDE = -1  # the cell of a path that is off the grid
_OUTSIDE_WORD = "out"
_SHARE_DIGITS = 4  # significant digits of a path's share, as a file gets it
_TRACKS_REMEMBERED = 100  # more rows than a screen shows

WriterOf = Callable[[str], Write]
"""Takes the name of one of the paths' fields, such as "weight", and makes the function that writes it."""


def drawn_table(case: Case) -> Table:
    """Return the table of the paths that were drawn by hand. Rows can be added to it."""
    drawn = case.drawn
    name = Column(
        title="Name",
        unit="",
        tip="The path's name.",
        read=lambda row: drawn.names[row],
        parse=parse_name,
        write=_rename,
        synonyms=("path name",),
        is_text=True,
    )
    shared = _shared_columns(case, drawn, first_path=0, writer_of=_drawn_writer)
    steps = [_step_column(case, period) for period in range(case.grid.n_periods)]
    hidden = Column(
        title="Hidden",
        unit="",
        tip="Hidden from view only: the path still counts.",
        read=drawn.hidden.item,
        parse=parse_yes_or_no,
        write=_drawn_writer("hidden"),
        heading="Hide\n",
    )
    columns = [name, *shared, *steps, hidden]
    return Table("Path", len(drawn), columns, resize=_with_path_count, replaced_by="Period 1")


def tracks_table(case: Case) -> Table:
    """Return the table of the paths that were drifted or imported. It is empty if there are none."""
    if isinstance(case, PaperCase) or not case.sampled:
        return Table("Track", 0, [])

    # Imported tracks show their weights as typed, before any sighting.
    paths = case.tracks or case.sampled
    shared = _shared_columns(case, paths, first_path=len(case.drawn), writer_of=_track_writer)
    if not case.tracks:
        # Computed paths are only a sample, which the next drift replaces. An edit to one would be lost.
        shared = [replace(column, parse=None, write=None) for column in shared]

    steps = _track_step_columns(case, case.sampled)
    return Table("Track", len(case.sampled), [*shared, *steps])


# What both tables have


def _shared_columns(
    case: Case, paths: DrawnPaths | SampledPaths, first_path: int, writer_of: WriterOf
) -> list[Column]:
    """Return the columns that drawn and sampled paths both have.

    first_path: the index of the first row among all the case's paths, of which the drawn ones come first.
    """
    shares = case.shares()[first_path : first_path + len(paths)]
    weights = Weights(first_path, len(paths), write_plainly=writer_of("weight"))

    def share_in_percent(row: int) -> float:
        unrounded = 100 * shares[row]
        return float(f"{unrounded:.{_SHARE_DIGITS}g}")

    weight = Column(
        title="Weight (p)",
        unit="any scale",
        tip="How likely this path is beside the others. Weights need not sum to 1. "
        "Type 30% to give it a share of 30 %.",
        read=paths.weight.item,
        parse=parse_weight,
        write=weights.write,
        note_on=weights.note_on,
        takes_shares=True,
        synonyms=("p", "probability", "prob"),
        measure="of 1",
        heading="Weight\n(p)",
        numbers=paths.weight,
    )
    share_of_all = Column(
        title="Share",
        unit="%",
        tip="The path's probability: its weight as a share of all. To set it, type 30% as the weight.",
        read=share_in_percent,
        heading="Share\nof all",
        numbers=100 * shares,
        is_in_percent=True,
    )
    alive = Column(
        title="Alive (Q0)",
        unit="at first",
        tip="The chance that the survivor on this path is alive at the start.",
        read=paths.initial_survival.item,
        parse=share(most=1),
        write=writer_of("initial_survival"),
        synonyms=("q0", "initial survival", "alive at first"),
        measure="of 1",
        heading="Alive\n(Q0)",
        numbers=paths.initial_survival,
        is_chance=True,
    )

    columns = [weight, share_of_all, alive]
    if isinstance(case, ChartedCase) and len(first_objects(case.objects)) > 1:
        columns.append(_object_column(case, paths, writer_of("search_object")))
    return columns


def _object_column(case: ChartedCase, paths: DrawnPaths | SampledPaths, write: Write) -> Column:
    """Return the column that says which search object each path begins with."""
    # Each name has its number before it, since two objects may have the same name.
    names = {index: f"{index + 1}: {adrift.name}" for index, adrift in first_objects(case.objects).items()}
    return Column(
        title="Object",
        unit="",
        tip="Which search object follows this path.",
        read=lambda row: names[paths.search_object[row]],
        parse=one_of(names),
        write=write,
        choices=tuple(names.values()),
        is_text=True,
    )


def _steps_group(case: Case) -> str:
    """Return the heading over all the periods' cells."""
    return "Cell in period" if isinstance(case, PaperCase) else "Cell at"


def _step_heading(case: Case, period: int) -> str:
    """Return the heading over a period's cells: its number, or on a chart, the time of its middle."""
    if isinstance(case, PaperCase):
        return f"\n{period + 1}"
    middle = case.grid.chart.time_at(period + 0.5)
    return f"\n{middle:%d%H%M}Z"


def _cell_number(cell: int) -> int | str:
    """Return a cell as the tables give it: its number from 1, or a word if it is off the grid."""
    if cell == _OUTSIDE:
        return _OUTSIDE_WORD
    return cell + 1


# Drawn paths


def _drawn_writer(field: str) -> Write:
    """Make the function that writes one field of the drawn paths."""

    def write(case: Case, rows: list[int], values: list[float]) -> Case:
        return set_path_values(case, field, rows, values)

    return write


def _rename(case: Case, rows: list[int], new_names: list[str]) -> Case:
    """Give some drawn paths new names."""
    names = list(case.drawn.names)
    for row, name in zip(rows, new_names, strict=True):
        names[row] = name
    return case.with_drawn(case.drawn.changed(names=tuple(names)))


def _step_column(case: Case, period: int) -> Column:
    """Return the column of the drawn paths' cells in one period.

    Past its last step a path waits where it is. Its value is then blank, with that cell as a stand-in.
    """
    drawn = case.drawn

    def read(row: int) -> int | str | None:
        if period >= drawn.length[row]:
            return None
        return _cell_number(drawn.cells.item(row, period))

    def waiting_in(row: int) -> StandIn | None:
        if period < drawn.length[row]:
            return None
        return StandIn(_cell_number(drawn.cells.item(row, period)))

    def parse(text: str, comma: bool) -> int | None:
        word = text.strip().casefold()
        if word in (_OUTSIDE_WORD, "outside"):
            return _OUTSIDE
        # The first period cannot be blank, since there is no cell before it to wait in.
        if not word and period > 0:
            return None
        return parse_whole(text, 1, case.grid.n_cells) - 1

    return Column(
        title=f"Period {period + 1}",
        unit="cell",
        tip=f"The path's cell in this period, or '{_OUTSIDE_WORD}'. "
        "A blank waits in the cell before, which is then shown in faint italics.",
        read=read,
        parse=parse,
        write=partial(_set_step, period),
        synonyms=(f"t{period + 1}",),
        heading=_step_heading(case, period),
        group=_steps_group(case),
        stand_in=waiting_in,
    )


def _set_step(period: int, case: Case, rows: list[int], typed_cells: list[int | None]) -> Case:
    """Put some drawn paths in new cells in one period. None is a blank, which waits in the cell before.

    A step at or past a path's end becomes its end, and a blank in place of its last step shortens it.
    """
    cells = case.drawn.cells.copy()
    length = case.drawn.length.copy()

    # Each of these arrays has an entry for each of the rows.
    paths = np.array(rows)
    is_blank = np.array([cell is None for cell in typed_cells])
    typed_or_zero = [cell or 0 for cell in typed_cells]
    new_cell = np.where(is_blank, cells[paths, period - 1], typed_or_zero)
    cells[paths, period] = new_cell

    # A path that has no later step waits in its new cell for all the periods that are left.
    ends_here = length[paths] <= period + 1
    cells[paths[ends_here], period:] = new_cell[ends_here, None]
    length_if_ending = np.where(is_blank, np.minimum(length[paths], period), period + 1)
    length[paths[ends_here]] = length_if_ending[ends_here]

    return case.with_drawn(case.drawn.changed(cells=cells, length=length))


def _with_path_count(case: Case, count: int) -> Case:
    """Drop or add drawn paths at the end. A new path is outside the grid until it is given cells."""
    drawn = case.drawn
    n_periods = case.grid.n_periods
    limits.check_size(paths=count, periods=n_periods)
    if count <= len(drawn):
        return case.with_drawn_kept(np.arange(count))

    new_cells = np.full((count - len(drawn), n_periods), _OUTSIDE, np.int32)
    return case.with_drawn(drawn.extended(new_cells, length=1))


# Sampled paths


def _track_writer(field: str) -> Write:
    """Make the function that writes one field of the imported tracks."""

    def write(case: ChartedCase, rows: list[int], values: list[float]) -> Case:
        return set_track_values(case, field, rows, values)

    return write


def _track_step_columns(case: ChartedCase, sampled: SampledPaths) -> list[Column]:
    """Return a column for each period, with each track's cell at its middle. They cannot be edited."""
    grid = case.grid

    # There may be 200,000 tracks, so one is put on the grid only when its row is asked for.
    @lru_cache(maxsize=_TRACKS_REMEMBERED)
    def cells_by_period(row: int) -> list[int]:
        points_nm = grid.chart.projection.flatten(sampled.latitude[row], sampled.longitude[row])
        cloud_of_one = Cloud(sampled.time_s, points_nm[:, None].astype(np.complex64), np.zeros(1, int))
        [cells] = cloud_of_one.cells_in(grid)
        return cells.tolist()

    def read(period: int, row: int) -> int | str:
        return _cell_number(cells_by_period(row)[period])

    return [
        Column(
            title=f"Period {period + 1}",
            unit="cell",
            tip="The track's cell at the middle of this period.",
            read=partial(read, period),
            heading=_step_heading(case, period),
            group=_steps_group(case),
        )
        for period in range(grid.n_periods)
    ]
