"""Small incidents and files for the tests."""

import math
import shutil
import subprocess
from dataclasses import asdict
from datetime import UTC, datetime

import netCDF4
import numpy as np
import pytest
from pyproj import Geod

from survsearch.allocation.allocation import allocate
from survsearch.analysis.results import Results
from survsearch.case.objects import SearchObject
from survsearch.case.units import PLATFORMS, Base, CraftUnit, Window
from survsearch.drift.forcing import Forcing, parse_reading
from survsearch.drift.incident import Incident
from survsearch.drift.starts.position import PositionStart
from survsearch.notation.times import HOUR
from survsearch.operations.new_case import from_incident
from survsearch.reports.remarks import remarks_on
from survsearch.reports.sortie_files import plan_summary
from survsearch.sea.tracks import Tracks, from_seconds
from survsearch.search.scene import Scene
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
        "starts": (PositionStart(points=(position,), error_nm=error_nm, earliest=start),),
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


def as_inspected(tasking):
    """The units and the sorties for `inspector.faults_of`, as plain data.

    Beside its JSON, each sortie has its printed `facts`, `notes` and `warnings`, its route's `times_s`, the
    `weather` that it meets (a list, each from its `time_s`), and the case's `zones` as they are saved.
    It also has its unrounded `pos`, some `paths` at its start, the `hours_adrift` by then, and the end of
    each of the case's `finished` searches by its unit's name.
    """
    case = tasking.allocation.case
    saved = case.model_dump(mode="json", include={"units", "zones"})
    sorties = plan_summary(Results(tasking.allocation, tasking)).get("tasking", {}).get("sorties", [])
    for sortie, order in zip(sorties, tasking.orders, strict=True):
        transits = {"way_in": order.placement.approach, "way_out": order.placement.onward}
        sortie |= {
            name: order.projection.positions(way.points_nm) if way else [] for name, way in transits.items()
        }
        weathers = Scene.of(case).at_site(order.sortie.site).weather_during(order.start, order.end)
        sortie |= {
            "is_inshore": order.placement.legs.is_inshore or "Inshore" in order.terms,
            "is_locked": order.locked,
            "free_from": order.sortie.start.timestamp(),
            "free_until": order.sortie.end.timestamp(),
            "facts": dict(order.facts),
            "notes": list(order.notes),
            "warnings": list(order.warnings),
            "times_s": order.placement.route.time_s.tolist(),
            "weather": [{"time_s": time_s} | asdict(weather) for time_s, weather in weathers.items()],
            "zones": saved.get("zones", []),
            "pos": order.chances.pos,
            "paths": _positions_at(case.sampled, order.start),
            "hours_adrift": (order.start - case.grid.chart.start) / HOUR,
            "finished": {search.unit.name: float(search.time_s[-1]) for search in case.flown},
        }
        sortie["altitude_ft"] = int(order.terms.get("Altitude", "0").split()[0])
    return saved["units"], sorties


def _positions_at(paths, moment):
    """Of the first few hundred paths that are adrift then."""
    if not paths:
        return []
    place = np.interp(moment.timestamp(), paths.time_s, np.arange(len(paths.time_s)))
    fixes = [math.floor(place), math.ceil(place)]
    weights = [1 - place % 1, place % 1]
    latitude = paths.latitude[:400, fixes] @ weights
    longitude = np.unwrap(paths.longitude[:400, fixes], period=360) @ weights
    return np.column_stack([latitude, longitude])[np.isfinite(latitude)].tolist()


def based(platform, where, endurance_h, n_trips=2, start=MORNING, name=None):
    unit = CraftUnit.preset(platform)
    speed_kn = 30 if unit.craft.is_on_foot else 1.3 * unit.craft.speed_kn
    base = Base(
        latitude=where[0],
        longitude=where[1],
        ready=start + HOUR / 2,
        transit_speed_kn=speed_kn,
        endurance_h=endurance_h,
        n_trips=n_trips,
    )
    return unit.changed(name=name or unit.name).with_craft(base=base)


# A place afloat, and a harbour near it.
COASTS = {
    "Plymouth Sound": ((50.34, -4.15), (50.365, -4.145)),
    "Stockholm archipelago": ((59.35, 18.80), (59.289, 18.915)),
    "Sognefjord": ((61.14, 6.45), (61.21, 6.535)),
    "Outer Banks": ((35.60, -75.40), (35.80, -75.55)),
    "Lake Superior": ((46.95, -90.55), (46.81, -90.81)),
    "Venice lagoon": ((45.40, 12.30), (45.43, 12.35)),
    "New York harbour": ((40.67, -74.04), (40.61, -74.06)),
    "Isfjorden": ((78.28, 15.0), (78.23, 15.6)),
    "Off Devon": ((50.17, -4.33), (50.365, -4.145)),
}


def random_incident(seed):
    """On a real coast, at any hour and season, with three to five units."""
    rng = np.random.default_rng(seed)
    position, harbour = list(COASTS.values())[seed % len(COASTS)]
    start, units = MORNING + int(rng.integers(365 * 24)) * HOUR, []
    for number, platform in enumerate(
        ["small-boat", "helicopter", *rng.choice(list(PLATFORMS), rng.integers(1, 4))]
    ):
        first, name = rng.integers(2, 16) / 4, f"{platform} {number}"
        hours = rng.uniform(2, 4) if platform == "helicopter" else rng.uniform(4, 9)
        units.append(
            based(platform, harbour, round(hours, 1), int(rng.integers(1, 3)), start, name)
            if rng.random() < 0.5
            else unit_on(platform, (first, first + round(hours)), name=name, start=start)
        )
    return case_with(
        *units,
        objects=[rng.choice(["piw", "raft-deep", "skiff"])],
        position=position,
        start=start,
        n_paths=400,
        wind=f"{rng.integers(360)}/{rng.integers(3, 28)}",
        current=f"{rng.integers(360)}/{rng.choice([0.1, 0.5, 2])}",
        error_nm=rng.choice([0.1, 0.5, 2]),
        shore=rng.choice(["sticky", "slippery"]).item(),
        seed=seed,
    )
