"""How likely a start is beside the others, as a planner says it: "likely", "3" or "60 %".

A word or a number is a weight, and counts only in proportion to the other weights. A percentage is a share
of the whole, and the starts that have weights divide what it leaves.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from survsearch.errors import InputError
from survsearch.notation.numbers import parse_number, plain, significant

# An assumption: each word is three times as likely as the next, so "likely" beside "possible" is 75 %.
WEIGHT_OF_WORD = {
    "very likely": 9.0,
    "likely": 3.0,
    "possible": 1.0,
    "unlikely": 1 / 3,
    "very unlikely": 1 / 9,
}

# These limits only refuse a slip in typing. The greater is the most that a start accepts.
_LEAST_WEIGHT = 1e-6
_MOST_WEIGHT = 1e6
_ROUNDING_OF_A_SHARE = 0.005  # of a whole percentage, so that three times 33 % is taken for the whole
_DIGITS_WRITTEN = 3
_HOW_TO_WRITE = "write likely, possible, unlikely, a number such as 3, or a share such as 60 %"


class StatedWeight(NamedTuple):
    """A weight, or a share of the whole from 0 to 1."""

    amount: float
    is_share: bool = False


def parse_weight(text: str, beside: float = 1.0) -> float:
    """Read the weight of a start that joins others, whose weights add up to `beside`.

    >>> parse_weight("likely"), parse_weight("2,5"), parse_weight("75 %", beside=2)
    (3.0, 2.5, 6.0)
    """
    _, weight = weights_from([StatedWeight(beside), parse_stated_weight(text)])
    return weight


def parse_stated_weight(text: str) -> StatedWeight:
    """Read a word, a number or a percentage."""
    words = " ".join(plain(text).lower().split())
    if words in WEIGHT_OF_WORD:
        return StatedWeight(WEIGHT_OF_WORD[words])
    if not any(character.isdigit() for character in words):
        raise InputError(f"'{text:.40}' is not a weight: {_HOW_TO_WRITE}")

    if not words.endswith("%"):
        return StatedWeight(parse_number(words, _LEAST_WEIGHT, _MOST_WEIGHT))
    per_cent = parse_number(words.removesuffix("%").strip(), 0, 100)
    if per_cent == 0:
        raise InputError("a share must be above 0 %: remove a start that cannot be true")
    return StatedWeight(per_cent / 100, is_share=True)


def written_weight(stated: StatedWeight) -> str:
    """Return a weight as it would be typed, by its word if it has one."""
    if stated.is_share:
        return f"{significant(100 * stated.amount, _DIGITS_WRITTEN)} %"
    for word, weight in WEIGHT_OF_WORD.items():
        if math.isclose(stated.amount, weight):
            return word
    return significant(stated.amount, _DIGITS_WRITTEN)


def weights_from(stated: Sequence[StatedWeight]) -> list[float]:
    """Return a weight for each start, such that each percentage is that start's share of their sum.

    Words and numbers keep their values. If there are only percentages, the mean weight is 1, so that a
    start which is added later as "possible" is as likely as an average one.

    >>> weights_from([StatedWeight(0.5, is_share=True), StatedWeight(3), StatedWeight(1)])
    [4.0, 3, 1]
    """
    sum_of_shares = sum(each.amount for each in stated if each.is_share)
    sum_of_weights = sum(each.amount for each in stated if not each.is_share)
    total_in_words = f"the percentages add up to {100 * sum_of_shares:g} %"

    if sum_of_weights == 0:
        if abs(sum_of_shares - 1) > _ROUNDING_OF_A_SHARE * len(stated):
            raise InputError(f"{total_in_words}, and not to 100 %")
        whole = len(stated) / sum_of_shares
    elif sum_of_shares > 1 - _LEAST_WEIGHT:
        raise InputError(f"{total_in_words}, which leaves nothing for the other starts")
    else:
        whole = sum_of_weights / (1 - sum_of_shares)

    weights = []
    for each in stated:
        if each.is_share:
            weights.append(each.amount * whole)
        else:
            weights.append(each.amount)
    return weights
