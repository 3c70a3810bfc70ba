"""Changes of search object in words, and what is left to look for after them."""

from datetime import datetime
from itertools import compress

from survsearch.case.case import ChartedCase
from survsearch.case.objects import SearchObject
from survsearch.drift.changes import may_be_adrift
from survsearch.notation.chances import written_chance
from survsearch.notation.times import format_group


def change_sentence(case: ChartedCase, after: int) -> str:
    """Say what becomes the object at this place in the list, when, and how likely that is."""
    change = case.changes[after]
    when = f"between {format_group(change.earliest)} and {format_group(change.latest)}"
    if change.earliest == change.latest:
        when = f"at {format_group(change.earliest)}"

    old_name = _told_apart(case, change.before)
    new_name = _told_apart(case, after)
    if change.chance == 1:
        return f"{old_name} becomes {new_name} {when}."
    return f"{old_name} may become {new_name} {when} (chance {written_chance(change.chance)})."


def _told_apart(case: ChartedCase, place: int) -> str:
    """Return an object's name in quotes, since it may hold commas, with its number if another has it too."""
    search_object = case.objects[place]
    if case.leeway_keys.count(search_object.leeway) > 1:
        return f'"{search_object.name}" (object {place + 1})'
    return f'"{search_object.name}"'


def paths_that_stay_put(case: ChartedCase) -> str:
    """Say what the changes do to paths that were imported or drawn, or nothing if that does not arise."""
    if not case.changes:
        return ""
    sentences = []
    if case.tracks:
        sentences.append(
            "Imported tracks keep their positions. A change alters only their sweep width and survival."
        )
    if case.drawn_starts:
        sentences.append(
            "A drawn path keeps its positions, and makes only the likeliest changes, each half-way through "
            "its time."
        )
    return " ".join(sentences)


def objects_adrift(case: ChartedCase, start: datetime, end: datetime) -> list[SearchObject]:
    """Return the objects that may be adrift at some time from `start` to `end`."""
    return list(compress(case.objects, may_be_adrift(case.changes, len(case.objects), start, end)))
