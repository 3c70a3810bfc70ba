"""The examples: the paper's seven cases, its special cases, and some invented incidents.

The paper is Iida et al. (1998). Each of its cases differs from the first in one thing.
"""

from collections.abc import Callable
from datetime import UTC, datetime

import numpy as np

from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.conditions import Conditions
from survsearch.case.grid import Grid
from survsearch.case.objects import SearchObject
from survsearch.case.searches import Briefing
from survsearch.case.units import CraftUnit, Window
from survsearch.drift.flows.readings import Reading
from survsearch.drift.flows.tide import Tide
from survsearch.drift.forcing import Forcing
from survsearch.drift.incident import Incident
from survsearch.drift.starts.flare import FlareStart, Observer
from survsearch.drift.starts.overdue import OverdueStart, Speed
from survsearch.drift.starts.position import PositionStart
from survsearch.drift.starts.voyage import VoyageStart
from survsearch.errors import InputError, Tick, no_tick
from survsearch.notation.times import HOUR
from survsearch.operations.new_case import blank_paper, from_incident
from survsearch.operations.path_edits import paint, set_path_values

_NOTE_ON_PAPER_CASES = (
    "From Iida et al. (1998). The paper's figure of the paths was not available, so these were fitted to "
    "its tables; other labellings of periods 4 to 6 fit equally."
)
# The cell that each of the paper's four paths is in, period by period.
_PAPER_PATHS = [
    [0, 0, 1, 1, 1, 1],
    [0, 1, 2, 2, 2, 2],
    [1, 1, 2, 2, 2, 2],
    [2, 2, 3, 3, 3, 3],
]
_PAPER_PERIODS = 6
_ALL = slice(None)  # every cell, or every path

BEACON_ALERT = """1. DISTRESS COSPAS-SARSAT INITIAL ALERT
2. MSG NO 00417
3. DETECTED AT 09 MAY 26 0542 UTC BY SARSAT S13
6. USER CLASS SERIAL USER - EPIRB
8. POSITIONS
   CONFIRMED - NIL
   DOPPLER A - 48 52.0 N 007 10.0 W PROB 65 PERCENT
   DOPPLER B - 49 20.0 N 009 25.0 W PROB 35 PERCENT
   ENCODED - NIL
11. HEX ID 9D0D00000000001
END OF MESSAGE"""

