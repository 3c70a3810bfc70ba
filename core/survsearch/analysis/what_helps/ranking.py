"""The ranked list of what would help a charted case most."""

from survsearch.analysis.what_helps.buoy_worth import datum_buoy
from survsearch.analysis.what_helps.more_time import earlier_start, one_more_trip
from survsearch.analysis.what_helps.spare_units import BOATS, HELICOPTERS
from survsearch.analysis.what_helps.trials import LEAST_KNOWN_GAIN, Help, with_proposals_free
from survsearch.errors import InputError, Tick, no_tick, part_of
from survsearch.sorties.tasking import Tasking

HELICOPTER_SORTIE = "One more helicopter sortie"
BOAT = "One more boat"


def what_would_help(tasking: Tasking, tick: Tick = no_tick) -> list[Help]:
    """Try each change alone, and list them by their gain. Those that do not apply come last."""
    if tasking.allocation.case.log.found:
        raise InputError("the case is closed, since the survivor was found")

    # The shares of the progress are rough: a spare unit is tried twice, and each other change once.
    baseline = with_proposals_free(tasking, part_of(tick, 0, 0.1))
    helps = [
        one_more_trip(baseline, HELICOPTER_SORTIE, HELICOPTERS, part_of(tick, 0.1, 0.4)),
        one_more_trip(baseline, BOAT, BOATS, part_of(tick, 0.4, 0.7)),
        earlier_start(baseline, part_of(tick, 0.7, 0.85)),
        datum_buoy(baseline, part_of(tick, 0.85, 1)),
    ]
    return sorted(helps, key=_rank, reverse=True)


def _rank(one: Help) -> float:
    """Return what a change is sorted by. Gains that are too small to tell apart all rank alike."""
    if one.gain is None:
        return -1
    return one.gain if one.gain >= LEAST_KNOWN_GAIN else 0
