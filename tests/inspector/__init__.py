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
    for rule in RULES:
        yield from rule(units, sorties)
