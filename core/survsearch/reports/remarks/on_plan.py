"""Remarks on what the plan rests on: the solver, the searches so far, the paths and the survival times.

G is the expected reward, and POS the probability of success: the chance that a search finds the survivor.
"""

from collections.abc import Iterator

from survsearch.allocation.allocation import Allocation, ChartAllocation
from survsearch.case.case import Case, ChartedCase
from survsearch.case.log import WeatherReceived
from survsearch.drift.clues import ADD_AS_START
from survsearch.drift.forecast_error import NO_ERROR
from survsearch.drift.resampling import effective_sample_size
from survsearch.notation.numbers import chance, counted, figure, percent
from survsearch.notation.times import from_unix
from survsearch.readers.identify.columns import UNREAD_NOTE
from survsearch.reports.remarks.on_unknown_flows import remarks_on_unknown_flows
from survsearch.reports.remarks.remark import Remark, note, warning
from survsearch.reports.start_lines import advice_on_starts, odds_lines
from survsearch.reports.whereabouts import stranding_text
from survsearch.search.survival import survival_of
from survsearch.solver.plan import Plan

# When a thing is worth a warning. These are assumptions, which trade a missed fault for needless warnings.
_MOST_OFF_GRID_IF_DRAWN = 0.005  # of the probability
_MOST_OFF_GRID_IF_SAMPLED = 0.03  # the tails of a cloud often leave its grid
_MOST_ASHORE = 0.2
# An assumption: beyond this share, the kind of shore decides where the units are sent.
_MOST_ASHORE_IN_A_STREAM = 0.5
_STREAM_STRANDS_TOO_MANY = (
    "A real tidal stream would carry many of these paths past the shore. Unless the wind blows onshore, "
    "also try the plan with Shore set to Slippery in the incident."
)
_LEAST_EFFECTIVE_PATHS = 60
_MOST_THINNING = 6  # a small ensemble is warned of only once it counts for this many times fewer paths


def remarks_on_plan(allocation: Allocation) -> Iterator[Remark]:
    """Yield the remarks on any plan, and then those on a chart's drift."""
    yield from _on_solver(allocation.plan)
    yield from _on_searches_so_far(allocation)
    yield from _on_special_cases(allocation.case)
    yield from _on_paths_off_grid(allocation)
    if isinstance(allocation, ChartAllocation):
        yield from _on_starts(allocation)
        yield from remarks_on_unknown_flows(allocation.case)
        yield from _on_flow(allocation.case)
        yield from _on_high_waters(allocation.case)
        yield from _on_sampled_paths(allocation.case)
        yield from _on_survival(allocation.case)
        yield from _on_stranding(allocation)
        yield from _on_paths_left(allocation)


def _on_solver(plan: Plan) -> Iterator[Remark]:
    """Yield how the solver ended, unless it simply converged."""
    if plan.stop_reason == "proven-optimal":
        yield note("plan", "In whole units of effort, this plan is proven to be the best.", remedy="incident")
    elif plan.gap is not None:
        yield warning(
            "plan",
            "This is the best whole-unit plan found, not a proven one. "
            f"No other plan can earn more than {figure(plan.gap)} above it.",
            remedy="incident",
        )
    elif not plan.converged:
        yield warning(
            "plan",
            f"The solver stopped after {plan.sweeps} sweeps, while G was still changing.",
            remedy="incident",
        )


def _on_searches_so_far(allocation: Allocation) -> Iterator[Remark]:
    """Yield what the finished searches have earned, which the plan's figures leave out."""
    belief = allocation.belief
    n_searches = len(belief.found_by_search)
    if not n_searches:
        return

    if isinstance(allocation, ChartAllocation):
        searches = counted(n_searches, "finished sortie")
        pos = chance(belief.found_so_far)
    else:
        searches = counted(n_searches, "searched period")
        pos = percent(belief.found_so_far)
    yield note(
        "plan",
        f"{searches} found nothing, for a cumulative POS so far of {pos}. "
        "G and the chances shown are for the search still to come.",
        remedy="incident",
    )


def _on_special_cases(case: Case) -> Iterator[Remark]:
    """Warn of each of the paper's special cases that is switched on."""
    if case.immortal:
        yield warning("plan", "Special case: the survivor cannot die.", remedy="units")
    if case.stationary:
        yield warning("plan", "Special case: every path stays where it starts.", remedy="units")
    if case.whatever_the_cost:
        yield warning(
            "plan", "Special case: cost is ignored, so G is the chance of a live find.", remedy="units"
        )


def _on_paths_off_grid(allocation: Allocation) -> Iterator[Remark]:
    """Warn if much of the probability is outside the grid in the last period."""
    belief = allocation.belief
    ends_off_grid = belief.paths.cells[:, -1] < 0
    share = float(ends_off_grid @ belief.probability)
    most = _MOST_OFF_GRID_IF_SAMPLED if allocation.case.sampled else _MOST_OFF_GRID_IF_DRAWN
    if share > most:
        text = f"{chance(share)} of the probability ends outside the grid, and is not searched there."
        yield warning("plan", text, remedy="incident")


