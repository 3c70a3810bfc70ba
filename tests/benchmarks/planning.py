import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from survsearch import read_tracks
from survsearch.allocation.allocation import allocate
from survsearch.analysis.held_out import held_out
from survsearch.drift.ensemble import drift
from survsearch.drift.forcing import Forcing, Forecast
from survsearch.errors import no_tick
from survsearch.operations.examples import example
from survsearch.operations.new_case import from_tracks
from survsearch.sorties.tasking import assign_areas
from tests.benchmarks.timing import command, seconds, shown
from tests.builders import LEEWAY_SAMPLES, MORNING, incident_at, unit_on, write_netcdf

OFF_NORWAY = (60.5, 4.2)


def _gridded(kind, speed_m_s):
    east, north = speed_m_s * (0.5 + np.random.default_rng(0).random((2, 49, 120, 120), np.float32))
    axes = {
        "latitude": np.linspace(58, 63, 120),
        "longitude": np.linspace(0, 9, 120),
        "time_s": MORNING.timestamp() + 3600 * np.arange(49),
    }
    return Forcing(
        kind=kind,
        forecast=Forecast(
            source="noise", east_m_s=0.3 * east, north_m_s=north, covered=np.ones((120, 120), bool), **axes
        ),
    )


def drift_speed():
    yield "5,000 paths × 48 h, off Norway", "Time", "Ashore"
    for name, forcings in (
        ("Constant wind and current", {}),
        ("Both gridded", {"wind": _gridded("wind", 8), "current": _gridded("current", 0.2)}),
    ):
        run = partial(drift, incident_at(OFF_NORWAY, hours=48, n_paths=5000, **forcings), ["raft-deep"])
        ashore = (~np.isnat(run().tracks.stranded)).mean()
        yield name, shown(seconds(run)), f"{ashore:.0%}"


def _late_and_weak(case):
    """The hardest kind: three late sorties with a sweep width of 0.1 NM, when the cloud is wide and thin."""
    last, widths = case.grid.n_periods, {"raft-deep": 0.1}
    hours = [(last - before, last - before + 3) for before in (11, 7, 3)]
    return case.changed(
        units=(
            unit_on(
                "helicopter",
                *hours,
                start=case.grid.chart.start,
                day_width_nm=widths,
                night_width_nm=widths,
            ),
        )
    )


def tasking_quality():
    yield "Case", "Sorties", "Time", "Free G", "Areas", "Manual method", "Free, on fresh paths"
    cases = {name: example(name) for name in ("life-raft", "person-overboard")}
    if folder := os.environ.get("SURVSEARCH_SAMPLES"):
        samples = {
            name: from_tracks(read_tracks(f"{folder}/tracks/{name}.nc"), name) for name in LEEWAY_SAMPLES
        }
        cases |= samples | {f"{name}, late and weak": _late_and_weak(each) for name, each in samples.items()}
    for name, case in cases.items():
        allocation = allocate(case)
        tasking, free = assign_areas(allocation), allocation.plan.expected_reward
        rewards = (
            tasking.score.expected_reward,
            tasking.manual_score.expected_reward,
            held_out(allocation, no_tick).expected_reward,
        )
        time_s = seconds(partial(assign_areas, allocation), 3)
        yield (
            name,
            len(tasking.orders),
            shown(time_s),
            f"{free:.3f}",
            *(f"{100 * each / free:.1f} %" for each in rewards),
        )


def whole_job():
    yield "Paths, 48 h", "Import NetCDF", "Solve, areas, checks and PDF", "Peak memory"
    for n_paths in (5000, 50_000):
        tracks = drift(incident_at((60.5, 3), hours=48, n_paths=n_paths), ["raft-deep"]).tracks
        hourly = slice(None, None, (len(tracks.time) - 1) // 48)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            positions = {
                "lat": ("trajectory time", tracks.latitude[:, hourly], {}),
                "lon": ("trajectory time", tracks.longitude[:, hourly], {}),
            }
            write_netcdf(
                folder / "tracks.nc",
                {"time": ("time", np.arange(49.0), {"units": "hours since 2026-06-10 06:00"}), **positions},
            )
            reading = command("import", folder / "tracks.nc", "-o", folder / "scenario")
            solving = command("solve", folder / "scenario", "--pdf", folder / "plan.pdf")
        yield f"{n_paths:,}", shown(reading[0]), shown(solving[0]), f"{max(reading[1], solving[1]):.0f} MB"
