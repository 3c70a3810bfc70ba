"""The remark that lists the inputs that nobody entered, so that a default is not taken for a fact."""

from collections.abc import Iterator

from survsearch.case.case import ChartedCase
from survsearch.case.units import CraftUnit
from survsearch.case.usual_water import NO_USUAL_WATER, lacks_water
from survsearch.reports.remarks.remark import Remark, Remedy, warning


def remarks_on_defaults(case: ChartedCase) -> Iterator[Remark]:
    """Yield one remark that names every kind of input that is still assumed, if any is.

    It is a warning unless only the units' speeds or costs are assumed, since those are their platforms' usual
    ones. Its remedy is the form that holds the first input that it names. A water whose temperature nothing
    gives has a warning of its own, before that.
    """
    if lacks_water(case):
        assumed_c = case.conditions.water_temperature_c
        yield warning("plan", f"{NO_USUAL_WATER} Enter it: {assumed_c:g} °C is assumed.", remedy="incident")

    about_incident = _assumed_of_incident(case)
    are_times_assumed = any(_has_assumed_times(unit) for unit in case.units)

    assumed = list(about_incident)
    if are_times_assumed:
        assumed.append("on-scene times")
    if any(_has_assumed_speed_or_cost(unit) for unit in case.units):
        assumed.append("units' speeds or costs")
    if not assumed:
        return

    is_warning = bool(about_incident) or are_times_assumed
    remedy: Remedy = "incident" if about_incident else "units"
    yield Remark("defaults", f"Check these assumed values: {', '.join(assumed)}.", is_warning, remedy)


def _assumed_of_incident(case: ChartedCase) -> list[str]:
    """Name the inputs of the incident form that nobody entered."""
    assumed = []
    if any("leeway" in search_object.defaults for search_object in case.objects):
        assumed.append("the search object")

    conditions = case.logged_conditions
    now_s = case.planned_from.timestamp()
    default_conditions = {name for name in conditions.defaults if not conditions.file_at(name, now_s)}
    if case.incident:
        default_conditions.discard("wind_kn")  # the incident's own wind is used in its place
    if default_conditions:
        assumed.append("the conditions")

    if conditions.sea_height_m is None and not conditions.file_at("sea_height_m", now_s):
        assumed.append("the sea height")
    return assumed


def _has_assumed_times(unit: CraftUnit) -> bool:
    """Say whether nobody entered what sets a unit's times: its base if it has one, or else its windows."""
    field = "base" if unit.craft.base else "windows"
    return field in unit.craft.defaults


def _has_assumed_speed_or_cost(unit: CraftUnit) -> bool:
    return "speed_kn" in unit.craft.defaults or "risk_per_hour" in unit.craft.defaults
