"""Split a header, a title or an attribute into the terms of the vocabulary.

A term is a kind of meaning with its value. "Wind speed (kt)" has three: the subject "wind", the quantity
"speed", and the speed unit "knots". Every word is accounted for, because a word that is not understood may
change what a column means, and the planner must then be asked.

There are three steps. First, whatever depends on punctuation is taken out by pattern: scale factors, epochs,
time zones and date forms. Second, the rest is split into words. Third, the words are looked up from left to
right by greedy longest match, so that "time zone" is one term and not two.
"""

import re
from typing import NamedTuple

from survsearch.notation.numbers import plain
from survsearch.notation.vocabulary import terms_of, words_of
from survsearch.notation.zones import OFFSET, REGION

# These limits are assumptions. They bound the work spent on a cell that is no header at all.
_MOST_CHARACTERS = 400
_MOST_WORDS_IN_PHRASE = 5
_MOST_WORDS_IN_COMPOUND = 3
_MOST_LETTERS_IN_COMPOUND = 29
# Shorter parts of a compound word would be found by chance, since many single letters are terms.
_FEWEST_LETTERS_IN_FIRST_PART = 3
_FEWEST_LETTERS_IN_LAST_PART = 2

# Text that says nothing about the values.
_NOISE = re.compile(
    r"\([^()]{0,20}S/N: ?\d[^()]*\)"  # a logger's serial number: "(LGR S/N: 1234)"
    r"|(?<=\[)units?="  # the key in '[unit="m/s"]'
)
# The words that lead up to the north from which bearings count: "referred to", "measured clockwise from".
# They say nothing of which way a flow goes, unless they speak of turning it.
_REFERENCE_TO_NORTH = re.compile(
    r"\b(?!revers|invert|rotat|flip|turn|direct|head|point)"
    r"(?:[a-z]{3,}ed|with re(?:spect|ference|gard)|in re(?:lation|ference)|w\.?r\.?t\.?|ref\.?)"
    r"(?: clockwise)?(?: relative)? (?:(?:to|from|against|on) )?(?:the )?"
    r"(?=(?:true|magnetic|geographic(?:al)?) north\b|north\b(?! ?[a-z]))",
    re.I,
)
_GEOGRAPHIC_NORTH = re.compile(r"geographic(al)? north", re.I)
# An offset whose sign is spelt out: "UTC_plus_2", "GMT minus 5".
_OFFSET_IN_WORDS = re.compile(r"(?P<base>UTC|GMT)[ _]*(?:(?P<plus>plus)|minus)[ _]*(?=\d)", re.I)

# The patterns of scale factors, by the factor that they mean.
_SCALES = {
    # "0.1 m/s", "1/10", "tenths"
    "0.1": re.compile(r"\b0[.,]1(?= ?[a-z°])|\b1/10\b(?:ths?)?|\btenths?\b", re.I),
    # "0.01 m/s", "1/100", "hundredths"
    "0.01": re.compile(r"\b0[.,]01(?= ?[a-z°])|\b1/100\b(?:ths?)?|\bhundredths?\b", re.I),
    # "10s deg", "tens of degrees"
    "10": re.compile(r"\b(?:10'?s|tens)(?: of)?(?= ?(?:deg|°))", re.I),
    # A factor is only "stated" if it could be meant either way, to multiply or to divide.
    "stated": re.compile(
        r"(?:\bx|[×*/]) ?10+\b(?! ?(?:m|min)\b)"  # "kt x10", but not "/10 min"
        r"|\b10+ ?(?:x\b|[×*])",  # "100 × m/s"
        re.I,
    ),
}
# A unit of time and the moment that it counts from: "hours since 2026-01-01 00:00".
_EPOCH = re.compile(r"[a-z]+ since \d[^)\]]*", re.I)
_STATED_ZONE = re.compile(
    rf"(?:UTC|GMT|\bZ) ?{OFFSET}"  # "UTC+9:30"
    rf"|{REGION}"  # "Europe/Oslo"
    r"|(?<=[(\[])[+-]\d\d:?\d\d(?=[)\]])",  # a bare offset in brackets: "(+01:00)"
    re.I,
)
# How dates are written: "dd/mm/yyyy", the French "jj/mm/aaaa", or the German "TT.MM.JJJJ".
_DATE_FORM = re.compile(r"\b(dd?|mm?|yy|yyyy|jj|tt)[/.-](dd?|mm?)[/.-](dd?|yy|yyyy|aaaa|jjjj)\b", re.I)

