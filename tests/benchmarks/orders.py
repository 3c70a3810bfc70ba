"""Run the independent inspector over seeded random incidents."""

from collections import Counter

from tests.builders import as_inspected, tasked
from tests.inspector import faults_of
from tests.random_incidents import OPEN_SEA, mixed_incident

N_INCIDENTS = 200


def inspected(seeds=range(N_INCIDENTS)):
    yield "Incidents", "Count", "Orders", "Faults"
    n_incidents = Counter()
    n_orders = Counter()
    n_faults = Counter()
    for seed in seeds:
        case = mixed_incident(seed)
        tasking = tasked(case)
        faults = list(faults_of(*as_inspected(tasking)))
        for fault in faults:
            yield f"Seed {seed}", "", "", fault
        for kind in _kinds_of(case, tasking):
            n_incidents[kind] += 1
            n_orders[kind] += len(tasking.orders)
            n_faults[kind] += len(faults)
    for kind, count in n_incidents.most_common():
        yield kind, count, n_orders[kind], n_faults[kind]


def _kinds_of(case, tasking):
    [position] = case.incident.starts[0].points
    is_of_kind = {
        "All": True,
        "On a coast": not any(abs(position[0] - latitude) < 0.01 for latitude, _ in OPEN_SEA),
        "With a search in the dark": any(order.sortie.is_dark for order in tasking.orders),
        "With a unit from a base": any(unit.craft.base for unit in case.units),
        "With two objects": len(case.objects) > 1,
        "With a zone": case.zones,
        "With passing ships": any(unit.craft.passing for unit in case.units),
        "Planned on day two, after searches": case.flown,
    }
    return [kind for kind, applies in is_of_kind.items() if applies]
