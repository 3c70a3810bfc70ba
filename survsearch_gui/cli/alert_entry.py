"""`survsearch log FILE alert FILE`: enter a beacon's further alerts."""

from argparse import ArgumentParser, Namespace

from survsearch.case.case import ChartedCase
from survsearch.disk import naming
from survsearch.notation.times import parse_near
from survsearch.operations.alert_edits import new_alerts, with_alerts
from survsearch.readers.alerts.reading import alert_text_in
from survsearch_gui.cli.console import answers_of, say


def add_alert_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("alerts", metavar="FILE", help="the text of 406 MHz, DSC or AIS alerts")
    parser.add_argument("--time", metavar="TIME", help="when it came, if the text does not say")
    parser.add_argument("--ours", action="store_true", help="accept a beacon that the case does not know")


def enter_alerts(case: ChartedCase, arguments: Namespace) -> ChartedCase:
    """Enter each new alert in a file, and print what was understood."""
    time = None
    if arguments.time is not None:
        time = parse_near(arguments.time, case.time_now(), date_order=answers_of(arguments).get("date_order"))

    text = alert_text_in(arguments.alerts)
    with naming(arguments.alerts):
        new = new_alerts(case, text, time, is_ours=arguments.ours)
    case_after = with_alerts(case, new)
    for sentence in new.understood():
        say(sentence)
    return case_after
