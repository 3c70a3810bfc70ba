"""Edits to drawn paths and to cells. Each returns a new case."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from survsearch.case.case import Case
from survsearch.errors import InputError


def with_values(record: Any, field: str, rows: Any, values: Any) -> Any:
    """A record with some rows of one array replaced."""
    column = getattr(record, field).copy()
    column[rows] = values
    return record.changed(**{field: column})


def _padded(case: Case, steps: Sequence[int]) -> np.ndarray:
    n_periods = case.grid.n_periods
    if not steps:
        raise InputError("a path needs at least one step; delete the path instead")
    if len(steps) > n_periods:
        raise InputError(f"the path already fills all {n_periods} periods: remove a step or add a period")
    return np.pad(steps, (0, n_periods - len(steps)), mode="edge")


def add_path(case: Case, steps: Sequence[int]) -> Case:
    return case.changed(drawn=case.drawn.extended(_padded(case, steps)[None], length=len(steps)))


def set_steps(case: Case, path: int, steps: Sequence[int]) -> Case:
    drawn = with_values(case.drawn, "cells", path, _padded(case, steps))
    return case.changed(drawn=with_values(drawn, "length", path, len(steps)))


def move_step(case: Case, path: int, period: int, cell: int) -> Case:
    """A step past the path's end lengthens it."""
    steps = case.drawn.cells[path, : max(case.drawn.length[path], period + 1)].tolist()
    steps[period] = cell
    return set_steps(case, path, steps)


def insert_step(case: Case, path: int, period: int) -> Case:
    """Wait one more period at this step."""
    steps = case.drawn.steps(path)
    period = min(period, len(steps) - 1)
    if len(steps) == case.grid.n_periods and len(steps) > period + 1 and steps[-1] == steps[-2]:
        steps.pop()  # a final wait can give way, since the path waits there anyway
    return set_steps(case, path, [*steps[: period + 1], *steps[period:]])


def remove_step(case: Case, path: int, period: int) -> Case:
    steps = case.drawn.steps(path)
    del steps[min(period, len(steps) - 1)]
    return set_steps(case, path, steps)


def shift_path(case: Case, path: int, columns: int, rows: int) -> Case:
    steps = np.array(case.drawn.steps(path))
    moved = case.grid.cell_at(case.grid.centres(steps) + complex(columns, rows))
    if ((moved < 0) & (steps >= 0)).any():
        raise InputError("the path would leave the grid")
    return set_steps(case, path, moved.tolist())


def duplicate_path(case: Case, path: int) -> Case:
    drawn = case.drawn
    same = {
        field: getattr(drawn, field)[path]
        for field in ("length", "weight", "initial_survival", "search_object")
    }
    names = [f"{drawn.names[path]:.190} copy"]
    return case.changed(drawn=drawn.extended(drawn.cells[path][None], names=names, **same))


def delete_paths(case: Case, paths: Sequence[int]) -> Case:
    return case.changed(drawn=case.drawn.taken(np.delete(np.arange(len(case.drawn)), list(paths))))


def fan_out(case: Case, path: int, spread_cells: float, n_rings: int = 2) -> Case:
    """Share a path's weight among variants that stray from it, further with each period.

    The variants lie on rings at equal steps of probability under a circular normal law whose standard
    deviation is `spread_cells` in the last period. Variants that visit the same cells are merged.
    """
    grid, drawn = case.grid, case.drawn
    counts = np.array([1, *(8 * ring for ring in range(1, n_rings + 1))])
    edges = np.append(0, counts.cumsum()) / counts.sum()
    # The mean of r² over each band keeps the fan's variance at the law's.
    outer = np.maximum(1 - edges, 1e-300)
    radii = np.sqrt(np.diff(2 * outer * (np.log(outer) - 1)) / np.diff(edges))
    offsets = np.concatenate(
        [
            [0],
            *(r * np.exp(2j * np.pi * np.arange(n) / n) for r, n in zip(radii[1:], counts[1:], strict=True)),
        ]
    )
    growth = np.arange(1, grid.n_periods + 1) / grid.n_periods
    strays = grid.cell_at(grid.centres(drawn.cells[path]) + spread_cells * offsets[:, None] * growth)
    variants, first, copies = np.unique(strays, axis=0, return_index=True, return_counts=True)
    weight, is_new = drawn.weight[path] * copies / len(strays), first > 0
    if not is_new.any():
        raise InputError(
            f"a spread of {spread_cells:g} cells never leaves the path's own cells: choose a larger one"
        )
    same = {field: getattr(drawn, field)[path] for field in ("initial_survival", "search_object", "colour")}
    names = [f"{drawn.names[path]:.190}.{number + 1}" for number in range(is_new.sum())]
    drawn = with_values(drawn, "weight", path, weight[~is_new][0])
    return case.changed(drawn=drawn.extended(variants[is_new], names=names, weight=weight[is_new], **same))


def paint(case: Case, table: str, cells: Any, value: Any) -> Case:
    """Set "detection", "death", "cost" or "closed" in some cells."""
    return case.changed(cells=with_values(case.cells, table, cells, value))
