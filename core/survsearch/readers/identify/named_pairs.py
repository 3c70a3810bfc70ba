"""Ask the planner which two variables of a forecast hold its wind or its current, where no name says so.

The question is the same for NetCDF and for GRIB. The likely pairs are offered first, so that one answer
usually serves. The last choice leads to three more questions, by which any two variables can be named.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from survsearch.drift.forcing import Kind
from survsearch.errors import AmbiguousInput, InputError, UnidentifiedInput
from survsearch.readers.inquiry import Inquiry

VARIABLES = "variables"  # the question's name
_OTHER = "other"
_FORMS = {"components": "Eastward and northward parts", "polar": "A speed and a direction"}
_MOST_PAIRS_OFFERED = 6  # an assumption, which keeps the command line's message readable
_VARIABLES_IN_PAIR = 2


class NamedPair(NamedTuple):
    """Two variables that may give a flow."""

    first: str  # the eastward component, or the speed
    second: str  # the northward component, or the direction
    is_polar: bool  # they are a speed and a direction

    def parts(self) -> tuple[str, str]:
        """Return what the first and the second hold."""
        return ("speed", "direction") if self.is_polar else ("east", "north")

    def answer(self) -> str:
        """Return the answer that chooses this pair, such as "east:33,north:34"."""
        first_part, second_part = self.parts()
        return f"{first_part}:{self.first},{second_part}:{self.second}"


def ask_for_pair(
    variables: Mapping[str, str], likely: Sequence[NamedPair], kind: Kind, fault: str, inquiry: Inquiry
) -> NamedPair:
    """Return the pair that the planner chose, or raise the question. None is ever taken unasked.

    variables: the words to show for each variable, by its name.
    likely: the pairs to offer, with the likeliest first.
    fault: says why the planner must be asked.
    """
    if len(variables) < _VARIABLES_IN_PAIR:
        raise InputError(fault)

    offered = {pair.answer(): pair for pair in likely[:_MOST_PAIRS_OFFERED]}
    offered |= _typed_pair(variables, inquiry.answer(VARIABLES) or "")
    choices = {answer: _in_words(pair, variables) for answer, pair in offered.items()}
    choices[_OTHER] = "Let me choose two variables"
    try:
        answer = inquiry.decide(VARIABLES, f"The {kind} is in", choices, likely=None, doubt=fault)
    except AmbiguousInput as question:
        raise UnidentifiedInput(str(question), question.option, question.choices) from None

    pair = offered.get(answer) or _ask_one_by_one(variables, kind, inquiry)
    inquiry.note(f"The {kind} was read as you said: {_in_words(pair, variables)}.")
    return pair


def _typed_pair(variables: Mapping[str, str], answer: str) -> dict[str, NamedPair]:
    """Return the pair that an answer names, by that answer. It need not be one that was offered."""
    first_text, _, second_text = answer.partition(",")
    first_part, _, first = first_text.partition(":")
    _, _, second = second_text.partition(":")
    pair = NamedPair(first, second, is_polar=first_part == "speed")
    if pair.answer() == answer and first != second and {first, second} <= variables.keys():
        return {answer: pair}
    return {}


def _in_words(pair: NamedPair, variables: Mapping[str, str]) -> str:
    """Return a pair as the planner sees it, such as "east in A, north in B"."""
    first_part, second_part = pair.parts()
    return f"{first_part} in {variables[pair.first]}, {second_part} in {variables[pair.second]}"


def _ask_one_by_one(variables: Mapping[str, str], kind: Kind, inquiry: Inquiry) -> NamedPair:
    """Ask in which form the flow is given, and then for each of its two variables."""
    form = inquiry.decide("form", "It is given as", _FORMS, None, f"it does not say how the {kind} is given")
    pair = NamedPair("", "", is_polar=form == "polar")

    names: list[str] = []
    for part in pair.parts():
        choices = {name: words for name, words in variables.items() if name not in names}
        doubt = f"it does not say which variable is the {kind}'s '{part}'"
        names.append(inquiry.decide(f"{part}_variable", part.title(), choices, None, doubt))
    first, second = names
    return pair._replace(first=first, second=second)
