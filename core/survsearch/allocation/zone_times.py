"""The times at which a zone closes or opens water that matters to a sortie.

An area keeps out of a zone that is closed at any moment of its sortie. So a sortie is cut in two where a zone
over the cloud comes into force or is lifted, and only one of the parts then has to keep out.
"""

from datetime import datetime, timedelta

import numpy as np

from survsearch.case.charted_zones import binding
from survsearch.case.ensemble import Ensemble
from survsearch.case.units import Craft
from survsearch.notation.times import from_unix

# Both are assumptions, which weigh one more order against the water that it frees.
_LEAST_SHARE_IN_ZONE = 0.1  # of the probability
_LEAST_PART = timedelta(minutes=30)


def zone_cuts(ensemble: Ensemble, craft: Craft, start: datetime, end: datetime) -> list[datetime]:
    """Return the times, in order, at which to cut a craft's time on scene for the zones."""
    changes = []
    for each in binding(ensemble.waters.zones, craft):
        for time_s in each.closed_to_search(craft):
            if not start.timestamp() < time_s < end.timestamp():
                continue
            cloud = ensemble.cloud
            [points_nm] = cloud.at([time_s])
            weight = ensemble.probability[cloud.path] / np.bincount(cloud.path)[cloud.path]
            if weight @ each.holds(points_nm) >= _LEAST_SHARE_IN_ZONE:
                changes.append(from_unix(time_s))

    cuts: list[datetime] = []
    for change in sorted(changes):
        last = cuts[-1] if cuts else start
        if min(change - last, end - change) >= _LEAST_PART:
            cuts.append(change)
    return cuts