# The title of each example, by its name.
TITLES = {
    "life-raft": "Life raft west of the Hebrides",
    "person-overboard": "Person overboard off south Devon",
    "flare": "Flare seen from Portland Bill",
    "overdue-yacht": "Yacht overdue from Falmouth to Scilly",
    "beacon": "Beacon alert with two positions, in the Celtic Sea",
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
    """Return the example of this name, which is a key of `TITLES`."""
    if name in _PAPER_VARIATIONS:
        vary = _PAPER_VARIATIONS[name]
        return vary(_paper_base_case(TITLES[name]))
    if name in _INCIDENTS:
        case = _INCIDENTS[name](tick)
        return case.changed(name=TITLES[name], notes="An invented incident, for practice.", is_exercise=True)
    raise InputError(f"there is no example '{name:.40}': choose from {', '.join(TITLES)}")


def _paper_base_case(title: str) -> PaperCase:
    """Return the paper's case 1: four equally likely paths through a row of four cells."""
    case = blank_paper(Grid(rows=1, columns=4, n_periods=_PAPER_PERIODS), title)
    case = paint(case, "death", _ALL, [0.2, 0.2, 0.4, 0.6])
    return case.changed(
        notes=_NOTE_ON_PAPER_CASES,
        drawn=case.drawn.extended(np.array(_PAPER_PATHS), weight=0.25),
        value=np.full(_PAPER_PERIODS, 7),
    )


def _with_larger_budget(base: PaperCase) -> PaperCase:
    [searcher] = base.units
    return base.changed(units=[searcher.changed(limit=np.full(_PAPER_PERIODS, 2))])


# How each of the paper's cases is made from the base case.
_PAPER_VARIATIONS: dict[str, Callable[[PaperCase], PaperCase]] = {
    "paper-1": lambda base: base,
    "paper-2": lambda base: paint(base, "death", _ALL, 0),
    "paper-3": lambda base: paint(base, "detection", _ALL, 2),
    "paper-4": lambda base: base.changed(value=np.full(_PAPER_PERIODS, 10)),
    "paper-5": lambda base: paint(base, "cost", _ALL, 2),
    "paper-6": _with_larger_budget,
    "paper-7": lambda base: set_path_values(base, "weight", _ALL, [0.1, 0.2, 0.3, 0.4]),
    "immortal": lambda base: base.changed(immortal=True),
    "stationary": lambda base: base.changed(stationary=True),
    "whatever-the-cost": lambda base: base.changed(whatever_the_cost=True),
}


def _unit(name: str, platform: str, start: datetime, on_scene_h: list[tuple[float, float]]) -> CraftUnit:
    """Return the usual unit of a platform, on scene for some spans that are in hours after `start`."""
    windows = []
    for arrives_h, leaves_h in on_scene_h:
        windows.append(Window(start=start + arrives_h * HOUR, end=start + leaves_h * HOUR))
    return CraftUnit.preset(platform).changed(name=name).with_craft(windows=windows)


def _life_raft(tick: Tick) -> ChartedCase:
    """Return a raft in the open ocean, in a wind that veers and eases over two days."""
    start = datetime(2026, 9, 14, 1, 30, tzinfo=UTC)
    winds = (
        Reading(time=start, direction_deg=235, speed_kn=24),
        Reading(time=start + 12 * HOUR, direction_deg=250, speed_kn=20),
        Reading(time=start + 24 * HOUR, direction_deg=280, speed_kn=16),
        Reading(time=start + 48 * HOUR, direction_deg=300, speed_kn=12),
    )
    incident = Incident(
        starts=(PositionStart(points=((57.9, -9.6),), error_nm=6, earliest=start),),
        wind=Forcing(kind="wind", readings=winds),
        current=Forcing(kind="current", readings=(Reading(direction_deg=10, speed_kn=0.3),)),
    )
    raft = SearchObject.of_kind("raft-deep").changed(defaults=())
    return from_incident(incident, [raft], tick=tick).changed(
        conditions=Conditions(visibility_nm=5, sea_height_m=1.2, water_temperature_c=13, defaults=()),
        units=(
            _unit("Helicopter", "helicopter", start, on_scene_h=[(5, 7.5), (11, 13.5), (29, 31.5)]),
            _unit("Fixed wing", "fixed-wing", start, on_scene_h=[(8, 11)]),
            _unit("Patrol vessel", "patrol-vessel", start, on_scene_h=[(10, 16)]),
        ),
        n_persons=3,
        briefing=Briefing(craft="12 m yacht, sunk after a distress call", persons="in a six-person raft"),
    )


def _person_overboard(tick: Tick) -> ChartedCase:
    """Return a person who fell from a ship at some time in half an hour, near a coast and in a tide."""
    start = datetime(2026, 6, 6, 9, 0, tzinfo=UTC)
    ship_positions = ((50.11, -3.90), (50.12, -3.76))
    incident = Incident(
        starts=(VoyageStart(points=ship_positions, error_nm=0.5, earliest=start, latest=start + HOUR / 2),),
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
            _unit("Lifeboat", "small-boat", start, on_scene_h=[(1, 9)]),
            _unit("Helicopter", "helicopter", start, on_scene_h=[(1.5, 3.5), (5.5, 7.5)]),
        ),
        n_persons=1,
        briefing=Briefing(craft="Coaster, eastbound", persons="missed between two rounds; no lifejacket"),
    )