# The range of an angle. Its "to" is no convention, and its minus is no sign.
ANGLE_RANGE = re.compile(
    r"(?:-\d{2,3}|\b[01]{1,3})°? ?(?:to|-|\.\.\.?|…) ?\+?(?:90|180|359|360)\b"  # "0 to 360", "-180..180"
    r"|± ?(?:90|180)",  # "±90"
    re.I,
)
# A hyphen that means "negative", unlike those in "date-time" and "m s-1".
_MINUS_SIGN = re.compile(
    r"(?<![\w*^])-(?= ?=|[A-Za-z]+\b)"  # "- = west", "-W"
    r"|(?<=\b[NSEW])-(?!\w)"  # "W-"
    r"|(?<== )-|(?<==)-"  # "west = -", "west=-"
)
# A run of letters, a run of digits, or one of the two symbols that are units.
_RUN = re.compile(r"[^\W\d_]+|\d+|[°%]")
# Just two capitalised words: "DateTime".
_TWO_CAPITALISED_WORDS = re.compile("[A-Z][a-z]+[A-Z][a-z]+")
# The gaps between words in camel case: "wind|Speed", "GPS|Time".
_CAMEL_CASE_GAP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")


class Term(NamedTuple):
    """One meaning of a word or a phrase, such as the kind "speed" with the value "knots"."""

    kind: str
    value: str


class Wording(NamedTuple):
    """All the words of a text, sorted into those that were understood and those that were not."""

    terms: list[Term]
    unknown: list[str]  # words that are not in the vocabulary
    doubtful: list[str]  # those unknown words that follow the name of a quantity


def wording_of(text: str) -> Wording:
    """Find the terms of a text, and the words in it that are not understood."""
    punctuated_terms, rest = _take_punctuated_terms(_tidied(text))
    looked_up = _look_up(_words_in(_with_signs_spelt_out(rest)))
    return looked_up._replace(terms=punctuated_terms + looked_up.terms)


def _tidied(text: str) -> str:
    """Return the text without noise, and with one spelling for the degree sign and for offsets from UTC."""
    text = _NOISE.sub("", text[:_MOST_CHARACTERS])
    text = _GEOGRAPHIC_NORTH.sub("true north", _REFERENCE_TO_NORTH.sub("", text))
    # The ordinal mark looks like a degree sign, and "ø" is one that was read in the wrong code page.
    text = text.replace("º", "°").replace(", ø", ", °")
    return _OFFSET_IN_WORDS.sub(_offset_with_sign, plain(text))


def _offset_with_sign(found: re.Match[str]) -> str:
    """Return " UTC+" for a match of "UTC plus", and " UTC-" for one of "UTC minus"."""
    sign = "+" if found["plus"] else "-"
    return f" {found['base']}{sign}"


def _take_punctuated_terms(text: str) -> tuple[list[Term], str]:
    """Return the terms that a split into words would destroy, and the text without them."""
    terms = []
    for factor, pattern in _SCALES.items():
        text, n_found = pattern.subn(" ", text)
        terms += [Term("scale", factor)] * n_found

    for kind, pattern in (("since", _EPOCH), ("zone", _STATED_ZONE)):
        terms += [Term(kind, written) for written in pattern.findall(text)]
        text = pattern.sub(" ", text)

    terms += [Term("order", _date_order(parts)) for parts in _DATE_FORM.findall(text)]
    return terms, _DATE_FORM.sub(" ", text)


