"""Read a wind or a current from GRIB messages whose codes are not known, once the planner has named them.

A forecast centre may use a table of parameters of its own, in which a number can mean anything. Many such
tables keep the standard's numbers for the wind and the current, so those are offered first. After them come
unknown parameters with neighbouring numbers, since the northward component usually follows the eastward.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from survsearch.arrays import Points
from survsearch.drift.forcing import Kind
from survsearch.notation.units import SIZES, converted
from survsearch.notation.vocabulary import meaning
from survsearch.readers.decode.field import Field
from survsearch.readers.decode.grib import GribRecord
from survsearch.readers.identify.grib_field import grib_fields
from survsearch.readers.identify.named_pairs import NamedPair, ask_for_pair
from survsearch.readers.inquiry import Inquiry, same


class _Parameter(NamedTuple):
    """What one kind of message holds, as far as its codes say."""

    table: str  # the table's version in edition 1; the discipline and the category in edition 2
    number: int
    by_standard: str  # what the standard means by that number, such as "wind east"; or ""
    name: str  # what ecCodes calls it, or "" if it does not know
    centre: int  # the forecast centre, whose table it is

    def key(self) -> str:
        """Return the name by which the planner chooses it, such as "200.33"."""
        return f"{self.table}.{self.number}"

    def in_words(self) -> str:
        """Return what the planner sees. The name is unsure, since it may be from another centre's table."""
        if self.name:
            return f"{self.key()} (perhaps {self.name})"
        return self.key()


def unnamed_grib_fields(records: Sequence[GribRecord], kind: Kind, inquiry: Inquiry) -> list[Field]:
    """Ask which two parameters among all of a file's records hold the flow, and return their fields."""
    parameter_of = {record: _parameter_of(record) for record in records}
    parameters = sorted(set(parameter_of.values()))
    variables = {parameter.key(): parameter.in_words() for parameter in parameters}
    inquiry.record_headers(f"{parameter.centre} {parameter.key()}" for parameter in parameters)
    usual = _pairs_by_standard(parameters, kind)
    likely = list(dict.fromkeys(usual + _neighbouring_pairs(parameters)))

    fault = f"it holds no east and north components of the {kind}, nor a speed and direction, by known codes"
    pair = ask_for_pair(variables, likely, kind, fault, inquiry)

    # GRIB does not state units. Those of the standard are likely only where its numbers were kept.
    likely_unit = "m/s" if pair in usual else None
    doubt = f"the unit of {pair.first} is not given"
    unit = inquiry.decide("units", "Unit of speed", same(*SIZES["speed"]), likely_unit, doubt)
    inquiry.note(f"The speeds were read as {unit}.")

    part_by_key = dict(zip((pair.first, pair.second), pair.parts(), strict=True))
    named = [
        replace(record, quantity=f"{kind} {part_by_key[parameter.key()]}")
        for record, parameter in parameter_of.items()
        if parameter.key() in part_by_key
    ]

    # The file is known by its own codes, and not by the meanings that the planner gave them.
    own_headers = set(inquiry.headers)
    try:
        fields = grib_fields(named, kind, inquiry)
    finally:
        inquiry.headers = own_headers
    return [_scaled(field, converted(1, unit, "m/s")) for field in fields]


def _parameter_of(record: GribRecord) -> _Parameter:
    """Read the codes of a record's parameter from its message."""
    with record.message() as message:
        centre = message["centre:int"]
        name = str(message.get("name", "unknown"))
        if message["edition"] == 1:
            table = str(message["table2Version"])
            number = message["indicatorOfParameter:int"]
            by_standard = meaning(str(number), "grib")
        else:
            table = f"{message['discipline:int']}.{message['parameterCategory:int']}"
            number = message["parameterNumber:int"]
            by_standard = record.quantity
    is_unknown = name.lower().startswith(("unknown", "experimental"))
    return _Parameter(table, number, by_standard, "" if is_unknown else name, centre)


def _pairs_by_standard(parameters: list[_Parameter], kind: Kind) -> list[NamedPair]:
    """Return the pairs whose numbers would be this flow's in the standard's own table."""
    keys = {parameter.by_standard: parameter.key() for parameter in parameters}
    pairs = []
    if f"{kind} east" in keys and f"{kind} north" in keys:
        pairs.append(NamedPair(keys[f"{kind} east"], keys[f"{kind} north"], is_polar=False))
    if f"{kind} speed" in keys and f"{kind} direction" in keys:
        pairs.append(NamedPair(keys[f"{kind} speed"], keys[f"{kind} direction"], is_polar=True))
    return pairs


def _neighbouring_pairs(parameters: list[_Parameter]) -> list[NamedPair]:
    """Return as components each two unknown parameters whose numbers follow one another."""
    unknown = [parameter for parameter in parameters if not parameter.name and not parameter.by_standard]
    return [
        NamedPair(first.key(), second.key(), is_polar=False)
        for first, second in pairwise(unknown)
        if first.table == second.table and first.number + 1 == second.number
    ]


def _scaled(field: Field, m_s_per_unit: float) -> Field:
    """Return the field with its velocities converted to m/s."""

    def read(step: int, rows: slice, columns: slice) -> Points:
        return m_s_per_unit * field.read(step, rows, columns)

    return replace(field, read=read)
