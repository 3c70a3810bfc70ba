import os
import statistics
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from survsearch import read_tracks
from survsearch.allocation.allocation import allocate
from survsearch.analysis.held_out import held_out
from survsearch.drift.flows.forecast import Forecast
from survsearch.drift.forcing import Forcing
from survsearch.drift.simulation import drift
from survsearch.errors import no_tick
from survsearch.operations.examples import example
from survsearch.operations.new_case import from_tracks
from survsearch.sea.shorelines import land_in
from survsearch.sorties.tasking import assign_areas
from tests import crew_cases
from tests.benchmarks.timing import command, in_turns, seconds, shown
from tests.builders import (
    LEEWAY_SAMPLES,
    MORNING,
    based,
    case_with,
    incident_at,
    tasked,
    unit_on,
    write_netcdf,
)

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


def six_sorties(position):
    units = unit_on("helicopter", (1, 3), (6, 8), (24, 26)), unit_on("small-boat", (1, 9), (24, 28))
    return case_with(*units, objects=["piw"], position=position, hours=48, n_paths=5000, error_nm=2)


def _from_an_island_base():
    """The hardest kind: each trial route needs a way from the base and back, through the islands."""
    base = (59.289, 18.915)
    units = based("small-boat", base, 6), based("helicopter", base, 3), unit_on("patrol-vessel", (2, 8))
    return case_with(*units, objects=["piw"], position=(59.35, 18.8), hours=48, n_paths=5000, error_nm=1)


EDITED_CASES = {
    "Offshore, six sorties": partial(six_sorties, (57.9, -9.6)),
    "A sinking offshore, three units": crew_cases.sinking,
    "A kayak off Anglesey, two units": crew_cases.kayak,
    "Stockholm archipelago, six sorties": partial(six_sorties, (59.35, 18.8)),
    "The same, three units and a base among the islands": _from_an_island_base,
}


def _cpu_seconds_to_orders(case):
    started_s = time.process_time()
    tasked(case)
    return time.process_time() - started_s


def edit_to_orders():
    """Each edit gives the next unit in turn a new speed."""
    yield "5,000 paths, 48 h", "First orders", "Median edit", "Slowest edit"
    for name, build in EDITED_CASES.items():
        case = build()
        first_s = _cpu_seconds_to_orders(case)
        edits_s = []
        for number in range(5):
            units = list(case.units)
            place = number % len(units)
            units[place] = units[place].with_craft(speed_kn=units[place].craft.speed_kn - 1)
            case = case.changed(units=units)
            edits_s.append(_cpu_seconds_to_orders(case))
        yield name, shown(first_s), shown(statistics.median(edits_s)), shown(max(edits_s))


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


def growth():
    yield "What", "Once", "Ten times", "Ratio"

    def drifted(times):
        land_in.cache_clear()
        drift(incident_at(OFF_NORWAY, hours=48 * times, n_paths=5000), ["raft-deep"])

    def planned(n_units, hours):
        windows = [(3 + 8 * n, 5 + 8 * n) for n in range(hours // 8)]
        dim = {"day_width_nm": {"raft-deep": 0.5}, "night_width_nm": {"raft-deep": 0.5}, "risk_per_hour": 0}
        units = [
            unit_on(("helicopter", "small-boat")[n % 2], *windows, name=f"Unit {n}", **dim)
            for n in range(n_units)
        ]
        return partial(tasked, case_with(*units, hours=hours, n_paths=5000, error_nm=10))

    for name, works in {
        "Drift off Norway, 48 h and 480 h": [partial(drifted, 1), partial(drifted, 10)],
        "Plan and orders, 48 h and 480 h, a sortie each 8 h": [planned(1, 48), planned(1, 480)],
        "Plan and orders, 4 units and 40 on scene together": [planned(4, 8), planned(40, 8)],
    }.items():
        once_s, tenfold_s = in_turns(works, 3)
        yield name, shown(once_s), shown(tenfold_s), f"{tenfold_s / once_s:.1f}"


OPENDRIFT = """
from datetime import datetime, timedelta
from opendrift.models.leeway import Leeway
model = Leeway(loglevel=50)
for name, value in dict(x_wind=6.17, y_wind=0, x_sea_water_velocity=0, y_sea_water_velocity=0.154).items():
    model.set_config(f"environment:constant:{name}", value)
model.seed_elements(lon=4.2, lat=60.5, radius=1573, number=5000, time=datetime(2026, 6, 10, 6),
    object_type=26)
model.run(duration=timedelta(hours=48), time_step=600, time_step_output=1800)
"""


def beside_opendrift():
    """As whole processes, each with the full GSHHG coast. OPENDRIFT_PYTHON names a Python that has it."""
    yield "5,000 paths × 48 h off Norway", "Time"
    words = (
        "drift --position 60.5,4.2 --time 2026-06-10T06:00 --object raft-deep --wind 270/12 --current 0/0.3"
    )
    with tempfile.TemporaryDirectory() as folder:
        works = {"survsearch drift": partial(command, *words.split(), "-o", Path(folder, "case"))}
        if python := os.environ.get("OPENDRIFT_PYTHON"):
            works["OpenDrift"] = partial(
                subprocess.run, [python, "-c", OPENDRIFT], check=True, capture_output=True
            )
        yield from zip(works, map(shown, in_turns(works.values(), 3)), strict=True)
