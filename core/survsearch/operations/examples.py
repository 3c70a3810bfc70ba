"""The examples: the paper's seven cases, its special cases, and two invented incidents."""

from datetime import UTC, datetime
from typing import Any

import numpy as np

from survsearch.case.case import Case
from survsearch.case.grid import Grid
from survsearch.case.objects import Conditions, SearchObject
from survsearch.case.searches import Briefing
from survsearch.case.units import Unit, Window
from survsearch.drift.forcing import Forcing, Reading, Tide
from survsearch.drift.incident import Incident, Origin
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import HOUR
from survsearch.operations.new_case import blank, from_incident

_FITTED = (
    "From Iida et al. (1998). The paper's figure of the paths was not available, so these were fitted to "
    "its tables; other labellings of periods 4 to 6 fit equally."
)
_PAPER_PATHS = [[0, 0, 1, 1, 1, 1], [0, 1, 2, 2, 2, 2], [1, 1, 2, 2, 2, 2], [2, 2, 3, 3, 3, 3]]
_PAPER_CASES: dict[str, dict[str, Any]] = {
    "paper-1": {},
    "paper-2": {"death": [0, 0, 0, 0]},
    "paper-3": {"detection": 2},
    "paper-4": {"value": 10},
    "paper-5": {"cost": 2},
    "paper-6": {"budget": 2},
    "paper-7": {"weight": [0.1, 0.2, 0.3, 0.4]},
    "immortal": {"immortal": True},
    "stationary": {"stationary": True},
    "whatever-the-cost": {"whatever_the_cost": True},
}


TITLES = {
    "life-raft": "Life raft west of the Hebrides",
    "person-overboard": "Person overboard off south Devon",
    "paper-1": "Paper, case 1: the base case",
    "paper-2": "Paper, case 2: no deaths",
    "paper-3": "Paper, case 3: better detection",
    "paper-4": "Paper, case 4: a find is worth more",
    "paper-5": "Paper, case 5: dearer effort",
    "paper-6": "Paper, case 6: a larger budget",
    "paper-7": "Paper, case 7: unequal paths",
    "immortal": "Special case: an immortal target",
    "stationary": "Special case: a stationary target",
    "whatever-the-cost": "Special case: whatever the cost",
}


def example(name: str, tick: Tick = no_tick) -> Case:
    if name in _PAPER_CASES:
        return _paper_case(name, **_PAPER_CASES[name])
    if name not in _INCIDENTS:
        raise InputError(f"there is no example '{name:.40}': choose from {', '.join(TITLES)}")
    return _INCIDENTS[name](tick).changed(name=TITLES[name], notes="An invented incident, for practice.")


def _paper_case(
    name: str,
    detection: float = 1,
    death: Any = (0.2, 0.2, 0.4, 0.6),
    cost: float = 1,
    value: float = 7,
    budget: float = 1,
    weight: Any = 0.25,
    **special: bool,
) -> Case:
    case = blank(Grid(rows=1, columns=4, n_periods=6), TITLES[name])
    return case.changed(
        notes=_FITTED,
        cells=case.cells.changed(detection=np.full(4, detection), death=death, cost=np.full(4, cost)),
        drawn=case.drawn.extended(np.array(_PAPER_PATHS), weight=weight),
        value=np.full(6, value),
        units=(case.units[0].changed(limit=np.full(6, budget)),),
        **special,
    )


def _unit(name: str, platform: str, start: datetime, *hours: tuple[float, float]) -> Unit:
    unit = Unit.preset(platform)
    windows = tuple(Window(start=start + first * HOUR, end=start + last * HOUR) for first, last in hours)
    return unit.changed(name=name, craft=unit.vehicle.changed(windows=windows))


def _life_raft(tick: Tick) -> Case:
    start = datetime(2026, 9, 14, 1, 30, tzinfo=UTC)
    winds = [(0, 235, 24), (12, 250, 20), (24, 280, 16), (48, 300, 12)]
    incident = Incident(
        origins=(Origin(points=((57.9, -9.6),), error_nm=6, earliest=start),),
        wind=Forcing(
            kind="wind",
            readings=tuple(
                Reading(time=start + h * HOUR, direction_deg=d, speed_kn=kn) for h, d, kn in winds
            ),
        ),
        current=Forcing(kind="current", readings=(Reading(direction_deg=10, speed_kn=0.3),)),
    )
    return from_incident(
        incident, [SearchObject.of_kind("raft-deep").changed(defaults=())], tick=tick
    ).changed(
        conditions=Conditions(visibility_nm=5, sea_height_m=1.2, water_temperature_c=13, defaults=()),
        units=(
            _unit("Helicopter", "helicopter", start, (5, 7.5), (11, 13.5), (29, 31.5)),
            _unit("Fixed wing", "fixed-wing", start, (8, 11)),
            _unit("Patrol vessel", "patrol-vessel", start, (10, 16)),
        ),
        briefing=Briefing(craft="12 m yacht, sunk after a distress call", persons="3, in a six-person raft"),
    )


def _person_overboard(tick: Tick) -> Case:
    start = datetime(2026, 6, 6, 9, 0, tzinfo=UTC)
    incident = Incident(
        origins=(
            Origin(
                shape="route",
                points=((50.11, -3.90), (50.12, -3.76)),
                error_nm=0.5,
                earliest=start,
                latest=start + HOUR / 2,
            ),
        ),
        wind=Forcing(kind="wind", readings=(Reading(direction_deg=230, speed_kn=12),)),
        current=Forcing(
            kind="current",
            readings=(Reading(direction_deg=70, speed_kn=0.1),),
            tide=Tide(flood_toward_deg=85, peak_kn=1.2, peak_flood=start + 2 * HOUR),
        ),
        hours=18,
    )
    person = SearchObject.of_kind("piw").changed(flotation="none", defaults=())
    return from_incident(incident, [person], tick=tick).changed(
        conditions=Conditions(visibility_nm=10, sea_height_m=0.5, water_temperature_c=14, defaults=()),
        units=(
            _unit("Lifeboat", "small-boat", start, (1, 9)),
            _unit("Helicopter", "helicopter", start, (1.5, 3.5), (5.5, 7.5)),
        ),
        briefing=Briefing(craft="Coaster, eastbound", persons="1, missed between two rounds; no lifejacket"),
    )


_INCIDENTS = {"life-raft": _life_raft, "person-overboard": _person_overboard}
