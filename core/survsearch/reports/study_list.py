"""The studies that a planner can ask for, and their tables in words.

`analysis.studies` does the work. The functions here give every study the same arguments, so that the window
can run any of them.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from survsearch.analysis import studies
from survsearch.analysis.checks import check_plan
from survsearch.analysis.results import Results
from survsearch.analysis.studies import Study
from survsearch.analysis.what_helps.ranking import what_would_help
from survsearch.analysis.what_helps.trials import LEAST_KNOWN_GAIN
from survsearch.case.case import Case, ChartedCase
from survsearch.errors import InputError, Tick
from survsearch.notation.numbers import chance, counted, decimals_for, figure, fixed, percent, significant
from survsearch.notation.spreadsheet import csv_bytes
from survsearch.reports import study_graphs
from survsearch.reports.graph import Graph, Tornado

# Significant digits. A chance at sea is never known to better than a point; a plain grid's figures are exact.
_DIGITS_ON_A_CHART = 2
_DIGITS_ON_A_PLAIN_GRID = 4
_FEWEST_DECIMALS = 2  # as G has in the headline

_STOP_HEADINGS = ("T", "T*", "Last")  # the first word of each column that holds a stopping period
_PATH_CHANCE_HEADINGS = ("As entered", "Now", "After this plan")
_PATH_CHANCE_DIGITS = 3  # significant ones, since one of thousands of paths has far less than 1 %


class Choices(NamedTuple):
    """What the planner has chosen for a study to work on."""

    paths: tuple[int, ...]  # those that are selected; a study that scales path weights scales theirs
    symbol: str  # in the paper, of the input that is to be varied


def _any_case(case: Case) -> bool:
    return True


def _has_sorties(case: Case) -> bool:
    return isinstance(case, ChartedCase)


def _is_plain_grid(case: Case) -> bool:
    return not isinstance(case, ChartedCase)


def _has_sampled_paths(case: Case) -> bool:
    return case.sampled is not None


@dataclass(frozen=True)
class StudyKind:
    """One choice in the list of studies."""

    title: str  # short, for the list
    question: str  # what it answers
    run: Callable[[Results, Choices, Tick], Study]
    graph: Callable[[Study, Results], Graph | Tornado | None] | None = None  # None if it has only a table
    applies: Callable[[Case], bool] = _any_case


def _what_would_help(results: Results, choices: Choices, tick: Tick) -> Study:
    """Rank a spare helicopter, a spare boat, an earlier start and a datum buoy by what each would gain."""
    tasking = results.tasking
    if not tasking:
        raise InputError("a plain grid has no sorties to add to")
    rows = [(one.change, gain_in_words(one.gain), one.detail) for one in what_would_help(tasking, tick)]
    remark = (
        f"Found alive is {chance(tasking.score.probability_found_alive)} as planned. Each change is tried "
        "alone, with the orders made again, so the gains do not add up. Each is good to a point or two, "
        "and the buoy's leans low."
    )
    return Study(("Change", "Found alive", "When and where"), rows, remark)


def gain_in_words(gain: float | None) -> str:
    """Write a rise in a chance in whole points.

    >>> [gain_in_words(gain) for gain in (0.062, 0.011, 0.009, None)]
    ['+6 points', '+1 point', 'under 1 point', 'does not apply']
    """
    if gain is None:
        return "does not apply"
    if gain < LEAST_KNOWN_GAIN:
        return "under 1 point"
    return f"+{counted(round(100 * gain), 'point')}"


def _each_stop(results: Results, choices: Choices, tick: Tick) -> Study:
    """Find the best G for each stopping time, from the plan's checks if they are ready."""
    checks = results.checks or check_plan(results.allocation, tick)
    study = studies.stopping_times(checks.stop_curve)
    return replace(study, remark=f"Each stop T has its own best plan. In the table: {study.remark}")


def _rank_inputs(results: Results, choices: Choices, tick: Tick) -> Study:
    """Halve and double each input, and rank them by how far G moves."""
    return studies.rank_inputs(results.allocation, choices.paths, tick)


def _sweep_input(results: Results, choices: Choices, tick: Tick) -> Study:
    """Solve again for several multiples of the chosen input."""
    return studies.sweep_input(results.allocation, choices.symbol, choices.paths, tick)


def _ceiling(results: Results, choices: Choices, tick: Tick) -> Study:
    """Set the sorties as ordered between the manual method's and the best spread of free effort."""
    return studies.ceiling(results, tick)


def _worth_of_more(results: Results, choices: Choices, tick: Tick) -> Study:
    """Find what a little more of each unit would add to G."""
    return studies.worth_of_more(results.allocation)


def _rival_plans(results: Results, choices: Choices, tick: Tick) -> Study:
    """Score a plan that looks only one period ahead, and one that assumes that nobody dies."""
    return studies.rival_plans(results.allocation, tick)


def _refine(results: Results, choices: Choices, tick: Tick) -> Study:
    """Solve again with coarser and finer cells and periods."""
    return studies.refine(results.allocation, tick)


