"""`survsearch log`: list a case's log, or add one entry and save the file in place."""

from argparse import ArgumentParser, Namespace

from survsearch.case.case import ChartedCase, PaperCase
from survsearch.case.file import save_case
from survsearch.disk import stamp_of
from survsearch.errors import InputError
from survsearch.operations.our_waters import tracks_on_offer
from survsearch.reports.log_lines import consequences, log_rows, overdue_text
from survsearch.sorties.tasking import overdue_orders
from survsearch_gui.cli.console import add_answer_flag, open_with_warnings, say
from survsearch_gui.cli.log_entries import ENTRY_KINDS


def add_arguments(parser: ArgumentParser) -> None:
    """Add the arguments of `survsearch log`, with a subcommand for each kind of entry.

    In what is parsed, `enter` is the function that makes the chosen entry, or None if none was chosen.
    """
    parser.description = (
        "List a case's log or, with an ENTRY, add to it. News later than now moves the clock on."
    )
    parser.add_argument("file", metavar="FILE")
    parser.set_defaults(enter=None)

    subparsers = parser.add_subparsers(metavar="ENTRY", prog="survsearch log FILE")
    for name, kind in ENTRY_KINDS.items():
        entry_parser = subparsers.add_parser(
            name, help=kind.summary, description=kind.summary, allow_abbrev=False
        )
        entry_parser.set_defaults(enter=kind.enter)
        add_answer_flag(entry_parser)
        if kind.add_arguments is not None:
            kind.add_arguments(entry_parser)


def run(arguments: Namespace) -> None:
    """List the log, or add an entry and say what it changed. Then name any unit whose report is overdue."""
    stamp_when_opened = stamp_of(arguments.file)
    case = open_with_warnings(arguments.file)
    if isinstance(case, PaperCase):
        raise InputError(f"{arguments.file} is a plain grid, which has no clock and no log")

    if arguments.enter is None:
        _print_entries(case)
        _print_overdue_orders(case)
        return

    case_after = arguments.enter(case, arguments)

    # An entry can take seconds to work out. Saving must not wipe out what someone else saved meanwhile.
    if stamp_of(arguments.file) != stamp_when_opened:
        raise InputError(f"{arguments.file} was changed by someone else meanwhile: enter this again")
    save_case(case_after, arguments.file)

    _print_entries(case_after, n_skipped=len(case.log.entries))
    for text in consequences(case, case_after):
        say(text)
    if tracks_on_offer(case, case_after):
        say(
            f'To let later incidents learn from its datum buoys, run: survsearch calibrate "{arguments.file}"'
        )
    _print_overdue_orders(case_after)


def _print_entries(case: ChartedCase, n_skipped: int = 0) -> None:
    """Print one line for each entry of the log after the first `n_skipped`, or say that it is empty."""
    rows = list(log_rows(case))
    for number, happened, entered, text in rows[n_skipped:]:
        text_on_one_line = " ".join(text.split())
        say(f"{number:>3}  {happened}  (entered {entered})  {text_on_one_line}")
    if not rows:
        say("The log is empty.")


def _print_overdue_orders(case: ChartedCase) -> None:
    """Print a line for each issued order that should have been reported on by now."""
    for order in overdue_orders(case):
        say(overdue_text(order, case.time_now()))
