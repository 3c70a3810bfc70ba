"""Which rows a column of flags marks."""

import re

from survsearch.notation.vocabulary import meaning


def flagged(texts: list[str], header: str, flag: str) -> list[bool]:
    """flag: "bad" or "stranded"."""
    flags = {text for text in set(texts) if meaning(text, "cell") == flag}
    if flag == "bad":
        flags |= {text for text in set(texts) if text.lower() == "no fix"}
        if re.search("qc|qartod", header, re.I):
            flags.add("4")
        if re.search(r"\bvalid", header, re.I):
            flags |= {text for text in set(texts) if text.lower() in ("false", "no")}
    return [text in flags for text in texts]
