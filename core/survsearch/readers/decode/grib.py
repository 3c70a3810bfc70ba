"""This module reads GRIB files of editions 1 and 2, through cfgrib and the ecCodes library beneath it.

A file is read in two passes, one message at a time and with no index file left beside it. The first pass
lists what each message about the wind or the current says of itself, as a `GribRecord`. A later stage
chooses among those, and only the chosen messages are opened again for their grids and values, which
`grib_grids` lays out.

A message is read like a dictionary, by the key names of ecCodes. A suffix such as ":int" asks for a code's
number in place of its name. The tables named below are those of the WMO's GRIB standard.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

from survsearch import limits
from survsearch.drift.forcing import Kind
from survsearch.errors import InputError
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.grib_frames import whole_fields
from survsearch.readers.decode.sources import Source
from survsearch.readers.inquiry import Inquiry

# cfgrib's classes have no types.
_Message = Any
_FileStream = Any
# A message's place in its file. If it holds several fields, a later one also has its number among them.
_Offset = int | tuple[int, int]

# A flow has two components, so fewer records than this are of no use.
_LEAST_USEFUL_RECORDS = 2

# From these numbers up, each forecast centre has its own meanings.
_FIRST_LOCAL_GRIB1_TABLE = 128
_FIRST_LOCAL_GRIB2_PARAMETER = 192
# The beginnings of other codes that go by a centre's own names: the sea's surface, and a local discipline.
_GRIB2_CODES_READ_BY_NAME = ("10 3", "192")

# Code table 4.7: the plain mean and the weighted mean of an ensemble, and the mean of a cluster.
_ENSEMBLE_MEANS = (0, 1, 6)
# Code table 4.0: probabilities and percentiles, at one time and over a span.
_STATISTIC_TEMPLATES = (5, 6, 9, 10)
# Code table 4.3: a probability forecast, a forecast's error and an analysis's error.
_STATISTIC_PROCESSES = (5, 6, 7)
_ENSEMBLE_SPREAD = "es"
# Any other kind of step, such as a maximum, does not give the flow itself.
_FLOW_STEP_TYPES = ("instant", "avg")


@dataclass(frozen=True, eq=False)
class GribRecord:
    """What a message says of itself, and where to find it again."""

    source: Source
    offset: _Offset
    quantity: str  # the vocabulary's name for it, such as "wind east"
    level_type: str  # the name that ecCodes gives it, such as "heightAboveGround"
    level: float  # in the unit of that type
    time_s: float  # the Unix time for which it is valid
    run_s: float  # the Unix time of its model's run
    grid: str  # a checksum that is the same for messages on the same grid
    member: int  # its number in an ensemble, or 0
    is_statistic: bool  # it is an ensemble's spread, a probability, an error or an extreme
    is_mean: bool  # it is derived from an ensemble: the mean, unless it is a statistic

    @contextmanager
    def message(self) -> Iterator[_Message]:
        """Read the message again. Any fault within the `with` block is reported as damage to the file."""
        with _blaming_grib():
            yield _open_stream(self.source)[self.offset]


def grib_records(source: Source, kind: Kind | Literal["condition", ""], inquiry: Inquiry) -> list[GribRecord]:
    """List the file's messages about one kind of flow, "wind" or "current", or about the conditions.

    With an empty `kind`, every message is listed, whatever it holds.

    A download that was cut short is still of use, so a damaged file is read up to the fault, with a note.
    """
    records: list[GribRecord] = []
    stream = _open_stream(source)
    try:
        with _blaming_grib():
            messages = iter(stream.items())
            # Each frame is checked before ecCodes is asked for what is in it.
            for _ in whole_fields(source.path):
                offset, message = next(messages)
                quantity = _quantity_of(message)
                if quantity.startswith(kind):
                    records.append(_record_of(message, source, offset, quantity))
    except InputError:
        if len(records) < _LEAST_USEFUL_RECORDS:
            raise
        inquiry.note("The file is damaged or cut short, and was read up to the fault.")
    return records


def _open_stream(source: Source) -> _FileStream:
    """Return cfgrib's view of the file, or say how to install cfgrib."""
    try:
        from cfgrib import FileStream
    except (ImportError, RuntimeError):  # the second is raised if the ecCodes library is missing
        command = 'pip install ".[grib]"'
        raise InputError(f"GRIB needs the extra 'grib': in the SurvSearch folder, run {command}") from None
    return FileStream(str(source.path), errors="raise")


