"""This module tidies a written date and time, so that fewer forms of it are left to read.

Tidy text is in upper case, single-spaced and without accents. Weekdays, brackets and words such as "at" are
gone, and the forms that particular programs write are rearranged as a date followed by a time of day.
"""

from survsearch.notation.numbers import plain
from survsearch.notation.respelling import respell, respelling, single_spaced
from survsearch.notation.vocabulary import unaccented

# An assumption: no time takes more to write. It bounds the time that the patterns can take.
MOST_TIME_CHARACTERS = 100

# Chinese, Japanese and Korean put a word after each number: 2026年9月14日 6時30分.
_EAST_ASIAN_WORDS_TO_MARKS = str.maketrans(
    dict.fromkeys("年년", "-")  # year
    | dict.fromkeys("月월", "-")  # month
    | dict.fromkeys("日일", " ")  # day
    | dict.fromkeys("時时", ":")  # hour
    | {"分": ":"}  # minute
    | {"秒": ""}  # second
)

_YEAR = r"(?:19|20)\d\d"
_SPACED_DATE = rf"(?P<year>{_YEAR}) [ ] (?P<month>\d\d) [ ] (?P<day>\d\d)"

# They are applied in this order, to text in upper case.
_RESPELLINGS = (
    # Korean, Japanese and Chinese put their words for PM and AM before the time of day.
    respelling(r"(?:오후|午後|下午) [ ]? (?P<clock>\d[\d:]*)", becomes=r" \g<clock> PM"),
    respelling(r"(?:오전|午前|上午) [ ]? (?P<clock>\d[\d:]*)", becomes=r" \g<clock> AM"),
    # NOON, 12 NOON or 12:00 NOON
    respelling(r"(?: 12 (?::00)? [ ] )? \bNOON\b", becomes="12:00"),
    # C puts the year last: MON SEP 14 06:30:00 UTC 2026.
    respelling(
        r"""
        ^ [A-Z]{3} [ ]
        (?P<month_and_day> [A-Z]{3} [ ]+ \d\d? ) [ ]
        (?P<clock> \d\d:\d\d:\d\d (?: [ ] [A-Z]{3,4} )? ) [ ]
        (?P<year> \d{4} ) $
        """,
        becomes=r"\g<month_and_day> \g<year> \g<clock>",
    ),
    # 2026 09 14 06
    respelling(
        rf"^ {_SPACED_DATE} [ ] (?P<hour>\d\d) $",
        becomes=r"\g<year>-\g<month>-\g<day> \g<hour>:00",
    ),
    # 2026 09 14 06 30
    respelling(
        rf"^ {_SPACED_DATE} [ ] (?P<hour>\d\d) [ ] (?P<minute>\d\d) $",
        becomes=r"\g<year>-\g<month>-\g<day> \g<hour>:\g<minute>",
    ),
    # 20260914:0630
    respelling(r"^ (?P<date>(?:19|20)\d{6}) : (?P<clock>\d{4}) $", becomes=r"\g<date>T\g<clock>"),
    # A.M. or P. M.
    respelling(r"(?P<half>[AP]) \. [ ]? M \b \.?", becomes=r"\g<half>M"),
    # Words and signs that add nothing.
    respelling(
        r"""
        \b
        (?: (?:MON|TUE|WED|THU|FRI|SAT|SUN) [A-Z]* ,?       # a weekday
          | AT | ON | OF | LE | DE | UM | KLO?\.? | A[ ]LAS # "at", "the" or "of", in several languages
        )
        (?= [ ] | \d )
        | [À()\[\]]                                         # the French "at", and brackets
        """,
        becomes=" ",
    ),
)
# The word for minutes leaves a colon with nothing after it, if no seconds follow.
_WITHOUT_LAST_COLON = (respelling(r"(?<=\d) : (?!\d)", becomes=""),)


def tidy_time(text: str) -> str:
    """Return a date and time as tidy text.

    >>> tidy_time("Monday, 14 Sep 2026 at 6:30 p.m.")
    '14 SEP 2026 6:30 PM'
    """
    text = plain(text[:MOST_TIME_CHARACTERS]).upper()
    text = text.translate(_EAST_ASIAN_WORDS_TO_MARKS)
    text = respell(text, _RESPELLINGS)
    # The accents stay until here, since only its accent tells the French À from the A of AM or of a zone.
    text = unaccented(text)
    text = respell(text, _WITHOUT_LAST_COLON)
    return single_spaced(text).removesuffix(".")
