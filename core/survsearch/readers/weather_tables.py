"""Reads a table of wind or current over time."""

from typing import NamedTuple

import numpy as np

from survsearch.drift.condition_series import ConditionSeries
from survsearch.drift.flows.readings import Reading
from survsearch.drift.forcing import Kind
from survsearch.readers.check.readings import one_series, valid_times_s, warn_if_far_away
from survsearch.readers.convert.series import readings_of
from survsearch.readers.convert.table_flows import table_velocities
from survsearch.readers.convert.table_times import times_s
from survsearch.readers.decode.field import Region
from survsearch.readers.decode.sources import Source
from survsearch.readers.decode.tables import tables_in
from survsearch.readers.identify.columns import Columns, columns_of, note_unread
from survsearch.readers.inquiry import Inquiry
from survsearch.readers.table_conditions import table_conditions


class WeatherTable(NamedTuple):
    """What one table holds."""

    readings: list[Reading]
    conditions: list[ConditionSeries]


def read_weather_table(source: Source, kind: Kind, region: Region | None, inquiry: Inquiry) -> WeatherTable:
    """Read a table's usable rows as readings, in order of time, with any conditions beside them.

    region: where the drift is, so that a table of a distant place can be warned of.
    """
    columns = columns_of(tables_in(source, inquiry), kind, inquiry)
    columns = _without_unusable_rows(columns, kind, inquiry)

    velocity_m_s = table_velocities(columns, kind, inquiry)
    is_unknown = np.isnan(velocity_m_s)
    columns = columns.without(is_unknown.tolist(), f"with no {kind} or no direction", inquiry)

    written_times_s = times_s(columns, inquiry)
    time_s = valid_times_s(written_times_s, columns, inquiry)

    warn_if_far_away(columns, kind, region, inquiry)
    conditions = table_conditions(columns, time_s, source.name, region, inquiry)
    note_unread(columns.sheet.layout, [*columns.places.values(), *conditions], inquiry)
    return WeatherTable(readings_of(time_s, velocity_m_s[~is_unknown], kind), list(conditions.values()))


def _without_unusable_rows(columns: Columns, kind: Kind, inquiry: Inquiry) -> Columns:
    """Drop the rows that lack a time or a speed, are flagged bad, or are of another station or level."""
    # Beside a column of times the date may be blank, since a log gives it once a day.
    time_role = "time" if "time" in columns else "date"
    columns = columns.without_blanks((time_role, "year"), "with no time", inquiry)
    columns = one_series(columns, kind, inquiry)

    # A "flow" column gives the direction and the speed together. Its blanks are found as it is parsed.
    if "flow" not in columns:
        columns = columns.without_blanks(("speed", "east", "north", "stream"), f"with no {kind}", inquiry)
    return columns
