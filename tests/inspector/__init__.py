"""Checks any plan from what it prints, and from the units as entered. It imports nothing of SurvSearch.

Each rule is a function of the units, as they are saved, and the sorties, as `builders.as_inspected` gives
them. It yields a sentence for each fault.
"""

from tests.inspector import basics, best_water, datum, near_land, readable, sight, sweeps, zones

RULES = [
    basics.faults_of,
    near_land.faults_of,
    datum.faults_of,
    best_water.faults_of,
    readable.faults_of,
    zones.faults_of,
    sight.faults_of,
    sweeps.faults_of,
]


def faults_of(units, sorties):
    unbroken = [_without_the_date_line(sortie, sorties[0]["route"][0][1]) for sortie in sorties]
    for rule in RULES:
        yield from rule(units, unbroken)


def _without_the_date_line(sortie, middle_deg):
    """Let longitudes run on past ±180°, so that a line in degrees does not go round the globe."""
    return sortie | {
        part: [(north, east + 360 * round((middle_deg - east) / 360)) for north, east in sortie[part]]
        for part in ("route", "corners", "way_in", "way_out")
    }
