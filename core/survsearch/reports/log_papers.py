"""Papers drawn from the log: the SITREP, the watch handover, and the review before suspension.

The SITREP has the lettered sections of the IAMSAR Manual. The review follows the checklist in appendix G of
the US Coast Guard Addendum. The handover follows no standard: what it holds is an assumption.
"""

from datetime import datetime

from survsearch.analysis.results import Results
from survsearch.case.case import ChartedCase
from survsearch.case.log import SitrepSent
from survsearch.notation.numbers import chance, counted
from survsearch.notation.odds import format_odds
from survsearch.notation.positions import format_position
from survsearch.notation.times import HOUR, format_group, format_lapse
from survsearch.reports.exercise import EXERCISE
from survsearch.reports.headline import how_sure
from survsearch.reports.object_changes import objects_adrift
from survsearch.reports.paper import NOT_GIVEN, Line, Paper, Sections, unlabelled
from survsearch.reports.persons import persons_text
from survsearch.reports.start_lines import odds_lines
from survsearch.reports.state_of_case import (
    forecast_age_line,
    issued_lines,
    news_lines,
    pos_so_far_line,
    proposed_lines,
    remark_lines,
    searched_lines,
    situation_lines_labelled,
    warning_lines,
    weather_text,
)
from survsearch.reports.whereabouts import chance_of_life, what_remains
from survsearch.sorties.tasking import Tasking

# These keep the handover to about one page.
_MOST_UNITS_OUT = 6
_MOST_DECISIONS = 2
_MOST_NEWS_LINES = 3
_MOST_CAUTIONS = 4

_REVIEW_WEATHER_AHEAD_H = 12  # as the checklist asks
_REVIEW_DAYS_AHEAD = 7
# What the checklist asks, and the log cannot answer.
_FOR_THE_REVIEWER = (
    "Leads, broadcasts and other agencies.",
    "The survivors' health and equipment.",
    "Whether next of kin have been informed and warned.",
    "Media interest.",
)


def sitrep(results: Results, tasking: Tasking) -> Paper:
    """Write the next situation report. Once the survivor is found, it is the final one."""
    case = tasking.allocation.case
    briefing = case.briefing
    now = case.time_now()
    sections: Sections = {
        "A. IDENTITY OF CASUALTY": [Line("Case", case.name), unlabelled(briefing.craft or NOT_GIVEN)],
        "B. POSITION": _position_lines(tasking),
        "C. SITUATION": [_state_line(case, now)],
        "D. NUMBER OF PERSONS AT RISK": [unlabelled(persons_text(case) or NOT_GIVEN)],
        "E. ASSISTANCE REQUIRED": _assistance_lines(case),
        "F. COORDINATING RCC": [unlabelled(briefing.coordinator or NOT_GIVEN)],
        "G. DESCRIPTION OF CASUALTY": situation_lines_labelled(case, "Search object"),
        "H. WEATHER ON SCENE": [unlabelled(weather_text(case, now))],
        "J. INITIAL ACTIONS TAKEN": [*searched_lines(tasking), pos_so_far_line(tasking)],
        "K. SEARCH AREA": issued_lines(tasking, with_corners=True),
        "L. COORDINATING INSTRUCTIONS": [
            Line("On-scene coordinator", briefing.on_scene_coordinator or NOT_GIVEN),
            Line("Channels", briefing.channels or NOT_GIVEN),
        ],
        "M. FUTURE PLANS": _future_plan_lines(tasking),
        "N. ADDITIONAL INFORMATION": [*news_lines(case), *remark_lines(results, "log")],
    }

    title = f"SITREP {len(case.log.standing(SitrepSent)) + 1}"
    if case.log.found:
        title += " AND FINAL"
    return _paper(case, title, _sitrep_byline(case, now), sections)


def _sitrep_byline(case: ChartedCase, now: datetime) -> str:
    """Return the priority, time, sender and addressee. An exercise must not raise a real alarm."""
    priority = "DISTRESS"
    addressee = "all concerned"
    if case.is_exercise:
        priority = EXERCISE
        addressee = "exercise participants only"
    elif case.log.found:
        priority = "ROUTINE"
    sender = case.briefing.coordinator or NOT_GIVEN
    return f"{priority} {format_group(now)}. From: {sender}. To: {addressee}"