def _overdue_yacht(tick: Tick) -> ChartedCase:
    """Return a yacht that did not arrive after a night passage, whose open stretch is the more dangerous."""
    departure = datetime(2026, 8, 20, 15, 0, tzinfo=UTC)
    overdue = departure + 16 * HOUR
    falmouth = (50.15, -5.04)
    off_the_lizard = (49.92, -5.2)
    st_marys = (49.9, -6.3)
    voyage = OverdueStart(
        points=(falmouth, off_the_lizard, st_marys),
        error_nm=1.5,
        earliest=departure,
        departed_by=departure + HOUR,
        speed=Speed(slowest_kn=4.5, fastest_kn=6),
        leg_dangers=(1, 10),
        latest=overdue,
    )
    incident = Incident(
        starts=(voyage,),
        wind=Forcing(kind="wind", readings=(Reading(direction_deg=340, speed_kn=16),)),
        current=Forcing(kind="current", readings=(Reading(direction_deg=90, speed_kn=0.1),)),
    )
    yacht = SearchObject.of_kind("sailboat-dismasted").changed(defaults=())
    return from_incident(incident, [yacht], tick=tick).changed(
        now=overdue,
        conditions=Conditions(visibility_nm=10, sea_height_m=1.2, water_temperature_c=16, defaults=()),
        units=(
            _unit("Helicopter", "helicopter", overdue, on_scene_h=[(1, 3.5), (6, 8.5)]),
            _unit("Fixed wing", "fixed-wing", overdue, on_scene_h=[(3, 6)]),
        ),
        n_persons=2,
        briefing=Briefing(craft="9 m sloop, white hull, no call heard", persons="two adults"),
    )


def _flare(tick: Tick) -> ChartedCase:
    """Return a flare that was seen from a headland before dawn, with a search at once and at first light."""
    seen = datetime(2026, 10, 10, 2, 30, tzinfo=UTC)
    on_portland_bill = Observer(position=(50.514, -2.456), eye_ft=40, bearing_deg=235, low_deg=1, high_deg=2)
    incident = Incident(
        starts=(FlareStart.seen_by([on_portland_bill], visibility_nm=5, earliest=seen),),
        wind=Forcing(kind="wind", readings=(Reading(direction_deg=20, speed_kn=18),)),
        current=Forcing(
            kind="current",
            readings=(Reading(direction_deg=90, speed_kn=0.1),),
            tide=Tide(flood_toward_deg=95, peak_kn=1.5, peak_flood=seen + 4 * HOUR),
        ),
        hours=18,
    )
    boat = SearchObject.of_kind("sport-boat").changed(defaults=())
    return from_incident(incident, [boat], tick=tick).changed(
        conditions=Conditions(visibility_nm=5, sea_height_m=1.2, water_temperature_c=15, defaults=()),
        units=(
            _unit("Lifeboat", "small-boat", seen, on_scene_h=[(0.75, 2.75)]),
            _unit("Helicopter", "helicopter", seen, on_scene_h=[(3.5, 5)]),
        ),
        briefing=Briefing(craft="Not known: one red flare was seen from Portland Bill"),
    )


def _beacon(tick: Tick) -> ChartedCase:
    """Return a raft whose beacon was heard on one satellite pass, which leaves two possible positions."""
    # Imported here, so that the window opens without waiting for it.
    from survsearch.readers.alerts.reading import starts_from
    from survsearch.readers.alerts.timing import Reference

    start = datetime(2026, 5, 9, 5, 42, tzinfo=UTC)
    incident = Incident(
        starts=starts_from(BEACON_ALERT, Reference(now=start)),
        wind=Forcing(kind="wind", readings=(Reading(direction_deg=250, speed_kn=18),)),
        current=Forcing(kind="current", readings=(Reading(direction_deg=120, speed_kn=0.2),)),
        hours=24,
    )
    raft = SearchObject.of_kind("raft-deep").changed(defaults=())
    return from_incident(incident, [raft], tick=tick).changed(
        conditions=Conditions(visibility_nm=5, sea_height_m=1.5, water_temperature_c=12, defaults=()),
        units=(
            _unit("Helicopter", "helicopter", start, on_scene_h=[(2, 3.5), (8, 9.5)]),
            _unit("Fixed wing", "fixed-wing", start, on_scene_h=[(3, 6)]),
        ),
        n_persons=4,
        briefing=Briefing(craft="18 m trawler, not answering calls", persons="thought to be in a raft"),
    )


_INCIDENTS = {
    "beacon": _beacon,
    "life-raft": _life_raft,
    "person-overboard": _person_overboard,
    "flare": _flare,
    "overdue-yacht": _overdue_yacht,
}
