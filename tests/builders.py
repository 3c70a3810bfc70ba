"""Small incidents and files for the tests."""

import shutil
import subprocess
from datetime import UTC, datetime

import netCDF4
import numpy as np
import pytest
from pyproj import Geod

from survsearch.allocation.allocation import allocate
from survsearch.analysis.results import Results
from survsearch.case.objects import SearchObject
from survsearch.case.units import CraftUnit, Window
from survsearch.drift.forcing import Forcing, parse_reading
from survsearch.drift.incident import Incident, Origin
from survsearch.notation.times import HOUR
from survsearch.operations.new_case import from_incident
from survsearch.reports.remarks import remarks_on
from survsearch.reports.sortie_files import plan_summary
from survsearch.sea.tracks import Tracks, from_seconds
from survsearch.sorties.tasking import assign_areas

MORNING = datetime(2026, 6, 10, 6, tzinfo=UTC)
GEOD = Geod(ellps="WGS84")
LEEWAY_SAMPLES = (
    "raft-troms-5000",
    "piw-washington-stranding",
    "vessel-line-late-release",
    "raft-across-180",
    "skiff-78n",
)


def constant(kind, text):
    return Forcing(kind=kind, readings=(parse_reading(text, kind),))


def incident_at(position=(45.0, -20.0), wind="270/12", current="0/0.3", error_nm=4, start=MORNING, **more):
    fields = {
        "origins": (Origin(points=(position,), error_nm=error_nm, earliest=start),),
        "hours": 12,
        "n_paths": 800,
    }
    forcings = {
        kind: constant(kind, v) if isinstance(v, str) else v
        for kind, v in (("wind", wind), ("current", current))
    }
    return Incident(**fields | forcings | more)


def unit_on(platform, *hours, name=None, start=MORNING, **craft):
    unit = CraftUnit.preset(platform)
    windows = tuple(Window(start=start + first * HOUR, end=start + last * HOUR) for first, last in hours)
    return unit.changed(name=name or unit.name).with_craft(windows=windows, **craft)


def case_with(*units, objects=("raft-deep",), **incident):
    drifted = from_incident(incident_at(**incident), [SearchObject.of_kind(key) for key in objects])
    return drifted.changed(units=units or (unit_on("helicopter", (3, 4)),))


def tasked(case):
    return assign_areas(allocate(case))


def east_and_north_km(latitude, longitude, origin):
    bearing, _, metres = GEOD.inv(
        np.full_like(latitude, origin[1]), np.full_like(latitude, origin[0]), longitude, latitude
    )
    return metres * np.sin(np.radians(bearing)) / 1000, metres * np.cos(np.radians(bearing)) / 1000


def write_netcdf(path, variables):
    """variables: by name, the dimensions, the values and the attributes."""
    with netCDF4.Dataset(path, "w") as dataset:
        for name, (dimensions, values, attributes) in variables.items():
            values, attributes = np.asarray(values), dict(attributes)
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in dataset.dimensions:
                    dataset.createDimension(dimension, size)
            variable = dataset.createVariable(
                name, values.dtype, dimensions.split(), fill_value=attributes.pop("fill", None)
            )
            variable.setncatts(attributes)
            variable.set_auto_mask(False)
            variable[...] = values
    return path


def program(*words):
    """What another program prints; the test is skipped where it is not installed."""
    if not shutil.which(words[0]):
        pytest.skip(f"{words[0]} is not installed")
    return subprocess.run(list(map(str, words)), capture_output=True, check=True, encoding="utf-8").stdout


def as_printed(order):
    """Its route for `chance_of_sighting`."""
    return [point.time.timestamp() for point in order.waypoints], *np.transpose(order.route)


def track_of(time_s, latitude, longitude):
    return Tracks(
        np.array([latitude]),
        np.array([longitude]),
        from_seconds(np.array(time_s)),
        np.array(["NaT"], "datetime64[ms]"),
    )


def at(hours):
    return MORNING + hours * HOUR


def figures_of(case):
    """All that a planner would compare."""
    tasking = tasked(case)
    return plan_summary(Results(tasking.allocation, tasking))


def said(case, *topics):
    tasking = tasked(case)
    return " ".join(remark.text for remark in remarks_on(Results(tasking.allocation, tasking), *topics))


def middle_km(case, moment, origin=(45, -20)):
    """Of the weighted paths, east and north."""
    fix = np.abs(case.sampled.time_s - moment.timestamp()).argmin()
    position = (degrees[:, fix].astype(float) for degrees in (case.sampled.latitude, case.sampled.longitude))
    return np.average(east_and_north_km(*position, origin), axis=1, weights=case.sampled.weight)
