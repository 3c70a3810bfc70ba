"""Three invented cases that try the orders as their crews would."""

from datetime import UTC, datetime

from survsearch.case.conditions import Conditions
from survsearch.case.objects import SearchObject
from survsearch.case.units import usual_units
from survsearch.drift.flows.tide import Tide
from survsearch.drift.starts.position import PositionStart
from survsearch.errors import no_tick
from survsearch.notation.positions import parse_position
from survsearch.notation.times import HOUR
from survsearch.operations.incident_edits import IncidentEntry, with_incident
from survsearch.operations.unit_edits import arriving
from tests.builders import constant, incident_at


def entered(start, objects, conditions, minutes_by_unit, now=None, **incident):
    """As the incident form would make it."""
    now = now or start.earliest
    offered = {unit.name: unit for unit in usual_units()}
    entry = IncidentEntry(
        incident=incident_at(**{"starts": (start,), "hours": 48} | incident),
        files={},
        objects=[SearchObject.of_kind(key) for key in objects],
        conditions=Conditions().changed(**conditions),
        added_units=[
            arriving(offered[name], now, minutes, None) for name, minutes in minutes_by_unit.items()
        ],
        now=now,
    )
    return with_incident(None, entry, {}, no_tick)


def kayak(n_paths=5000):
    last = datetime(2026, 10, 20, 16, tzinfo=UTC)
    start = PositionStart(points=(parse_position("53-19N/004-44W"),), earliest=last - 1.5 * HOUR, latest=last)
    tide = Tide(flood_toward_deg=30, peak_kn=2.5, peak_flood=last)
    return entered(
        start,
        ["kayak"],
        {"visibility_nm": 5, "water_temperature_c": 13},
        {"Lifeboat": 25, "Helicopter": 35},
        now=last + 0.75 * HOUR,
        wind="200/18",
        current=constant("current", "calm").changed(tide=tide),
        n_paths=n_paths,
    )


def sinking(n_paths=5000):
    sank = datetime(2026, 2, 10, 9, tzinfo=UTC)
    return entered(
        PositionStart(points=(parse_position("42-45N/062-30W"),), error_nm=2, earliest=sank),
        ["raft-deep", "piw-survival-suit"],
        {"visibility_nm": 4, "water_temperature_c": 3},
        {"Fixed wing": 90, "Merchant vessel": 120, "Helicopter": 150},
        wind="310/35",
        current="240/0.4",
        n_paths=n_paths,
    )


def swimmer(n_paths=5000):
    lost = datetime(2026, 8, 15, 14, tzinfo=UTC)
    return entered(
        PositionStart(points=(parse_position("41-15.75N/001-59.5E"),), error_nm=0.05, earliest=lost),
        ["piw"],
        {"water_temperature_c": 26},
        {"Small boat": 10, "Party on foot": 5},
        wind="200/10",
        current="250/0.3",
        n_paths=n_paths,
    )
