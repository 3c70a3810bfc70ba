"""Where each of the conditions came from, in the words that the form, the command line and the PDF share."""

from survsearch.case.case import ChartedCase
from survsearch.case.supplied_conditions import SuppliedConditions
from survsearch.case.usual_water import WATER
from survsearch.drift.condition_series import CONDITION_WORDS, ConditionSeries
from survsearch.notation.times import format_span, from_unix

_UNITS = {"visibility_nm": "NM", "sea_height_m": "m", "water_temperature_c": "°C"}


def origin_of(conditions: SuppliedConditions, field: str, time_s: float) -> str:
    """Say where a field's value at a Unix time came from. One that was typed needs no words, and gets ""."""
    file_name = conditions.file_at(field, time_s)
    if file_name:
        return f"from {file_name}"
    if field not in conditions.defaults or conditions.is_given(field, time_s):
        return ""
    if field == WATER and conditions.is_water_usual:
        return f"usual here in {from_unix(time_s):%B}"
    return "default"


def series_in_words(series: ConditionSeries) -> str:
    """Give a series' range and its file, such as "1.2 to 3 m, from waves.nc"."""
    least = round(float(series.values.min()), 1)
    most = round(float(series.values.max()), 1)
    amount = f"{least:g}" if least == most else f"{least:g} to {most:g}"
    return f"{amount} {_UNITS[series.name]}, from {series.source}"


def supplied_in_words(case: ChartedCase) -> list[tuple[str, str]]:
    """Return a title and a text for each series of a file that the case uses."""
    lines = []
    for series in case.logged_conditions.used_series():
        span = format_span(from_unix(series.time_s[0]), from_unix(series.time_s[-1]))
        lines.append((CONDITION_WORDS[series.name].capitalize(), f"{series_in_words(series)}, {span}"))
    return lines
