"""`survsearch solve`: solve a saved case, write the exports that are asked for, and print the results."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from survsearch.analysis.results import Results, advance
from survsearch.case.case import Case, PaperCase
from survsearch.disk import require_separate
from survsearch.errors import InputError
from survsearch.reports.exercise import EXERCISE_BANNER, is_exercise
from survsearch.reports.headline import headline, how_sure, tasking_figures
from survsearch.reports.remarks import remarks_on
from survsearch.reports.sortie_files import plan_summary
from survsearch_gui.cli import qt_start
from survsearch_gui.cli.console import open_with_warnings, say, warn
from survsearch_gui.exports import EXPORTS, Options


def add_arguments(parser: ArgumentParser) -> None:
    """Add the arguments of `survsearch solve`. Each export's flag is its key in `EXPORTS`."""
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the results as one JSON object")
    for flag, export in EXPORTS.items():
        parser.add_argument(f"--{flag}", metavar="OUT", help=export.title)
    parser.add_argument("--outlook", action="store_true", help="with --json, add T* and its range")
    parser.add_argument("--paper", choices=("a4", "letter"), default="a4", type=str.lower)
    parser.add_argument(
        "--no-appendix", action="store_true", help="leave the method and plots out of the PDF"
    )
    parser.add_argument(
        "--semicolons", action="store_true", help="write CSV with semicolons and decimal commas"
    )
    parser.add_argument("--old-plotter", action="store_true", help="keep GPX within old plotters' limits")


def run(arguments: Namespace) -> None:
    """Solve the case, write its exports, and print its results in words or as JSON."""
    case = open_with_warnings(arguments.file)
    outputs = _wanted_outputs(arguments)

    # Whatever can be refused is refused before the slow work begins.
    _check_request(case, outputs, arguments)
    if any(EXPORTS[flag].is_pdf(path) for flag, path in outputs.items()):
        qt_start.start_without_display()

    # The results in words always say how long searching pays, which on a chart comes from the outlook.
    needs_outlook = arguments.outlook or not arguments.json
    needs_checks = any(EXPORTS[flag].needs_checks for flag in outputs)
    results = _solve(case, needs_outlook=needs_outlook, needs_checks=needs_checks)

    _write_exports(results, outputs, arguments)
    if arguments.json:
        _print_json(results, with_outlook=arguments.outlook)
    else:
        _print_in_words(case, results)


def _wanted_outputs(arguments: Namespace) -> dict[str, Path]:
    """Return the file for each export that is asked for, by the export's flag."""
    outputs = {}
    for flag in EXPORTS:
        file_name = getattr(arguments, flag)
        if file_name:
            outputs[flag] = Path(file_name)
    return outputs


def _check_request(case: Case, outputs: Mapping[str, Path], arguments: Namespace) -> None:
    """Refuse what a plain grid cannot give, and an output that would replace the case or another output."""

    def require_chart(flag: str) -> None:
        if isinstance(case, PaperCase):
            raise InputError(f"--{flag} needs a case on a chart, and {arguments.file} is a plain grid")

    for flag in outputs:
        if EXPORTS[flag].needs_chart:
            require_chart(flag)

    outputs_by_typed_flag = {f"--{flag}": path for flag, path in outputs.items()}
    require_separate(outputs_by_typed_flag, [arguments.file])

    if arguments.outlook:
        require_chart("outlook")


def _solve(case: Case, *, needs_outlook: bool, needs_checks: bool) -> Results:
    """Work out a case's results one stage at a time, and stop once they hold all that is needed."""

    def is_enough(results: Results) -> bool:
        if results.lacks_tasking or results.lacks_waiting:
            return False
        if needs_outlook and results.lacks_outlook:
            return False
        return results.is_complete or not needs_checks

    results = advance(case, None)
    while not is_enough(results):
        results = advance(case, results)
    return results


def _write_exports(results: Results, outputs: Mapping[str, Path], arguments: Namespace) -> None:
    """Write each export to its file, and pass on its warnings."""
    options = Options(
        paper=arguments.paper,
        semicolons=arguments.semicolons,
        old_plotter=arguments.old_plotter,
        with_appendix=not arguments.no_appendix,
    )
    for flag, path in outputs.items():
        warnings = EXPORTS[flag].save(results, options, path)
        for warning in warnings:
            warn(warning)


def _print_json(results: Results, *, with_outlook: bool) -> None:
    """Print the results as one JSON object."""
    # An export may have needed the outlook. That must not change what is printed.
    if not with_outlook:
        results = replace(results, outlook=None)
    print(json.dumps(plan_summary(results)))


def _print_in_words(case: Case, results: Results) -> None:
    """Print the headline figures, how sure they are, and the remarks. An exercise says so first."""
    if is_exercise(case):
        say(EXERCISE_BANNER)

    tasking = results.tasking
    figures = headline(results)
    if tasking:
        figures = figures | tasking_figures(tasking)
    for name, text in figures.items():
        say(f"{name}: {text}")

    if tasking:
        say(how_sure(tasking.allocation.case))
    for remark in remarks_on(results, "log", "stop", "plan", "sorties"):
        say(remark.text)
