"""T* in ordinary incidents, beside the times at which real searches are suspended."""

import time

from survsearch.allocation.allocation import allocate
from survsearch.analysis.outlook import look_ahead
from survsearch.case.conditions import Conditions
from survsearch.notation.times import HOUR
from survsearch.operations.unit_edits import with_default_units
from survsearch.search.survival import survival_of
from survsearch.search.survival_lives import first_sea_m
from tests.builders import MORNING, case_with, unit_on

# The name, the object, its flotation, the water in °C, the wind in knots and the units.
INCIDENTS = [
    ("Person", "piw", "unknown", 2, 12, "usual"),
    ("Person, no aid", "piw", "none", 5, 12, "usual"),
    ("Person", "piw", "unknown", 5, 12, "usual"),
    ("Person, lifejacket", "piw", "lifejacket", 5, 12, "usual"),
    ("Person, suit", "piw", "suit", 5, 12, "usual"),
    ("Person, gale", "piw", "unknown", 10, 35, "usual"),
    ("Person, gale", "piw", "unknown", 10, 35, "small-boat"),
    ("Person", "piw", "unknown", 15, 12, "small-boat"),
    ("Person", "piw", "unknown", 25, 12, "usual"),
    ("Person, gale", "piw", "unknown", 25, 35, "helicopter"),
    ("Person, no aid", "piw", "none", 30, 5, "helicopter"),
    ("Swimmer", "swimmer", "none", 18, 8, "usual"),
    ("Kayak", "kayak", "hull", 12, 18, "usual"),
    ("Raft", "raft-deep", "craft", 10, 20, "usual"),
    ("Raft, gale", "raft-deep", "craft", 10, 35, "small-boat"),
    ("Yacht", "sailboat", "craft", 15, 20, "usual"),
    ("Like Cheeki Rafiki", "piw", "lifejacket", 15.6, 30, "fixed-wing"),
    ("Like Texas", "skiff-swamped", "hull", 29, 10, "fixed-wing"),
]
_PERSONS = {"Like Cheeki Rafiki": 4, "Like Texas": 3}


def incident_case(name, key, flotation, water_c, wind_kn, units):
    case = case_with(objects=[key], wind=f"270/{wind_kn}", error_nm=1, hours=48, n_paths=2000)
    case = case.changed(
        objects=[case.objects[0].changed(flotation=flotation)],
        conditions=Conditions(water_temperature_c=water_c),
        n_persons=_PERSONS.get(name, 1),
    )
    if units == "usual":
        return with_default_units(case.changed(units=()))
    return case.changed(units=[unit_on(units, (2, 5), (9, 12))])


def beside_suspensions():
    yield (
        "Incident",
        "°C",
        "Knots",
        "Units",
        "Likely median, h",
        "T*, h",
        "Range, h",
        "Medians",
        "Alive, %",
        "CPU s",
    )
    for incident in INCIDENTS:
        name, _, _, water_c, wind_kn, units = incident
        case = incident_case(*incident)
        allocation = allocate(case)
        started = time.process_time()
        outlook = look_ahead(allocation)
        seconds = time.process_time() - started

        median_h = survival_of(case.objects[0], water_c, first_sea_m(case)).likely_h
        stops = (outlook.earliest, outlook.pays_until, outlook.latest)
        early_h, stop_h, late_h = (((stop or outlook.end) - MORNING) / HOUR for stop in stops)
        yield (
            *(
                name,
                water_c,
                wind_kn,
                units,
                f"{median_h:.0f}",
                f"{stop_h:.0f}",
                f"{early_h:.0f} to {late_h:.0f}",
            ),
            *(f"{stop_h / median_h:.1f}", f"{100 * outlook.alive_at_stop:.0f}", f"{seconds:.1f}"),
        )
