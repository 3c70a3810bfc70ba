"""The studies that a planner can ask for, and their tables in words."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from survsearch.analysis import studies
from survsearch.analysis.checks import check_plan
from survsearch.analysis.results import Results
from survsearch.analysis.studies import Study
from survsearch.analysis.variants import INPUTS
from survsearch.case.case import Case, ChartedCase
from survsearch.errors import Tick
from survsearch.reports import graphs

Chosen = tuple[int, ...]


@dataclass(frozen=True)
class StudyKind:
    title: str
    run: Callable[[Results, Chosen, Tick], Study]
    graph: Callable[[Study], graphs.Graph] | None = None


def _sweep(symbol: str, results: Results, chosen: Chosen, tick: Tick) -> Study:
    return studies.sweep_input(results.allocation, symbol, chosen, tick)


def each_stop(results: Results, chosen: Chosen, tick: Tick) -> Study:
    checks = results.checks or check_plan(results.allocation, tick)
    return studies.stopping_times(checks.stop_curve)


STUDIES = [
    StudyKind("The best G for each stopping time", each_stop, graphs.stopping_graph),
    StudyKind(
        "Which input matters most",
        lambda r, chosen, tick: studies.rank_inputs(r.allocation, chosen, tick),
        graphs.ranking_graph,
    ),
    *(
        StudyKind(f"Sweep: {name}", partial(_sweep, symbol), graphs.sweep_graph)
        for symbol, name in INPUTS.items()
    ),
    StudyKind("Beside free effort and the manual method", lambda r, chosen, tick: studies.ceiling(r, tick)),
    StudyKind("What more of each unit is worth", lambda r, chosen, tick: studies.worth_of_more(r.allocation)),
    StudyKind(
        "Beside the myopic plan, and one that ignores survival",
        lambda r, chosen, tick: studies.rival_plans(r.allocation, tick),
    ),
    StudyKind(
        "Finer cells and periods",
        lambda r, chosen, tick: studies.refine(r.allocation, tick),
        graphs.refining_graph,
    ),
    StudyKind(
        "Path probabilities if nothing is found", lambda r, chosen, tick: studies.after_a_miss(r.allocation)
    ),
]


def study_rows(study: Study, case: Case, most: int) -> list[Sequence[str]]:
    """With the header. On a chart a stop is a time, and a figure has two digits."""
    on_chart = isinstance(case, ChartedCase)

    def shown(header: str, value: object) -> str:
        if on_chart and isinstance(value, int) and header.partition(" ")[0] in ("T", "T*", "Last"):
            return case.grid.period_end(value)
        return f"{value:.{2 if on_chart else 4}g}" if isinstance(value, float) else str(value)

    return [study.header, *(list(map(shown, study.header, values)) for values in study.rows[:most])]