def _date_order(parts: tuple[str, ...]) -> str:
    """Return the order of a date form's parts as their initials: "mdy" for ("mm", "dd", "yyyy")."""
    initials = "".join(part[0] for part in parts).lower()
    if initials.startswith(("j", "t")):  # "jour" and "Tag" both mean day
        return "dmy"
    return initials


def _with_signs_spelt_out(text: str) -> str:
    """Write "positive" and "negative" for the signs that say which way a value counts, as in "+E"."""
    text = ANGLE_RANGE.sub(" ", text).replace("+/-", " ")
    return _MINUS_SIGN.sub(" negative ", text).replace("+", " positive ")


def _words_in(text: str) -> list[str]:
    """Split a text into words as the vocabulary spells them. "BaseDateTime" and "windspeed" are several."""
    words = []
    for run in _RUN.findall(text):
        unsplit = words_of(run)
        if terms_of(" ".join(unsplit)) and not _TWO_CAPITALISED_WORDS.fullmatch(run):
            words += unsplit
            continue
        for word in words_of(_CAMEL_CASE_GAP.sub(" ", run)):
            words += _split_compound(word, _MOST_WORDS_IN_COMPOUND) or [word]
    return words


def _split_compound(word: str, most_parts: int) -> list[str]:
    """Split a word into known words, with the longest first part that works. Return [] if none does."""
    if terms_of(word):
        return [word]
    if most_parts <= 1 or len(word) > _MOST_LETTERS_IN_COMPOUND:
        return []

    last_cut = len(word) - _FEWEST_LETTERS_IN_LAST_PART
    for cut in reversed(range(_FEWEST_LETTERS_IN_FIRST_PART, last_cut + 1)):
        if terms_of(word[:cut]):
            later_parts = _split_compound(word[cut:], most_parts - 1)
            if later_parts:
                return [word[:cut], *later_parts]
    return []


def _look_up(words: list[str]) -> Wording:
    """Look the words up from left to right, each time taking the longest phrase that is known."""
    wording = Wording(terms=[], unknown=[], doubtful=[])
    while words:
        length = _length_of_next_phrase(words)
        if length:
            wording.terms.extend(_terms_of_phrase(" ".join(words[:length])))
            words = words[length:]
            continue

        word, *words = words
        if not word.isdigit():
            wording.unknown.append(word)
            # After the name of the quantity is where a unit or a zone would stand.
            if any(term.kind in ("quantity", "short") for term in wording.terms):
                wording.doubtful.append(word)
        elif not _begins_with_duration_or_angle(words):
            # A number with no unit may be a level. The 10 of "10 min mean" is not.
            wording.terms.append(Term("number", word))
    return wording


def _length_of_next_phrase(words: list[str]) -> int:
    """Return how many of the first words to read as one phrase, or 0 if the first word begins none."""
    length = _longest_known_phrase(words)
    # A number does not take the first word of the next phrase: in "u10 (m/s)", "10 m" is no height.
    if length and words[0].isdigit() and _longest_known_phrase(words[1:]) >= length:
        return 0
    return length


def _longest_known_phrase(words: list[str]) -> int:
    """Return the greatest number of first words that the vocabulary knows as a phrase, or 0."""
    for length in range(min(_MOST_WORDS_IN_PHRASE, len(words)), 0, -1):
        if terms_of(" ".join(words[:length])):
            return length
    return 0


def _terms_of_phrase(phrase: str) -> list[Term]:
    """Return every meaning of a known phrase. The value of a level is the phrase itself, such as "10 m"."""
    meanings = dict(terms_of(phrase))
    if "level" in meanings:
        meanings["level"] = phrase
    return [Term(kind, value) for kind, value in meanings.items()]


def _begins_with_duration_or_angle(words: list[str]) -> bool:
    """Return whether the first word is a unit such as "hours" or "degrees"."""
    if not words:
        return False
    meanings = terms_of(words[0])
    return "duration" in meanings or "angle" in meanings
