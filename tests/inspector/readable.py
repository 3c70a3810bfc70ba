"""The rules for an order's words: round times, the conditions, and no transit from an area left long ago."""

import re
from datetime import UTC, datetime, timedelta

BRIEFING = ("Look for", "Wind", "Sea", "Visibility", "Stream", "Sun", "Report")
TOO_SHORT_TO_ROUND = timedelta(minutes=20)
SURELY_AWAY = timedelta(hours=6)


def faults_of(units, sorties):
    crafts = {unit["name"]: unit["craft"] for unit in units}
    finished = sorties[0]["finished"] if sorties else {}
    last_ends = {name: datetime.fromtimestamp(end_s, UTC) for name, end_s in finished.items()}
    for sortie in sorties:
        if sortie["status"] == "proposed":
            faults = _of_order(crafts[sortie["unit"]], sortie, last_ends.get(sortie["unit"]))
            yield from (f"{sortie['area']}: {fault}" for fault in faults)
        last_ends[sortie["unit"]] = datetime.fromisoformat(sortie["end"])


def _of_order(craft, sortie, last_end):
    facts = sortie["facts"]
    start = datetime.fromisoformat(sortie["start"])
    end = datetime.fromisoformat(sortie["end"])
    yield from (f"it does not give the {label}" for label in BRIEFING if not facts.get(label))

    is_from_last_area = "its last area" in facts.get("Transit in", "")
    if is_from_last_area and last_end and start - last_end > SURELY_AWAY:
        yield f"it comes from an area that it left {start - last_end} before"

    if end - start < TOO_SHORT_TO_ROUND:
        return
    # An arrival may keep its minute, and so may the departure for it.
    texts = [f"by {end:%H:%M}", facts.get("Transit out", "")]
    is_typed = any(datetime.fromisoformat(window["start"]) == start for window in craft["windows"])
    if is_from_last_area and not is_typed:
        texts += [f"by {start:%H:%M}", facts["Transit in"]]
    for time in re.findall(r"by (\d\d:\d\d)", " ".join(texts)):
        if time[-1] not in "05":
            yield f"{time} is not a round time"
