"""An order in five lines to read over the radio: who and when, what, where, how, and the conditions.

The lines are made from the order's terms, so an issued order is always read as it was issued. A term that no
other line claims belongs to the pattern, and is read in the fourth. A route that no few numbers can give
is sent in writing, and follows the five lines wherever they are copied.
"""

import re
from collections.abc import Iterable, Mapping

from survsearch.notation.numbers import shortened
from survsearch.notation.speech import spoken, spoken_area_name
from survsearch.reports.exercise import is_exercise
from survsearch.reports.paper import Line, joined
from survsearch.sorties.explanations import separations_for_crew
from survsearch.sorties.order import Order
from survsearch.sorties.order_conditions import CONDITION_LABELS
from survsearch.sorties.plain_order import GO_TO, HOW_TO_SEARCH
from survsearch.sorties.printed_positions import printed
from survsearch.sorties.zone_words import KEEP_OUT

# The terms that say what the crew will meet and whom it answers to, and not how it is to search.
BRIEFING_LABELS = ("Look for", *CONDITION_LABELS, "Report")

_IN_OTHER_LINES = ("Unit", "On scene", "Transit in", "Transit out", "Pattern", "CSP", "Speed", "Altitude")
# These serve a plotter. The start, the legs and the spacing fix the area, and a marker drifts by itself.
_NOT_READ = ("Size", "Major axis", "Marker's drift")
# Other terms say all that these would, for a pattern with this code.
_NOT_READ_BY_CODE = {"VS": ("Track spacing", "Legs"), "SL": ("First leg",), "SS": ("Legs",)}
# What a crew does first is read first. The other terms follow in their own order, and the cautions are last.
_READ_FIRST = ("Marker", "First leg", "Leg length", "Track spacing", "First turn", "Creep")
_READ_LAST = ("Inshore", KEEP_OUT)
# How a term is said, where that is not simply its label and then its words.
_PHRASES = {
    "Sun": "{}",
    "Inshore": "{}",
    "Marker": "{}",
    "Shore": "Follow the shore {}",
    KEEP_OUT: "Keep out of {}",
    "Legs": "Number of legs {}",
    "Passes": "Make {}",
    "Sectors": "Run {}",
    "Squares": "Run {}",
    "Turns": "Turns, {}",
    "Interleave": "Interleave, {}",
    "Skew": "{}",
    "Transit in": "Transit {}",
    "Transit out": "Afterwards {}",
}
# In a table a term leans on its label. Aloud it needs these changes, as (pattern, replacement) by its label.
_REWORDINGS = {
    "Marker": [("drop one at the CSP", "drop a marker there")],
    "Passes": [(r"up to (\d+)", r"up to \1 passes")],
    "Sectors": [(r"\b1 of radius", "1 sector of radius"), (r"(\d) of radius", r"\1 sectors of radius")],
    "Squares": [(r"^1 of", "a square of")],
    "Shore": [(", go ", ". Go ")],
    "Inshore": [("; the route", ". The route")],
}
# What is said in place of "First turn" for a pattern that always turns the same way, by its code.
_ALL_TURNS = {
    "SS": "Two legs of one spacing, two of two spacings, and so on. All turns 90°",
    "VS": "Run straight on through the centre. All turns 120°",
}

# A way round land or a zone with three or more turning points, which would bury the rest of the order.
_LONG_WAY_ROUND = re.compile(r" by (?:[\d.-]+[NS]/[\d.-]+[EW](?:, (?=\d))?){3,}(?: and on)?")

_TRACK_LINE_CODES = ("TSR", "TSN")

_MOST_CHANNELS_CHARACTERS = 80  # an assumption: enough for a few channels, and short enough to read


def five_lines(order: Order) -> list[Line]:
    """Return the lines, each labelled with its number. An exercise says so first and last."""
    terms = order.terms
    sentences_by_line = [
        _who_and_when(order),
        _worded(terms, ["Look for"]) or ["Look for the survivors"],
        [*_where(terms), *separations_for_crew(order)],
        _how(order),
        _conditions_and_report(order),
    ]
    if GO_TO in terms:
        sentences_by_line[0] = [f"{terms['Unit']}, please help us to search"]
        sentences_by_line[2] = _worded(terms, [GO_TO])
        sentences_by_line[3] = _worded(terms, [*HOW_TO_SEARCH, KEEP_OUT])
    if is_exercise(order.case):
        sentences_by_line[0].insert(0, "Exercise, exercise, exercise")
        sentences_by_line[-1].append("This is an exercise")
    return [Line(str(number), _as_line(sentences)) for number, sentences in enumerate(sentences_by_line, 1)]


