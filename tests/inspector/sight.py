"""An order's chances agree with each other, and a passing ship's order needs no training."""

import re

MOST_PLAIN_LEGS = 11
JARGON = re.compile(r"CSP|creep|spacing|datum|sweep|axis", re.IGNORECASE)


def faults_of(units, sorties):
    passing = {unit["name"] for unit in units if unit["craft"].get("passing")}
    for sortie in sorties:
        facts = sortie["facts"]
        printed = [facts[label] for label in ("POC", "POD", "POS")]
        if not any(text[0] in "<>" for text in printed):
            poc, pod, pos = (int(text.split()[0]) for text in printed)
            if abs(poc * pod / 100 - pos) > 0.5:
                yield f"{sortie['area']}: POC {poc} % × POD {pod} % is not POS {pos} %"

        if sortie["unit"] in passing:
            words = " ".join(facts.get(label, "") for label in ("Go to", "Then steer", "Keep in line"))
            if not 1 <= words.count("° for ") <= MOST_PLAIN_LEGS or JARGON.search(words):
                yield f"{sortie['area']} is too hard for a passing ship: {words}"