@contextmanager
def _blaming_grib() -> Iterator[None]:
    """Turn any fault within the `with` block into an `InputError` that calls the file damaged."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # ecCodes has a class for each fault, and cfgrib adds Python's own
        raise InputError(f"it is a damaged GRIB file ({error!s:.80})") from None


def _quantity_of(message: _Message) -> str:
    """Return the vocabulary's name for what a message holds, or "" if that is of no use.

    The standard's code decides. Only where the code is a centre's own is the short name trusted instead.
    """
    if message["edition"] == 2:
        return _grib2_quantity(message)
    if message["table2Version"] < _FIRST_LOCAL_GRIB1_TABLE:
        return meaning(str(message["indicatorOfParameter:int"]), "grib")
    return meaning(message["shortName"], "grib")


def _grib2_quantity(message: _Message) -> str:
    """Do as `_quantity_of` does, for edition 2. Its code has three numbers: "0 2 2" is the eastward wind."""
    discipline = message["discipline:int"]
    category = message["parameterCategory:int"]
    parameter = message["parameterNumber:int"]
    code = f"{discipline} {category} {parameter}"
    quantity = meaning(code, "grib")
    if quantity:
        return quantity

    if code.startswith(_GRIB2_CODES_READ_BY_NAME) or parameter >= _FIRST_LOCAL_GRIB2_PARAMETER:
        return meaning(message["shortName"], "grib")
    return ""


def _record_of(message: _Message, source: Source, offset: _Offset, quantity: str) -> GribRecord:
    """Describe a message without unpacking its values, and refuse one whose grid is too large to unpack."""
    limits.require_at_most(message["numberOfDataPoints"], limits.MAX_PATH_STEPS, "grid points")
    derived_as = message.get("derivedForecast:int")
    is_statistic = _is_statistic(message, derived_as)
    return GribRecord(
        source=source,
        offset=offset,
        quantity=quantity,
        level_type=message["typeOfLevel"],
        level=message["level:float"],
        time_s=_unix_time_s(message["validityDate"], message["validityTime"]),
        run_s=_unix_time_s(message["dataDate"], message["dataTime"]),
        grid=message["md5GridSection"],
        member=message.get("perturbationNumber:int", 0),
        is_statistic=is_statistic,
        is_mean=derived_as is not None,
    )


def _is_statistic(message: _Message, derived_as: int | None) -> bool:
    """Tell whether a message holds a statistic of the flow, which has the same code as the flow itself.

    derived_as: how it was derived from an ensemble, by code table 4.7, or None if it was not.
    """
    if derived_as is not None and derived_as not in _ENSEMBLE_MEANS:
        return True
    return (
        message.get("productDefinitionTemplateNumber:int") in _STATISTIC_TEMPLATES
        or message.get("typeOfGeneratingProcess:int") in _STATISTIC_PROCESSES
        or message.get("dataType") == _ENSEMBLE_SPREAD
        or message["stepType"] not in _FLOW_STEP_TYPES
    )


def _unix_time_s(date_digits: int, clock_digits: int) -> float:
    """Convert a date such as 20260914 and a UTC time of day such as 630, for 06:30, to a Unix time."""
    moment = datetime.strptime(f"{date_digits:08}{clock_digits:04}", "%Y%m%d%H%M")
    return moment.replace(tzinfo=UTC).timestamp()
