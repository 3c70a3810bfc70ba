"""The flag of a start from a distress alert."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from datetime import datetime

from survsearch.disk import naming
from survsearch.drift.starts.start import Start
from survsearch.errors import InputError
from survsearch.notation.times import utc_now
from survsearch.readers.alerts.reading import alert_text_in, starts_from, with_typed_error
from survsearch.readers.alerts.timing import Reference
from survsearch_gui.cli.console import say
from survsearch_gui.cli.starts.start_flags import ReadTime, StartFlags


def _add(parser: ArgumentParser) -> None:
    parser.add_argument("--alert", metavar="FILE", help="the text of a 406 MHz, DSC or AIS alert")


def _read(arguments: Namespace, read_time: ReadTime) -> list[Start]:
    given = None
    if arguments.time is not None:
        given = read_time(arguments.time)

    text = alert_text_in(arguments.alert)
    with naming(arguments.alert):
        starts = starts_from(text, Reference(_now(arguments, read_time), given))
    for sentence in starts[0].understood:
        say(sentence)
    return list(with_typed_error(starts, arguments.position_error))


def _now(arguments: Namespace, read_time: ReadTime) -> datetime:
    """Return --now if it has a whole date, or else a running case's clock, or else the computer's."""
    with suppress(InputError):
        return read_time(getattr(arguments, "now", None) or "now")
    return utc_now()


ALERT_FLAGS = StartFlags(("--alert",), _add, _read, names_a_file=True)
