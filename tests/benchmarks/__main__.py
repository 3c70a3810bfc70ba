"""Print the tables of docs/performance.md. Name parts to run only those."""

import os
import platform
import sys
from itertools import chain

from tests.benchmarks import (
    calibration,
    departures,
    live_case,
    orders,
    planning,
    reading,
    solver,
    stopping,
    window,
)

PARTS = {
    "peers": solver.beside_peers,
    "scaling": solver.scaling,
    "drift": planning.drift_speed,
    "opendrift": planning.beside_opendrift,
    "growth": planning.growth,
    "tasking": planning.tasking_quality,
    "edits": planning.edit_to_orders,
    "orders": orders.inspected,
    "departures": departures.against_brute_force,
    "stopping": stopping.beside_suspensions,
    "calibration": calibration.against_buoys,
    "error-fit": calibration.best_fit,
    "buoy": live_case.with_a_buoy,
    "case": live_case.long_case,
    "reading": reading.large_files,
    "job": planning.whole_job,
    "window": window.responsiveness,
}

print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or PARTS:
    rows = PARTS[name]()
    header = next(rows)
    print(f"\n{name}\n")
    try:
        for cells in chain([header, ["---"] * len(header)], rows):
            print("|", " | ".join(map(str, cells)), "|", flush=True)
    except calibration.NoBuoysError as reason:
        print("\nLeft out.", reason)