def _position_lines(tasking: Tasking) -> list[Line]:
    """Say where the drift began, and where the survivor was found or is likeliest to be."""
    case = tasking.allocation.case
    found = case.log.found
    where_now = format_position(*found.position) if found else what_remains(tasking.allocation)
    return [
        *situation_lines_labelled(case, "Last known", "Tracks"),
        *odds_lines(case, tasking.allocation.belief),
        Line("Now", where_now),
    ]


def _state_line(case: ChartedCase, now: datetime) -> Line:
    """Say that the case is closed, or who has been found and how long the rest have been adrift."""
    if case.log.found:
        return unlabelled("Found; the case is closed.")
    adrift_for = format_lapse(now - case.grid.chart.start)
    if case.log.n_found:
        found = counted(case.log.n_found, "person")
        return unlabelled(f"{found} found. The search goes on for the rest, adrift for {adrift_for}.")
    return unlabelled(f"Adrift for {adrift_for}, and not found.")


def _assistance_lines(case: ChartedCase) -> list[Line]:
    """Ask for a search, unless the case is closed."""
    if case.log.found:
        return []
    return [unlabelled("Search for the object under G. Report any sighting.")]


def _future_plan_lines(tasking: Tasking) -> list[Line]:
    """List the orders that are not yet issued, each labelled as a proposal."""
    return [Line(f"{line.label} (proposed)", line.text) for line in proposed_lines(tasking)]


def handover(results: Results, tasking: Tasking) -> Paper:
    """Write one page for the officer who takes over the watch."""
    case = tasking.allocation.case
    now = case.time_now()
    sought = objects_adrift(case, now, max(now, case.grid.end))
    next_proposals = proposed_lines(tasking)[:_MOST_DECISIONS]
    cautions = warning_lines(results, "log", "defaults", "plan")
    sections: Sections = {
        "THE CASE": [
            *_casualty_lines(case),
            *situation_lines_labelled(case, "Last known", "Tracks"),
            *odds_lines(case, tasking.allocation.belief),
            Line("Looking for", "; ".join(search_object.name for search_object in sought)),
            pos_so_far_line(tasking),
            Line("Survival", chance_of_life(tasking.allocation)),
            Line("Latest SITREP", _latest_sitrep_text(case)),
        ],
        "COORDINATION": _coordination_lines(case),
        "UNITS OUT AND DUE": _first_units_out(issued_lines(tasking)),
        "THE NEXT DECISION": [
            *(Line(f"Issue {line.label}?", line.text) for line in next_proposals),
            *remark_lines(results, "stop"),
        ],
        "WEATHER": [Line("Now", weather_text(case, now)), forecast_age_line(case, now)],
        "LATEST NEWS": _latest_news(news_lines(case)),
        "OPEN ASSUMPTIONS AND CAUTIONS": cautions[:_MOST_CAUTIONS],
        "HANDED OVER": [unlabelled("By ____________________ to ____________________ at ____________")],
    }
    return _paper(case, "WATCH HANDOVER", f"As at {format_group(now)}", sections)


def _casualty_lines(case: ChartedCase) -> list[Line]:
    """Give the craft and the persons, as the planner typed them under Briefing."""
    return [
        Line("Craft", case.briefing.craft or NOT_GIVEN),
        Line("Persons", persons_text(case) or NOT_GIVEN),
    ]


def _coordination_lines(case: ChartedCase) -> list[Line]:
    """Give the coordinators, the channels and any rule for reports, as typed under Briefing."""
    briefing = case.briefing
    lines = [
        Line("Mission coordinator", briefing.coordinator or NOT_GIVEN),
        Line("On-scene coordinator", briefing.on_scene_coordinator or NOT_GIVEN),
        Line("Channels", briefing.channels or NOT_GIVEN),
    ]
    if briefing.reports:
        lines.append(Line("Reports", briefing.reports))
    return lines


