"""The plan and the sampled tracks as tidy tables."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.arrays import Floats
from survsearch.case.paths import SampledPaths
from survsearch.notation.spreadsheet import csv_bytes
from survsearch.notation.times import format_iso, from_unix


def plan_csv(allocation: Allocation, semicolons: bool = False) -> bytes:
    """A row for each searcher, period and searched cell, numbered from 1. The time is the period's start."""
    layout, frames = allocation.layout, allocation.belief.frames
    searcher, entry = np.nonzero(allocation.entry_effort)
    effort, period, cell = allocation.entry_effort[searcher, entry], layout.period[entry], layout.cell[entry]
    grid_cell = allocation.on_the_grid(period, cell)
    row, column = np.divmod(grid_cell, allocation.case.grid.columns)
    columns = {
        "searcher": np.array([unit.name for unit in allocation.case.units], dtype=object)[searcher],
        "period": period + 1,
        "cell": grid_cell + 1,
        "effort": effort,
        "row": row + 1,
        "column": column + 1,
        "cost": effort * layout.cost[searcher, entry] / allocation.belief.cost_scale,
    }
    if isinstance(allocation, ChartAllocation):
        charts = [frame.chart for frame in allocation.belief.frames]
        starts = np.array([format_iso(chart.time_at(t)) for t, chart in enumerate(charts)], dtype=object)
        row, column = np.divmod(cell, np.array([frame.columns for frame in frames])[period])
        size_nm = np.array([chart.cell_size_nm for chart in charts])[period]
        corner_nm = np.array([chart.from_grid(0j) for chart in charts])[period]
        centre_nm = corner_nm + size_nm * (column + 0.5 - 1j * (row + 0.5))
        latitude, longitude = np.round(charts[0].projection.locate(centre_nm), 5)
        columns |= {
            "time": starts[period],
            "latitude": latitude,
            "longitude": longitude,
            "cell_size_nm": size_nm,
        }
    return csv_bytes(
        list(columns), zip(*(values.tolist() for values in columns.values()), strict=True), semicolons
    )


def tracks_csv(sampled: SampledPaths, semicolons: bool = False) -> bytes:
    times = [format_iso(from_unix(time_s)) for time_s in sampled.time_s]

    def rows() -> Iterator[tuple[int, str, float, float, str]]:
        for number, track in enumerate(zip(sampled.latitude, sampled.longitude, strict=True), 1):
            is_ashore = (sampled.time_s >= sampled.stranded_s[number - 1]).tolist()
            for time, latitude, longitude, ashore in zip(
                times, *np.round(np.array(track, float), 5).tolist(), is_ashore, strict=True
            ):
                if not math.isnan(latitude):
                    yield number, time, latitude, longitude, "stranded" if ashore else "adrift"

    return csv_bytes(["id", "time", "latitude", "longitude", "status"], rows(), semicolons)


def belief_csv(allocation: ChartAllocation, semicolons: bool = False) -> bytes:
    """Every path over its whole time. The weights sum to 1, and allow for all that is in the log."""
    case, probability = allocation.case, allocation.belief.probability.tolist()
    tracks: list[tuple[Floats, Iterable[Floats], Iterable[Floats], Iterable[float]]] = []
    if len(case.drawn):
        latitude, longitude = np.where(case.drawn.cells >= 0, case.grid.positions(case.drawn.cells), np.nan)
        tracks.append((case.grid.midpoints_s(), latitude, longitude, np.full(len(case.drawn), np.nan)))
    if sampled := case.sampled:
        tracks.append((sampled.time_s, sampled.latitude, sampled.longitude, sampled.stranded_s))

    def rows() -> Iterator[tuple[object, ...]]:
        number = 0
        for time_s, *columns in tracks:
            times = [format_iso(from_unix(moment_s)) for moment_s in time_s]
            for north, east, stranded_s in zip(*columns, strict=True):
                number += 1
                is_ashore = (time_s >= stranded_s).tolist()
                for time, latitude, longitude, ashore in zip(
                    times, *np.round(np.array([north, east], float), 5).tolist(), is_ashore, strict=True
                ):
                    if not math.isnan(latitude):
                        yield (
                            number,
                            time,
                            latitude,
                            longitude,
                            probability[number - 1],
                            "stranded" if ashore else "adrift",
                        )

    return csv_bytes(["id", "time", "latitude", "longitude", "weight", "status"], rows(), semicolons)
