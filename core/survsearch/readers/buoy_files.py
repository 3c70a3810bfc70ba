"""Reads past buoys from any file of tracks, each with its own fixes.

`readers.tracks` puts all of a file's tracks on one clock, and bridges their gaps. That would hide the
silences of a buoy, and would thin an archive of many years to a few fixes a day.
"""

import numpy as np

from survsearch.disk import PathLike, naming
from survsearch.errors import InputError
from survsearch.readers.check.fixes import Fixes as FileFixes
from survsearch.readers.check.fixes import require_on_earth
from survsearch.readers.check.jumps import plausible_fixes
from survsearch.readers.decode.sources import unpacked
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.tracks import choose_source, read_fixes
from survsearch.sea.tracks import Fixes

# A track is several buoys if more than this share of its legs join two places, this far apart, at one time.
# Both are assumptions, which let a long archive have a few bad rows.
_MOST_CLASHING_SHARE = 0.05
_CLASH_NM = 0.1


def buoy_tracks_in(path: PathLike, inquiry: Inquiry) -> list[Fixes]:
    """Return each track of a file in order of time, without the fixes that the file marks as ashore."""
    with unpacked([path]) as sources:
        source = choose_source(sources, path, inquiry)
        with naming(source.name):
            fixes = read_fixes(source, inquiry)
            require_on_earth(fixes)
            fixes = plausible_fixes(fixes, inquiry)
            _require_one_buoy_to_a_track(fixes)

    afloat = fixes.select(~fixes.ashore)
    track_starts = np.flatnonzero(np.diff(afloat.track)) + 1
    tracks = []
    for rows in np.split(np.arange(len(afloat.track)), track_starts):
        if len(rows):
            latitude = afloat.latitude[rows].astype(float)
            longitude = afloat.longitude[rows].astype(float)
            tracks.append(Fixes(afloat.time_s[rows], latitude, longitude))
    return tracks


def _require_one_buoy_to_a_track(fixes: FileFixes) -> None:
    """Raise `InputError` if the fixes, which are in order, often put a track in two places at once."""
    is_clash = (np.diff(fixes.time_s) == 0) & (fixes.legs().length_nm > _CLASH_NM)
    if is_clash.sum() > _MOST_CLASHING_SHARE * len(is_clash):
        raise InputError("one track is often in two places at once: give each buoy its own id")