def _latest_sitrep_text(case: ChartedCase) -> str:
    sent = list(case.log.standing(SitrepSent).values())
    if not sent:
        return "None sent."
    return f"Number {len(sent)}, at {format_group(sent[-1].time)}."


def _latest_news(lines: list[Line]) -> list[Line]:
    """Keep the last few lines whole, and count the rest. A count of one would save no room."""
    n_earlier = len(lines) - _MOST_NEWS_LINES
    if n_earlier <= 1:
        return lines
    return [*lines[n_earlier:], unlabelled(f"The log has {n_earlier} earlier entries of news.")]


def _first_units_out(lines: list[Line]) -> list[Line]:
    """Keep the first few lines, and count the rest. A count of one would save no room."""
    n_over = len(lines) - _MOST_UNITS_OUT
    if n_over <= 1:
        return lines
    return [*lines[:_MOST_UNITS_OUT], unlabelled(f"And {n_over} more.")]


def suspension_review(results: Results, tasking: Tasking) -> Paper:
    """Set out the facts for whoever must decide whether to suspend the search. It advises neither way."""
    allocation = tasking.allocation
    case = allocation.case
    now = case.time_now()
    later = now + _REVIEW_WEATHER_AHEAD_H * HOUR
    sections: Sections = {
        "THE CASE": [*_casualty_lines(case), *_coordination_lines(case)],
        "WHAT WAS SEARCHED, AND HOW WELL": [*searched_lines(tasking), pos_so_far_line(tasking)],
        "WHAT REMAINS, AND WHERE": [
            Line("Unsearched", f"{chance(1 - allocation.belief.found_so_far)} of the probability."),
            *odds_lines(case, allocation.belief),
            Line("Where", what_remains(allocation)),
            *issued_lines(tasking),
            *_future_plan_lines(tasking),
        ],
        "SURVIVAL": [
            unlabelled(chance_of_life(allocation)),
            *situation_lines_labelled(case, "Search object"),
        ],
        "WHAT MORE SEARCHING WOULD ADD": [
            *remark_lines(results, "stop"),
            Line("Best chance of a live find, by day", _daily_chances_text(results)),
            Line("Least chance per hour worth a sortie", _costs_text(case)),
        ],
        "WEATHER": [
            Line("Now", weather_text(case, now)),
            Line(f"In {_REVIEW_WEATHER_AHEAD_H} hours", weather_text(case, later)),
            forecast_age_line(case, now),
        ],
        "WHAT THESE FIGURES DEPEND ON": [
            *situation_lines_labelled(case, "Last known", "Tracks", "Drift error"),
            unlabelled(how_sure(case)),
            *remark_lines(results, "log", "defaults", "plan"),
        ],
        "NEWS AND NOTES": news_lines(case),
        "FOR THE REVIEWER TO CONSIDER": [
            *map(unlabelled, _FOR_THE_REVIEWER),
            *remark_lines(results, "advice"),
        ],
    }
    return _paper(case, "REVIEW BEFORE SUSPENSION", f"As at {format_group(now)}", sections)


def _daily_chances_text(results: Results) -> str:
    """Give the most that each day of the coming week could add to the chance of a live find."""
    if not results.outlook:
        return ""
    added_by_day = results.outlook.found_alive_by_day[:_REVIEW_DAYS_AHEAD]
    return "; ".join(f"day {day}: {chance(added)}" for day, added in enumerate(added_by_day, 1))


def _costs_text(case: ChartedCase) -> str:
    return "; ".join(f"{unit.name} {format_odds(unit.craft.risk_per_hour)}" for unit in case.units)


def _paper(case: ChartedCase, kind: str, byline: str, sections: Sections) -> Paper:
    """Return a paper of some kind on a case. An empty section says "None.", so that none looks forgotten."""
    filled = {heading: lines or [unlabelled("None.")] for heading, lines in sections.items()}
    return Paper(f"{kind}: {case.name}", byline, filled, case.is_exercise)
