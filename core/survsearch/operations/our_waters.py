"""Keeps the station's past buoys in a file, and gives a new incident its level of error from them."""

from collections.abc import Iterable
from pathlib import Path

from survsearch.case.case import Case, ChartedCase
from survsearch.case.file import SUFFIX, dump_record, load_case, load_past_buoys
from survsearch.disk import naming, write_atomically
from survsearch.drift.learning.past_buoys import Addition, PastBuoys, with_tracks
from survsearch.errors import InputError
from survsearch.readers.buoy_files import buoy_tracks_in
from survsearch.readers.inquiry import Inquiry
from survsearch.reports.log_lines import logged_buoys
from survsearch.sea.tracks import Fixes


def past_buoys_in(store: Path) -> PastBuoys:
    """Read the station's file of buoys, or return none if there is no file. A damaged one is refused."""
    if not store.exists():
        return PastBuoys.of()
    try:
        return load_past_buoys(store)
    except InputError as error:
        advice = f"It was left as it is, in {store.parent}: put back a good copy, or move it away"
        raise InputError(f"{error}. {advice}") from None


def add_tracks(store: Path, tracks: Iterable[Fixes], *, afresh: bool = False) -> Addition:
    """Add some tracks to the station's file. With `afresh`, they take the place of all that it holds."""
    known = past_buoys_in(store)  # even if they are to go, so that a damaged file is never replaced
    addition = with_tracks(PastBuoys.of() if afresh else known, tracks)
    if addition.buoys != known:
        write_atomically(store, dump_record(addition.buoys, "buoys"))
    return addition


def tracks_to_learn_from(path: Path, inquiry: Inquiry) -> list[Fixes]:
    """Return the tracks in a file of any format that is read, or the datum buoys of a saved case."""
    if path.suffix.lower() != SUFFIX:
        return buoy_tracks_in(path, inquiry)

    tracks = datum_buoy_tracks(load_case(path, inquiry.notes))
    if not tracks:
        with naming(path):
            raise InputError("the case has no datum buoy in its log")
    return tracks


def datum_buoy_tracks(case: Case) -> list[Fixes]:
    """Return the track of each datum buoy that stands in a case's log."""
    if not isinstance(case, ChartedCase):
        return []
    return [Fixes(buoy.time_s, buoy.latitude, buoy.longitude) for buoy in logged_buoys(case)]


def tracks_on_offer(before: ChartedCase, after: ChartedCase) -> list[Fixes]:
    """Return a case's datum buoys if its latest entry has closed it, and they drifted long enough to use."""
    if before.log.found or not after.log.found:
        return []
    tracks = datum_buoy_tracks(after)
    if not with_tracks(PastBuoys.of(), tracks).tally.kept_days:
        return []
    return tracks