def _on_starts(allocation: ChartAllocation) -> Iterator[Remark]:
    """Yield each start's own advice, and the odds among the starts."""
    for advice in dict.fromkeys(advice_on_starts(allocation.case)):
        yield warning("plan", advice, remedy="incident")
    for line in odds_lines(allocation.case, allocation.belief):
        yield note("plan", line.text, remedy="log")


def _on_flow(case: ChartedCase) -> Iterator[Remark]:
    """Warn of a drift that has no error, and pass on the cautions about each wind and current, once each."""
    incident = case.incident
    if not incident:
        return
    if incident.forecast_error == NO_ERROR:
        text = "The drift assumes that the wind and the current are exact, so every chance is too high."
        yield warning("plan", text, remedy="incident")

    forcings = [incident.wind, incident.current]
    for report in case.log.standing(WeatherReceived).values():
        forcings.extend(report.forcings)
    cautions = [caution for forcing in forcings for caution in forcing.cautions]
    for caution in dict.fromkeys(cautions):
        yield warning("plan", caution, remedy="incident")


def _on_high_waters(case: ChartedCase) -> Iterator[Remark]:
    """Warn if the drift runs outside the high waters that its latest tidal diamonds were given."""
    if not (case.incident and case.flows and case.sampled):
        return
    end_s = float(case.sampled.time_s[-1])
    current = case.flows.current.at(end_s)
    start = case.began if current is case.incident.current else case.planned_from
    for shortfall in current.high_water_shortfalls(start, from_unix(end_s)):
        yield warning("plan", shortfall, remedy="incident")


def _on_sampled_paths(case: ChartedCase) -> Iterator[Remark]:
    """Warn of sampled paths that are too sure, are mixed with drawn ones, end early or came with notes."""
    sampled = case.sampled
    if not sampled:
        return
    if sampled.is_too_sure:
        yield warning(
            "plan",
            "These paths are too sure. An earlier SurvSearch drifted them with far too little error, so "
            "every chance shown is too high. To drift them again, change the incident and make the plan.",
            remedy="incident",
        )

    if len(case.drawn):
        drawn_share = case.shares()[: len(case.drawn)].sum()
        yield warning(
            "plan",
            f"Drawn paths hold {chance(drawn_share)} of the probability. "
            "Entries in the log do not move them. Their weights are under Paths.",
            remedy="incident",
        )

    last_period_start_s = case.grid.edges_s()[-2]
    if sampled.time_s[-1] <= last_period_start_s:
        text = "The tracks end before the last period, and are held at their last positions."
        yield warning("plan", text, remedy="incident")

    # Columns that a reader passed over were told of on import, and do not bear on the plan.
    for text in sampled.notes:
        if text.endswith(ADD_AS_START) and not case.tracks:
            yield warning("plan", text, remedy="start")
        elif not text.startswith(UNREAD_NOTE):
            yield warning("plan", text, remedy="incident")


def _on_survival(case: ChartedCase) -> Iterator[Remark]:
    """Pass on the warnings about each object's survival time at each water temperature, once each."""
    if case.immortal:
        return
    temperatures_c = [case.logged_conditions.at("water_temperature_c", case.began.timestamp())]
    for change in case.logged_conditions.changes:
        if change.water_temperature_c is not None:
            temperatures_c.append(change.water_temperature_c)

    texts = [
        survival_of(search_object, temperature_c).warning
        for search_object in case.objects
        for temperature_c in temperatures_c
    ]
    for text in dict.fromkeys(texts):
        if text:
            yield warning("plan", text, remedy="incident")


def _on_stranding(allocation: ChartAllocation) -> Iterator[Remark]:
    """Yield where the paths strand. It is a warning if much of what the plan leaves unfound is ashore."""
    if text := stranding_text(allocation):
        ashore_at_the_end = float(allocation.ashore[-1])
        yield Remark("plan", text, is_warning=ashore_at_the_end > _MOST_ASHORE, remedy="orders")

        incident = allocation.case.incident
        is_sticky_in_stream = incident and incident.current.has_tide and incident.shore == "sticky"
        if is_sticky_in_stream and ashore_at_the_end > _MOST_ASHORE_IN_A_STREAM:
            yield warning("plan", _STREAM_STRANDS_TOO_MANY, remedy="incident")


def _on_paths_left(allocation: ChartAllocation) -> Iterator[Remark]:
    """Warn if the misses have left the probability on few paths, as the effective sample size measures it."""
    sampled = allocation.case.sampled
    if not sampled:
        return
    n_effective = effective_sample_size(allocation.belief.held_out.weight)
    if n_effective < min(_LEAST_EFFECTIVE_PATHS, len(sampled) / _MOST_THINNING):
        yield warning(
            "plan",
            "Few paths are left unsearched, so these chances are rough. Increase Paths on the incident form.",
            remedy="incident",
        )