def _after_a_miss(results: Results, choices: Choices, tick: Tick) -> Study:
    """Find each path's probability should the whole plan find nothing."""
    return studies.after_a_miss(results.allocation)


WHAT_HELPS = StudyKind(
    "What would help most",
    "What would raise the chance of a live find most?",
    _what_would_help,
    applies=_has_sorties,
)
STOPPING = StudyKind(
    "When to stop", "How much of G does each stopping time lose?", _each_stop, study_graphs.loss_graph
)
SWEEP = StudyKind(
    "Vary one input", "How do G and T* follow one input?", _sweep_input, study_graphs.sweep_graph
)
_STUDIES = [
    WHAT_HELPS,
    STOPPING,
    StudyKind("What matters most", "Which input moves G most?", _rank_inputs, study_graphs.tornado),
    SWEEP,
    StudyKind(
        "More of each unit", "What is more of each unit worth?", _worth_of_more, applies=_is_plain_grid
    ),
    StudyKind("Simpler plans", "What would a myopic plan lose, or one that ignores survival?", _rival_plans),
    StudyKind(
        "The manual method",
        "How do the orders compare with the manual method, and with free effort?",
        _ceiling,
        applies=_has_sorties,
    ),
    StudyKind(
        "Finer cells",
        "Would finer cells and periods do better?",
        _refine,
        study_graphs.refining_graph,
        applies=_has_sampled_paths,
    ),
    StudyKind("If nothing is found", "How likely is each path if this plan finds nothing?", _after_a_miss),
]


def studies_for(case: Case) -> list[StudyKind]:
    """Return the studies that can be made of this kind of case."""
    return [kind for kind in _STUDIES if kind.applies(case)]


def study_rows(study: Study, case: Case, most: int) -> list[Sequence[str]]:
    """Return the first `most` rows of a study as text. The header comes first."""
    shown_rows = study.rows[:most]
    columns = [
        _column_texts([row[index] for row in shown_rows], heading, case)
        for index, heading in enumerate(study.header)
    ]
    return [study.header, *zip(*columns, strict=True)]


def study_csv(study: Study, semicolons: bool) -> bytes:
    """Return a study's whole table as CSV, in full digits. A chance is not let past 1 by rounding."""
    rows = [
        [_exported(value, heading) for value, heading in zip(row, study.header, strict=True)]
        for row in study.rows
    ]
    return csv_bytes(study.header, rows, semicolons)


def _exported(value: object, heading: str) -> object:
    """Return one of a study's values as it goes into a file."""
    if isinstance(value, float) and heading in ("Found alive", *_PATH_CHANCE_HEADINGS):
        return min(value, 1.0)
    return value


def _column_texts(values: Sequence[object], heading: str, case: Case) -> list[str]:
    """Write one column of a study. On a chart, a stopping period is written as the time at which it ends."""
    is_on_chart = isinstance(case, ChartedCase)
    numbers = [value for value in values if isinstance(value, float)]
    if len(numbers) == len(values):
        return _number_texts(numbers, heading, is_on_chart=is_on_chart)

    first_word, _, _rest = heading.partition(" ")
    if is_on_chart and first_word in _STOP_HEADINGS:
        return [_stop_text(value, case) for value in values]
    return [str(value) for value in values]


def _stop_text(stop: object, case: Case) -> str:
    """Write a stopping period of a chart as a time. A stop of 0 means that no search pays."""
    if not isinstance(stop, int):
        return str(stop)
    return case.grid.period_end(stop) if stop else "no search"


def _number_texts(numbers: list[float], heading: str, *, is_on_chart: bool) -> list[str]:
    """Write a column of numbers. A chance is a percentage, and a setting is written as it was set."""
    if heading == "Found alive":
        share_text = chance if is_on_chart else percent
        return [share_text(share) for share in numbers]
    if heading in _PATH_CHANCE_HEADINGS:
        percentages = [100 * share for share in numbers]
        return [f"{text} %" for text in _with_same_decimals(percentages, _PATH_CHANCE_DIGITS)]
    if heading.endswith(("×", "(NM)", "(hours)")):
        return [significant(number, _DIGITS_ON_A_PLAIN_GRID) for number in numbers]
    return _with_same_decimals(numbers, _DIGITS_ON_A_CHART if is_on_chart else _DIGITS_ON_A_PLAIN_GRID)


def _with_same_decimals(numbers: list[float], digits: int) -> list[str]:
    """Write numbers so that they align, and the largest has at least so many significant digits.

    One that would then look like 0 gets the decimals that it needs, unless it is only rounding error.

    >>> _with_same_decimals([12.3456, 0.5, 0.00004, 1e-15, math.nan], digits=4)
    ['12.35', '0.50', '0.00004', '0.00', '–']
    """
    numbers = [0.0 if figure(number) == "0" else number for number in numbers]
    sizes = [abs(number) for number in numbers if number and math.isfinite(number)]
    n_decimals = max(decimals_for(max(sizes, default=1), digits), _FEWEST_DECIMALS)
    return [fixed(number, n_decimals) if math.isfinite(number) else "–" for number in numbers]