def five_lines_text(order: Order) -> str:
    """Return the numbered lines, and what goes with them in writing, as plain text for a message."""
    texts = [f"{line.label}. {line.text}" for line in five_lines(order)]
    texts += [f"{line.label}: {line.text}" for line in sent_in_writing(order)]
    return "\n".join(texts)


def sent_in_writing(order: Order) -> list[Line]:
    """Return the positions that the crew needs and that are too many to read aloud. Most orders have none."""
    terms = order.terms
    transits = [label for label in ("Transit in", "Transit out") if label in terms]
    lines = [Line(label, terms[label]) for label in transits if _LONG_WAY_ROUND.search(terms[label])]

    has_legs_along_shore = "Shore" in terms and not order.sortie.unit.craft.is_on_foot
    if has_legs_along_shore or _is_steered_by_waypoints(order):
        numbered = [f"{number} {printed(position)}" for number, position in enumerate(order.route, 1)]
        lines.append(Line("Waypoints", "; ".join(numbered)))
    return lines


def _is_steered_by_waypoints(order: Order) -> bool:
    """Tell whether only its waypoints fix a route: land has changed it, or it follows a winding voyage."""
    terms = order.terms
    if any(label in terms for label in ("Marker", "Shore", GO_TO)):
        return False
    is_track_line = order.placement.rectangle.code in _TRACK_LINE_CODES
    return "Inshore" in terms or (is_track_line and "Courses" not in terms)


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
        text = terms[label]
        for pattern, replacement in _REWORDINGS.get(label, ()):
            text = re.sub(pattern, replacement, text)
        if label in ("Transit in", "Transit out"):
            text = _LONG_WAY_ROUND.sub(" by waypoints that are sent in writing", text)
            text = text.replace("its last area", "your last area").replace("its next area", "your next area")
        if label in _PHRASES:
            sentences.append(_PHRASES[label].format(text))
        else:
            sentences.append(f"{label} {text}")
    return sentences


def _who_and_when(order: Order) -> list[str]:
    call = f"{order.terms['Unit']}, search area {spoken_area_name(order.name)}"
    return [call, *_worded(order.terms, ["On scene", "Transit in"])]


def _where(terms: Mapping[str, str]) -> list[str]:
    pattern, _, _code = terms["Pattern"].partition(" (")
    return [f"{pattern} search", f"Start at {terms['CSP']}", *_worded(terms, ["Speed", "Altitude"])]


def _how(order: Order) -> list[str]:
    """Word the terms of an order's pattern, in the order in which a crew needs them."""
    terms = order.terms
    code = order.placement.rectangle.code
    placed = (*_IN_OTHER_LINES, *BRIEFING_LABELS, *_READ_FIRST, *_READ_LAST)
    others = [label for label in terms if label not in placed]
    not_read = (*_NOT_READ, *_NOT_READ_BY_CODE.get(code, ()))
    if "Marker" not in terms and code in _ALL_TURNS:
        not_read = _NOT_READ  # one that is fixed to the ground has no other account of its legs

    labels = [label for label in (*_READ_FIRST, *others, *_READ_LAST) if label not in not_read]
    sentences = _worded(terms, labels)
    if code in _ALL_TURNS:
        sentences = [sentence.replace("First turn", _ALL_TURNS[code]) for sentence in sentences]
    if _is_steered_by_waypoints(order):
        sentences.insert(0, f"Follow the {len(order.route)} waypoints that are sent in writing")
    return [*sentences, "Directions are true"]


def _conditions_and_report(order: Order) -> list[str]:
    """Word the conditions and what follows the search. An order of an older release has no conditions."""
    sentences = _worded(order.terms, [*CONDITION_LABELS, "Transit out"])
    report = order.terms.get("Report", f"by {order.end:%H:%M}")
    # A list of minutes must not sound like one number.
    report = re.sub(r"(?<=\d), (?=\d)", " minutes, ", report)
    channels = shortened(order.case.briefing.channels, _MOST_CHANNELS_CHARACTERS)
    return [*sentences, joined([f"Report {report}", channels and f"channels {channels}"], ", ")]
