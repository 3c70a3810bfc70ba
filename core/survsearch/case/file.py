"""The case file and the station's list: each one versioned JSON document."""

import json
from typing import Any, NamedTuple, TypeVar

from pydantic import ValidationError

from survsearch.case import migration
from survsearch.case.case import Case, ChartedCase, PaperCase
from survsearch.case.drift_cache import DriftCache, keep_on_this_computer
from survsearch.case.station_diamonds import StationDiamonds
from survsearch.case.units import Station
from survsearch.disk import PathLike, naming, read_bytes, write_atomically
from survsearch.drift.learning.past_buoys import PastBuoys
from survsearch.errors import InputError
from survsearch.limits import OverLimit
from survsearch.notation.encodings import decode, parse_json
from survsearch.record import Record, refusal_of

SUFFIX = ".survsearch"
# A case is a "scenario" in its file, as it has been since the first release.
VERSIONS = {"scenario": 3, "buoys": 1, "station": 2, "diamonds": 1}

R = TypeVar("R", bound=Record)


class _Document(NamedTuple):
    version: int
    saved: Any  # the case or the station, as JSON
    cache: Any


def dump_record(record: Record, kind: str) -> bytes:
    """Return the file for a case or a station. kind: a key of `VERSIONS`."""
    return _encoded(_document_of(record, kind))


def save_case(case: Case, path: PathLike) -> None:
    document = _document_of(case, "scenario")
    write_atomically(path, _encoded(document))
    if isinstance(case, ChartedCase):
        keep_on_this_computer(case, document["scenario"])


def _document_of(record: Record, kind: str) -> dict[str, Any]:
    saved = record.model_dump(mode="json")
    document = {"format": f"survsearch-{kind}", "version": VERSIONS[kind], kind: saved}
    if isinstance(record, ChartedCase):
        # The grid is derived, but programs have read it from here since the first release.
        saved["grid"] = record.grid.model_dump(mode="json")
        document["cache"] = DriftCache.of(record, saved).model_dump(mode="json")
    return document


def _encoded(document: dict[str, Any]) -> bytes:
    # The chunked encoder lets other threads run, which the one-shot encoder does not.
    text = "".join(json.JSONEncoder(ensure_ascii=False, indent=1).iterencode(document))
    return (text + "\n").encode("utf-8", errors="backslashreplace")


def load_case(path: PathLike, notes: list[str] | None = None) -> Case:
    """Read a case of any released version. notes: gets whatever had to be guessed."""
    notes = [] if notes is None else notes
    with naming(path):
        document = _read_document(path, "scenario", notes)
        if _is_paper_case(document):
            return _checked(PaperCase, document.saved)
        if document.version < 3:
            return _migrated(document, notes)
        case = _checked(ChartedCase, _without_grid(document.saved))
        _offer_cache(case, document, notes)
        return case


def load_station(path: PathLike, notes: list[str] | None = None) -> Station:
    with naming(path):
        return _checked(Station, _read_document(path, "station", [] if notes is None else notes).saved)


def load_past_buoys(path: PathLike) -> PastBuoys:
    """Read the station's file of past buoys."""
    with naming(path):
        return _checked(PastBuoys, _read_document(path, "buoys", []).saved)


def load_diamonds(path: PathLike) -> StationDiamonds:
    """Read the station's list of tidal diamonds."""
    with naming(path):
        return _checked(StationDiamonds, _read_document(path, "diamonds", []).saved)


def _read_document(path: PathLike, kind: str, notes: list[str]) -> _Document:
    """Read a file, and check its format and its version."""
    text = decode(read_bytes(path), notes, is_exact=True)
    document = parse_json(text) if text.lstrip().startswith("{") else None
    if not isinstance(document, dict) or document.get("format") != f"survsearch-{kind}":
        spoken_kind = "case" if kind == "scenario" else kind
        raise InputError(f"it is not a SurvSearch {spoken_kind} file")

    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError(f"it is damaged: its version is {version!r:.20}")
    if version > VERSIONS[kind]:
        raise InputError(
            f"it was saved by a newer SurvSearch (format version {version}; "
            f"this one reads up to {VERSIONS[kind]})"
        )
    return _Document(version, document.get(kind), document.get("cache"))


def _is_paper_case(document: _Document) -> bool:
    """Tell the two kinds apart. A charted case's grid has a chart, and from version 3 it may be left out."""
    match document.saved:
        case {"grid": {"chart": dict()}}:
            return False
        case {"grid": _}:
            return True
    return document.version < 3


def _without_grid(saved: object) -> object:
    """Leave out the copy of a charted case's grid, which is written only for other programs to read."""
    if not isinstance(saved, dict):
        return saved
    return {key: value for key, value in saved.items() if key != "grid"}


def _migrated(document: _Document, notes: list[str]) -> ChartedCase:
    try:
        return migration.charted_case(document.saved, document.version, notes)
    except ValidationError as error:
        raise _refusal_of_file(refusal_of(error)) from None
    except InputError as error:
        raise _refusal_of_file(error) from None


def _refusal_of_file(fault: InputError) -> InputError:
    """Return the error for a file with this fault. One that is only too large is not called damaged."""
    if isinstance(fault, OverLimit):
        return OverLimit(f"it is over a limit: {fault}")
    return InputError(f"it is damaged: {fault}")


def _offer_cache(case: ChartedCase, document: _Document, notes: list[str]) -> None:
    """Use the file's copy of the paths. A damaged copy loses nothing, since the inputs are whole."""
    try:
        DriftCache.model_validate(document.cache or {}).offer_to(case, document.saved)
    except ValueError:
        notes.append("Its copy of the paths is damaged, so they were drifted again.")


def _checked(model: type[R], saved: object) -> R:
    try:
        return model.model_validate(saved)
    except ValidationError as error:
        raise _refusal_of_file(refusal_of(error)) from None
