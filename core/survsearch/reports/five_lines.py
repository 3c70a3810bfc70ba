"""An order in five lines to read over the radio: who and when, what, where, how, and the conditions.

The lines are made from the order's terms, so an issued order is always read as it was issued. A term that no
other line claims belongs to the pattern, and is read in the fourth.
"""

from collections.abc import Iterable, Mapping

from survsearch.notation.numbers import shortened
from survsearch.notation.speech import spoken, spoken_area_name
from survsearch.reports.exercise import is_exercise
from survsearch.reports.paper import Line, joined
from survsearch.sorties.order import Order
from survsearch.sorties.order_conditions import CONDITION_LABELS
from survsearch.sorties.plain_order import GO_TO, HOW_TO_SEARCH

# The terms that say what the crew will meet and whom it answers to, and not how it is to search.
BRIEFING_LABELS = ("Look for", *CONDITION_LABELS, "Report")

_IN_OTHER_LINES = ("Unit", "On scene", "Transit in", "Transit out", "Pattern", "CSP", "Speed", "Altitude")
# These describe the area. The start, the legs and the spacing already fix it.
_NOT_READ = ("Size", "Major axis")
# These terms are read without their labels, since their words say what they are.
_READ_WITHOUT_LABEL = ("Sun", "Inshore")

_MOST_CHANNELS_CHARACTERS = 80  # an assumption: enough for a few channels, and short enough to read


def five_lines(order: Order) -> list[Line]:
    """Return the lines, each labelled with its number. An exercise says so first and last."""
    terms = order.terms
    sentences_by_line = [
        _who_and_when(order),
        _worded(terms, ["Look for"]) or ["Look for the survivors"],
        _where(terms),
        _how(terms),
        _conditions_and_report(order),
    ]
    if GO_TO in terms:
        sentences_by_line[0] = [f"{terms['Unit']}, please help us to search"]
        sentences_by_line[2] = _worded(terms, [GO_TO])
        sentences_by_line[3] = _worded(terms, HOW_TO_SEARCH)
    if is_exercise(order.case):
        sentences_by_line[0].insert(0, "Exercise, exercise, exercise")
        sentences_by_line[-1].append("This is an exercise")
    return [Line(str(number), _as_line(sentences)) for number, sentences in enumerate(sentences_by_line, 1)]


def five_lines_text(order: Order) -> str:
    """Return the numbered lines as plain text, to paste into a message."""
    return "\n".join(f"{line.label}. {line.text}" for line in five_lines(order))


def _as_line(sentences: Iterable[str]) -> str:
    """Join some sentences as they are spoken, each with a capital and a full stop."""
    said = [spoken(sentence).rstrip(".") for sentence in sentences]
    return " ".join(f"{sentence[0].upper()}{sentence[1:]}." for sentence in said if sentence)


def _worded(terms: Mapping[str, str], labels: Iterable[str]) -> list[str]:
    """Return a sentence for each of these terms that the order has."""
    sentences = []
    for label in labels:
        if label not in terms:
            continue
        if label in _READ_WITHOUT_LABEL:
            sentences.append(terms[label])
        else:
            sentences.append(f"{label} {terms[label]}")
    return sentences


def _who_and_when(order: Order) -> list[str]:
    call = f"{order.terms['Unit']}, search {spoken_area_name(order.name)}"
    return [call, *_worded(order.terms, ["On scene", "Transit in"])]


def _where(terms: Mapping[str, str]) -> list[str]:
    pattern, _, _code = terms["Pattern"].partition(" (")
    return [f"{pattern} search", f"Start at {terms['CSP']}", *_worded(terms, ["Speed", "Altitude"])]


def _how(terms: Mapping[str, str]) -> list[str]:
    claimed = (*_IN_OTHER_LINES, *_NOT_READ, *BRIEFING_LABELS)
    own_labels = [label for label in terms if label not in claimed]
    return [*_worded(terms, own_labels), "Directions are true"]


def _conditions_and_report(order: Order) -> list[str]:
    """Word the conditions and what follows the search. An order of an older release has no conditions."""
    sentences = _worded(order.terms, [*CONDITION_LABELS, "Transit out"])
    report = order.terms.get("Report", f"by {order.end:%H:%M}")
    channels = shortened(order.case.briefing.channels, _MOST_CHANNELS_CHARACTERS)
    return [*sentences, joined([f"Report {report}", channels and f"channels {channels}"], ", ")]
